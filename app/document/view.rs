//! Where the camera is, and what it follows.

use glam::{Vec2, Vec3};
use sinew_engine::NodeIndex;

use super::{Camera, Look, Scene, StateKey, Toggle};

/// A clip that needs more room than this many figures is followed instead of framed whole.
const ROOMY: f32 = 2.2;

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
    pub aspect: f32,
    followed: Option<Followed>,
    /// Until the user moves the camera, a resized picture is framed again.
    untouched: bool,
}

impl View {
    pub fn new(scene: &Scene, aspect: f32) -> Self {
        let mut view =
            Self { camera: Camera::default(), look: Look::default(), aspect, followed: None, untouched: true };
        view.frame_all(scene);
        view
    }

    pub fn is_following(&self) -> bool {
        self.followed.is_some()
    }

    pub(super) fn apply(&mut self, action: ViewAction, scene: &Scene) {
        let was_untouched = std::mem::take(&mut self.untouched);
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
            ViewAction::Toggle(toggle) => {
                *self.look.switch(toggle) ^= true;
                self.untouched = was_untouched;
            }
            ViewAction::Aspect(aspect) => {
                self.aspect = aspect;
                if was_untouched {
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
            let (reach, size) = (scene.reach_of(state), scene.asset_of(state).stage.size);
            let stays = reach.size().max_element() < ROOMY * size;
            boxes.push(if stays { reach } else { scene.bounds_of(state) });
            if !stays && self.followed.is_none() {
                self.follow_along_ground(scene, key);
            }
        }
        self.camera.frame(&boxes, self.aspect);
        self.untouched = true;
    }

    /// Keeps a state where it is in the picture, as it travels.
    pub fn follow_along_ground(&mut self, scene: &Scene, key: StateKey) {
        let state = &scene.states[key];
        let hierarchy = state.pose.hierarchy();
        // A root may be a marker that stays behind; the first fork is the body.
        let mut forks = hierarchy.nodes().iter().map(|node| node.index()).filter(|&n| hierarchy.children(n).len() > 2);
        let node = forks.next().unwrap_or_default();
        self.followed = Some(Followed { state: key, node, last: state.position(node), axes: Vec3::new(1.0, 0.0, 1.0) });
    }

    /// Catches up with the followed joint.
    pub fn update(&mut self, scene: &Scene) {
        self.followed = self.followed.and_then(|followed| {
            let state = scene.states.get(followed.state)?;
            let now = (followed.node.get() < state.pose.object().len()).then(|| state.position(followed.node))?;
            self.camera.shift((now - followed.last) * followed.axes);
            Some(Followed { last: now, ..followed })
        });
    }
}
