//! An instance's playback: the runtime's animator, with one track.

use sinew_engine::{Animator, ClipController, ClipIndex, ClipPool, Error, Track};

#[derive(Clone, Debug)]
pub struct Player {
    animator: Animator,
    /// The track's state as the panels show it. It is derived after each change.
    controller: ClipController,
    /// Finds the clip again when an edit renumbers the clips.
    clip_name: String,
}

impl Player {
    pub fn new(clips: &ClipPool, clip: ClipIndex) -> Result<Self, Error> {
        let (controller, clip_name) = (ClipController::new("", clips, clip)?, clips[clip].name().to_owned());
        Ok(Self { animator: Animator::new([Track::new(clip)]), controller, clip_name })
    }

    pub fn animator(&self) -> &Animator {
        &self.animator
    }

    pub fn controller(&self) -> &ClipController {
        &self.controller
    }

    pub fn change(
        &mut self,
        clips: &ClipPool,
        change: impl FnOnce(&mut Track) -> Result<(), Error>,
    ) -> Result<(), Error> {
        change(&mut self.animator.tracks_mut()[0])?;
        self.derive(clips)
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.animator.tracks_mut()[0].set_paused(paused);
        self.controller.paused = paused;
    }

    /// Follows the clip if an edit has renumbered it. Returns whether there is still a clip to play.
    pub fn find_clip(&mut self, clips: &ClipPool) -> bool {
        let (old, time) = (self.controller.clip(), self.controller.clip_time());
        match clips.find(&self.clip_name) {
            Ok(moved) if moved != old => {
                self.change(clips, |track| track.set_clip(clips, moved).and_then(|()| track.seek(clips, time))).is_ok()
            }
            _ => clips.get(old).is_ok(),
        }
    }

    pub fn update(&mut self, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        self.animator.update(clips, dt)?;
        self.derive(clips)
    }

    fn derive(&mut self, clips: &ClipPool) -> Result<(), Error> {
        self.controller = self.animator.tracks()[0].to_controller("", clips)?;
        clips[self.controller.clip()].name().clone_into(&mut self.clip_name);
        Ok(())
    }
}
