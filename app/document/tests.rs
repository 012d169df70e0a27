//! Random work, and the way back from it.

use std::sync::Arc;

use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sinew_engine::{ClipIndex, Interpolation, Kernels, NodeIndex, PoseIndex, SpatialPose};

use super::*;

/// Any action, sensible or not: `kind` picks it, and the rest are its numbers.
fn action(bench: &Workbench, (kind, index, [x, y, z]): (u8, u32, [f32; 3])) -> Action {
    let (vector, seconds, character) = (Vec3::new(x, y, z), f64::from(x), bench.scene.character());
    let (node, pose) = (NodeIndex(index % character.pool.node_count() as u32), PoseIndex(index % 6));
    let value = SpatialPose { orientation: vector * 100.0, translation: vector / 10.0, ..SpatialPose::IDENTITY };
    let pick = |options: Vec<Action>| options[index as usize % options.len()].clone();
    match kind {
        0 => Action::Edit(Edit::Node(pose, node, value)),
        1 => Action::Select(Select::Node(bench.scene.selected_key(), node)),
        2 => pick(vec![
            Action::Select(Select::NextState(1)),
            Action::NextTool(1),
            Action::FlipPose(1),
            Action::Undo,
            Action::Redo,
        ]),
        3 => Action::Workspace(Workspace::ALL[index as usize % Workspace::ALL.len()]),
        4 => Action::Playback(Playback::Scrub(seconds.abs())),
        5 => {
            use Playback::*;
            pick([NextEndAction, NextInterpolation, NextClip(1), Clip(ClipIndex(index))].map(Action::Playback).into())
        }
        6 | 7 => pick([Drag::Move(vector), Drag::Turn(Vec3::Y, x), Drag::Scale(vector)].map(Action::Drag).into()),
        8 | 9 => {
            use PoseAction::*;
            pick(
                [Key, Node(value), Copy, Paste, Mirror, ResetJoint, ResetAll, AddPose, DuplicatePose, DeletePose]
                    .map(Action::Pose)
                    .into(),
            )
        }
        10 | 11 => {
            use TimelineAction::*;
            let keys = [
                Pick(vec![0.0, 2.0, 3.0]),
                Move(seconds),
                Copy(seconds),
                Delete,
                Interpolate(Interpolation::CatmullRom),
            ];
            let clips =
                [Length(seconds), TrimStart, TrimEnd, NewClip, RenameClip(format!("clip {}", index % 2)), DeleteClip];
            pick(keys.into_iter().chain(clips).map(Action::Timeline).collect())
        }
        12 => {
            use RigAction::*;
            pick(
                [
                    Rename(format!("Left{}", index % 3)),
                    Reparent(Some(node)),
                    Mirror,
                    Delete,
                    Click(vector.with_z(5.0) / 9.0, -Vec3::Z),
                ]
                .map(Action::Rig)
                .into(),
            )
        }
        13 => pick([ReachAction::Limb(node), ReachAction::Target(vector), ReachAction::Key].map(Action::Reach).into()),
        _ => Action::Motion(MotionAction::PlayBuiltIn(index as usize % 2)),
    }
}

proptest! {
    #![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn undoing_random_edits_gives_back_each_earlier_document(
        has_mesh in any::<bool>(),
        script in prop::collection::vec((0..15_u8, 0..1000_u32, prop::array::uniform3(-4.0..4.0_f32)), 20..60),
    ) {
        let home = tempfile::tempdir().unwrap();
        let mut bench = Workbench::new(Kernels::default(), home.path(), Arc::new(|| {})).unwrap();
        bench.apply(Action::File(FileAction::BuiltIn(if has_mesh { BuiltIn::Pip } else { BuiltIn::TestBed })));
        let original = bench.scene.character().clone();
        for step in script {
            let (before, action) = (bench.scene.character().clone(), action(&bench, step));
            let is_an_edit = !matches!(action, Action::Undo | Action::Redo);
            bench.apply(action);
            bench.apply(Action::EndGesture);
            let after = bench.scene.character().clone();
            prop_assert!(after.validate().is_ok());
            if is_an_edit && after != before {
                bench.apply(Action::Undo);
                prop_assert!(*bench.scene.character() == before, "one action should be one step");
                bench.apply(Action::Redo);
                prop_assert!(*bench.scene.character() == after);
            }
        }
        while bench.history.next_undo().is_some() {
            bench.apply(Action::Undo);
        }
        prop_assert!(*bench.scene.character() == original);
        prop_assert!(!bench.scene.asset_of(bench.scene.selected()).has_unsaved_edits());
    }
}
