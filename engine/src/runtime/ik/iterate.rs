//! CCD and FABRIK, and the loop that they share.

use glam::{DAffine3, DVec3};

use super::linkage::Linkage;

/// How far from a line, as a share of its length, a chain may be and still count as lying along it.
const STRAIGHT: f64 = 0.01;

impl Linkage<'_> {
    /// Repeats `step` until the error is `enough` or stops changing, and ends in the best pose seen.
    /// Returns the iterations used.
    pub fn iterate(&mut self, step: fn(&mut Self), most: u32, enough: f64, observe: &mut dyn FnMut(f32)) -> u32 {
        let mut error = self.place();
        let (mut least, mut used, mut may_bend) = (error, 0, true);
        let standstill = 1e-10 * self.length();
        self.keep_as_best();
        observe(least as f32);
        while used < most && least > enough {
            if !self.is_limited() && self.slack() <= 0.0 {
                self.stretch();
            } else {
                may_bend = may_bend && !self.bend_if_straight();
                step(self);
            }
            let before = std::mem::replace(&mut error, self.place());
            if error < least {
                least = error;
                self.keep_as_best();
            }
            used += 1;
            observe(least as f32);
            if (before - error).abs() <= standstill {
                break;
            }
        }
        self.joints.iter_mut().for_each(|joint| joint.rotation = joint.best);
        used
    }

    /// One iteration of cyclic coordinate descent.
    pub fn ccd(&mut self) {
        let mut end = DVec3::ZERO;
        for joint in self.joints.iter_mut().rev() {
            let unturned = joint.link.transform_point3(end);
            joint.swing(joint.rotation * unturned, joint.to_pivot(self.target));
            end = joint.rotation * unturned;
        }
        self.untwist();
    }

    /// One iteration of FABRIK. The pass back from the target moves points; the pass forward turns joints.
    pub fn fabrik(&mut self) {
        let (to_object, to_first) = self.first_space();
        let mut wanted = to_first.transform_point3(self.target);
        for joint in self.joints.iter_mut().rev() {
            joint.wanted = to_object.transform_point3(wanted);
            let bone = to_first.matrix3 * (joint.frame.matrix3 * joint.bone());
            let back = to_first.transform_point3(joint.frame.translation) - wanted;
            wanted += back.try_normalize().map_or(-bone, |back| back * bone.length());
        }
        self.follow();
        // The backward pass ignores limits, so on its own it would keep proposing poses outside them.
        if self.is_limited() {
            self.ccd();
        }
    }

    fn keep_as_best(&mut self) {
        self.joints.iter_mut().for_each(|joint| joint.best = joint.rotation);
    }

    fn is_limited(&self) -> bool {
        self.joints.iter().any(|joint| joint.limit.is_some())
    }

    /// The first joint's pivot space, to model space and back. Lengths are measured there, where an
    /// ancestor's uneven scale does not make them depend on direction.
    fn first_space(&self) -> (DAffine3, DAffine3) {
        (self.joints[0].frame, self.joints[0].frame.inverse())
    }

    /// The chain's slack, as a share of its length; 0 or less if the target is out of reach.
    fn slack(&self) -> f64 {
        let (_, to_first) = self.first_space();
        let lengths =
            self.joints.iter().map(|joint| (to_first.matrix3 * (joint.frame.matrix3 * joint.bone())).length());
        1.0 - to_first.transform_point3(self.target).length() / lengths.sum::<f64>()
    }

    fn stretch(&mut self) {
        self.joints.iter_mut().for_each(|joint| joint.wanted = self.target);
        self.follow();
    }

    /// Neither solver can leave a line that holds the chain and the target, so this curls the chain
    /// into an arc whose ends are about the right distance apart. Returns whether it did.
    fn bend_if_straight(&mut self) -> bool {
        let (start, length, spare) = (self.joints[0].frame.translation, self.length(), self.slack());
        let points = self.joints.iter().map(|joint| joint.next_frame().translation - start);
        let points = points.chain([self.target - start]);
        let farthest = points.clone().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let Some(line) = farthest.and_then(DVec3::try_normalize) else { return false };
        let off_line = points
            .map(|point| point.reject_from_normalized(line))
            .fold(DVec3::ZERO, |most, point| if point.length_squared() > most.length_squared() { point } else { most });
        if !(spare > 0.0 && off_line.length() <= STRAIGHT * length * spare.sqrt()) {
            return false;
        }
        // Bend toward the side that the chain already leans to, if any.
        let leans = off_line.length() > 1e-6 * length;
        let across = if leans { off_line.cross(line).normalize() } else { line.any_orthonormal_vector() };
        let angle = (24.0 * spare).sqrt() / self.joints.len() as f64;
        for joint in &mut self.joints[1..] {
            if let Some((axis, to_middle)) = joint.hinge() {
                joint.turn(axis, angle.copysign(to_middle));
            } else if let Some(axis) = (joint.frame.matrix3.inverse() * across).try_normalize() {
                joint.turn(axis, angle);
            }
        }
        self.place();
        let (first, last) = (&self.joints[0], &self.joints[self.joints.len() - 1]);
        let (end, target) = (first.to_pivot(last.next_frame().translation), first.to_pivot(self.target));
        self.joints[0].swing(end, target);
        self.place();
        true
    }
}
