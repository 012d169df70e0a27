//! Drives a character with an animation graph: `cargo run --example graph [PACK]`.

use std::error::Error;

use sinew_engine::graph::{Evaluator, Graph, Locomotion};
use sinew_engine::{Motion, Pack, formats, retarget};

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = std::env::args().nth(1).map_or_else(make_pack, |path| Ok(std::fs::read(path)?))?;

    let pack = Pack::from_bytes(&bytes)?;
    let (graph, mut evaluator) = (Graph::of_pack(&pack)?, Evaluator::new(pack.hierarchy()));
    let (mut hero, mut place) = (graph.instance(), Motion::default());
    hero.set(graph.parameter("speed")?, 1.2)?;
    for _ in 0..300 {
        let update = graph.update(&mut hero, 1.0 / 60.0)?;
        place = place.then(update.root_motion);
        update.events().for_each(|event| println!("{event} at {:.2}", place.travel));
        let matrices = evaluator.evaluate(&graph, pack.animations(), &mut hero)?.object();
        std::hint::black_box(matrices);
    }
    Ok(())
}

/// What `sinew locomotion` and `sinew pack` do. A game ships the result.
fn make_pack() -> Result<Vec<u8>, Box<dyn Error>> {
    let mut hero = formats::read("assets/tor.asset.json", &Default::default())?.character;
    let mut add = |path: &str| -> Result<_, Box<dyn Error>> {
        let motion = formats::read(path, &Default::default())?.character;
        let clip = motion.clips.default_clip().ok_or("the file has no clip")?;
        let map = retarget::JointMap::guess(&motion, &hero);
        Ok(retarget::add_clip(&mut hero, &motion, clip, &map)?)
    };
    let (idle, walk) = (add("assets/wave.motion.json")?, add("assets/walk.motion.json")?);
    Locomotion::new(idle, [walk]).build(&mut hero, |_| true)?;
    Ok(Pack::new(&hero, None)?.to_bytes())
}
