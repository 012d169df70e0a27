//! Ten thousand walkers from one packed clip, on every core: `cargo run --release --example crowd`.

use sinew_engine::{Animator, ClipIndex, Crowd, Pack, Track, formats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A game ships the file that `sinew pack` writes, and reads it with `Pack::from_bytes`.
    let pack = Pack::new(&formats::read("assets/walk.motion.json", &Default::default())?.character, None)?;
    let mut crowd = Crowd::new(pack.hierarchy());
    for walker in 0..10_000_u16 {
        let mut track = Track::new(ClipIndex(0));
        track.seek(pack.clips(), f64::from(walker % 120) / 100.0)?;
        track.set_rate(0.8 + f32::from(walker % 7) / 15.0)?;
        crowd.insert(Animator::new([track]))?;
    }
    crowd.remove(crowd.ids()[0]);

    let start = std::time::Instant::now();
    for _ in 0..60 {
        crowd.par_update(&pack, pack.clips(), 1.0 / 60.0)?;
    }
    let for_the_gpu: &[u8] = bytemuck::cast_slice(crowd.matrices());
    println!("{} walkers: {} bytes of matrices in {:.2?}", crowd.ids().len(), for_the_gpu.len(), start.elapsed() / 60);
    Ok(())
}
