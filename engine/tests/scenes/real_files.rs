//! The runtime's parts together, on real captures and game rigs. The files' licences keep them out
//! of the repository, so these tests run only on request, from `../shared/data`.

use sinew_engine::clip::{Animations, RootMode};
use sinew_engine::glam::{DVec3, Quat, Vec3};
use sinew_engine::ik::{Chain, Goal, Solver};
use sinew_engine::pose::{Overlay, Scratch};
use sinew_engine::*;

const CMU_METRES: f32 = 0.056444;
const WALK: ClipIndex = ClipIndex(0);

fn open(name: &str) -> Character {
    let path = format!("{}/../../shared/data/{name}", env!("CARGO_MANIFEST_DIR"));
    formats::read(path, &Default::default()).unwrap().character
}

fn cmu_walk() -> Character {
    open("bvh/cmu_cgspeed_12_01_walk.bvh")
}

fn frame(character: &Character, frame: usize) -> HierarchyState {
    character.state_at(KeySample::pose(character.clips.keyframes_of(WALK)[frame].pose())).unwrap()
}

fn at(animations: Animations<'_>, clip: ClipIndex, seconds: f64) -> HierarchyState {
    let mut state = HierarchyState::new(animations.hierarchy());
    Kernels::default().sample(animations, clip, seconds, state.sample_mut()).unwrap();
    state.update_from_sample(&animations).unwrap();
    state
}

fn both_kinds(character: &Character) -> [RootMotion; 2] {
    let by_node = RootMotion::new(&character.pool, &character.clips, RootOptions::default());
    [RootMotion::of(character.animations(), None), by_node].map(Result::unwrap)
}

fn travel(character: &Character, root: &RootMotion, clip: ClipIndex, laps: u32) -> Motion {
    let mut controller = ClipController::new("", &character.clips, clip).unwrap();
    let dt = character.clips[clip].duration() / 50.0;
    let deltas = (0..50 * laps).map(|_| root.delta(&character.clips, controller.update(&character.clips, dt).unwrap()));
    deltas.fold(Motion::default(), |place, delta| place.then(delta.unwrap()))
}

/// Degrees between the way that a node faces and the way that it does in the base pose, about +Y.
fn turned(character: &Character, state: &HierarchyState, name: &str) -> f32 {
    let (node, rest) =
        (character.hierarchy().find(name).unwrap(), character.state_at(KeySample::pose(PoseIndex::BASE)));
    let since_rest = state.object()[node.get()].to_affine() * rest.unwrap().object()[node.get()].to_affine().inverse();
    let ahead = since_rest.transform_vector3(Vec3::Z);
    ahead.x.atan2(ahead.z).to_degrees()
}

#[test]
#[ignore = "needs ../shared"]
fn the_soldiers_dual_quaternions_are_near_linear_skinning() {
    let soldier = open("gltf/soldier.glb");
    let state = at(soldier.animations(), soldier.clips.find("Walk").unwrap(), 0.3);
    for mesh in &soldier.meshes {
        let [linear, dual] = [Skinning::Linear, Skinning::DualQuaternion].map(|method| {
            let mut positions = mesh.geometry().positions.clone();
            mesh.skin_vertices(method, state.object(), &mut positions).unwrap();
            positions
        });
        let worst = linear.iter().zip(dual).map(|(linear, dual)| linear.distance(dual)).fold(0.0, f32::max);
        assert!(worst < 0.03, "{worst}");
    }
}

#[test]
#[ignore = "needs ../shared"]
#[expect(deprecated)]
fn ik_on_a_walk_in_place_leaves_the_hips() {
    let walk = cmu_walk();
    let [by_body, by_node] = both_kinds(&walk);
    let mut held = at(walk.animations(), WALK, 3.0);
    by_node.hold_in_place(held.object_mut()).unwrap();
    let [hip, foot] = ["LeftUpLeg", "LeftFoot"].map(|name| walk.hierarchy().find(name).unwrap());
    for mut state in [held, at(walk.animations().with_root_motion(&by_body).unwrap(), WALK, 3.0)] {
        let (hips, target) = (state.object()[0], state.object()[foot.get()].translation() + Vec3::Y * 2.0);
        let mut leg = Chain::between(walk.hierarchy(), hip, foot).unwrap();
        assert!(leg.solve(&mut state, &walk.pool, Solver::TwoBone { pole: None }, &Goal::new(target)).unwrap().reached);
        assert!(state.object()[0] == hips && hips.translation().with_y(0.0).length() < 1e-3);
    }
}

