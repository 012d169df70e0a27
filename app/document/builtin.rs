//! The scenes that ship inside the binary.

use glam::Vec3;
use sinew_engine::formats::{self, Format, ReadOptions};
use sinew_engine::ik::{Chain, Solver};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{
    Axis, Character, ClipKind, ClipPool, Interpolation, Kernels, Key, Known, PoseIndex, Unit, bind, rig,
};

use super::authoring::add_blank_clip;
use super::{Asset, IkChain, IkSettings, Scene, StageCrowd, Workspace};

macro_rules! asset {
    ($name:literal) => {
        ($name, include_bytes!(concat!("../../assets/", $name)))
    };
}

type File = (&'static str, &'static [u8]);

const TEST_BED: File = asset!("testbed.bvh");
const MANNEQUIN: File = asset!("mannequin.asset.json");
const PIP: File = asset!("pip.asset.json");
const TOR: File = asset!("tor.asset.json");
const MOTIONS: [File; 3] = [asset!("walk.motion.json"), asset!("wave.motion.json"), asset!("leap.motion.json")];
pub const MOTION_NAMES: [&str; MOTIONS.len()] = ["walk", "wave", "leap"];
/// With those, they make a controller.
const CONTROLLER_MOTIONS: [File; 2] = [asset!("idle.motion.json"), asset!("run.motion.json")];
const SMOOTH_FIGURE: File = asset!("smooth_figure.obj");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    TestBed,
    Blocks,
    Pip,
    Tor,
    Mannequin,
    Ik,
    BareMesh,
    Crowd,
    Drive,
}

impl BuiltIn {
    pub const ALL: [Self; 9] = [
        Self::TestBed,
        Self::Blocks,
        Self::Pip,
        Self::Tor,
        Self::Mannequin,
        Self::Ik,
        Self::BareMesh,
        Self::Crowd,
        Self::Drive,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::TestBed => "Pipeline test bed",
            Self::Blocks => "Block characters in motion",
            Self::Pip => "Pip, to animate",
            Self::Tor => "Tor, to animate",
            Self::Mannequin => "The mannequin, to animate",
            Self::Ik => "IK on a smooth skin",
            Self::BareMesh => "A bare mesh, to rig",
            Self::Crowd => "A crowd of 10,000",
            Self::Drive => "A character to drive",
        }
    }

    /// The workspace that the scene opens in.
    pub(super) fn workspace(self) -> Workspace {
        match self {
            Self::TestBed | Self::Blocks | Self::Crowd => Workspace::Inspect,
            Self::Pip | Self::Tor | Self::Mannequin => Workspace::Animate,
            Self::Ik => Workspace::Ik,
            Self::Drive => Workspace::Graph,
            Self::BareMesh => Workspace::Rig,
        }
    }

    pub fn scene(self, kernels: Kernels) -> anyhow::Result<Scene> {
        let with_all_motions = |file| {
            let motions = (0..MOTIONS.len()).map(motion).collect::<anyhow::Result<Vec<_>>>()?;
            anyhow::Ok(Asset::new(with_motions(read(file)?, &motions)?, kernels)?)
        };
        let to_animate = |file| {
            let mut character = read(file)?;
            add_blank_clip(&mut character)?;
            let mut scene = Scene::solo(Asset::new(character, kernels)?, kernels)?;
            scene.set_time(0.0)?;
            Ok(scene)
        };
        match self {
            Self::Pip => to_animate(PIP),
            Self::Tor => to_animate(TOR),
            Self::Mannequin => to_animate(MANNEQUIN),
            Self::BareMesh => Ok(Scene::solo(Asset::new(read(SMOOTH_FIGURE)?, kernels)?, kernels)?),
            Self::Crowd => {
                let leader = with_all_motions(MANNEQUIN)?;
                let crowd = StageCrowd::new(&leader, kernels, 10_000)?;
                let mut scene = Scene::solo(leader, kernels)?;
                scene.stage.crowd = Some(crowd);
                Ok(scene)
            }
            Self::Ik => ik_demo(kernels),
            Self::Drive => super::graphs::demo(read(MANNEQUIN)?, kernels),
            Self::TestBed => Ok(Scene::of(Asset::new(test_bed()?, kernels)?, kernels)?),
            Self::Blocks => {
                let mut scene = Scene::solo(with_all_motions(PIP)?, kernels)?;
                scene.add(with_all_motions(TOR)?)?;
                scene.add(with_all_motions(MANNEQUIN)?)?;
                Ok(scene)
            }
        }
    }
}

