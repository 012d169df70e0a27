//! Walks round a circle on a clip that holds a quarter of it, with footsteps: `cargo run --example root_motion`.

use sinew_engine::glam::Vec3;
use sinew_engine::*;

fn main() -> Result<(), Error> {
    let mut pool = PosePool::new(Hierarchy::new([("hips", None)])?, EulerOrder::Zyx);
    let first = pool.add_poses(10)?;
    let poses = (first.0..).map(PoseIndex).take(10);
    for (pose, degrees) in poses.clone().zip((0..=90_u8).step_by(10).map(f32::from)) {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (orientation, translation) = (Vec3::Y * degrees, Vec3::new(1.0 - cos, 0.9, sin));
        pool.set(pose, NodeIndex(0), SpatialPose { orientation, translation, ..SpatialPose::IDENTITY })?;
    }
    let mut clips = ClipPool::default();
    let turn = clips.add_sampled("turn", poses, 1.0 / 9.0)?;
    let mut events = Events::default();
    events.add(turn, 0.25, "left foot")?;
    events.add(turn, 0.75, "right foot")?;

    let root = RootMotion::new(&pool, &clips, RootOptions::default())?;
    let mut controller = ClipController::new("hero", &clips, turn)?;
    let (mut state, mut place) = (HierarchyState::new(pool.hierarchy()), Motion::default());
    for _ in 0..10 {
        let step = controller.update(&clips, 0.4)?;
        place = place.then(root.delta(&clips, step)?);
        state.update(&pool, controller.sample())?;
        root.hold_in_place(state.object_mut())?;

        print!("the hero is at {:.2}, with the hips at {:.2}", place.travel, state.object()[0].translation());
        events.crossed(&clips, step, |name, _| print!("; {name}"))?;
        println!();
    }
    Ok(())
}
