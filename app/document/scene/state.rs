//! One figure on the stage, and what poses it.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use sinew_engine::{
    Character, ClipController, ClipIndex, ClipKind, Error, HierarchyPose, HierarchyState, Kernels, KeySample,
    NodeIndex, PoseIndex,
};

use super::{Asset, AssetKey, Reach, reach};

slotmap::new_key_type! {
    pub struct StateKey;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// Always the base pose.
    Base,
    /// The pose that the user flips to.
    Key(PoseIndex),
    /// Whatever the state's controller samples.
    Controller,
}

#[derive(Clone, Debug)]
pub struct State {
    /// Has no control characters, so it can be shown as it is.
    pub name: String,
    pub asset: AssetKey,
    pub driver: Driver,
    /// There is one if the driver is [`Driver::Controller`] and the character has a clip.
    pub controller: Option<ClipController>,
    pub pose: HierarchyState,
    /// Object space to world.
    pub placement: Affine3A,
    /// Its place in the row.
    pub slot: Vec3,
    /// Picks its colour.
    pub serial: usize,
    /// Solved in order, on top of the pose. The last is the chosen one.
    pub reaches: Vec<Reach>,
    /// A sample pose that has not been keyed, and the moment that it stands in for.
    pub draft: Option<(KeySample, HierarchyPose)>,
    /// How far along the ground its clip has taken it from its slot. IK does not count.
    travel: Vec3,
    kernels: Kernels,
    /// The clip last played, by which it is found again when clips are renumbered.
    clip: Option<(ClipIndex, String)>,
}

impl State {
    pub(super) fn new(name: String, asset: AssetKey, character: &Character, driver: Driver, kernels: Kernels) -> Self {
        let pose = HierarchyState::with_kernels(character.pool.hierarchy(), kernels);
        let (placement, slot) = (Affine3A::IDENTITY, Vec3::ZERO);
        Self {
            name,
            asset,
            driver,
            controller: None,
            pose,
            placement,
            slot,
            serial: 0,
            reaches: Vec::new(),
            draft: None,
            travel: Vec3::ZERO,
            kernels,
            clip: None,
        }
    }

    pub fn sample(&self) -> KeySample {
        match (self.driver, &self.controller) {
            (Driver::Key(pose), _) => KeySample::pose(pose),
            (_, Some(controller)) => controller.sample(),
            _ => KeySample::pose(PoseIndex::BASE),
        }
    }

    pub fn is_playing(&self) -> bool {
        self.controller.as_ref().is_some_and(|controller| !controller.paused && controller.rate() > 0.0)
    }

    /// A node's frame in the world.
    pub fn world(&self, node: NodeIndex) -> Affine3A {
        self.placement * self.pose.object()[node.get()].to_affine()
    }

    pub fn position(&self, node: NodeIndex) -> Vec3 {
        self.placement.transform_point3(self.pose.object()[node.get()].translation())
    }

    /// Advances by `dt` seconds and runs the pipeline. It copes with any edit to the character.
    /// `at_rest` shows the base pose whatever the driver.
    pub(super) fn update(&mut self, asset: &Asset, dt: f64, at_rest: bool) -> Result<(), Error> {
        let Character { pool, clips, .. } = &*asset.character;
        if !Arc::ptr_eq(self.pose.hierarchy(), pool.hierarchy()) {
            self.pose = HierarchyState::with_kernels(pool.hierarchy(), self.kernels);
            (self.reaches, self.draft) = (Vec::new(), None);
        }
        if let Driver::Key(pose) = &mut self.driver {
            pose.0 = pose.0.min(pool.pose_count() as u32 - 1);
        }
        if let (Some(controller), Some((index, name))) = (&mut self.controller, &self.clip)
            && controller.clip() == *index
            && let Some(moved) = clips.find(name).ok().filter(|moved| moved != index)
        {
            let time = controller.clip_time();
            controller.set_clip(clips, moved)?;
            controller.seek(clips, time)?;
        }
        self.controller.take_if(|controller| clips.get(controller.clip()).is_err());
        if let (Driver::Controller, None, Some(clip)) = (self.driver, &self.controller, clips.default_clip()) {
            self.controller = Some(ClipController::new(&self.name, clips, clip)?);
        }
        if let Some(controller) = &mut self.controller {
            controller.update(clips, dt)?;
            self.clip = Some((controller.clip(), clips[controller.clip()].name().to_owned()));
        }
        let sample = if at_rest { KeySample::pose(PoseIndex::BASE) } else { self.sample() };
        self.draft.take_if(|(moment, _)| *moment != sample);
        if let Some((_, draft)) = &self.draft {
            self.pose.sample_mut().copy_from(draft.view())?;
            self.pose.update_from_sample(pool)?;
        } else {
            self.pose.update(pool, sample)?;
        }

        let shown = match self.driver {
            _ if at_rest => None,
            Driver::Base | Driver::Key(PoseIndex::BASE) => None,
            Driver::Key(_) => clips.default_clip(),
            Driver::Controller => self.controller.as_ref().map(ClipController::clip),
        };
        let is_capture = shown.is_some_and(|clip| clips[clip].kind() == ClipKind::Sampled);
        let stand = if is_capture { asset.stage.in_motion } else { asset.stage.at_rest };
        self.placement = Affine3A::from_translation(self.slot) * stand;
        self.travel = (self.position(asset.stage.body) - self.slot).with_y(0.0);
        Ok(())
    }

    pub(super) fn hold_in_place(&mut self) {
        if self.travel.is_finite() {
            self.placement = Affine3A::from_translation(-std::mem::take(&mut self.travel)) * self.placement;
        }
    }

    /// Solves the chains on top of the pose. `clock` moves the targets that circle.
    /// A chain that cannot be solved, as on a pose that has overflowed, is left with no outcome.
    pub(super) fn solve(&mut self, asset: &Asset, clock: f64) {
        for reach in &mut self.reaches {
            let sway = reach::sway(clock, reach.chain.end().get(), asset.stage.size, self.placement);
            reach.outcome = reach.solve(&mut self.pose, &asset.character.pool, sway).ok();
        }
    }
}
