//! `sinew simulate`.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Args;
use serde::Serialize;
use sinew_engine::formats::printable;
use sinew_engine::graph::{Evaluator, Graph};
use sinew_engine::{Kernels, Motion, PoseSource};

use super::input::{Playable, Reading};
use super::output;
use crate::paths::shown;
use crate::script::Script;

/// Frames times nodes, whose positions take 600 MB.
const MOST_POSITIONS: f64 = 5e7;

/// Play a script of inputs on a file's graph, and print what happens
#[derive(Args)]
pub struct Simulate {
    /// A .sinew or a .sinewpack that has a graph, or any file with --graph
    file: PathBuf,
    /// How long to play
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seconds: f64,
    /// Steps a second
    #[arg(long, value_name = "N", default_value_t = 60.0, allow_hyphen_values = true)]
    fps: f64,
    /// Print JSON, with every node's position in every frame
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    script: Script,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Report<'a> {
    names: Vec<&'a str>,
    frames: Vec<Frame>,
}

#[derive(Serialize)]
struct Frame {
    time: f64,
    state: String,
    events: Vec<String>,
    positions: Vec<[f32; 3]>,
    #[serde(skip)]
    place: Motion,
}

impl Simulate {
    pub fn run(self, kernels: Kernels) -> anyhow::Result<()> {
        let Self { seconds, fps, .. } = self;
        ensure!(seconds.is_finite() && seconds >= 0.0, "the seconds must be finite and 0 or more, not {seconds}");
        ensure!((0.1..=1e4).contains(&fps), "there must be from 0.1 to 10,000 steps a second, not {fps}");
        let playable = self.reading.read_playable(&self.file)?;
        let graph = playable.graph().with_context(|| shown(&self.file))?;
        self.script.check(&graph)?;
        let frames = self.play(&playable, &graph, kernels)?;
        if self.json {
            let animations = playable.animations();
            return output::json(&Report {
                names: animations.hierarchy().nodes().iter().map(|node| node.name()).collect(),
                frames,
            });
        }
        let metres = playable.space().unit.value().metres();
        output::result(|out| {
            let (mut state, mut distance, mut last) = (None, 0.0, Motion::default());
            for frame in &frames {
                (distance, last) = (distance + frame.place.travel.distance(last.travel) * metres, frame.place);
                let entered =
                    (state.replace(&frame.state) != Some(&frame.state)).then(|| format!("state {}", frame.state));
                for what in entered.iter().chain(&frame.events) {
                    writeln!(out, "{:8.3} s {distance:8.2} m  {}", frame.time, printable(what))?;
                }
            }
            let turned = last.turn.dot(playable.space().up.value().vector().as_dvec3()).to_degrees();
            writeln!(out, "it went {distance:.2} m, and turned {turned:.1}°")
        })
    }

    fn play(&self, playable: &Playable, graph: &Graph, kernels: Kernels) -> anyhow::Result<Vec<Frame>> {
        let (animations, slope) = (playable.animations(), self.script.ground(playable.space()));
        let (steps, nodes) = ((self.seconds * self.fps).round(), animations.hierarchy().node_count());
        let most = (MOST_POSITIONS / nodes.max(16) as f64).floor();
        ensure!(steps <= most, "{steps} frames are more than the limit of {most} for {nodes} nodes");
        let mut evaluator = Evaluator::with_kernels(animations.hierarchy(), kernels);
        let (mut instance, mut place, mut frames) = (graph.instance(), Motion::default(), Vec::new());
        for step in 0..=steps as u32 {
            let (time, mut events) = (|back: f64| (f64::from(step) - back) / self.fps, Vec::new());
            if step > 0 {
                self.script.apply(graph, &mut instance, [time(2.0), time(1.0)])?;
                let update = graph.update(&mut instance, self.fps.recip())?;
                place = place.then(update.root_motion);
                events.extend(update.events().map(str::to_owned));
            }
            let state =
                evaluator.evaluate_on(graph, animations, &mut instance, |point| Some(slope.under(place, point)))?;
            let (placement, object) = (slope.placement(place), state.object().iter().filter(|_| self.json));
            let positions: Vec<_> =
                object.map(|matrix| placement.transform_point3(matrix.translation()).to_array()).collect();
            ensure!(
                positions.as_flattened().iter().all(|number| number.is_finite()),
                "at {:.3} s the pose is too large for 32 bits",
                time(0.0)
            );
            frames.push(Frame {
                time: time(0.0),
                state: Vec::from_iter(graph.states(&instance)).join("/"),
                events,
                positions,
                place,
            });
        }
        Ok(frames)
    }
}
