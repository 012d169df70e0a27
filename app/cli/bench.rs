//! `sinew bench`: from each instance's clip time to every node's object matrix in memory.

use std::hint::black_box;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Context;
use clap::{Args, ValueEnum};
use serde::Serialize;
use sinew_engine::{Animator, ClipIndex, ClipPool, Crowd, Error, Kernels, Pack, PoseSource, Track, Transition, limits};

use super::input::Reading;
use super::moment::choose_clip;
use super::output;
use crate::paths::shown;

const RUN_TIME: Duration = Duration::from_secs(1);
const MIN_TIMINGS: usize = 5;
/// Fewer instances than this are timed over several frames, so that the clock's own cost is lost.
const TIMED_TOGETHER: u32 = 1000;

/// Time the pipeline on many instances of a clip
#[derive(Args)]
pub struct Bench {
    /// A .sinewpack plays packed, and any other file from its unquantised poses
    file: PathBuf,
    /// How many instances play, each at its own time
    #[arg(long, value_name = "N", default_value_t = 1000, allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    instances: u32,
    /// What each instance does in a frame
    #[arg(long, value_enum, default_value_t = Mode::Play)]
    mode: Mode,
    /// How many threads share the instances
    #[arg(long, value_name = "N", default_value_t = 1, allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1024))]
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
    packed: bool,
}

impl Bench {
    pub fn run(self, kernels: Kernels) -> anyhow::Result<()> {
        // A clip set names frames of the unpacked poses.
        if self.reading.options().clips.is_none() && is_pack(&self.file) {
            let read = || anyhow::Ok(Pack::from_bytes(&std::fs::read(&self.file)?)?);
            let pack = read().with_context(|| shown(&self.file))?;
            return self.time(&pack, pack.clips().clone(), true, kernels);
        }
        let character = self.reading.read(&self.file)?.character;
        self.time(&character.pool, character.clips, false, kernels)
    }

    fn time(self, poses: &dyn PoseSource, mut clips: ClipPool, packed: bool, kernels: Kernels) -> anyhow::Result<()> {
        let clip = choose_clip(&clips, self.clip.as_deref())?;
        let clip = clip.with_context(|| format!("{} has no clip to play", shown(&self.file)))?;
        clips.set_transitions(clip, Transition::LOOP)?;

        let Self { instances, mode, threads, .. } = self;
        let nodes = poses.hierarchy().node_count();
        let mut crowd = Crowd::with_kernels(poses.hierarchy(), kernels);
        crowd.reserve(instances as usize)?;
        for instance in 0..instances {
            crowd.insert(animator(&clips, clip, mode, instance)?)?;
        }

        let step = if mode == Mode::Seek { 0.38 * clips[clip].duration() } else { 1.0 / 60.0 };
        let frames = TIMED_TOGETHER.div_ceil(instances);
        let seconds = if threads == 1 {
            median_frame(frames, || black_box(&mut crowd).update(&poses, &clips, step))?
        } else {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build()?;
            pool.install(|| median_frame(frames, || black_box(&mut crowd).par_update(&poses, &clips, step)))?
        };

        let (ns_per_node, simd) = (seconds * 1e9 / crowd.matrices().len() as f64, kernels.name());
        if self.json {
            return output::json(&Report { ns_per_node, nodes, simd, instances, mode, threads, packed });
        }
        let (frame, source) = (seconds * 1e3, if packed { "packed" } else { "not packed" });
        output::result(|out| {
            writeln!(
                out,
                "{ns_per_node:.2} ns per node: {frame:.3} ms for {instances} instances of {nodes} nodes ({simd}, {source})"
            )
        })
    }
}

/// A file that cannot be read is left to the general reader, which says why.
fn is_pack(path: &Path) -> bool {
    let mut start = [0; Pack::MAGIC.len()];
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= limits::FILE_BYTES as u64)
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *Pack::MAGIC
}

fn animator(clips: &ClipPool, clip: ClipIndex, mode: Mode, instance: u32) -> Result<Animator, Error> {
    let layers: &[(f64, f32)] = if mode == Mode::Blend { &[(0.0, 0.3), (0.5, 0.7)] } else { &[(0.0, 1.0)] };
    let tracks = layers.iter().map(|&(offset, weight)| {
        // The golden ratio spreads the instances over the clip with no two neighbours close.
        let phase = (f64::from(instance) * 0.618_033_988_749_895 + offset).fract();
        let mut track = Track::new(clip);
        track.seek(clips, phase * clips[clip].duration())?;
        track.set_weight(weight)?;
        Ok(track)
    });
    Ok(Animator::new(tracks.collect::<Result<Vec<_>, Error>>()?))
}

/// Seconds for one frame, from the median timing of so many frames.
fn median_frame(frames: u32, mut frame: impl FnMut() -> Result<(), Error>) -> Result<f64, Error> {
    let (start, mut timings) = (Instant::now(), Vec::new());
    while timings.len() < MIN_TIMINGS || start.elapsed() < RUN_TIME {
        let timing = Instant::now();
        (0..frames).try_for_each(|_| frame())?;
        timings.push(timing.elapsed());
    }
    timings.sort_unstable();
    Ok(timings[timings.len() / 2].as_secs_f64() / f64::from(frames))
}
