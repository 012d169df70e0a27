//! The solvers' view of a chain: a list of joints, independent of any hierarchy.

use glam::DVec3;

use super::joint::Joint;

/// At least one joint, the first of which has its `frame`.
pub(super) struct Linkage<'a> {
    pub joints: &'a mut [Joint],
    /// Model space.
    pub target: DVec3,
}

impl Linkage<'_> {
    /// Forward kinematics. Returns the distance from the end to the target.
    pub fn place(&mut self) -> f64 {
        let mut frame = self.joints[0].frame;
        for joint in self.joints.iter_mut() {
            joint.frame = frame;
            frame = joint.next_frame();
        }
        frame.translation.distance(self.target)
    }

    /// The bones' lengths together, in model space.
    pub fn length(&self) -> f64 {
        self.joints.iter().map(|joint| (joint.frame.matrix3 * joint.bone()).length()).sum()
    }

    /// Points each bone in turn, from the start, at its `wanted` place.
    ///
    /// A joint swings from its given rotation in one arc, since many small arcs add up to a twist.
    /// Joints before a limited one keep theirs: it is what brings a hinge into the right plane.
    pub fn follow(&mut self) {
        let last_limited = self.joints.iter().rposition(|joint| joint.limit.is_some()).unwrap_or(0);
        let mut frame = self.joints[0].frame;
        for (index, joint) in self.joints.iter_mut().enumerate() {
            joint.frame = frame;
            if index >= last_limited {
                joint.set(joint.given);
            }
            joint.swing(joint.bone(), joint.to_pivot(joint.wanted));
            frame = joint.next_frame();
        }
    }

    /// Takes out the twist that was added, leaving every joint in its place.
    pub fn untwist(&mut self) {
        self.place();
        for joint in self.joints.iter_mut() {
            joint.wanted = joint.next_frame().translation;
        }
        self.follow();
    }
}
