//! The weight brush: what one dab does to one vertex's skin weights.

use glam::Vec3;

use crate::model::index::NodeIndex;

/// Games skin with four influences, so painting adds none beyond that.
const MOST_INFLUENCES: usize = 4;
/// Smaller weights are dropped, or a subtracted joint would never leave a vertex.
const NEGLIGIBLE: f32 = 1e-3;

/// What a [`Brush`] does to the painted joint's weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BrushMode {
    /// Moves the weight toward 1. The other joints give way in proportion.
    #[default]
    Add,
    /// Moves the weight toward 0. The vertex's other joints take it in proportion. With no other, the
    /// painted joint's parent does, or a root's first child.
    Subtract,
    /// Moves all of a vertex's weights toward the mean of its neighbours', where the joint has any weight.
    Smooth,
}

/// The settings of a weight brush.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Brush {
    /// What it does.
    pub mode: BrushMode,
    /// From 0 to 1: the share of the way that a weight moves at the centre of a dab.
    pub strength: f32,
    /// Also paints the other side of the figure, with the joint's left or right twin if it has one.
    pub mirror: bool,
}

impl Brush {
    /// A brush that does not mirror.
    pub fn new(mode: BrushMode, strength: f32) -> Self {
        Self { mode, strength, mirror: false }
    }
}

/// One touch of a brush: a sphere, whose effect falls from its centre to its surface by smoothstep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dab {
    /// In model space, on the posed meshes.
    pub centre: Vec3,
    /// Above 0.
    pub radius: f32,
}

impl Dab {
    pub(super) fn falloff(&self, point: Vec3) -> f32 {
        let inside = (1.0 - point.distance(self.centre) / self.radius).max(0.0);
        inside * inside * (3.0 - 2.0 * inside)
    }
}

/// One vertex's weights, by joint.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct JointWeights(pub Vec<(NodeIndex, f32)>);

impl JointWeights {
    pub fn of(&self, joint: NodeIndex) -> f32 {
        self.0.iter().find(|share| share.0 == joint).map_or(0.0, |share| share.1)
    }

    pub fn give(&mut self, joint: NodeIndex, weight: f32) {
        match self.0.iter_mut().find(|share| share.0 == joint) {
            Some(share) => share.1 += weight,
            None => self.0.push((joint, weight)),
        }
    }

    pub fn scaled(&self, factor: f32) -> Self {
        Self(self.0.iter().map(|&(joint, weight)| (joint, weight * factor)).collect())
    }

    /// Both sides are applied at once, so that where they overlap neither wins.
    pub fn added(&self, amounts: [(NodeIndex, f32); 2]) -> Self {
        let total = amounts[0].1 + amounts[1].1;
        let mut new = self.scaled((1.0 - total).max(0.0));
        amounts.into_iter().for_each(|(joint, amount)| new.give(joint, amount / total.max(1.0)));
        new
    }

    pub fn subtracted(&self, amounts: [(NodeIndex, f32); 2], heir: impl Fn(NodeIndex) -> NodeIndex) -> Self {
        let mut new = self.clone();
        for (joint, amount) in amounts {
            let freed = amount * self.of(joint);
            let others = self.0.iter().filter(|share| share.0 != joint);
            let total: f32 = others.clone().map(|share| share.1).sum();
            new.give(joint, -freed);
            if total > 0.0 {
                others.for_each(|&(other, weight)| new.give(other, freed * weight / total));
            } else {
                new.give(heir(joint), freed);
            }
        }
        new
    }

    /// Drops the least weights, down to the influence limit or to as many as `old` has, and normalises.
    /// A weight of `growing` is kept however small, or a weak brush could never start one.
    pub fn pruned(mut self, old: &Self, growing: &[NodeIndex]) -> Self {
        self.0.retain(|&(joint, weight)| weight >= NEGLIGIBLE || weight > old.of(joint));
        let rank = |share: &(NodeIndex, f32)| share.1 + f32::from(growing.contains(&share.0));
        self.0.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
        self.0.truncate(old.0.len().max(MOST_INFLUENCES));
        self.scaled(self.0.iter().map(|share| share.1).sum::<f32>().recip())
    }

    pub fn differs_from(&self, other: &Self) -> bool {
        let moved = |a: &Self, b: &Self| a.0.iter().any(|&(joint, weight)| (weight - b.of(joint)).abs() > 1e-6);
        moved(self, other) || moved(other, self)
    }
}
