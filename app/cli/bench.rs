//! `sinew bench`: from each instance's clip time to every node's object matrix in memory.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use clap::{Args, ValueEnum};
use serde::Serialize;
use sinew_engine::{Batch, Character, ClipController, ClipIndex, Error, Kernels, KeySample, Layer, Matrix, Transition};

use super::input::Reading;
use super::moment::choose_clip;
use super::output;

const MAX_MATRICES: usize = 100_000_000;
const RUN_TIME: Duration = Duration::from_secs(1);
const MIN_FRAMES: usize = 5;

/// Time the pipeline on many instances of a clip
#[derive(Args)]
pub struct Bench {
    file: PathBuf,
    /// How many instances play, each at its own time
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    instances: u32,
    /// What each instance does in a frame
    #[arg(long, value_enum, default_value_t = Mode::Play)]
    mode: Mode,
    /// How many threads share the instances
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1024))]
    threads: u32,
    /// A clip, by name or by index from 0 [default: the first that is not empty]
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Mode {
    /// Advance 1/60 s
    Play,
    /// Advance 1/60 s, and mix two samples half a clip apart at 0.3 and 0.7
    Blend,
    /// Jump 0.38 of the clip
    Seek,
}

#[derive(Serialize)]
struct Report {
    ns_per_node: f64,
    nodes: usize,
    simd: &'static str,
    instances: u32,
    mode: Mode,
    threads: u32,
}

impl Bench {
    pub fn run(self, kernels: Kernels) -> anyhow::Result<()> {
        let mut character = self.reading.read(&self.file)?.character;
        let clip = choose_clip(&character.clips, self.clip.as_deref())?;
        let clip = clip.with_context(|| format!("{:?} has no clip to play", character.name))?;
        character.clips.set_transitions(clip, Transition::LOOP)?;
        let (nodes, instances) = (character.pool.node_count(), self.instances as usize);
        let matrices = nodes.saturating_mul(instances);
        ensure!(matrices <= MAX_MATRICES, "{matrices} matrices are more than the limit of {MAX_MATRICES}");

        let all: Vec<usize> = (0..instances).collect();
        let shares = all.chunks(instances.div_ceil(self.threads as usize));
        let shares = shares.map(|ids| Share::new(&character, clip, self.mode, kernels, ids));
        let seconds = median_frame(&mut shares.collect::<Result<Vec<_>, _>>()?)?;

        let Self { instances, mode, threads, .. } = self;
        let (ns_per_node, simd) = (seconds * 1e9 / matrices as f64, kernels.name());
        if self.json {
            return output::json(&Report { ns_per_node, nodes, simd, instances, mode, threads });
        }
        output::result(|out| {
            let frame = seconds * 1e3;
            writeln!(
                out,
                "{ns_per_node:.2} ns per node: {frame:.3} ms for {instances} instances of {nodes} nodes ({simd})"
            )
        })
    }
}

/// Seconds for the median frame. With several threads, a frame lasts until the slowest is done.
fn median_frame(shares: &mut [Share<'_>]) -> Result<f64, Error> {
    let (start, mut frames) = (Instant::now(), Vec::new());
    while frames.len() < MIN_FRAMES || start.elapsed() < RUN_TIME {
        let frame = Instant::now();
        match &mut *shares {
            [only] => only.frame()?,
            several => std::thread::scope(|scope| {
                let threads: Vec<_> = several.iter_mut().map(|share| scope.spawn(|| share.frame())).collect();
                threads
                    .into_iter()
                    .try_for_each(|thread| thread.join().unwrap_or_else(|p| std::panic::resume_unwind(p)))
            })?,
        }
        frames.push(frame.elapsed());
    }
    frames.sort_unstable();
    Ok(frames[frames.len() / 2].as_secs_f64())
}

/// One thread's instances.
struct Share<'a> {
    character: &'a Character,
    mode: Mode,
    step: f64,
    /// Two for each instance when blending.
    controllers: Vec<ClipController>,
    samples: Vec<KeySample>,
    layers: Vec<Layer>,
    batch: Batch,
    object: Vec<Matrix>,
}

impl<'a> Share<'a> {
    fn new(
        character: &'a Character,
        clip: ClipIndex,
        mode: Mode,
        kernels: Kernels,
        ids: &[usize],
    ) -> Result<Self, Error> {
        let (clips, duration) = (&character.clips, character.clips[clip].duration());
        let offsets: &[f64] = if mode == Mode::Blend { &[0.0, 0.5] } else { &[0.0] };
        let mut controllers = Vec::new();
        for &id in ids {
            for offset in offsets {
                // The golden ratio spreads the instances over the clip with no two neighbours close.
                let phase = (id as f64 * 0.618_033_988_749_895 + offset).fract();
                let mut controller = ClipController::new("", clips, clip)?;
                controller.seek(clips, phase * duration)?;
                controllers.push(controller);
            }
        }
        Ok(Self {
            character,
            mode,
            step: if mode == Mode::Seek { 0.38 * duration } else { 1.0 / 60.0 },
            controllers,
            samples: Vec::new(),
            layers: Vec::new(),
            batch: Batch::with_kernels(kernels),
            object: vec![Matrix::IDENTITY; ids.len() * character.pool.node_count()],
        })
    }

    fn frame(&mut self) -> Result<(), Error> {
        let Character { pool, clips, .. } = self.character;
        self.samples.clear();
        for controller in &mut self.controllers {
            controller.update(clips, self.step)?;
            self.samples.push(controller.sample());
        }
        if self.mode == Mode::Blend {
            self.layers.clear();
            let weights = [0.3, 0.7].into_iter().cycle();
            self.layers.extend(self.samples.iter().zip(weights).map(|(&sample, weight)| Layer::new(sample, weight)));
            self.batch.update_blended(pool, &self.layers, 2, &mut self.object)?;
        } else {
            self.batch.update(pool, &self.samples, &mut self.object)?;
        }
        black_box(&mut self.object);
        Ok(())
    }
}
