//! Runs a character's graph on an actor, and records its last ten seconds.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use glam::Affine3A;
use sinew_engine::graph::{self, Definition, Evaluator, Graph, NodeKind, ParameterKind};
use sinew_engine::{Character, Error, HierarchyState, KeySample, PoseIndex};

use super::{Footing, Terrain};
use crate::document::Asset;
use crate::script::Script;

pub const RECORDED_SECONDS: f64 = 10.0;
/// After a stall, the actor carries on from where it was.
const LONGEST_STEP: f64 = 0.25;

/// One frame of the recording.
#[derive(Debug)]
pub struct Frame {
    pub seconds: f64,
    /// After its update and before its evaluation, so evaluating a copy gives the same pose each time.
    pub instance: graph::Instance,
    pub footing: Footing,
}

/// A script that is played in place of the user's inputs.
#[derive(Clone, Debug)]
pub struct Film {
    pub script: Script,
    pub seconds: f64,
    /// Steps a second.
    pub rate: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Runner {
    pub terrain: Terrain,
    pub paused: bool,
    /// Whether the keyboard steers it.
    pub is_driven: bool,
    /// The node whose pose is shown in place of the output's, while it is active.
    pub shown_node: Option<String>,
    pub(in crate::document) film: Option<Film>,
    /// What the user has set, by name, so that it outlasts an edit of the graph.
    pub(in crate::document) inputs: BTreeMap<String, f32>,
    /// The character that `graph` was made from.
    source: Option<Arc<Character>>,
    graph: Option<Result<Arc<Graph>, String>>,
    evaluator: Option<Evaluator>,
    /// Oldest first.
    frames: VecDeque<Arc<Frame>>,
    shown: usize,
    /// The shown frame's instance after its evaluation. The next step starts from it.
    evaluated: Option<graph::Instance>,
}

impl Runner {
    /// Why the graph cannot run.
    pub fn error(&self) -> Option<&str> {
        self.graph.as_ref()?.as_ref().err().map(String::as_str)
    }

    /// The graph, and the frame that is shown.
    pub fn now(&self) -> Option<(&Graph, &Frame)> {
        Some((self.graph.as_ref()?.as_ref().ok()?, self.frames.get(self.shown)?))
    }

    pub fn frames(&self) -> &VecDeque<Arc<Frame>> {
        &self.frames
    }

    pub fn footing(&self) -> Footing {
        self.frames.get(self.shown).map_or_else(Footing::default, |frame| frame.footing)
    }

    /// The current states, outermost first.
    pub fn states(&self) -> String {
        self.now().map(|(graph, frame)| Vec::from_iter(graph.states(&frame.instance)).join(" / ")).unwrap_or_default()
    }

    /// A parameter as the user has set it or, while paused on an earlier frame, as it was then.
    pub fn input(&self, name: &str) -> Option<f32> {
        let set = self.inputs.get(name).copied().filter(|_| self.shown + 1 == self.frames.len());
        set.or_else(|| self.now().and_then(|(graph, frame)| frame.instance.get(graph.parameter(name).ok()?)))
    }

    /// The seconds that a video can cover: the script's, or else the recording's.
    pub fn duration(&self) -> f64 {
        let recorded = || self.frames.front().zip(self.frames.back()).map_or(0.0, |(a, b)| b.seconds - a.seconds);
        self.film.as_ref().map_or_else(recorded, |film| film.seconds)
    }

