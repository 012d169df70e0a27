//! The steps that prepare a clip, and the function that runs them.

use std::ops::RangeInclusive;

use super::contacts::Contacts;
use super::dense::DenseClip;
use super::figure::Figure;
use super::progress::Progress;
use super::rate::{even_rate, frame_rate, nominal};
use super::trim::{self, checked_range};
use super::{feet, filters, looping, splice};
use crate::model::character::Character;
use crate::model::error::{Error, check_not_negative};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::HierarchyPose;
use crate::model::time::Transition;
use crate::tools::retarget::Biped;

/// One step of [`apply`]. Times are in seconds, in the clip as the steps before have left it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// Keeps this range, ends included. Its end is clamped to the clip.
    #[doc(alias = "Trim")]
    Keep(RangeInclusive<f64>),
    /// Removes the frames in this range, ends included. What follows carries on from where the body
    /// was, and the gap is closed in pose and in velocity over a quarter of a second each side.
    Cut(RangeInclusive<f64>),
    /// Swaps left and right, in the poses and in the names of curves and events.
    Mirror,
    /// Averages over a window that is centred on each frame, so nothing lags.
    Smooth {
        /// The window's width; 0 or more.
        seconds: f64,
        /// With none, every node is smoothed.
        joints: Vec<NodeIndex>,
    },
    /// Concatenates a pose onto every frame of a range.
    Offset {
        /// A delta for each node, as [`Trs::delta_from`](crate::Trs::delta_from) gives. The identity changes nothing.
        pose: HierarchyPose,
        /// Where it applies in full.
        range: RangeInclusive<f64>,
        /// It eases to nothing over this long on each side; 0 or more.
        falloff: f64,
    },
    /// Keeps the best whole cycle, or all of a clip that is a loop already, and closes the seam in
    /// pose and in velocity. The last frame repeats the first, one cycle on. A cycle that travels
    /// starts at the origin facing forward, and one that turns less than 20° is made straight.
    /// Fails if no cycle of 0.2 to 8 s is found.
    Loop,
    /// Plays this many times as fast; above 0. Evenly spaced frames keep their rate.
    Retime(f64),
    /// Gives the clip this many frames a second; above 0. A loop is stretched to a whole number of
    /// frames, and any other clip loses what is left of a frame at its end.
    Resample(f64),
    /// [Finds](Contacts::find) the foot contacts, and stores them in place of any.
    FindContacts,
    /// Holds each foot still through its [`Contacts`], which are found if the clip has none, and
    /// keeps the soles above the floor. Fails unless the character is a biped with knees.
    LockFeet,
    /// Takes the travel and the turn out of the poses, and leaves the body's sway.
    InPlace,
}

/// Runs steps on one clip, in order. On failure nothing has changed.
///
/// Keeping a range leaves the clip's own keys, and so does retiming one whose keys are not evenly
/// spaced. The other steps leave a [sampled](crate::ClipKind::Sampled) clip at its [`frame_rate`].
/// Poses that only this clip used are removed, so other poses' indices may drop.
///
/// `progress` is called often with the fraction done, and returns false to stop with [`Error::Cancelled`].
pub fn apply(
    character: &mut Character,
    clip: ClipIndex,
    operations: &[Operation],
    progress: impl Fn(f32) -> bool,
) -> Result<(), Error> {
    character.validate()?;
    operations.iter().try_for_each(Operation::check)?;
    let frames = (character.clips.get(clip)?.duration() * frame_rate(&character.clips, clip)) as usize;
    let passes = 2 + operations.iter().map(Operation::passes).sum::<usize>();
    let (progress, mut edited, mut rest) = (Progress::new(&progress, frames * passes), character.clone(), operations);
    while let [first, others @ ..] = rest {
        match first {
            Operation::Keep(range) => trim::keep(&mut edited, clip, range)?,
            Operation::Retime(speed) if even_rate(&edited.clips, clip).is_none() => {
                trim::stretch(&mut edited, clip, speed.recip())?
            }
            _ => break,
        }
        rest = others;
    }
    if rest == [Operation::FindContacts] {
        Contacts::find(&edited, clip)?.store(&mut edited, clip)?;
    } else if !rest.is_empty() {
        let (mut dense, biped) = (DenseClip::new(&edited, clip, &progress)?, Biped::of(&edited));
        rest.iter().try_for_each(|operation| operation.run(&mut dense, biped.as_ref()))?;
        (edited.pool, edited.clips) = dense.store()?;
    } else if let Some(contacts) = Contacts::of(&edited.clips[clip]) {
        contacts.store(&mut edited, clip)?;
    }
    if operations.contains(&Operation::Loop) {
        edited.clips.set_transitions(clip, Transition::LOOP)?;
    }
    *character = edited;
    Ok(())
}

impl Operation {
    fn check(&self) -> Result<(), Error> {
        let positive = |what, value: f64| match value.is_normal() && value > 0.0 {
            true => Ok(()),
            false => Err(Error::invalid(what, "finite and above 0", value)),
        };
        match *self {
            Self::Smooth { seconds, .. } => check_not_negative("a smoothing window", seconds),
            Self::Offset { falloff, .. } => check_not_negative("a falloff", falloff),
            Self::Retime(speed) => positive("a speed", speed),
            Self::Resample(rate) if !(0.01..=1e4).contains(&rate) => {
                Err(Error::invalid("a frame rate", "from 0.01 to 10,000", rate))
            }
            _ => Ok(()),
        }
    }

    /// About how many times it visits each frame.
    fn passes(&self) -> usize {
        match self {
            Self::Keep(_) => 0,
            Self::LockFeet => 4,
            Self::Loop | Self::InPlace => 2,
            _ => 1,
        }
    }

    pub(crate) fn run(&self, dense: &mut DenseClip<'_>, biped: Option<&Biped>) -> Result<(), Error> {
        let (figure, duration) = (&Figure::new(dense, biped)?, dense.duration());
        match self {
            Self::Keep(range) => {
                let [first, last] = checked_range(range, duration)?.map(|time| (time / dense.step).round() as usize);
                dense.crop(first, last)
            }
            Self::Cut(range) => splice::cut(dense, figure, checked_range(range, duration)?),
            Self::Mirror => filters::mirror(dense),
            Self::Smooth { seconds, joints } => {
                figure.edit_cyclically(dense, |dense, _| filters::smooth(dense, *seconds, joints))
            }
            Self::Offset { pose, range, falloff } => {
                filters::offset(dense, pose, checked_range(range, duration)?, *falloff)
            }
            Self::Loop => looping::make_loop(dense, figure),
            Self::Retime(speed) => {
                filters::resample(dense, nominal(dense.step.recip()), *speed, figure.lap(dense)?.is_some())
            }
            Self::Resample(rate) => filters::resample(dense, *rate, 1.0, figure.lap(dense)?.is_some()),
            Self::FindContacts => {
                feet::store(dense, figure, &feet::detect(dense, figure, feet::need_biped(dense, biped)?)?)
            }
            Self::LockFeet => feet::lock(dense, figure, feet::need_biped(dense, biped)?),
            Self::InPlace => looping::hold_in_place(dense, figure),
        }?;
        // An edit may have cut a stance in two, or made the ends meet.
        Contacts::read(&dense.annotations, dense.duration())
            .map_or(Ok(()), |contacts| feet::store(dense, figure, &contacts))
    }
}
