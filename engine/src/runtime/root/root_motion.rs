//! Takes a character's travel and turn out of its poses, and hands them to the game.

use glam::{DQuat, DVec3};

use super::analysis::{Analysis, Figure};
use super::motion::Motion;
use super::path::Path;
use super::trace::{Activity, Tracer, twist};
use crate::model::error::{Error, check_finite, check_index, check_size};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::{HierarchyPose, Matrix};
use crate::model::space::Axis;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{Clip, ClipPool, RootMode};
use crate::runtime::pipeline::{Kernels, PoseSource, RootShift, Source};
use crate::runtime::playback::Step;

/// What counts as root motion, for [`RootMotion::new`]. Start from the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RootOptions {
    /// The node to follow. By default, the highest that translates and carries at least half of
    /// the nodes, or else the first.
    pub node: Option<NodeIndex>,
    /// Movement along it stays in the pose. By default +Y.
    pub up: Axis,
    /// Whether the turn about `up` is taken out too. By default it is.
    pub turn: bool,
}

impl Default for RootOptions {
    fn default() -> Self {
        Self { node: None, up: Axis::Y, turn: true }
    }
}

/// How the path of a clip with no [`RootMode`] is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// The followed node's own position and twist.
    Node,
    /// The body's facing, and a mode chosen from the motion.
    Body,
}

/// Each clip's path over the ground.
///
/// Play [with it](crate::clip::Animations::with_root_motion), and every track's pose is held over
/// the origin before it is blended. Each frame, move the character by
/// [`blended_delta`](Self::blended_delta). Deltas are differences along one stored path, so they
/// add up to the same total at any step size. Make it again if the clips change.
///
/// ```
/// # use sinew_engine::{glam::Vec3, *};
/// # let mut hero = Character::new("hero", PosePool::new(Hierarchy::new([("hips", None)])?, EulerOrder::Zyx));
/// # let ahead = hero.pool.add_poses(1)?;
/// # hero.pool.set(ahead, NodeIndex(0), SpatialPose { translation: Vec3::Z * 2.0, ..SpatialPose::IDENTITY })?;
/// # let walk = hero.clips.add_sampled("walk", [PoseIndex::BASE, ahead], 1.0)?;
/// // `walk` covers 2 m in a second.
/// let root = RootMotion::of(hero.animations(), None)?;
/// let animations = hero.animations().with_root_motion(&root)?;
/// let (mut animator, mut state) = (Animator::new([Track::new(walk)]), HierarchyState::new(hero.hierarchy()));
///
/// animator.update(animations.clips(), 0.25)?;
/// state.play(animations, &animator)?;
/// assert!((root.blended_delta(animations.clips(), &animator)?.travel.z - 0.5).abs() < 1e-6);
/// assert!(state.object()[0].translation().length() < 1e-6);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RootMotion {
    node: NodeIndex,
    node_count: usize,
    up: DVec3,
    /// Undoes the node's rotation in the base pose. With `None`, `hold_in_place` leaves turns in the pose.
    unrotation: Option<DQuat>,
    paths: Vec<Path>,
}

impl RootMotion {
    /// Follows one node's own position and twist through every clip, as
    /// [`hold_in_place`](Self::hold_in_place) does. [`of`](Self::of) suits captures better.
    pub fn new(poses: &impl PoseSource, clips: &ClipPool, options: RootOptions) -> Result<Self, Error> {
        Self::measure(poses.source(), clips, options, Method::Node)
    }

    pub(crate) fn measure(
        source: Source<'_>,
        clips: &ClipPool,
        options: RootOptions,
        method: Method,
    ) -> Result<Self, Error> {
        let (up, node_count) = (options.up.vector().as_dvec3(), source.rest().node_count());
        options.node.map_or(Ok(()), |node| check_index("node", node.get(), node_count))?;
        let mut tracer = Tracer::new(source, clips, up)?;
        let activities = clips.clips().iter().map(|clip| tracer.activity(clip)).collect::<Result<Vec<_>, _>>()?;
        let translates = |node: &NodeIndex| activities.iter().any(|activity| activity[node.get()].translates);
        let node = options.node.or_else(|| tracer.trunk().find(translates)).unwrap_or_default();

        let mut measured = Vec::new();
        for (clip, activity) in clips.clips().iter().zip(&activities) {
            let node = match (method, options.node) {
                (Method::Body, None) => node_for_clip(&mut tracer, clip, node, activity)?,
                _ => node,
            };
            let figure = Figure { up, size: tracer.size, rest: tracer.rest_ground(node) };
            let points = tracer.trace(clip, node)?;
            measured.push((node, figure, Analysis::new(clips, clip, &points, figure), points));
        }
        // `hold_in_place` cannot tell a stance from a turn, so it turns nothing if no clip needs it to.
        let faces_forward = |analysis: &Analysis| analysis.heading == 0.0 && analysis.mode != RootMode::KeepTurn;
        let turns = options.turn && !measured.iter().all(|(.., analysis, _)| faces_forward(analysis));

        let mut paths = Vec::new();
        for ((clip, activity), (node, figure, analysis, points)) in clips.clips().iter().zip(&activities).zip(measured)
        {
            let mut path = match clip.annotations().root_mode.or((method == Method::Body).then_some(analysis.mode)) {
                Some(mode) => Path::of_mode(mode, &points, &analysis, figure, options.turn),
                None => Path::of_node(&points, &analysis, figure, turns),
            };
            if !path.is_identity() {
                path.carriers = tracer.carriers(clip, node, activity)?;
            }
            paths.push(path);
        }
        Ok(Self { node, node_count, up, unrotation: turns.then(|| tracer.unrotation(node)), paths })
    }

