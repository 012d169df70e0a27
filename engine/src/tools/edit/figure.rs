//! The body that a clip moves: where it stands in each frame, and how to move it as a whole.

use glam::{DQuat, DVec3, Vec3};

use super::dense::DenseClip;
use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{HierarchyPose, Matrix, Trs};
use crate::model::time::KeySample;
use crate::runtime::pipeline::{Carrier, RootShift};
use crate::runtime::root::{Motion, nearest_turn, twist};
use crate::tools::geometry::Bounds;
use crate::tools::retarget::Biped;

/// The most that a joint may be from where it began, for a clip to count as a loop. In figure sizes.
const CLOSED: f32 = 0.003;
const NEARLY_CLOSED: f32 = 0.15;
/// A longer loop is edited as an open clip, to save two more copies of it. In seconds.
const LONGEST_TILED: f64 = 30.0;

pub(crate) struct Figure {
    pub up: DVec3,
    /// The way that the character faces at rest.
    pub forward: DVec3,
    /// The longest side of its joints' bounds; above 0.
    pub size: f32,
    /// The nodes that move with the body.
    pub carried: Vec<NodeIndex>,
    pelvis: NodeIndex,
    /// Undoes the pelvis's model-space rotation when it faces forward.
    unrotation: DQuat,
    carriers: Vec<Carrier>,
}

impl Figure {
    pub fn new(dense: &DenseClip<'_>, biped: Option<&Biped>) -> Result<Self, Error> {
        let (character, up) = (dense.character, dense.up().as_dvec3());
        let (hierarchy, state) = (character.hierarchy(), dense.state(dense.last() / 2)?);
        let mut changes: Vec<bool> = dense.nodes().map(|node| dense.changes(node)).collect();
        let (pelvis, unrotation, forward) = match biped {
            Some(biped) => (biped.top, biped.unrotation, biped.forward),
            None => {
                let (pelvis, rest) =
                    (trunk_node(dense, &changes), character.state_at(KeySample::pose(PoseIndex::BASE))?);
                let rotation = Trs::from_affine(rest.object()[pelvis.get()].to_affine()).rotation;
                (pelvis, rotation.as_dquat().conjugate(), character.space.forward.value().vector())
            }
        };
        // A foot that is not a child of its leg must move with the body too.
        let feet = biped.into_iter().flat_map(|biped| &biped.feet).map(|foot| foot.ankle.0);
        feet.chain([pelvis]).for_each(|node| changes[node.get()] = true);

        let (mut is_carried, mut carriers) = (vec![false; changes.len()], Vec::new());
        for (node, parent) in hierarchy.nodes().iter().map(|node| (node.index(), node.parent())) {
            let under_carrier = parent.is_some_and(|parent| is_carried[parent.get()]);
            is_carried[node.get()] = under_carrier || changes[node.get()];
            if is_carried[node.get()] && !under_carrier {
                let above = parent.map_or(Matrix::IDENTITY, |parent| state.object()[parent.get()]);
                carriers.extend(Carrier::new(
                    node,
                    above.to_affine().as_daffine3(),
                    character.pool.base().trs(node),
                    up,
                ));
            }
        }
        let carried: Vec<NodeIndex> = dense.nodes().filter(|node| is_carried[node.get()]).collect();
        let body = hierarchy.subtree(pelvis).map(|node| state.object()[node.get()].translation());
        let size = Some(Bounds::of(body).size().max_element()).filter(|size| size.is_normal()).unwrap_or(1.0);
        Ok(Self { up, forward: forward.as_dvec3(), size, carried, pelvis, unrotation, carriers })
    }

    /// The point under the pelvis, and the pelvis's heading nearest to `near` radians.
    pub fn placement(&self, object: &[Matrix], near: f64) -> Motion {
        let pelvis = &object[self.pelvis.get()];
        let heading = nearest_turn(twist(pelvis, self.unrotation, self.up).0, near);
        Motion { travel: pelvis.translation().as_dvec3().reject_from_normalized(self.up), turn: self.up * heading }
    }

