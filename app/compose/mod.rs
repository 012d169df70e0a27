//! Turns the document into a draw list. The window and the exports both come through here.

mod figure;
pub mod palette;

use glam::{Vec2, Vec3};

use crate::document::{Camera, Look, Scene, View};
use crate::render::DrawList;

/// A picture to be made of a scene.
#[derive(Clone, Copy)]
pub struct Shot {
    pub camera: Camera,
    pub look: Look,
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels to a point.
    pub scale: f32,
    /// Whether to mark the selection.
    pub interactive: bool,
}

impl Shot {
    /// Text and lines keep their size relative to a window's picture, unless that is unreadable.
    pub fn for_export(view: &View, size: [u32; 2]) -> Self {
        Self {
            camera: view.camera,
            look: view.look,
            size,
            scale: (size[1] as f32 / 600.0).max(1.0),
            interactive: false,
        }
    }
}

pub fn draw_list<'a>(scene: &'a Scene, shot: &Shot) -> DrawList<'a> {
    let lens = shot.camera.lens(Vec2::from(shot.size.map(|side| side as f32)) / shot.scale);
    let bounds = scene.bounds();
    let mut list = DrawList {
        size: shot.size,
        scale: shot.scale,
        clip_from_world: lens.clip_from_world,
        eye: lens.eye,
        focus: Vec3::from(shot.camera.target),
        toward_sun: shot.look.toward_sun(),
        sun_color: shot.look.sun_color,
        background: shot.look.background,
        casters: Some((bounds.centre(), 0.55 * bounds.size().length() + 0.1)),
        ground: shot.look.ground,
        skeletons: Vec::new(),
        meshes: Vec::new(),
        lines: Vec::new(),
        labels: Vec::new(),
    };
    for (key, state) in scene.states() {
        let selected = (shot.interactive && key == scene.selected_key()).then(|| scene.node());
        figure::Figure { scene, state, selected, look: &shot.look, lens: &lens }.add_to(&mut list);
    }
    // Captions are placed first, so that joint names give way to them.
    list.labels.sort_by_key(|label| !label.caption);
    list
}
