//! Random actions, undone and redone.

use std::sync::Arc;

use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sinew_engine::edit::channels::{self, Channel};
use sinew_engine::{ClipIndex, Interpolation, Kernels, NodeIndex, PoseIndex, SpatialPose, formats};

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
            Action::Select(Select::NextInstance(1)),
            Action::NextTool(1),
            Action::FlipPose(1),
            Action::View(ViewAction::Toggle(Toggle::InPlace)),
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
        13 => pick(vec![Action::Ik(IkAction::Limb(node)), Action::Ik(IkAction::Target(vector)), Action::KeyIk]),
        15 => {
            let row = bench.scene.stage.row();
            let (other, place) =
                (row[index as usize / 7 % row.len()], Place { position: [x, y, z], ..Place::default() });
            let arranging = [StageAction::Holder(Some(other)), StageAction::Joint(node), StageAction::Place(place)];
            let listing = [Action::AddInstance(Driver::Controller), Action::RemoveInstance(other)];
            pick(arranging.map(Action::Stage).into_iter().chain(listing).collect())
        }
        18 => {
            use TimelineAction::*;
            let scopes = [KeyScope::All, KeyScope::Branch, KeyScope::Joint].map(Scope);
            pick(
                scopes
                    .into_iter()
                    .chain([PickRange([seconds, f64::from(y)]), Stretch(seconds)])
                    .map(Action::Timeline)
                    .collect(),
            )
        }
        16 | 17 => {
            use KeyChange::*;
            let (node, clip) = (bench.scene.node(), bench.scene.animated().map(|(.., controller)| controller.clip()));
            let curves =
                Vec::from_iter(channels::of_node(character, clip.unwrap_or_default(), node).into_iter().flatten());
            let keys = ChannelKeys::from([(Channel::ALL[index as usize % 9], vec![0.0, f64::from(y.abs().ceil())])]);
            let change =
                [Insert, Offset(seconds, z), Value(z), Slopes([Some(z), None]), AutoTangents][index as usize % 5];
            Action::Curve(CurveAction::Change { node, curves, keys, change })
        }
        _ => Action::Motion(MotionAction::PlayBuiltIn(index as usize % 2)),
    }
}

proptest! {
    #![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn undoing_random_edits_gives_back_each_earlier_document(
        has_mesh in any::<bool>(),
        script in prop::collection::vec((0..19_u8, 0..1000_u32, prop::array::uniform3(-4.0..4.0_f32)), 20..60),
    ) {
        let home = tempfile::tempdir().unwrap();
        let mut bench = Workbench::new(Kernels::default(), home.path(), Arc::new(|| {})).unwrap();
        bench.apply(Action::File(FileAction::BuiltIn(if has_mesh { BuiltIn::Pip } else { BuiltIn::TestBed })));
        let original = bench.scene.character().clone();
        for step in script {
            let layout = bench.scene.stage.layout();
            let (before, action) = (bench.scene.character().clone(), action(&bench, step));
            let is_an_edit = !matches!(action, Action::Undo | Action::Redo);
            bench.apply(action);
            bench.apply(Action::EndGesture);
            let after = bench.scene.character().clone();
            prop_assert!(after.validate().is_ok());
            let new_layout = bench.scene.stage.layout();
            if is_an_edit && (after != before || new_layout != layout) {
                bench.apply(Action::Undo);
                prop_assert_eq!(bench.scene.stage.layout(), layout);
                prop_assert!(*bench.scene.character() == before, "one action should be one step");
                bench.apply(Action::Redo);
                prop_assert!(*bench.scene.character() == after && bench.scene.stage.layout() == new_layout);
            }
        }
        while bench.scene.assets.history().next_undo().is_some() {
            bench.apply(Action::Undo);
        }
        prop_assert!(*bench.scene.character() == original);
        prop_assert!(!bench.scene.has_unsaved_edits());
    }
}

/// A workbench on a capture of two nodes, whose hips go 3 m along x in each second while they turn 30°.
fn with_capture(frames: usize) -> (Workbench, tempfile::TempDir) {
    let rows: String = (0..frames).map(|frame| format!("{} 1 0 {}\n", frame as f32 * 0.1, frame)).collect();
    let joints = "ROOT hips { CHANNELS 4 Xposition Yposition Zposition Yrotation End Site { OFFSET 0 0.7 0 } }";
    let text = format!("HIERARCHY\n{joints}\nMOTION\nFrames: {frames}\nFrame Time: 0.033333333333\n{rows}");
    let character = formats::read_bytes(text.as_bytes(), "a.bvh", &Default::default()).unwrap().character;
    let (home, kernels) = (tempfile::tempdir().unwrap(), Kernels::available().pop().unwrap());
    let mut bench = Workbench::new(kernels, home.path(), Arc::new(|| {})).unwrap();
    bench.scene = Scene::solo(Asset::new(character, kernels).unwrap(), kernels).unwrap();
    bench.apply(Action::Workspace(Workspace::Animate));
    (bench, home)
}

