//! `sinew bench`: from each instance's clip time to every node's object matrix in memory.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use clap::{Args, ValueEnum};
use serde::Serialize;
use sinew_engine::clip::Animations;
use sinew_engine::graph::{self, BlendNode, Graph, NodeKind, Value};
use sinew_engine::{Animator, ClipIndex, ClipPool, Crowd, Error, Kernels, PoseSource, Track, Transition, limits};

use super::input::{Playable, Reading};
use super::moment::choose_clip;
use super::output;
use crate::paths::shown;

const RUN_TIME: Duration = Duration::from_secs(1);
const FRAME: f64 = 1.0 / 60.0;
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
    /// Advance the file's graph 1/60 s, at speeds spread over its gaits, without IK
    Graph,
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
        let playable = self.reading.read_playable(&self.file)?;
        let (animations, packed) = (playable.animations(), matches!(playable, Playable::Packed(_)));
        let Self { instances, mode, threads, .. } = self;
        let seconds = match mode {
            Mode::Graph => {
                self.time_graph(&playable.graph().with_context(|| shown(&self.file))?, animations, kernels)?
            }
            _ => self.time_clip(animations, kernels)?,
        };
        let nodes = animations.hierarchy().node_count();
        let (ns_per_node, simd) = (seconds * 1e9 / (f64::from(instances) * nodes as f64), kernels.name());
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

    fn time_clip(&self, animations: Animations<'_>, kernels: Kernels) -> anyhow::Result<f64> {
        let mut clips = animations.clips().clone();
        let clip = choose_clip(&clips, self.clip.as_deref())?;
        let clip = clip.with_context(|| format!("{} has no clip to play", shown(&self.file)))?;
        clips.set_transitions(clip, Transition::LOOP)?;
        let mut crowd = Crowd::with_kernels(animations.hierarchy(), kernels);
        crowd.reserve(self.instances as usize)?;
        for instance in 0..self.instances {
            crowd.insert(animator(&clips, clip, self.mode, instance)?)?;
        }
        let step = if self.mode == Mode::Seek { 0.38 * clips[clip].duration() } else { FRAME };
        self.time(|is_parallel| match is_parallel {
            false => black_box(&mut crowd).update(&animations, &clips, step),
            true => black_box(&mut crowd).par_update(&animations, &clips, step),
        })
    }

    fn time_graph(&self, graph: &Graph, animations: Animations<'_>, kernels: Kernels) -> anyhow::Result<f64> {
        let (count, nodes) = (self.instances as usize, animations.hierarchy().node_count());
        let most = limits::INSTANCES.min(limits::CROWD_MATRICES / nodes);
        ensure!(count <= most, "{count} instances are more than the limit of {most}");
        let mut crowd = graph::Crowd::new(animations.hierarchy(), kernels);
        for index in 0..self.instances {
            let mut instance = graph.instance();
            for (parameter, [low, high]) in steered(graph) {
                instance.set(graph.parameter(parameter)?, low + (high - low) * spread(index, 0.5) as f32)?;
            }
            // Past the fades of starting, and out of step with the others.
            graph.update(&mut instance, 2.0 + spread(index, 0.0))?;
            crowd.instances.push(instance);
        }
        self.time(|is_parallel| match is_parallel {
            false => black_box(&mut crowd).update(graph, animations, FRAME, None),
            true => black_box(&mut crowd).par_update(graph, animations, FRAME, None),
        })
    }

    /// Seconds for one frame. `frame` is told whether to use rayon.
    fn time(&self, mut frame: impl FnMut(bool) -> Result<(), Error> + Send) -> anyhow::Result<f64> {
        let frames = TIMED_TOGETHER.div_ceil(self.instances);
        if self.threads == 1 {
            return Ok(median_frame(frames, || frame(false))?);
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads as usize).build()?;
        Ok(pool.install(|| median_frame(frames, || frame(true)))?)
    }
}

/// The parameter of each 1D blend space, and the range of its gaits: the points other than one at 0.
fn steered(graph: &Graph) -> impl Iterator<Item = (&str, [f32; 2])> {
    graph.definition().nodes.iter().filter_map(|node| {
        let NodeKind::Blend(BlendNode { x: Value::Parameter(name), points, .. }) = &node.kind else { return None };
        let gaits = points.iter().map(|point| point.position[0]).filter(|&position| position != 0.0);
        Some((name.as_str(), [gaits.clone().reduce(f32::min)?, gaits.reduce(f32::max)?]))
    })
}

/// From 0 to 1. The golden ratio keeps neighbouring instances far apart.
fn spread(instance: u32, offset: f64) -> f64 {
    (f64::from(instance) * 0.618_033_988_749_895 + offset).fract()
}

fn animator(clips: &ClipPool, clip: ClipIndex, mode: Mode, instance: u32) -> Result<Animator, Error> {
    let layers: &[(f64, f32)] = if mode == Mode::Blend { &[(0.0, 0.3), (0.5, 0.7)] } else { &[(0.0, 1.0)] };
    let tracks = layers.iter().map(|&(offset, weight)| {
        let mut track = Track::new(clip);
        track.seek(clips, spread(instance, offset) * clips[clip].duration())?;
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
