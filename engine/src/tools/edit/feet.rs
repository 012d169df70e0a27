//! Contacts, foot lock and ground speed, for a whole clip. A loop is treated as having no ends.

use glam::Vec3;

use super::contacts::Contacts;
use super::dense::DenseClip;
use super::figure::Figure;
use super::foot_lock;
use super::progress::Progress;
use super::stances::{Gait, to_contacts, to_frames};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::runtime::root::box_filter;
use crate::tools::retarget::Biped;

pub(crate) fn need_biped<'a>(dense: &DenseClip<'_>, biped: Option<&'a Biped>) -> Result<&'a Biped, Error> {
    biped.ok_or_else(|| dense.unsuitable("has no foot contacts: no pair of legs was found in its skeleton"))
}

pub(crate) fn detect(dense: &DenseClip<'_>, figure: &Figure, biped: &Biped) -> Result<Contacts, Error> {
    let tiled = figure.tiled(dense)?;
    let stances = Gait::new(tiled.as_ref().unwrap_or(dense), biped)?.stances();
    Ok(to_contacts(&stances, dense.step, tiled.map_or(0, |_| dense.last())))
}

pub(crate) fn store(dense: &mut DenseClip<'_>, figure: &Figure, contacts: &Contacts) -> Result<(), Error> {
    let (duration, is_loop) = (dense.duration(), figure.nearly_loops(dense)?);
    contacts.write(&mut dense.annotations, duration, is_loop)
}

/// The clip's own contacts, which are found and stored if it has none.
fn contacts(dense: &mut DenseClip<'_>, figure: &Figure, biped: &Biped) -> Result<Contacts, Error> {
    if Contacts::read(&dense.annotations, dense.duration()).is_none() {
        store(dense, figure, &detect(dense, figure, biped)?)?;
    }
    Ok(Contacts::read(&dense.annotations, dense.duration()).unwrap_or_default())
}

pub(crate) fn lock(dense: &mut DenseClip<'_>, figure: &Figure, biped: &Biped) -> Result<(), Error> {
    let (contacts, step, last) = (contacts(dense, figure, biped)?, dense.step, dense.last());
    if contacts.stances.iter().all(Vec::is_empty) {
        return Ok(());
    }
    figure.edit_cyclically(dense, |dense, laps| foot_lock::lock(dense, biped, &to_frames(&contacts, step, last, laps)))
}

/// The hips' speed if the clip travels, and otherwise the velocity of the ground under its feet.
pub(crate) fn travel(dense: &mut DenseClip<'_>, figure: &Figure, biped: &Biped) -> Result<Result<f64, Vec3>, Error> {
    let (contacts, tiled) = (contacts(dense, figure, biped)?, figure.tiled(dense)?);
    let (gait, laps) = (Gait::new(tiled.as_ref().unwrap_or(dense), biped)?, if tiled.is_some() { 3 } else { 1 });
    if gait.travels() {
        return Ok(Ok(gait.travel_speed()));
    }
    Ok(Err(gait.ground_velocity(&to_frames(&contacts, dense.step, dense.last(), laps))))
}

impl Contacts {
    /// Finds them from the motion, whatever the clip stores. The ground is taken to be level, and
    /// under a clip that was made in place, to move at a steady velocity. Fails unless the character is a biped.
    pub fn find(character: &Character, clip: ClipIndex) -> Result<Self, Error> {
        character.validate()?;
        let (progress, biped) = (Progress::unwatched(), Biped::of(character));
        let mut dense = DenseClip::new(character, clip, &progress)?;
        let figure = Figure::new(&dense, biped.as_ref())?;
        let found = detect(&dense, &figure, need_biped(&dense, biped.as_ref())?)?;
        store(&mut dense, &figure, &found)?;
        Ok(Self::read(&dense.annotations, dense.duration()).unwrap_or_default())
    }

    /// Replaces a clip's contact curves, foot events and sync markers. Stances may be in any order;
    /// those that overlap are joined. Fails, changing nothing, on a time that is not finite.
    pub fn store(&self, character: &mut Character, clip: ClipIndex) -> Result<(), Error> {
        character.validate()?;
        let (progress, duration) = (Progress::unwatched(), character.clips.get(clip)?.duration());
        // Three frames are enough to tell a loop.
        let mut dense = DenseClip::sampled(character, clip, &progress, 2, duration / 2.0)?;
        let figure = Figure::new(&dense, None)?;
        store(&mut dense, &figure, self)?;
        *character.clips.annotations_mut(clip)? = dense.annotations;
        Ok(())
    }
}

/// A clip's mean speed over the ground, in the character's units a second: that of its body or, if
/// it was made in place, the speed at which its planted feet move backward.
pub fn ground_speed(character: &Character, clip: ClipIndex) -> Result<f64, Error> {
    character.validate()?;
    let (progress, biped) = (Progress::unwatched(), Biped::of(character));
    let mut dense = DenseClip::new(character, clip, &progress)?;
    let figure = Figure::new(&dense, biped.as_ref())?;
    if dense.last() == 0 {
        return Ok(0.0);
    }
    // A straight loop's sway cancels exactly.
    let lap =
        figure.lap(&dense)?.filter(|lap| lap.turn.length() < 1e-3).map(|lap| lap.travel.length() / dense.duration());
    match &biped {
        Some(biped) => match travel(&mut dense, &figure, biped)? {
            Ok(speed) => Ok(lap.filter(|&lap| lap > 0.9 * speed).unwrap_or(speed)),
            Err(ground) => Ok(ground.length().into()),
        },
        None => {
            let path: Vec<_> = figure.path(&dense)?.into_iter().map(|place| place.travel).collect();
            let length: f64 = box_filter(&dense.times(), &path, 0.5).array_windows().map(|[a, b]| a.distance(*b)).sum();
            Ok(lap.unwrap_or(length / dense.duration()))
        }
    }
}
