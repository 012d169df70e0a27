//! Plays a clip from a file: `cargo run --example play [FILE]`.

use sinew_engine::{ClipController, HierarchyState, formats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).unwrap_or("assets/walk.motion.json".to_owned());
    let hero = formats::read(path, &Default::default())?.character;
    let clip = hero.clips.default_clip().ok_or("the file has no clip")?;
    let mut controller = ClipController::new("hero", &hero.clips, clip)?;
    let mut state = HierarchyState::new(hero.hierarchy());
    for _ in 0..10 {
        controller.update(&hero.clips, 0.1)?;
        state.update(&hero.pool, controller.sample())?;
        println!("{:.1} s: the root is at {:.3}", controller.clip_time(), state.object()[0].translation());
    }
    Ok(())
}
