//! One state: its skeleton and its labels.

use glam::{Vec2, Vec3};
use sinew_engine::formats::printable;
use sinew_engine::{Character, Matrix, Node, NodeIndex, PoseIndex};

use super::palette::{self, opaque};
use super::short_names;
use crate::document::{Driver, Lens, Look, Scene, State, Surface, Tools};
use crate::render::{DrawList, Label, Line, NodeStyle, SkeletonDraw};

/// The least and greatest radius of a joint, as shares of the figure's size.
const RADIUS: [f32; 2] = [0.004, 0.021];

pub(super) struct Figure<'a, 'b> {
    pub scene: &'a Scene,
    pub state: &'a State,
    /// Only for the selected state, in the window.
    pub tools: Option<Tools>,
    pub look: &'b Look,
    pub lens: &'b Lens,
}

impl<'a> Figure<'a, '_> {
    pub fn add_to(&self, list: &mut DrawList<'a>) {
        let clothed = self.add_surface(list);
        let mut styles = self.styles(if clothed { 0.55 } else { 1.0 });
        if self.look.axes {
            self.add_axes(&styles, list);
        }
        self.add_labels(list);
        self.add_aids(&mut styles, list);
        let shown = self.look.surface != Surface::BoneLocal || !clothed;
        list.skeletons.push(SkeletonDraw {
            object: self.state.pose.object().into(),
            placements: vec![Matrix::from(self.state.placement)].into(),
            styles,
            joints: shown && (self.look.joints || !clothed),
            bones: shown && (self.look.skeleton || !clothed),
            on_top: clothed,
        });
    }

    pub fn character(&self) -> &'a Character {
        &self.scene.asset_of(self.state).character
    }

    fn selected(&self) -> Option<NodeIndex> {
        self.tools.map(|_| self.scene.node())
    }

    fn nodes(&self) -> &'a [Node] {
        self.state.pose.hierarchy().nodes()
    }

    /// A joint is sized by its longest bone, so that fingers stay apart beside a thigh.
    fn styles(&self, thickness: f32) -> Vec<NodeStyle> {
        let size = self.scene.asset_of(self.state).stage.size;
        let mut longest = vec![0.0_f32; self.nodes().len()];
        for (node, parent) in self.nodes().iter().filter_map(|node| Some((node.index(), node.parent()?))) {
            let length = self.state.position(node).distance(self.state.position(parent));
            longest[node.get()] = length;
            longest[parent.get()] = longest[parent.get()].max(length);
        }
        let own = palette::state(self.state.serial);
        let style = |(node, longest): (&Node, f32)| {
            let is_selected = self.selected() == Some(node.index());
            let radius = (0.22 * longest).max(RADIUS[0] * size).min(RADIUS[1] * size) * thickness;
            NodeStyle {
                parent: node.parent().unwrap_or(node.index()).0,
                radius: if is_selected { 1.25 * radius } else { radius },
                joint_color: opaque(if is_selected { palette::SELECTED } else { palette::mix(own, [255; 3], 0.45) }),
                bone_color: opaque(own),
            }
        };
        self.nodes().iter().zip(longest).map(style).collect()
    }

    fn add_axes(&self, styles: &[NodeStyle], list: &mut DrawList<'a>) {
        for (node, style) in self.nodes().iter().zip(styles) {
            let (frame, origin) = (self.state.world(node.index()), self.state.position(node.index()));
            for (axis, color) in Vec3::AXES.into_iter().zip(palette::AXES) {
                let step = frame.transform_vector3(axis).normalize_or_zero() * style.radius;
                list.lines.push(Line::new(origin + step, origin + 3.2 * step, 1.6, color));
            }
        }
    }

    fn add_labels(&self, list: &mut DrawList<'a>) {
        let under = self.scene.bounds_of(self.state).centre().with_y(0.0);
        if let Some(at) = self.lens.project(under).filter(|_| self.look.captions && self.scene.states().count() > 1) {
            let color = if self.selected().is_some() { palette::SELECTED } else { palette::TEXT };
            list.labels.push(Label { text: self.caption(), at: at + Vec2::Y * 26.0, color, caption: true });
        }
        if self.look.names {
            let name = short_names(self.state.pose.hierarchy());
            let nodes = self.selected().into_iter().map(|node| (&self.nodes()[node.get()], palette::SELECTED));
            let others = self.nodes().iter().filter(|node| self.selected() != Some(node.index()));
            list.labels.extend(nodes.chain(others.map(|node| (node, palette::TEXT))).filter_map(|(node, color)| {
                let at = self.lens.project(self.state.position(node.index()))?;
                Some(Label { text: name(node.index()), at, color, caption: false })
            }));
        }
    }

    fn caption(&self) -> String {
        let (name, clips) = (&self.state.name, &self.character().clips);
        let detail = match (self.state.driver, &self.state.controller) {
            (Driver::Key(PoseIndex::BASE), _) => "base".to_owned(),
            (Driver::Key(pose), _) => format!("pose {pose}"),
            (_, Some(controller)) if clips.clips().len() > 1 => printable(clips[controller.clip()].name()),
            _ => return name.clone(),
        };
        format!("{name}: {detail}")
    }
}
