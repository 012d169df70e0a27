//! Keeps a hand on a rail while a packed clip plays: `cargo run --example ik`.

use sinew_engine::glam::Vec3;
use sinew_engine::ik::{Chain, Goal, Solver};
use sinew_engine::{ClipController, ClipIndex, HierarchyState, Pack, formats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pack = Pack::new(&formats::read("assets/walk.motion.json", &Default::default())?.character, None)?;
    let hierarchy = pack.hierarchy();
    let (shoulder, wrist) = (hierarchy.find("left_shoulder")?, hierarchy.find("left_wrist")?);
    let mut arm = Chain::between(hierarchy, shoulder, wrist)?;
    let mut controller = ClipController::new("hero", pack.clips(), ClipIndex(0))?;
    let mut state = HierarchyState::new(hierarchy);

    state.update(&pack, controller.sample())?;
    let rail = Goal::new(state.object()[shoulder.get()].translation() + Vec3::new(0.0, 0.3, -0.2));
    for _ in 0..10 {
        controller.update(pack.clips(), 0.1)?;
        state.update(&pack, controller.sample())?;
        let before = state.object()[wrist.get()].translation().distance(rail.target);
        let outcome = arm.solve(&mut state, pack.rest(), Solver::TwoBone { pole: None }, &rail)?;
        println!("the clip leaves the hand {before:.3} m off, and IK {:.3} m", outcome.error);
    }
    Ok(())
}