    /// Each frame's placement, with no jumps of a whole turn.
    pub fn path(&self, dense: &DenseClip<'_>) -> Result<Vec<Motion>, Error> {
        let mut last = Motion::default();
        dense.measure(|state| {
            last = self.placement(state.object(), self.heading(last));
            last
        })
    }

    /// In radians.
    pub fn heading(&self, placement: Motion) -> f64 {
        placement.turn.dot(self.up)
    }

    /// Moves a sample pose rigidly, in model space.
    pub fn shift(&self, pose: &mut HierarchyPose, by: Motion) {
        let (rotation, angle) = (by.rotation(), self.heading(by));
        RootShift { carriers: &self.carriers, rotation, angle, translation: by.travel }.apply(0, &mut pose.blocks);
    }

    /// If the last frame is the first but for a move over the ground, that move, in model space.
    pub fn lap(&self, dense: &DenseClip<'_>) -> Result<Option<Motion>, Error> {
        self.lap_within(dense, CLOSED)
    }

    /// Whether it plays as a loop, though its seam may be rough or lack its last frame.
    pub fn nearly_loops(&self, dense: &DenseClip<'_>) -> Result<bool, Error> {
        Ok(self.lap_within(dense, NEARLY_CLOSED)?.is_some())
    }

    fn lap_within(&self, dense: &DenseClip<'_>, tolerance: f32) -> Result<Option<Motion>, Error> {
        let [first, last] = [dense.state(0)?, dense.state(dense.last())?];
        let start = self.placement(first.object(), 0.0);
        let lap = self.placement(last.object(), self.heading(start)).then(start.inverse());
        let moved = lap.to_affine();
        let gap = |node: &NodeIndex| -> f32 {
            let [from, to]: [Vec3; 2] = [&first, &last].map(|state| state.object()[node.get()].translation());
            moved.transform_point3(from).distance(to)
        };
        Ok((dense.last() >= 2 && self.carried.iter().all(|node| gap(node) <= tolerance * self.size)).then_some(lap))
    }

    /// If the clip is a loop, three laps of it, so that a filter sees across the seam. Its annotations are not repeated.
    pub fn tiled<'a>(&self, dense: &DenseClip<'a>) -> Result<Option<DenseClip<'a>>, Error> {
        let Some(lap) = self.lap(dense)?.filter(|_| dense.duration() <= LONGEST_TILED) else { return Ok(None) };
        let (mut tiled, last) = (dense.clone(), dense.last());
        let moved = |pose: &HierarchyPose, by: Motion| {
            let mut pose = pose.clone();
            self.shift(&mut pose, by);
            pose
        };
        tiled.poses.splice(..0, dense.poses[..last].iter().map(|pose| moved(pose, lap.inverse())));
        tiled.poses.extend(dense.poses[1..].iter().map(|pose| moved(pose, lap)));
        Ok(Some(tiled))
    }

    /// Runs an edit that keeps the number of frames, on three laps if the clip is a loop. The edit is told how many.
    pub fn edit_cyclically(
        &self,
        dense: &mut DenseClip<'_>,
        edit: impl FnOnce(&mut DenseClip<'_>, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(mut tiled) = self.tiled(dense)? else { return edit(dense, 1) };
        edit(&mut tiled, 3)?;
        dense.poses = tiled.poses.drain(dense.last()..=2 * dense.last()).collect();
        Ok(())
    }
}

/// Of the nodes that carry half of the hierarchy, the highest that is not still, or else the highest.
fn trunk_node(dense: &DenseClip<'_>, changes: &[bool]) -> NodeIndex {
    let mut sizes = vec![1; changes.len()];
    for node in dense.character.hierarchy().nodes().iter().rev() {
        node.parent().into_iter().for_each(|parent| sizes[parent.get()] += sizes[node.index().get()]);
    }
    let mut trunk = dense.nodes().filter(|node| 2 * sizes[node.get()] >= changes.len());
    trunk.clone().find(|node| changes[node.get()]).or(trunk.next()).unwrap_or_default()
}