#[test]
fn posing_in_place_adds_no_key_to_the_curves_of_the_hips() {
    let (mut bench, _home) = with_capture(301);
    bench.scene.edit("reduce", |character| Ok(channels::reduce(character, ClipIndex(0), 0.01)?)).unwrap();
    let curves =
        |bench: &Workbench, node| channels::of_node(bench.scene.character(), ClipIndex(0), NodeIndex(node)).unwrap();
    let hips = curves(&bench, 0);
    bench.apply(Action::View(ViewAction::Toggle(Toggle::InPlace)));
    bench.apply(Action::Select(Select::Node(bench.scene.selected_key(), NodeIndex(1))));
    for step in 1..40 {
        bench.apply(Action::Playback(Playback::Scrub(0.25 * f64::from(step))));
        bench.apply(Action::Drag(Drag::Turn(Vec3::X, 0.1)));
        bench.apply(Action::EndGesture);
    }
    assert_eq!((curves(&bench, 0), curves(&bench, 1)[0].keys().len()), (hips, 41));
}

#[test]
fn a_key_made_in_place_keeps_the_clips_travel() {
    let (mut bench, _home) = with_capture(91);
    bench.apply(Action::View(ViewAction::Toggle(Toggle::InPlace)));
    bench.apply(Action::Playback(Playback::Scrub(2.0)));
    assert!(bench.scene.selected().pose.object()[0].translation().abs_diff_eq(Vec3::Y, 1e-5));
    bench.apply(Action::Tools(Tools { tool: Tool::Move, ..Tools::default() }));
    let scale = bench.scene.selected().placement.x_axis.length();
    for share in [0.3, 0.6, 1.0] {
        bench.apply(Action::Drag(Drag::Move(Vec3::Y * 0.25 * share * scale)));
    }
    bench.apply(Action::EndGesture);
    let key = bench.scene.character().pool.get(PoseIndex(61), NodeIndex(0));
    assert!(key.translation.abs_diff_eq(Vec3::new(6.0, 1.25, 0.0), 1e-4), "{key:?}");
    assert!(key.orientation.abs_diff_eq(Vec3::Y * 60.0, 1e-3), "{key:?}");
}

#[test]
fn a_clips_root_mode_shows_in_place_and_is_undone() {
    let (mut bench, _home) = with_capture(91);
    bench.apply(Action::View(ViewAction::Toggle(Toggle::InPlace)));
    bench.apply(Action::Playback(Playback::Scrub(2.0)));
    for (action, degrees) in [
        (Action::Edit(Edit::RootMode(ClipIndex(0), Some(sinew_engine::clip::RootMode::BakeTurn))), 60.0),
        (Action::Undo, 0.0),
    ] {
        bench.apply(action);
        bench.apply(Action::EndGesture);
        bench.tick(0.0);
        let turn = bench.scene.selected().pose.local().get(NodeIndex(0), sinew_engine::EulerOrder::Yxz).orientation.y;
        assert!((turn - degrees).abs() < 1e-3, "{turn}");
    }
}

#[test]
fn an_undo_step_of_a_long_capture_holds_only_the_poses_near_the_edit() {
    let (mut bench, _home) = with_capture(50_000);
    let whole = 50_000 * size_of::<[f32; 80]>();
    bench.apply(Action::Edit(Edit::Node(PoseIndex(7), NodeIndex(0), SpatialPose::IDENTITY)));
    assert!((1..whole / 5).contains(&bench.scene.assets.history().bytes()));
}

#[test]
fn trimming_a_clip_moves_its_events_with_it() {
    let (mut bench, _home) = with_capture(91);
    let add = |character: &mut sinew_engine::Character| {
        let notes = character.clips.annotations_mut(ClipIndex(0))?;
        Ok([0.5, 1.5, 2.5].into_iter().try_for_each(|time| notes.add_event(time, time.to_string()))?)
    };
    bench.scene.edit("events", add).unwrap();
    for (time, trim) in [(2.0, TimelineAction::TrimEnd), (1.0, TimelineAction::TrimStart)] {
        bench.apply(Action::Playback(Playback::Scrub(time)));
        bench.apply(Action::Timeline(trim));
    }
    let [event] = bench.scene.character().clips[ClipIndex(0)].annotations().events() else { panic!() };
    assert!(event.name() == "1.5" && (event.seconds() - 0.5).abs() < 1e-6);
}
