//! Turns the document into a draw list. The window and the exports both use it.

mod instance;
mod names;
mod overlays;
pub mod palette;
mod surface;
mod terrain;

use glam::{Vec2, Vec3};
use sinew_engine::Node;

use crate::document::{Bounds, Camera, DisplaySettings, Lens, Scene, StageCrowd, Tools, View, Workspace};
use crate::render::{DrawList, NodeStyle, SkeletonDraw};
use instance::InstanceDrawer;
pub use names::short_names;

/// How far a shadow may fall from its figure, in diagonals of its bounds.
const SHADOW_REACH: f32 = 2.0;
/// How far from the target the ground is clear enough to show one, in camera distances.
const GROUND_REACH: f32 = 1.5;

/// A picture to be made of a scene.
#[derive(Clone, Copy)]
pub struct Shot {
    pub camera: Camera,
    pub display: DisplaySettings,
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels to a point.
    pub scale: f32,
    /// In the window: the selection is marked, and what the tools need is shown. Export shows neither.
    pub tools: Option<(Workspace, Tools)>,
}

impl Shot {
    /// Text and lines keep their size relative to a window's picture, unless that is unreadable.
    pub fn for_export(view: &View) -> Self {
        let size = view.export.size;
        let display = DisplaySettings { captions: view.export.captions, ..view.display };
        Self { camera: view.camera, display, size, scale: (size[1] as f32 / 600.0).max(1.0), tools: None }
    }
}

pub fn draw_list<'a>(scene: &'a Scene, shot: &Shot) -> DrawList<'a> {
    let lens = shot.camera.lens(Vec2::from(shot.size.map(|side| side as f32)) / shot.scale);
    let mut list = DrawList {
        size: shot.size,
        scale: shot.scale,
        clip_from_world: lens.clip_from_world,
        eye: lens.eye,
        forward: lens.forward,
        orthographic: lens.orthographic,
        focus: Vec3::from(shot.camera.target),
        toward_sun: shot.display.toward_sun(),
        sun_color: shot.display.sun_color,
        background: shot.display.background,
        casters: casters(scene, &shot.camera, &lens),
        ground: shot.display.ground,
        skeletons: Vec::new(),
        meshes: Vec::new(),
        lines: Vec::new(),
        labels: Vec::new(),
    };
    for (key, instance) in scene.stage.instances() {
        let tools = shot.tools.filter(|&(workspace, _)| key == scene.selected_key() && workspace != Workspace::Export);
        InstanceDrawer { scene, instance, tools, display: &shot.display, lens: &lens }.add_to(&mut list);
        if shot.display.ground {
            terrain::add(instance, &mut list);
        }
    }
    list.skeletons.extend(scene.stage.crowd.iter().map(crowd));
    // Captions are placed first, so that they take priority over joint names.
    list.labels.sort_by_key(|label| !label.caption);
    list
}

/// A sphere round the figures whose shadows may be in the picture. The rest would only coarsen the shadow map.
fn casters(scene: &Scene, camera: &Camera, lens: &Lens) -> (Vec3, f32) {
    let each = scene.stage.instances().map(|(_, instance)| scene.bounds_of(instance));
    let near = each.filter(|bounds| {
        let (centre, reach) = (bounds.centre(), SHADOW_REACH * bounds.size().length());
        lens.sees(centre, reach) && centre.distance(camera.target.into()) < GROUND_REACH * camera.distance + reach
    });
    let bounds = near.reduce(Bounds::union).unwrap_or_else(|| scene.bounds());
    (bounds.centre(), 0.55 * bounds.size().length() + 0.1)
}

/// The whole crowd, straight from its one buffer of matrices.
fn crowd(crowd: &StageCrowd) -> SkeletonDraw<'_> {
    let color = palette::instance(2);
    let style = |node: &Node| NodeStyle {
        parent: node.parent().unwrap_or(node.index()).0,
        radius: 0.045,
        joint_color: palette::opaque(palette::mix(color, [255; 3], 0.45)),
        bone_color: palette::opaque(color),
    };
    let styles = crowd.pack.hierarchy().nodes().iter().map(style).collect();
    let (object, placements) = (crowd.crowd.matrices().into(), crowd.placements.as_slice().into());
    SkeletonDraw { object, placements, styles, joints: true, bones: true, on_top: false }
}
