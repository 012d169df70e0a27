//! One clip's quantised poses, laid out for the kernel that decodes them.

use glam::Vec3;

use super::quantised::QuantisedCurve;
use super::run::Run;
use crate::model::error::Error;
use crate::model::index::PoseIndex;
use crate::model::pose::{Coordinates, LANES, Lanes, set_coordinates};
use crate::model::time::Keyframe;

/// One clip of a [`Pack`](crate::Pack).
///
/// Each pose is a row of 32-bit words. A node's rotation, translation and scale each take no word
/// if they never move, and otherwise one to three, as the tolerance needs.
#[derive(Clone, Debug, PartialEq)]
pub struct PackedClip {
    pub(crate) first: PoseIndex,
    pub(super) pose_count: u32,
    pub(crate) max_error: f32,
    pub(crate) runs: Vec<Run>,
    pub(crate) groups: Vec<Group>,
    pub(crate) planes: Vec<Plane>,
    /// Words in a row.
    pub(crate) stride: usize,
    /// The rows, and then padding, since a plane always loads eight words.
    pub(super) words: Vec<i32>,
}

/// Eight nodes.
#[derive(Clone, Debug, PartialEq)]
#[repr(C, align(32))]
pub(crate) struct Group {
    pub origins: Coordinates,
    /// Quantity `q` has the planes from `bounds[q]` to `bounds[q + 1]`.
    pub bounds: [u32; 4],
}

/// One level of one quantity of a group. A node without that level has masks of 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[repr(C, align(32))]
pub(crate) struct Plane {
    pub masks: [[i32; LANES]; 3],
    pub steps: [Lanes; 3],
    /// Which of the words from `start` on each node takes.
    pub spread: [i32; LANES],
    pub start: u32,
}

impl PackedClip {
    /// The memory that it takes, timing included.
    pub fn bytes(&self) -> usize {
        let timing = self.runs.len() * (size_of::<Run>() + size_of::<Keyframe>());
        size_of::<Self>() + timing + size_of_val(&*self.groups) + size_of_val(&*self.planes) + size_of_val(&*self.words)
    }

    /// The worst displacement of a point 3 cm from any node, in model space and in the
    /// character's units. It was measured at every pose and at three times between each two.
    pub fn max_error(&self) -> f32 {
        self.max_error
    }

    /// `curves` has each node's rotation, translation and scale, with a word for each step of `runs`.
    pub(crate) fn new(first: PoseIndex, runs: Vec<Run>, curves: &[[QuantisedCurve; 3]]) -> Self {
        let (mut groups, mut planes, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for nodes in curves.chunks(LANES) {
            let mut group = Group { origins: Coordinates::default(), bounds: [planes.len() as u32; 4] };
            group.origins[2] = [[1.0; LANES]; 3];
            for quantity in 0..3 {
                for (lane, node) in nodes.iter().enumerate() {
                    set_coordinates(&mut group.origins, quantity, lane, node[quantity].origin);
                }
                for depth in 0..nodes.iter().map(|node| node[quantity].levels.len()).max().unwrap_or(0) {
                    let mut plane = Plane { start: columns.len() as u32, ..Plane::default() };
                    for (lane, node) in nodes.iter().enumerate() {
                        let Some(level) = node[quantity].levels.get(depth) else { continue };
                        plane.spread[lane] = columns.len() as i32 - plane.start as i32;
                        for axis in 0..3 {
                            (plane.masks[axis][lane], plane.steps[axis][lane]) = (level.masks[axis], level.steps[axis]);
                        }
                        columns.push(&level.words);
                    }
                    planes.push(plane);
                }
                group.bounds[quantity + 1] = planes.len() as u32;
            }
            groups.push(group);
        }
        let (pose_count, stride) = (runs.iter().map(|run| run.steps()).sum::<u32>(), columns.len());
        let mut words = vec![0; pose_count as usize * stride + LANES];
        for (column, values) in columns.into_iter().enumerate() {
            words[column..].iter_mut().step_by(stride).zip(values).for_each(|(word, value)| *word = *value);
        }
        groups.shrink_to_fit();
        planes.shrink_to_fit();
        Self { first, pose_count, max_error: 0.0, runs, groups, planes, stride, words }
    }

    /// One node's quantised curves.
    pub(super) fn curves(&self, node: usize) -> [QuantisedCurve; 3] {
        let (group, lane) = (&self.groups[node / LANES], node % LANES);
        [0, 1, 2].map(|quantity| {
            let planes = &self.planes[group.bounds[quantity] as usize..group.bounds[quantity + 1] as usize];
            let levels = planes.iter().filter(|plane| plane.masks.iter().any(|masks| masks[lane] != 0)).map(|plane| {
                let column =
                    self.words[plane.start as usize + plane.spread[lane] as usize..].iter().step_by(self.stride);
                super::quantised::Level {
                    masks: plane.masks.map(|masks| masks[lane]),
                    steps: plane.steps.map(|steps| steps[lane]),
                    words: column.take(self.pose_count as usize).copied().collect(),
                }
            });
            QuantisedCurve {
                origin: Vec3::from(group.origins[quantity].map(|lanes| lanes[lane])),
                levels: levels.collect(),
            }
        })
    }

    /// A clip of only pose 0, the identity.
    pub(super) fn identity(node_count: usize) -> Self {
        let still = |_| [Vec3::ZERO, Vec3::ZERO, Vec3::ONE].map(|origin| QuantisedCurve { origin, levels: Vec::new() });
        Self {
            pose_count: 1,
            ..Self::new(PoseIndex::BASE, Vec::new(), &(0..node_count).map(still).collect::<Vec<_>>())
        }
    }

    pub(super) fn is_still(&self) -> bool {
        self.stride == 0
    }

    pub(crate) fn distinct_poses(&self) -> u32 {
        if self.is_still() { 1 } else { self.pose_count }
    }

    /// The words from one pose's row on.
    #[inline]
    pub(crate) fn row(&self, pose: PoseIndex) -> Result<&[i32], Error> {
        let offset = pose.0.wrapping_sub(self.first.0);
        if offset >= self.pose_count {
            return Err(Error::invalid("the second pose of a packed sample", "in the same clip as the first", pose.0));
        }
        Ok(&self.words[offset as usize * self.stride..])
    }
}