    /// Pauses on the frame that is nearest to some seconds after the recording's start.
    pub(in crate::document) fn scrub(&mut self, seconds: f64) {
        let wanted = self.frames.front().map_or(0.0, |first| first.seconds) + seconds.clamp(0.0, self.duration());
        let distance = |&index: &usize| (self.frames[index].seconds - wanted).abs();
        self.shown = (0..self.frames.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        self.paused = true;
    }

    pub(in crate::document) fn step_frames(&mut self, step: isize) {
        (self.shown, self.paused) = (self.shown.saturating_add_signed(step).min(self.frames.len().max(1) - 1), true);
    }

    /// Goes back to the first state, at the starting place.
    pub(in crate::document) fn restart(&mut self) {
        self.start_at(Footing::default());
    }

    fn start_at(&mut self, footing: Footing) {
        let Some(Ok(graph)) = &self.graph else { return };
        self.frames = [Arc::new(Frame { seconds: 0.0, instance: graph.instance(), footing })].into();
        (self.shown, self.evaluated) = (0, None);
    }

    /// Advances by `dt` seconds and writes the pose. A graph that fails shows the base pose, and keeps its error.
    pub(super) fn update(&mut self, asset: &Asset, dt: f64, pose: &mut HierarchyState) -> Result<(), Error> {
        self.follow_edits(&asset.character, pose);
        let steps = dt > 0.0 && !self.paused;
        let stepped = if steps { self.step(asset, dt.min(LONGEST_STEP)) } else { Ok(()) };
        if let Err(error) = stepped.and_then(|()| Ok(self.evaluate(asset, Some(pose))?)) {
            self.graph = Some(Err(error.to_string()));
        }
        if self.now().is_none() { pose.update(&asset.character.pool, KeySample::pose(PoseIndex::BASE)) } else { Ok(()) }
    }

    /// Plays the script up to a time. With no script, it shows that time of the recording.
    pub(super) fn set_time(&mut self, asset: &Asset, seconds: f64) {
        let Some(Film { rate, seconds: end, .. }) = self.film else { return self.scrub(seconds) };
        let wanted = (seconds.clamp(0.0, end) * rate).round();
        let reached = |own: &Self| own.now().map(|(_, frame)| (frame.seconds * rate).round());
        if reached(self).is_some_and(|reached| reached > wanted) {
            self.restart();
        }
        while reached(self).is_some_and(|reached| reached < wanted) {
            if let Err(error) = self.step(asset, rate.recip()) {
                self.graph = Some(Err(error.to_string()));
            }
        }
    }

    fn follow_edits(&mut self, character: &Arc<Character>, pose: &HierarchyState) {
        let old = self.source.replace(Arc::clone(character));
        let unplaced = |character: &Character| character.graph.as_deref().map(without_positions);
        let only_boxes_moved = |old: &Character| {
            old.graph != character.graph
                && unplaced(old) == unplaced(character)
                && old.clips == character.clips
                && Arc::ptr_eq(old.hierarchy(), character.hierarchy())
        };
        if old.is_some_and(|old| Arc::ptr_eq(&old, character) || only_boxes_moved(&old)) {
            return;
        }
        let compiled = character.graph.clone().map(|definition| Graph::new(definition, character.animations()));
        self.graph = compiled.map(|graph| graph.map(Arc::new).map_err(|error| error.to_string()));
        self.evaluator = Some(Evaluator::with_kernels(character.hierarchy(), pose.kernels()));
        self.start_at(self.footing());
    }

    /// Playing on from an earlier frame drops the later ones.
    fn step(&mut self, asset: &Asset, dt: f64) -> anyhow::Result<()> {
        if self.evaluated.is_none() {
            self.evaluate(asset, None)?;
        }
        let (Some(Ok(graph)), Some(mut instance)) = (&self.graph, self.evaluated.take()) else { return Ok(()) };
        self.frames.truncate(self.shown + 1);
        let Frame { seconds, footing, .. } = *self.frames[self.shown];
        for parameter in &graph.definition().parameters {
            let is_trigger = parameter.kind == ParameterKind::Trigger;
            let name = &parameter.name;
            if let Some(value) = if is_trigger { self.inputs.remove(name) } else { self.inputs.get(name).copied() } {
                instance.set(graph.parameter(name)?, value)?;
            }
        }
        if let Some(film) = &self.film {
            film.script.apply(graph, &mut instance, [seconds - dt, seconds])?;
        }
        let motion = graph.update(&mut instance, dt)?.root_motion;
        let footing = footing.moved(motion, dt, self.terrain, upright(asset));
        self.frames.push_back(Arc::new(Frame { seconds: seconds + dt, instance, footing }));
        while self.frames.pop_front_if(|first| first.seconds < seconds + dt - RECORDED_SECONDS).is_some() {}
        self.shown = self.frames.len() - 1;
        Ok(())
    }

    fn evaluate(&mut self, asset: &Asset, pose: Option<&mut HierarchyState>) -> Result<(), Error> {
        let (Some(Ok(graph)), Some(evaluator)) = (&self.graph, &mut self.evaluator) else { return Ok(()) };
        let (frame, animations) = (&self.frames[self.shown], asset.character.animations());
        let ground = |point| frame.footing.ground(point, self.terrain, upright(asset));
        let output = evaluator.evaluate_on(graph, animations, self.evaluated.insert(frame.instance.clone()), ground)?;
        let Some(pose) = pose else { return Ok(()) };
        pose.clone_from(output);
        if let Some(node) = &self.shown_node
            && let Some(own) = evaluator.evaluate_node(graph, animations, (&frame.instance, node), ground)?
        {
            pose.clone_from(own);
        }
        Ok(())
    }
}

/// Model space to the terrain's axes and metres. The clips' own floor is the terrain's.
pub(super) fn upright(asset: &Asset) -> Affine3A {
    Affine3A::from_mat3(asset.fit.at_rest.matrix3.into())
}

fn without_positions(definition: &Definition) -> Definition {
    let mut definition = definition.clone();
    for node in &mut definition.nodes {
        if let NodeKind::Machine(machine) = &mut node.kind {
            machine.states.iter_mut().for_each(|state| state.position = [0.0; 2]);
        }
    }
    definition
}
