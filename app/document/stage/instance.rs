//! One character on the stage: its pose, and what drives it.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{Affine3A, Vec3};
use sinew_engine::clip::Animations;
use sinew_engine::mesh::MorphWeight;
use sinew_engine::{
    Character, Clip, ClipController, ClipIndex, ClipKind, ClipPool, Error, HierarchyPose, HierarchyPoseRef,
    HierarchyState, Kernels, KeySample, NodeIndex, PoseIndex,
};

use super::ik_chain::{self, IkChain};
use super::place::{Attachment, Place};
use super::player::Player;
use super::runner::{self, Runner};
use crate::document::{Asset, AssetKey};

slotmap::new_key_type! {
    pub struct InstanceKey;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// Always the base pose.
    Base,
    /// The pose that the user flips to.
    Key(PoseIndex),
    /// A clip, played by the runtime.
    Controller,
    /// The character's animation graph.
    Graph,
}

impl Driver {
    pub(in crate::document) fn name(self) -> &'static str {
        match self {
            Self::Base => "Base pose",
            Self::Key(_) => "Key poses",
            Self::Controller => "Controller",
            Self::Graph => "Graph",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Has no control characters, so it can be shown as it is.
    pub name: String,
    pub asset: AssetKey,
    pub driver: Driver,
    pub pose: HierarchyState,
    /// Model space to world.
    pub placement: Affine3A,
    /// Where it stands in the world.
    pub slot: Vec3,
    /// With none, it stands in the row, or sits on its joint with no offset.
    pub place: Option<Place>,
    /// With one, it is a prop.
    pub attachment: Option<Attachment>,
    pub color_index: usize,
    /// Solved in order, on top of the pose. The last is the selected one.
    pub chains: Vec<IkChain>,
    /// There is one if the driver is [`Driver::Controller`] and the character has a clip.
    pub(super) player: Option<Player>,
    /// It runs if the driver is [`Driver::Graph`].
    pub(in crate::document) runner: Runner,
    /// A sample pose that has not been keyed. It lasts while the sample and `in_place` stay as they were.
    unkeyed: Option<((KeySample, bool), HierarchyPose)>,
    /// Morph weights that have not been keyed, by curve. They last while the sample stays as it was.
    unkeyed_weights: BTreeMap<String, (KeySample, f32)>,
    /// Whether root motion is taken out of the pose.
    in_place: bool,
    /// Whether it shows the base pose, whatever its driver.
    at_rest: bool,
    /// Its place in the world, before any root motion.
    frame: Affine3A,
}

impl Instance {
    pub(super) fn new(name: String, asset: AssetKey, character: &Character, driver: Driver, kernels: Kernels) -> Self {
        Self {
            name,
            asset,
            driver,
            pose: HierarchyState::with_kernels(character.hierarchy(), kernels),
            placement: Affine3A::IDENTITY,
            slot: Vec3::ZERO,
            place: None,
            attachment: None,
            color_index: 0,
            chains: Vec::new(),
            player: None,
            runner: Runner::default(),
            unkeyed: None,
            unkeyed_weights: BTreeMap::new(),
            in_place: false,
            at_rest: false,
            frame: Affine3A::IDENTITY,
        }
    }

    pub fn controller(&self) -> Option<&ClipController> {
        self.player.as_ref().filter(|_| self.driver == Driver::Controller).map(Player::controller)
    }

    /// What runs its graph, if that drives it.
    pub fn graph(&self) -> Option<&Runner> {
        (self.driver == Driver::Graph && !self.at_rest).then_some(&self.runner)
    }

    /// The terrain's frame in the world.
    pub fn terrain_frame(&self) -> Affine3A {
        self.frame
    }

    pub fn sample(&self) -> KeySample {
        match self.driver {
            Driver::Key(pose) => KeySample::pose(pose),
            _ => self.controller().map_or(KeySample::pose(PoseIndex::BASE), ClipController::sample),
        }
    }

