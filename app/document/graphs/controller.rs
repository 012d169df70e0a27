//! "Make a controller", and the demo that is made with it.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use sinew_engine::formats::{self, ReadOptions, printable};
use sinew_engine::graph::{Definition, Locomotion, NodeKind};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{Character, ClipIndex, Kernels};

use crate::document::authoring::background::with_progress;
use crate::document::{Asset, Driver, Jobs, Scene, Terrain, builtin, mark_contacts};
use crate::paths::shown;

/// Where one of a controller's clips comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum MotionSource {
    /// One of the character's own.
    Clip(String),
    File(PathBuf),
    BuiltIn(&'static str),
}

impl MotionSource {
    pub const BUILT_IN: [Self; 5] = [
        Self::BuiltIn("idle"),
        Self::BuiltIn("walk"),
        Self::BuiltIn("run"),
        Self::BuiltIn("leap"),
        Self::BuiltIn("wave"),
    ];

    pub fn label(&self) -> String {
        match self {
            Self::Clip(name) => printable(name),
            Self::File(path) => printable(&path.file_name().unwrap_or_default().to_string_lossy()),
            Self::BuiltIn(name) => format!("{name} (built in)"),
        }
    }

    /// Finds the clip, or retargets it to the character. Doubts about the result join `warnings`.
    fn clip(&self, character: &mut Character, warnings: &mut Vec<String>) -> anyhow::Result<ClipIndex> {
        let (mut motion, name) = match self {
            Self::Clip(name) => return Ok(character.clips.find(name)?),
            Self::File(path) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                (formats::read(path, &ReadOptions::default()).with_context(|| shown(path))?.character, stem)
            }
            Self::BuiltIn(name) => (builtin::motion_named(name)?, (*name).to_owned()),
        };
        let clip = motion.clips.default_clip().with_context(|| format!("{name:?} has no motion"))?;
        mark_contacts(&mut motion, clip)?;
        let map = JointMap::guess(&motion, character);
        let added = retarget::add_clip(character, &motion, clip, &map).with_context(|| self.label())?;
        let doubts = retarget::review(character, added, &motion, clip, &map)?.doubts;
        warnings.extend(doubts.iter().map(|doubt| format!("{}: {doubt}.", self.label())));
        if character.clips.find(&name).is_err() {
            character.clips.rename(added, &name)?;
        }
        Ok(added)
    }
}

/// What a controller is to be made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub idle: MotionSource,
    pub gaits: Vec<MotionSource>,
    pub actions: Vec<MotionSource>,
}

impl Plan {
    /// The character's clips with the plainest names for an idle, a walk and a run, or else the built-in ones.
    pub fn guess(character: &Character) -> Self {
        let [idle, walk, run] = ["idle", "walk", "run"].map(|word| {
            let names = character.clips.clips().iter().map(|clip| clip.name());
            let found = names.filter(|name| name.to_lowercase().contains(word)).min_by_key(|name| name.len());
            found.map(|name| MotionSource::Clip(name.to_owned())).ok_or(MotionSource::BuiltIn(word))
        });
        let gaits = match (walk, run) {
            (Err(walk), Err(run)) => vec![walk, run],
            (walk, run) => walk.into_iter().chain(run).collect(),
        };
        Self { idle: idle.unwrap_or_else(|built_in| built_in), gaits, actions: Vec::new() }
    }

    /// Returns any doubts about the retargeting.
    fn build(&self, character: &mut Character, progress: impl Fn(f32) -> bool) -> anyhow::Result<Vec<String>> {
        let (own, mut warnings) = (character.clips.clips().len() as u32, Vec::new());
        let mut find = |source: &MotionSource| source.clip(character, &mut warnings);
        let mut plan =
            Locomotion::new(find(&self.idle)?, self.gaits.iter().map(&mut find).collect::<Result<Vec<_>, _>>()?);
        plan.actions = self.actions.iter().map(find).collect::<Result<_, _>>()?;
        plan.disposable = (own..character.clips.clips().len() as u32).map(ClipIndex).collect();
        plan.build(character, progress)?;
        Ok(warnings)
    }

    pub(super) fn start(self, scene: &Scene, jobs: &mut Jobs) {
        with_progress(scene, jobs, "controller", move |character, progress| {
            let warnings = self.build(character, progress)?;
            Ok(format!("Made the controller. Press Drive to steer it. {}", warnings.join(" ")))
        });
    }
}

/// What the demo has besides its controller: a wave of the right arm, over whatever the rest of the body does.
const WAVE: &str = "sinew graph 1
trigger wave
clip wave_clip plays wave once
layer waving plays wave_clip over states one_shot wave
  mask right_collar 1
  mask neck 0.5
";
/// The leap has landed by this share of its clip. The rest of it is a wave.
const LANDED: f32 = 0.47;

/// A character with a controller of our own motions, on the course and ready to drive.
pub(in crate::document) fn demo(mut character: Character, kernels: Kernels) -> anyhow::Result<Scene> {
    let [idle, walk, run, leap, wave] = MotionSource::BUILT_IN;
    Plan { idle, gaits: vec![walk, run], actions: vec![leap] }.build(&mut character, |_| true)?;
    wave.clip(&mut character, &mut Vec::new())?;
    let (graph, extra) = (Arc::make_mut(character.graph.get_or_insert_default()), WAVE.parse::<Definition>()?);
    for node in &mut graph.nodes {
        match &mut node.kind {
            NodeKind::FootPlacement(feet) => "waving".clone_into(&mut feet.input),
            NodeKind::Machine(machine) => {
                machine.transitions.iter_mut().flat_map(|way| &mut way.exit_time).for_each(|time| *time = LANDED);
            }
            _ => {}
        }
    }
    graph.parameters.extend(extra.parameters);
    let before_feet = graph.nodes.len() - 1;
    graph.nodes.splice(before_feet..before_feet, extra.nodes);

    let mut scene = Scene::solo(Asset::new(character, kernels)?, kernels)?;
    let actor = scene.selected_mut();
    (actor.driver, actor.runner.terrain, actor.runner.is_driven) = (Driver::Graph, Terrain::Course, true);
    scene.update(0.0)?;
    Ok(scene)
}
