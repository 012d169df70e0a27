//! Where the camera is, and what it follows.

mod camera;
mod display;
mod export;
mod lens;
mod look;
mod settings;
mod stored;

use glam::{Affine3A, Vec2, Vec3};
use sinew_engine::{Error, NodeIndex};

use super::{Bounds, Instance, InstanceKey, Scene};
pub use camera::{Camera, Viewpoint};
pub use display::{DisplaySettings, Surface, Toggle};
pub use export::{CameraMove, ExportSettings, MAX_SIDE};
pub use lens::{Lens, Ray};
pub(super) use look::Look;
pub(super) use settings::Settings;

/// A clip whose bounds exceed this many figure sizes is followed instead of framed whole.
const FOLLOW_BEYOND: f32 = 2.2;
/// How many samples of a clip a picture is framed on.
const SAMPLES: u32 = 64;
/// Radians. A driven actor is seen from behind and to one side, where its stride shows.
const CHASE_YAW: f32 = 2.35;
const CHASE_PITCH: f32 = 0.22;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewAction {
    /// Radians.
    Orbit(Vec2),
    /// A share of the picture's height.
    Pan(Vec2),
    Zoom(f32),
    /// An orthographic view along an axis.
    LookFrom(Viewpoint),
    /// The three-quarter perspective view that the window starts with.
    ResetAngle,
    SwitchProjection,
    FrameAll,
    FrameSelected,
    /// Starts following the selected joint, or stops following.
    Follow,
    Toggle(Toggle),
    Display(DisplaySettings),
    Export(ExportSettings),
    /// The picture's width over its height has changed.
    Aspect(f32),
}

#[derive(Clone, Copy, Debug)]
struct Followed {
    instance: InstanceKey,
    node: NodeIndex,
    last: Vec3,
    /// The axes to follow along. Leaving out the vertical keeps the camera from bobbing.
    axes: Vec3,
    /// The heading of an actor that is being driven. The camera turns with it.
    heading: Option<f32>,
}

#[derive(Clone, Debug)]
pub struct View {
    pub camera: Camera,
    pub display: DisplaySettings,
    pub export: ExportSettings,
    pub aspect: f32,
    followed: Option<Followed>,
    /// Until the user moves the camera, a picture that is resized or seen from another side is framed again.
    untouched: bool,
}