    /// The animations as this instance plays them.
    pub fn animations<'a>(&self, asset: &'a Asset) -> Animations<'a> {
        asset.animations(self.in_place)
    }

    pub fn is_playing(&self) -> bool {
        self.controller().is_some_and(|controller| !controller.paused && controller.rate() > 0.0)
            || self.graph().is_some_and(|runner| !runner.paused && runner.now().is_some())
    }

    pub fn has_orbiting_target(&self) -> bool {
        self.chains.iter().any(|chain| chain.settings.orbits)
    }

    pub fn has_unkeyed_pose(&self) -> bool {
        self.unkeyed.is_some()
    }

    /// The weight that it shows for each of these morph targets.
    pub fn morph_weights(&self, clips: &ClipPool, morphs: &[MorphWeight]) -> Vec<f32> {
        let mut weights: Vec<f32> = morphs.iter().map(|morph| morph.default).collect();
        if self.at_rest || morphs.is_empty() {
            return weights;
        }
        if let Some((graph, frame)) = self.graph().and_then(Runner::now) {
            // It fails only for another graph's instance, and the defaults then stand.
            _ = graph.last_update(&frame.instance).and_then(|update| update.morph_weights(morphs, &mut weights));
        }
        let is_played = self
            .player
            .as_ref()
            .is_some_and(|player| player.animator().morph_weights(clips, morphs, &mut weights).is_ok());
        let moment = if is_played { None } else { self.clip_time(clips) };
        for (morph, weight) in morphs.iter().zip(&mut weights) {
            let keyed = moment.and_then(|(clip, seconds)| Some(morph.at(clips.get(clip).ok()?, seconds)));
            *weight = self.unkeyed_weights.get(&morph.curve).map(|&(_, weight)| weight).or(keyed).unwrap_or(*weight);
        }
        weights
    }

    /// Shows a morph weight in place of the clip's, until the playhead moves.
    pub(in crate::document) fn set_unkeyed_weight(&mut self, curve: &str, weight: Option<f32>) {
        match weight {
            Some(weight) => self.unkeyed_weights.insert(curve.to_owned(), (self.sample(), weight)),
            None => self.unkeyed_weights.remove(curve),
        };
    }

    /// A node's frame in the world.
    pub fn world(&self, node: NodeIndex) -> Affine3A {
        self.placement * self.pose.object()[node.get()].to_affine()
    }

    pub fn position(&self, node: NodeIndex) -> Vec3 {
        self.placement.transform_point3(self.pose.object()[node.get()].translation())
    }

    pub(in crate::document) fn set_paused(&mut self, paused: bool) {
        self.player.iter_mut().for_each(|player| player.set_paused(paused));
    }

    /// Shows a sample pose in place of the clip's, until the playhead moves.
    pub(in crate::document) fn set_unkeyed(&mut self, pose: Option<HierarchyPoseRef<'_>>) {
        self.unkeyed = pose.map(|pose| ((self.sample(), self.in_place), pose.into()));
    }

    /// A sample pose as this instance shows it, with any root motion put back, so that it can be stored.
    pub(in crate::document) fn with_root_motion(
        &self,
        asset: &Asset,
        shown: HierarchyPoseRef<'_>,
    ) -> Result<HierarchyPose, Error> {
        let mut pose = shown.into();
        if let Some((clip, seconds)) = self.in_place.then(|| self.clip_time(&asset.character.clips)).flatten() {
            asset.root_motion().map_or(Ok(()), |root| root.restore(clip, seconds, &mut pose))?;
        }
        Ok(pose)
    }

    /// The clip and the time that it shows. For a key pose, those of the first key that uses it.
    pub fn clip_time(&self, clips: &ClipPool) -> Option<(ClipIndex, f64)> {
        let Driver::Key(pose) = self.driver else {
            return self.controller().map(|controller| (controller.clip(), controller.clip_time()));
        };
        clips.clips().iter().map(Clip::index).filter(|_| pose != PoseIndex::BASE).find_map(|clip| {
            let (time, _) = clips.timed_keyframes(clip).find(|(_, keyframe)| keyframe.pose() == pose)?;
            (clips.sample(clip, time).ok()?.current_pose() == pose).then_some((clip, time))
        })
    }

    /// Starts a new pose if the skeleton has been edited, and finds the chains' joints in it by name.
    pub(super) fn follow_skeleton(&mut self, character: &Character) {
        if !Arc::ptr_eq(self.pose.hierarchy(), character.hierarchy()) {
            let chains = self.chain_records();
            (self.pose, self.unkeyed) =
                (HierarchyState::with_kernels(character.hierarchy(), self.pose.kernels()), None);
            self.set_chains(&chains);
        }
    }

    /// Advances by `dt` seconds and runs the pipeline, after any edit to the character.
    /// `frame` is its place in the world. `at_rest` shows the base pose whatever the driver.
    pub(super) fn update(
        &mut self,
        asset: &Asset,
        frame: Affine3A,
        dt: f64,
        at_rest: bool,
        in_place: bool,
    ) -> Result<(), Error> {
        let Character { pool, clips, .. } = &*asset.character;
        self.follow_skeleton(&asset.character);
        if let Driver::Key(pose) = &mut self.driver {
            pose.0 = pose.0.min(pool.pose_count() as u32 - 1);
        }
        if self.driver == Driver::Graph && asset.character.graph.is_none() {
            self.driver = Driver::Controller;
        }
        self.player.take_if(|player| self.driver != Driver::Controller || !player.find_clip(clips));
        if let (Driver::Controller, None, Some(clip)) = (self.driver, &self.player, clips.default_clip()) {
            self.player = Some(Player::new(clips, clip)?);
        }
        self.player.iter_mut().try_for_each(|player| player.update(clips, dt))?;
        self.in_place = in_place && !at_rest && self.clip_time(clips).is_some();
        let shown = (self.sample(), self.in_place);
        self.unkeyed.take_if(|(made_for, _)| at_rest || *made_for != shown);
        self.unkeyed_weights.retain(|_, (made_for, _)| *made_for == shown.0);
        (self.at_rest, self.frame) = (at_rest, frame);

        if at_rest { self.pose.update(pool, KeySample::pose(PoseIndex::BASE)) } else { self.evaluate(asset, dt) }?;

        let clip = match self.driver {
            _ if at_rest => None,
            Driver::Base | Driver::Key(PoseIndex::BASE) | Driver::Graph => None,
            Driver::Key(_) => clips.default_clip(),
            Driver::Controller => self.controller().map(ClipController::clip),
        };
        let stand = match clip.is_some_and(|clip| clips[clip].kind() == ClipKind::Sampled) {
            _ if self.attachment.is_some() => {
                Affine3A::from_scale(Vec3::splat(self.current_place().scale)) * asset.fit.as_prop
            }
            _ if self.graph().is_some() => self.runner.footing().placement(runner::upright(asset)),
            true if self.in_place => asset.fit.in_place,
            true => asset.fit.in_motion,
            false => asset.fit.at_rest,
        };
        (self.slot, self.placement) = (frame.translation.into(), frame * stand);
        Ok(())
    }

    /// Runs the pipeline, up to IK. A graph first advances by `dt` seconds.
    fn evaluate(&mut self, asset: &Asset, dt: f64) -> Result<(), Error> {
        if self.driver == Driver::Graph {
            return self.runner.update(asset, dt, &mut self.pose);
        }
        let (animations, kernels, sample) = (self.animations(asset), self.pose.kernels(), self.sample());
        let (in_place_at, pose) = (self.in_place.then(|| self.clip_time(animations.clips())).flatten(), &mut self.pose);
        match (&self.unkeyed, &self.player, in_place_at) {
            (Some((_, unkeyed)), ..) => pose.sample_mut().copy_from(unkeyed.view())?,
            (None, Some(player), _) => return pose.play(animations, player.animator()),
            (None, None, Some((clip, seconds))) => kernels.sample(animations, clip, seconds, pose.sample_mut())?,
            (None, None, None) => return pose.update(&animations, sample),
        }
        pose.update_from_sample(&animations)
    }

    /// Solves the chains on top of the pose. `clock` moves the targets that orbit.
    /// A chain that cannot be solved, as on a pose that has overflowed, is left with no outcome.
    pub(super) fn solve_ik(&mut self, asset: &Asset, clock: f64) {
        for chain in &mut self.chains {
            let offset = ik_chain::orbit_offset(clock, chain.path.end().get(), asset.fit.size, self.placement);
            chain.outcome = chain.solve(&mut self.pose, &asset.character.pool, offset).ok();
        }
    }

    /// The selected chain's error before the first iteration and after each: by CCD, then by FABRIK.
    pub fn convergence(&self, asset: &Asset) -> Result<[Vec<f32>; 2], Error> {
        let mut before = self.clone();
        before.evaluate(asset, 0.0)?;
        ik_chain::convergence(&self.chains, before.pose, &asset.character.pool)
    }
}
