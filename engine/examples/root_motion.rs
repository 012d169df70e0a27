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
    let mut hero = Character::new("hero", pool);
    let turn = hero.clips.add_sampled("turn", poses, 1.0 / 9.0)?;
    hero.clips.annotations_mut(turn)?.add_event(0.25, "left_foot")?;
    hero.clips.annotations_mut(turn)?.add_event(0.75, "right_foot")?;

    let root = RootMotion::of(hero.animations(), None)?;
    let animations = hero.animations().with_root_motion(&root)?;
    let mut animator = Animator::new([Track::new(turn)]);
    let (mut state, mut place) = (HierarchyState::new(hero.hierarchy()), Motion::default());
    for _ in 0..10 {
        animator.update(&hero.clips, 0.4)?;
        place = place.then(root.blended_delta(&hero.clips, &animator)?);
        state.play(animations, &animator)?;

        print!("the hero is at {:.2}, with the hips at {:.2}", place.travel, state.object()[0].translation());
        animator.tracks()[0].step().events(&hero.clips, |name, _| print!("; {name}"))?;
        println!();
    }
    Ok(())
}