/// A file that is only a motion gets the mannequin for a body. Any other character is left alone.
pub fn with_default_body(character: Character, format: Format) -> anyhow::Result<Character> {
    if format != Format::BlockMotion {
        return Ok(character);
    }
    let mut body = read(MANNEQUIN)?;
    body.name.clone_from(&character.name);
    with_motions(body, &[character])
}

fn with_motions(mut body: Character, motions: &[Character]) -> anyhow::Result<Character> {
    for motion in motions {
        let map = JointMap::guess(motion, &body);
        for clip in motion.clips.clips() {
            retarget::add_clip(&mut body, motion, clip.index(), &map)?;
        }
    }
    Ok(body)
}

pub(super) fn motion(place: usize) -> anyhow::Result<Character> {
    let mut motion = read(MOTIONS[place])?;
    MOTION_NAMES[place].clone_into(&mut motion.name);
    Ok(motion)
}

pub(super) fn motion_named(name: &str) -> anyhow::Result<Character> {
    let file = MOTIONS.into_iter().chain(CONTROLLER_MOTIONS).find(|(file, _)| file.split('.').next() == Some(name));
    read(file.ok_or_else(|| anyhow::anyhow!("no motion called {name:?} is built in"))?)
}

/// The smooth figure, rigged and bound on the spot, with three IK chains whose targets orbit.
fn ik_demo(kernels: Kernels) -> anyhow::Result<Scene> {
    let mut figure = rig::fit_humanoid(&read(SMOOTH_FIGURE)?)?;
    bind::bind(&mut figure, bind::Weights::Smooth)?;
    let mut scene = Scene::solo(Asset::new(figure, kernels)?, kernels)?;
    let instance = scene.selected_mut();
    let knee_forward = Solver::TwoBone { pole: Some(Vec3::new(-0.1, 0.8, 2.0)) };
    for (start, end, solver, target) in [
        ("RightUpperLeg", "RightFoot", knee_forward, Vec3::new(-0.15, 0.32, 0.15)),
        ("RightUpperArm", "RightHand_end", Solver::Ccd, Vec3::new(-0.45, 1.2, 0.3)),
        ("LeftUpperArm", "LeftHand_end", Solver::Fabrik, Vec3::new(0.5, 1.55, 0.22)),
    ] {
        let hierarchy = instance.pose.hierarchy();
        let chain = Chain::between(hierarchy, hierarchy.find(start)?, hierarchy.find(end)?)?;
        let chain = IkChain::new(chain, IkSettings { solver, orbits: true, ..IkSettings::default() });
        instance.chains.push(IkChain { target, is_placed: true, ..chain });
    }
    scene.update(0.0)?;
    Ok(scene)
}

fn read((name, bytes): File) -> anyhow::Result<Character> {
    let mut options = ReadOptions::default();
    options.unit = Some(Unit::METRE);
    Ok(formats::read_bytes(bytes, name, &options)?.character)
}

/// One clip that steps through every pose of the pool, a second each.
fn test_bed() -> anyhow::Result<Character> {
    let mut character = read(TEST_BED)?;
    character.space.up = Known::Stated(Axis::Y);
    let keys = (0..character.pool.pose_count() as u32).map(|pose| Key::new(PoseIndex(pose), 1.0, Interpolation::Step));
    character.clips = ClipPool::default();
    character.clips.add("poses", ClipKind::Authored, keys)?;
    Ok(character)
}