impl View {
    pub fn new(scene: &Scene, aspect: f32) -> Self {
        let mut view = Self {
            camera: Camera::default(),
            display: DisplaySettings::default(),
            export: ExportSettings::default(),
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
        use ViewAction::{Aspect, Display, Export, LookFrom, ResetAngle, SwitchProjection, Toggle};
        let reframes = matches!(action, Aspect(_) | LookFrom(_) | ResetAngle | SwitchProjection);
        self.untouched &= reframes || matches!(action, Toggle(_) | Display(_) | Export(_));
        match action {
            ViewAction::Orbit(radians) => self.camera.orbit(radians),
            ViewAction::Pan(share) => self.camera.pan(share),
            ViewAction::Zoom(factor) => self.camera.zoom(factor),
            ViewAction::LookFrom(viewpoint) => self.camera.look_from(viewpoint),
            ViewAction::ResetAngle => {
                self.camera = Camera { target: self.camera.target, distance: self.camera.distance, ..Camera::default() }
            }
            ViewAction::SwitchProjection => self.camera.orthographic ^= true,
            ViewAction::FrameAll => self.frame_all(scene),
            ViewAction::FrameSelected => {
                self.followed.take_if(|followed| followed.instance != scene.selected_key());
                self.camera.frame(&[scene.bounds_of(scene.selected())], self.aspect);
            }
            ViewAction::Follow if self.followed.is_some() => self.followed = None,
            ViewAction::Follow => {
                let last = Vec3::from(self.camera.target) - origin(scene.selected());
                self.followed = Some(Followed {
                    instance: scene.selected_key(),
                    node: scene.node(),
                    last,
                    axes: Vec3::ONE,
                    heading: None,
                });
            }
            ViewAction::Toggle(toggle) => *self.display.switch(toggle) ^= true,
            ViewAction::Display(display) => self.display = display,
            ViewAction::Export(export) => self.export = export,
            ViewAction::Aspect(aspect) => self.aspect = aspect,
        }
        if reframes && self.untouched {
            self.frame_all(scene);
        }
    }

    /// Frames every instance with the bounds of its clip, and follows one that travels far.
    pub fn frame_all(&mut self, scene: &Scene) {
        let mut boxes = Vec::new();
        self.followed = None;
        for (key, instance) in scene.stage.instances() {
            let bounds = if self.display.in_place { scene.bounds_of(instance) } else { scene.clip_bounds(instance) };
            let size = scene.asset_of(instance).fit.size;
            let stays = instance.graph().is_none() && bounds.size().max_element() < FOLLOW_BEYOND * size;
            // A figure that is followed gets a margin for its limbs, whatever its current pose.
            let (now, swing) = (scene.bounds_of(instance), Vec3::new(0.4, 0.0, 0.3) * size);
            boxes.push(if stays {
                bounds
            } else {
                now.union(Bounds::of([now.centre() - swing, now.centre() + swing]))
            });
            if !stays && (self.followed.is_none() || (key == scene.selected_key() && instance.graph().is_some())) {
                self.follow_along_ground(scene, key);
            }
        }
        if let Some(heading) = driven_heading(scene, scene.selected()) {
            (self.camera.yaw, self.camera.pitch, self.camera.orthographic) = (heading + CHASE_YAW, CHASE_PITCH, false);
            let bounds = scene.bounds_of(scene.selected());
            let room = Vec3::new(0.6, 0.0, 0.6) * scene.asset_of(scene.selected()).fit.size;
            boxes = vec![bounds.union(Bounds::of([bounds.centre() - room, bounds.centre() + room]))];
        }
        if scene.stage.crowd.is_some() {
            // The front of the crowd; the rest runs on to the horizon.
            boxes.push(Bounds { low: Vec3::new(-6.0, 0.0, -8.0), high: Vec3::new(6.0, 2.0, -8.0) });
        }
        self.camera.frame(&boxes, self.aspect);
        self.untouched = true;
    }

    /// Frames all of the active clip as closely as one camera can, following if it travels far.
    /// The scene must be at its start.
    pub fn frame_clip(&mut self, scene: &Scene) -> Result<(), Error> {
        self.frame_all(scene);
        let (mut later, mut follower, mut boxes) = (scene.snapshot(), self.clone(), Vec::new());
        for moment in 0..=SAMPLES {
            later.set_time(scene.film_duration() * f64::from(moment) / f64::from(SAMPLES))?;
            follower.follow(&later);
            let back = Affine3A::from_translation(Vec3::from(self.camera.target) - Vec3::from(follower.camera.target));
            boxes.extend(later.stage.instances().map(|(_, instance)| later.bounds_of(instance).transformed(back)));
        }
        self.camera.frame(&boxes, self.aspect);
        Ok(())
    }

    /// Keeps an instance where it is in the picture, as it travels.
    pub fn follow_along_ground(&mut self, scene: &Scene, key: InstanceKey) {
        let instance = &scene.stage[key];
        let node = scene.asset_of(instance).fit.body;
        let axes = Vec3::new(1.0, f32::from(instance.graph().is_some()), 1.0);
        self.followed = Some(Followed { instance: key, node, last: travel(instance, node), axes, heading: None });
    }

    /// Moves the camera with the followed joint. Call it after the scene is posed.
    pub fn follow(&mut self, scene: &Scene) {
        self.followed = self.followed.and_then(|followed| {
            let instance = scene.stage.get(followed.instance)?;
            let now = (followed.node.get() < instance.pose.object().len()).then(|| travel(instance, followed.node))?;
            self.camera.shift((now - followed.last) * followed.axes);
            let heading = driven_heading(scene, instance);
            self.camera.yaw += heading.zip(followed.heading).map_or(0.0, |(now, last)| now - last);
            Some(Followed { last: now, heading, ..followed })
        });
    }
}

/// A joint's position, apart from its actor's place, so that placing an actor does not move the camera.
fn travel(instance: &Instance, node: NodeIndex) -> Vec3 {
    // The camera goes with a graph's root, which climbs with the ground and does not sway.
    let at = if instance.graph().is_some() { instance.placement.translation.into() } else { instance.position(node) };
    at - origin(instance)
}

/// Radians about +Y from +Z, if the keyboard steers the actor.
fn driven_heading(scene: &Scene, instance: &Instance) -> Option<f32> {
    let ahead = instance.placement.transform_vector3(scene.asset_of(instance).character.space.forward.value().vector());
    instance.graph().filter(|runner| runner.is_driven).map(|_| ahead.x.atan2(ahead.z))
}

fn origin(instance: &Instance) -> Vec3 {
    if instance.attachment.is_some() { Vec3::ZERO } else { instance.slot }
}
