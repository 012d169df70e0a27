//! Prepares the selected actor's clip with the engine's editing steps, and corrects its foot contacts.

use anyhow::{Context, ensure};
use sinew_engine::edit::{self, Contacts, Operation};
use sinew_engine::{Character, ClipIndex, HierarchyPose, NodeIndex};

use super::background::with_progress;
use super::frames::nodes_in_scope;
use crate::document::{Jobs, Scene};

#[derive(Clone, Debug, PartialEq)]
pub enum PrepareAction {
    /// Runs steps in the background, as one undo step with this name.
    Steps(&'static str, Vec<Operation>),
    /// Smooths, over this many seconds, the joints whose keys the timeline shows.
    Smooth(f64),
    /// Adds the unkeyed pose's change to the selected range, with this falloff in seconds.
    Offset(f64),
    Contacts(Contacts),
}

impl PrepareAction {
    pub(in crate::document) fn apply(self, scene: &mut Scene, jobs: &mut Jobs) -> anyhow::Result<()> {
        let clip = scene.selected().controller().context("select an actor that plays a clip")?.clip();
        let (name, operations) = match self {
            Self::Contacts(contacts) => {
                return scene.edit("contacts", |character| Ok(contacts.store(character, clip)?));
            }
            Self::Steps(name, operations) => (name, operations),
            Self::Smooth(seconds) => {
                let joints =
                    (0..).map(NodeIndex).zip(nodes_in_scope(scene)).filter(|&(_, is_in)| is_in).map(|(node, _)| node);
                ("smoothing", vec![Operation::Smooth { seconds, joints: joints.collect() }])
            }
            Self::Offset(falloff) => {
                let [start, end] = scene.selection.range.unwrap_or([0.0, scene.duration()]);
                ("offset", vec![Operation::Offset { pose: unkeyed_change(scene)?, range: start..=end, falloff }])
            }
        };
        scene.selected_mut().set_unkeyed(None);
        with_progress(scene, jobs, name, move |character, progress| {
            edit::apply(character, clip, &operations, progress)?;
            Ok(format!("The clip now has {}.", describe(character, clip)))
        });
        Ok(())
    }
}

/// Its frames, their rate and its length.
pub fn describe(character: &Character, clip: ClipIndex) -> String {
    let (clips, fps) = (&character.clips, edit::frame_rate(&character.clips, clip));
    let (seconds, rate) = (clips[clip].duration(), (fps * 100.0).round() / 100.0);
    format!("{} frames at {rate} fps, {seconds:.2} s", (seconds * fps).round() + 1.0)
}

/// How the pose that is shown differs from the clip's own.
fn unkeyed_change(scene: &Scene) -> anyhow::Result<HierarchyPose> {
    let instance = scene.selected();
    ensure!(instance.has_unkeyed_pose(), "pose a joint first: its change is what the range is offset by");
    let shown = instance.with_root_motion(scene.asset_of(instance), instance.pose.sample())?;
    let (own, mut change) = (scene.character().state_at(instance.sample())?, HierarchyPose::new(shown.node_count()));
    for node in (0..shown.node_count() as u32).map(NodeIndex) {
        let delta = shown.view().trs(node).delta_from(&own.sample().trs(node));
        change.set_trs(node, delta)?;
    }
    Ok(change)
}