    /// The node that is followed.
    pub fn node(&self) -> NodeIndex {
        self.node
    }

    /// A clip's mode: the one in its [annotations](crate::clip::Annotations::root_mode), or else
    /// the one that suits its motion. A clip that ends where and how it began is in place, one
    /// that turns no more than it sways has its turn baked, and any other keeps its turn.
    pub fn mode(&self, clip: ClipIndex) -> Result<RootMode, Error> {
        Ok(self.path(clip)?.mode)
    }

    /// The move made in one step, through any number of loops, reversals and clips. A transition's
    /// jump moves nothing, nor does a last keyframe that blends a loop back over its whole path.
    pub fn delta(&self, clips: &ClipPool, step: Step) -> Result<Motion, Error> {
        self.check(self.node_count, clips)?;
        let (mut total, mut lap, mut laps) = (Motion::default(), Motion::default(), 1);
        step.retrace(clips, |leg| {
            if leg.times != laps {
                total = total.then(std::mem::take(&mut lap).repeated(laps));
                laps = leg.times;
            }
            lap = lap.then(self.paths[leg.clip.get()].delta(leg.from, leg.to));
        })?;
        Ok(total.then(lap.repeated(laps)))
    }

    /// Puts the root motion back into a sample pose of a clip at a time in seconds. An editor needs
    /// this before it stores a pose that was shown in place.
    pub fn restore(&self, clip: ClipIndex, seconds: f64, pose: &mut HierarchyPose) -> Result<(), Error> {
        check_finite("a time", seconds)?;
        check_size("the sample pose's node count", self.node_count, pose.node_count())?;
        let path = self.path(clip)?;
        path.shift(path.placement(ticks::from_seconds(seconds)), self.up).apply(0, &mut pose.blocks);
        Ok(())
    }

    /// Moves one instance's object matrices so that the node is over the origin and, if turns are
    /// taken out, faces as in the base pose. Returns the move that puts them back. It matches the
    /// deltas of a `RootMotion` from [`new`](Self::new), for clips with no [`RootMode`].
    #[deprecated = "it acts after blending, which is wrong for tracks that face different ways; \
                    play `Animations::with_root_motion` instead"]
    pub fn hold_in_place(&self, object: &mut [Matrix]) -> Result<Motion, Error> {
        check_index("node", self.node.get(), object.len())?;
        let matrix = &object[self.node.get()];
        let angle = self.unrotation.map_or(0.0, |unrotation| twist(matrix, unrotation, self.up).0);
        let travel = matrix.translation().as_dvec3().reject_from_normalized(self.up);
        let place = Motion { travel, turn: self.up * angle };
        Kernels::baseline().transform(&place.inverse().to_affine().into(), object);
        Ok(place)
    }

    pub(crate) fn check(&self, node_count: usize, clips: &ClipPool) -> Result<(), Error> {
        check_size("the poses' node count", self.node_count, node_count)?;
        check_size("the number of clips", self.paths.len(), clips.clips().len())
    }

    /// What takes the root motion out of a clip's sample pose. `None` if it has none.
    pub(crate) fn removal(&self, clip: ClipIndex, time: Ticks) -> Option<RootShift<'_>> {
        let path = self.paths.get(clip.get()).filter(|path| !path.carriers.is_empty())?;
        Some(path.shift(path.placement(time).inverse(), self.up))
    }

    /// The character's move between two times of a clip that it was made for, in seconds.
    pub(crate) fn between(&self, clip: ClipIndex, from: f64, to: f64) -> Motion {
        self.paths[clip.get()].delta(ticks::from_seconds(from), ticks::from_seconds(to))
    }

    /// The character's move in a second of a clip, in its own frame.
    pub(crate) fn velocity(&self, clip: ClipIndex, time: Ticks) -> Result<Motion, Error> {
        Ok(self.path(clip)?.velocity(time))
    }

    fn path(&self, clip: ClipIndex) -> Result<&Path, Error> {
        check_index("clip", clip.get(), self.paths.len())?;
        Ok(&self.paths[clip.get()])
    }
}

/// A rig with a root bone may also have captures, whose travel is in the hips below it.
fn node_for_clip(
    tracer: &mut Tracer<'_>,
    clip: &Clip,
    usual: NodeIndex,
    activity: &[Activity],
) -> Result<NodeIndex, Error> {
    let highest = tracer.trunk().filter(|&node| node >= usual).find(|node| activity[node.get()].changes);
    let Some(lower) = highest.filter(|&node| node != usual) else { return Ok(usual) };
    let (rest, size) = (tracer.rest_ground(lower), tracer.size);
    // A lunge or a fall that an animator left in the hips is meant to stay in the pose.
    let leaves = tracer.trace(clip, lower)?.iter().any(|point| point.ground.distance(rest) > 0.75 * size);
    Ok(if leaves || clip.annotations().root_mode.is_some() { lower } else { usual })
}
