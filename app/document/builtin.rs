//! The scenes that ship inside the binary.

use sinew_engine::formats::{self, Format, ReadOptions};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{Axis, Character, ClipKind, ClipPool, Interpolation, Kernels, Key, Known, PoseIndex, Unit};

use super::{Asset, Scene};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    TestBed,
    Blocks,
}

impl BuiltIn {
    pub const ALL: [Self; 2] = [Self::TestBed, Self::Blocks];

    pub fn name(self) -> &'static str {
        match self {
            Self::TestBed => "Pipeline test bed",
            Self::Blocks => "Block characters",
        }
    }

    pub fn scene(self, kernels: Kernels) -> anyhow::Result<Scene> {
        match self {
            Self::TestBed => Ok(Scene::of(Asset::new(test_bed()?)?, kernels)?),
            Self::Blocks => {
                let motions = MOTIONS.into_iter().map(read).collect::<anyhow::Result<Vec<_>>>()?;
                let performer = |file| anyhow::Ok(Asset::new(performing(read(file)?, &motions)?)?);
                let mut scene = Scene::solo(performer(PIP)?, kernels)?;
                scene.add(performer(TOR)?)?;
                scene.add(performer(MANNEQUIN)?)?;
                Ok(scene)
            }
        }
    }
}

/// A file that is only a motion gets the mannequin for a body. Any other character is left alone.
pub fn embodied(character: Character, format: Format) -> anyhow::Result<Character> {
    if format != Format::BlockMotion {
        return Ok(character);
    }
    let mut body = read(MANNEQUIN)?;
    body.name.clone_from(&character.name);
    performing(body, &[character])
}

fn performing(mut body: Character, motions: &[Character]) -> anyhow::Result<Character> {
    for motion in motions {
        let map = JointMap::guess(motion, &body);
        for clip in motion.clips.clips() {
            retarget::add_clip(&mut body, motion, clip.index(), &map)?;
        }
    }
    Ok(body)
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
