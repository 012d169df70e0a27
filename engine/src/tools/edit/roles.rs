//! Prepares a clip for its part in a controller.

use glam::Vec3;

use super::contacts::Contacts;
use super::dense::DenseClip;
use super::figure::Figure;
use super::operation::Operation;
use super::progress::Progress;
use super::stances::{quantile, to_frames};
use super::{feet, looping};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::model::time::{RootMode, Transition};
use crate::runtime::root::Motion;
use crate::tools::retarget::Biped;

/// Fast enough that a running foot stays locked between frames.
const GAIT_RATE: f64 = 60.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Idle,
    Gait,
    Action,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Gait => "gait",
            Self::Action => "action",
        }
    }
}

pub(crate) struct Prepared {
    /// A gait's, in the character's units a second. It is left in place.
    pub velocity: Vec3,
    /// The heights of a planted ankle and toe.
    pub heights: Option<[f32; 2]>,
}

pub(crate) fn prepare(
    character: &mut Character,
    clip: ClipIndex,
    role: Role,
    report: &dyn Fn(f32) -> bool,
) -> Result<Prepared, Error> {
    let (progress, biped) =
        (Progress::new(report, 12 * character.clips.get(clip)?.keyframe_count()), Biped::of(character));
    let mut dense = DenseClip::new(character, clip, &progress)?;
    let biped = feet::need_biped(&dense, biped.as_ref())?;
    let velocity = match role {
        Role::Gait => gait(&mut dense, biped)?,
        _ => standing(&mut dense, biped, role).map(|()| Vec3::ZERO)?,
    };
    let heights = if role == Role::Action { None } else { planted_heights(&dense, biped)? };
    (character.pool, character.clips) = dense.store()?;
    character
        .clips
        .set_transitions(clip, if role == Role::Action { [Transition::STOP; 2] } else { Transition::LOOP })?;
    Ok(Prepared { velocity, heights })
}

/// Locks the feet if the legs have knees, and otherwise only finds the contacts.
fn lock(dense: &mut DenseClip<'_>, biped: &Biped) -> Result<(), Error> {
    match (biped.chains(), Contacts::read(&dense.annotations, dense.duration())) {
        (Some(_), _) => Operation::LockFeet.run(dense, Some(biped)),
        (None, None) => Operation::FindContacts.run(dense, Some(biped)),
        (None, Some(_)) => Ok(()),
    }
}

fn gait(dense: &mut DenseClip<'_>, biped: &Biped) -> Result<Vec3, Error> {
    [Operation::Loop, Operation::Resample(GAIT_RATE)]
        .iter()
        .try_for_each(|operation| operation.run(dense, Some(biped)))?;
    lock(dense, biped)?;
    let steps: Vec<&str> = dense
        .annotations
        .sync_markers()
        .iter()
        .map(|marker| marker.name())
        .filter(|name| Contacts::EVENTS.contains(name))
        .collect();
    if steps.is_empty() || !steps.iter().zip(steps.iter().cycle().skip(1)).all(|(step, next)| step != next) {
        return Err(dense.unsuitable(
            "is not a gait: its left and right footsteps do not alternate; correct its contacts on the timeline",
        ));
    }
    dense.annotations.retain_sync_markers(|marker| Contacts::EVENTS.contains(&marker.name()));
    let figure = Figure::new(dense, Some(biped))?;
    let lap = figure.lap(dense)?.unwrap_or_default();
    if lap.turn.length() > 1e-3 {
        return Err(dense.unsuitable("turns as it goes, and a gait must be straight"));
    }
    let treadmill = feet::travel(dense, &figure, biped)?.err().unwrap_or_default();
    let velocity = (lap.travel / dense.duration()).as_vec3() - treadmill;
    if velocity.length() < 0.1 * biped.leg {
        return Err(dense.unsuitable("is not a gait: neither its body nor the ground under its feet moves"));
    }
    hold(dense, &figure, lap)?;
    Ok(velocity)
}

/// An idle or an action. It keeps its contact curves, but fires no footsteps, which belong to the gaits.
fn standing(dense: &mut DenseClip<'_>, biped: &Biped, role: Role) -> Result<(), Error> {
    looping::drop_lead_in(dense, &Figure::new(dense, Some(biped))?)?;
    if role == Role::Idle && dense.last() == 0 {
        // A stance needs some length, so a single pose is held for a second.
        dense.poses.resize(dense.frames_in(1.0) + 1, dense.poses[0].clone());
    }
    if role == Role::Idle && dense.last() >= 2 {
        match Operation::Loop.run(dense, Some(biped)) {
            // Standing still has no cycle, and needs none.
            Err(Error::Unsuitable { .. }) => looping::close(dense, &Figure::new(dense, Some(biped))?, true)?,
            result => result?,
        }
    }
    let figure = Figure::new(dense, Some(biped))?;
    if role == Role::Idle {
        let lap = figure.lap(dense)?.unwrap_or_default();
        hold(dense, &figure, lap)?;
    }
    // Feet that run on the spot must not be held.
    let is_on_treadmill =
        dense.last() > 0 && feet::travel(dense, &figure, biped)?.is_err_and(|ground| ground != Vec3::ZERO);
    if is_on_treadmill {
        Contacts::CURVES.into_iter().for_each(|curve| _ = dense.annotations.remove_curve(curve));
    } else if role == Role::Idle {
        lock(dense, biped)?;
    }
    dense.annotations.retain_events(|event| !Contacts::EVENTS.contains(&event.name()));
    dense.annotations.retain_sync_markers(|_| false);
    Ok(())
}

/// Takes a loop's steady travel out. If the body then stands away from the origin, as a capture may, it is brought there.
fn hold(dense: &mut DenseClip<'_>, figure: &Figure, lap: Motion) -> Result<(), Error> {
    looping::shift_each(dense, figure, |t| Motion::default().plus_scaled(lap, t).inverse());
    let path = figure.path(dense)?;
    let mean = path.iter().fold(Motion::default(), |sum, &place| sum.plus_scaled(place, (path.len() as f64).recip()));
    // An animator's stance may be off centre and turned, and that belongs in the pose.
    let is_captured = mean.travel.length() > 0.2 * f64::from(figure.size) || mean.turn.length() > 1.2;
    if is_captured || lap.travel.length() > 0.01 * f64::from(figure.size) {
        let turn = if is_captured { mean.turn } else { Default::default() };
        looping::shift_each(dense, figure, |_| Motion { turn, ..mean }.inverse());
    }
    dense.annotations.root_mode = Some(RootMode::InPlace);
    Ok(())
}

fn planted_heights(dense: &DenseClip<'_>, biped: &Biped) -> Result<Option<[f32; 2]>, Error> {
    let contacts = Contacts::read(&dense.annotations, dense.duration()).unwrap_or_default();
    let feet = dense.measure(|state| biped.feet.each_ref().map(|foot| foot.ankle_and_toe(state.object())))?;
    let stances = to_frames(&contacts, dense.step, dense.last(), 1);
    let planted = (0..2).flat_map(|side| stances[side].iter().cloned().flatten().map(move |frame| (frame, side)));
    let planted: Vec<[Vec3; 2]> = planted.map(|(frame, side)| feet[frame][side]).collect();
    Ok((!planted.is_empty())
        .then(|| [0, 1].map(|point| quantile(planted.iter().map(|foot| foot[point].dot(dense.up())), 0.15))))
}