#[test]
#[ignore = "needs ../shared"]
#[expect(deprecated)]
fn the_soldier_looks_ahead_when_idle_in_place() {
    let soldier = open("gltf/soldier.glb");
    let ([by_body, by_node], idle) = (both_kinds(&soldier), soldier.clips.find("Idle").unwrap());
    let mut held = at(soldier.animations(), idle, 0.5);
    by_node.hold_in_place(held.object_mut()).unwrap();
    for state in [held, at(soldier.animations().with_root_motion(&by_body).unwrap(), idle, 0.5)] {
        assert!(turned(&soldier, &state, "mixamorig:Head").abs() < 5.0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn idles_upper_body_over_a_run_looks_ahead_only_in_model_space() {
    let (soldier, kernels) = (open("gltf/soldier.glb"), Kernels::default());
    let [idle, run] = ["Idle", "Run"].map(|name| at(soldier.animations(), soldier.clips.find(name).unwrap(), 0.2));
    let mask = Mask::subtree(soldier.hierarchy(), soldier.hierarchy().find("mixamorig:Spine").unwrap()).unwrap();
    let (layer, mut local, mut model) = (Overlay::over(idle.sample(), 1.0).masked(&mask), run.clone(), run);
    kernels.overlay(layer, local.sample_mut()).unwrap();
    kernels.overlay_in_model_space(&soldier.pool, layer, &mut Scratch::default(), model.sample_mut()).unwrap();
    let [local, model] = [local, model].map(|mut state| {
        state.update_from_sample(&soldier.pool).unwrap();
        turned(&soldier, &state, "mixamorig:Head").abs()
    });
    assert!(local > 30.0 && model < 5.0, "{local} {model}");
}

#[test]
#[ignore = "needs ../shared"]
fn one_stride_loops_in_a_straight_line_and_keeps_its_travel() {
    let mut walk = cmu_walk();
    let poses = Vec::from_iter(walk.clips.keyframes_of(WALK)[111..=263].iter().map(Keyframe::pose));
    let cut = walk.clips.add_sampled("cut", poses, 1.0 / 120.0).unwrap();
    let over = walk.clips.add_over("over", ClipKind::Sampled, KeyframeIndex(111), KeyframeIndex(263)).unwrap();
    let [start, end] = [111, 263].map(|at| frame(&walk, at).object()[0].translation().with_y(0.0));
    for (root, clip) in both_kinds(&walk).iter().flat_map(|root| [(root, cut), (root, over)]) {
        let ten = travel(&walk, root, clip, 10);
        assert!((ten.travel.length() as f32 / start.distance(end) - 10.0).abs() < 0.01, "{ten:?}");
        assert!(ten.turn.length().to_degrees() < 0.01, "{ten:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_walk_mixes_with_a_copy_that_faces_the_other_way() {
    let mut walk = cmu_walk();
    let (about, base) = (Quat::from_rotation_y(std::f32::consts::PI), walk.pool.base().trs(NodeIndex(0)));
    let mut keys = Vec::from_iter(walk.clips.keyframes_of(WALK).iter().map(Keyframe::to_key));
    for key in &mut keys {
        let pose = std::mem::replace(&mut key.pose, walk.pool.add_poses(1).unwrap());
        for node in (0..walk.pool.node_count() as u32).map(NodeIndex) {
            walk.pool.set(key.pose, node, walk.pool.get(pose, node)).unwrap();
        }
        let mut root = walk.pool.pose(pose).trs(NodeIndex(0));
        root.translation = about * (base.translation + root.translation) - base.translation;
        root.rotation = about * root.rotation;
        walk.pool.set_trs(key.pose, NodeIndex(0), root).unwrap();
    }
    let copy = walk.clips.copy(WALK, "back").unwrap();
    walk.clips.set_keys(copy, keys).unwrap();

    let root = RootMotion::of(walk.animations(), None).unwrap();
    let fastest = |clips: &[ClipIndex]| {
        let mut animator = Animator::new(clips.iter().copied().map(Track::new));
        let mut state = HierarchyState::new(walk.hierarchy());
        let frames = Vec::from_iter((0..480).map(|frame| {
            // The first step passes the T-pose.
            animator.update(&walk.clips, if frame == 0 { 0.1 } else { 1.0 / 120.0 }).unwrap();
            state.play(walk.animations().with_root_motion(&root).unwrap(), &animator).unwrap();
            Vec::from_iter(state.object().iter().map(Matrix::translation))
        }));
        let steps = frames.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]).map(|(a, b)| a.distance(*b)));
        steps.fold(0.0, f32::max) * CMU_METRES
    };
    let (alone, mixed) = (fastest(&[WALK]), fastest(&[WALK, copy]));
    assert!((mixed - alone).abs() < 1e-4, "{alone} {mixed}");
}

#[test]
#[ignore = "needs ../shared"]
fn a_jogs_speed_carries_into_a_jump() {
    let mut body = open("bvh/mixamo_blender_jog_colons.bvh");
    let jacks = open("bvh/cmu_jumping_jacks.bvh");
    let map = retarget::JointMap::guess(&jacks, &body);
    retarget::add_clip(&mut body, &jacks, ClipIndex(0), &map).unwrap();
    for root in both_kinds(&body) {
        let (mut animator, mut jump) = (Animator::new([Track::new(ClipIndex(0))]), Track::new(ClipIndex(1)));
        jump.seek(&body.clips, 0.2).unwrap();
        animator.update(&body.clips, 0.3).unwrap();
        let speeds = Vec::from_iter((0..40).map(|frame| {
            if frame == 1 {
                animator.inertialize(&body.pool, &body.clips, [jump.clone()], 0.5).unwrap();
            }
            animator.update(&body.clips, 1.0 / 60.0).unwrap();
            root.blended_delta(&body.clips, &animator).unwrap().travel.length() * 60.0
        }));
        assert!(speeds.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.15 * speeds[0]), "{speeds:?}");
        assert!(speeds[39] < 0.2 * speeds[0], "{speeds:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn game_clips_made_in_place_are_left_as_they_are() {
    for (name, moving) in
        [("game/kaykit_knight.glb", "Dodge_"), ("game/ual/ual.gltf", "_RM"), ("gltf/soldier.glb", "?")]
    {
        let character = open(name);
        let root = RootMotion::of(character.animations(), None).unwrap();
        for clip in character.clips.clips() {
            let (index, time) = (clip.index(), clip.duration() / 3.0);
            if clip.name().contains(moving) {
                assert!(travel(&character, &root, index, 1).travel.distance(DVec3::ZERO) > 0.2, "{}", clip.name());
                continue;
            }
            assert_eq!(root.mode(index), Ok(RootMode::InPlace), "{}", clip.name());
            let in_place = at(character.animations().with_root_motion(&root).unwrap(), index, time);
            assert!(in_place.object() == at(character.animations(), index, time).object(), "{}", clip.name());
        }
    }
}
