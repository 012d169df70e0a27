//! Where the camera is, and what it follows.

mod camera;
mod film;
mod look;
mod settings;

use glam::{Affine3A, Vec2, Vec3};
use sinew_engine::{Error, NodeIndex};

use super::{Bounds, Scene, State, StateKey};
pub use camera::{Camera, Lens};
pub use film::{CameraMove, Film, MAX_SIDE};
pub use look::{Look, Surface, Toggle};
pub(super) use settings::Settings;

/// A clip that needs more room than this many figures is followed instead of framed whole.
const ROOMY: f32 = 2.2;
/// The moments of a clip that a picture makes room for.
const MOMENTS: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewAction {
    /// Radians.
    Orbit(Vec2),
    /// A share of the picture's height.
    Pan(Vec2),
    Zoom(f32),
    FrameAll,
    FrameSelected,
    /// Starts following the selected joint, or stops following.
    Follow,
    Toggle(Toggle),
    Look(Look),
    Film(Film),
    /// The picture's width over its height has changed.
    Aspect(f32),
}

#[derive(Clone, Copy, Debug)]
struct Followed {
    state: StateKey,
    node: NodeIndex,
    last: Vec3,
    /// Following a traveller along the ground spares the viewer its bobbing.
    axes: Vec3,
}

#[derive(Clone, Debug)]
pub struct View {
    pub camera: Camera,
    pub look: Look,
    pub film: Film,
    pub aspect: f32,
    followed: Option<Followed>,
    /// Until the user moves the camera, a resized picture is framed again.
    untouched: bool,
}

impl View {
    pub fn new(scene: &Scene, aspect: f32) -> Self {
        let mut view = Self {
            camera: Camera::default(),
            look: Look::default(),
            film: Film::default(),
            aspect,
            followed: None,
            untouched: true,
        };
        view.frame_all(scene);
        view
    }

    /// Keeps the camera where it is from now on, even if the picture is resized.
    pub(super) fn hold_still(&mut self) {
        self.untouched = false;
    }

    pub fn is_following(&self) -> bool {
        self.followed.is_some()
    }

    pub(super) fn apply(&mut self, action: ViewAction, scene: &Scene) {
        self.untouched &=
            matches!(action, ViewAction::Toggle(_) | ViewAction::Look(_) | ViewAction::Film(_) | ViewAction::Aspect(_));
        match action {
            ViewAction::Orbit(radians) => self.camera.orbit(radians),
            ViewAction::Pan(share) => self.camera.pan(share),
            ViewAction::Zoom(factor) => self.camera.zoom(factor),
            ViewAction::FrameAll => self.frame_all(scene),
            ViewAction::FrameSelected => {
                self.followed.take_if(|followed| followed.state != scene.selected_key());
                self.camera.frame(&[scene.bounds_of(scene.selected())], self.aspect);
            }
            ViewAction::Follow if self.followed.is_some() => self.followed = None,
            ViewAction::Follow => {
                let last = Vec3::from(self.camera.target);
                self.followed =
                    Some(Followed { state: scene.selected_key(), node: scene.node(), last, axes: Vec3::ONE });
            }
            ViewAction::Toggle(toggle) => *self.look.switch(toggle) ^= true,
            ViewAction::Look(look) => self.look = look,
            ViewAction::Film(film) => self.film = film,
            ViewAction::Aspect(aspect) => {
                self.aspect = aspect;
                if self.untouched {
                    self.frame_all(scene);
                }
            }
        }
    }

    /// Frames every state with the room that its clip needs, and follows one that travels far.
    pub fn frame_all(&mut self, scene: &Scene) {
        let mut boxes = Vec::new();
        self.followed = None;
        for (key, state) in scene.states() {
            let reach = if self.look.in_place { scene.bounds_of(state) } else { scene.reach_of(state) };
            let size = scene.asset_of(state).stage.size;
            let stays = reach.size().max_element() < ROOMY * size;
            // A traveller gets room to swing its limbs, whatever pose it is in just now.
            let (now, swing) = (scene.bounds_of(state), Vec3::new(0.4, 0.0, 0.3) * size);
            boxes.push(if stays { reach } else { now.union(Bounds::of([now.centre() - swing, now.centre() + swing])) });
            if !stays && self.followed.is_none() {
                self.follow_along_ground(scene, key);
            }
        }
        if scene.throng.is_some() {
            // The front of the crowd; the rest runs on to the horizon.
            boxes.push(Bounds { low: Vec3::new(-6.0, 0.0, -8.0), high: Vec3::new(6.0, 2.0, -8.0) });
        }
        self.camera.frame(&boxes, self.aspect);
        self.untouched = true;
    }

    /// Frames all of the chosen clip as closely as one camera can, following if it travels far.
    /// The scene must be at its start.
    pub fn frame_clip(&mut self, scene: &Scene) -> Result<(), Error> {
        self.frame_all(scene);
        let (mut later, mut follower, mut boxes) = (scene.clone(), self.clone(), Vec::new());
        for moment in 0..=MOMENTS {
            later.set_time(scene.duration() * f64::from(moment) / f64::from(MOMENTS))?;
            follower.update(&mut later);
            let back = Affine3A::from_translation(Vec3::from(self.camera.target) - Vec3::from(follower.camera.target));
            boxes.extend(later.states().map(|(_, state)| later.bounds_of(state).transformed(back)));
        }
        self.camera.frame(&boxes, self.aspect);
        Ok(())
    }

    /// What a document keeps of this view.
    pub(super) fn settings(&self, scene: &Scene) -> Result<Settings, Error> {
        let (mut start, mut view) = (scene.clone(), self.clone());
        start.set_time(0.0)?;
        view.update(&mut start);
        view.camera.shift(-lead(scene).slot);
        Ok(Settings { film: self.film, look: self.look, camera: view.camera, alone: scene.states().count() == 1 })
    }

    /// Takes up the settings that the only open document carries, and says whether it has any.
    pub fn restore(&mut self, scene: &Scene) -> bool {
        let Some(settings) = scene.asset_of(lead(scene)).settings.filter(|_| scene.assets().len() == 1) else {
            return false;
        };
        (self.film, self.look, self.camera, self.untouched) = (settings.film, settings.look, settings.camera, false);
        self.camera.shift(lead(scene).slot);
        true
    }

    /// Keeps a state where it is in the picture, as it travels.
    pub fn follow_along_ground(&mut self, scene: &Scene, key: StateKey) {
        let state = &scene.states[key];
        let node = scene.asset_of(state).stage.body;
        self.followed = Some(Followed { state: key, node, last: state.position(node), axes: Vec3::new(1.0, 0.0, 1.0) });
    }

    /// For a scene that has just been posed: holds its figures in place if asked to, and catches up with the
    /// followed joint.
    pub fn update(&mut self, scene: &mut Scene) {
        if self.look.in_place {
            scene.hold_in_place();
        }
        self.followed = self.followed.and_then(|followed| {
            let state = scene.states.get(followed.state)?;
            let now = (followed.node.get() < state.pose.object().len()).then(|| state.position(followed.node))?;
            self.camera.shift((now - followed.last) * followed.axes);
            Some(Followed { last: now, ..followed })
        });
    }
}

/// The state that a saved camera is placed by.
fn lead(scene: &Scene) -> &State {
    scene.controlled().map_or(scene.selected(), |(_, state, _)| state)
}
