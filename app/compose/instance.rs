//! Draws one instance's skeleton and labels.

use glam::{Vec2, Vec3};
use sinew_engine::formats::printable;
use sinew_engine::{Character, Matrix, Node, NodeIndex, PoseIndex};

use super::palette::{self, opaque};
use super::short_names;
use crate::document::{DisplaySettings, Driver, Instance, Lens, Runner, Scene, Surface, Tools, Workspace};
use crate::render::{DrawList, Label, Line, NodeStyle, SkeletonDraw};

/// The least and greatest radius of a joint, as shares of the figure's size.
const RADIUS: [f32; 2] = [0.004, 0.021];
/// In points. Figures that are nearer on the screen overlap, so there is no dividing the room for their names.
const APART: f32 = 110.0;

pub(super) struct InstanceDrawer<'a, 'b> {
    pub scene: &'a Scene,
    pub instance: &'a Instance,
    /// Only for the selected instance, in the window.
    pub tools: Option<(Workspace, Tools)>,
    pub display: &'b DisplaySettings,
    pub lens: &'b Lens,
}

impl<'a> InstanceDrawer<'a, '_> {
    pub fn add_to(&self, list: &mut DrawList<'a>) {
        let has_surface = self.add_surface(list);
        let mut styles = self.styles(if has_surface { 0.55 } else { 1.0 });
        if self.display.axes {
            self.add_axes(&styles, list);
        }
        self.add_labels(list);
        self.add_overlays(&mut styles, list);
        let shown = self.display.surface != Surface::BoneLocal || !has_surface;
        list.skeletons.push(SkeletonDraw {
            object: self.instance.pose.object().into(),
            placements: vec![Matrix::from(self.instance.placement)].into(),
            styles,
            joints: shown && (self.display.joints || !has_surface),
            bones: shown && (self.display.skeleton || !has_surface),
            on_top: has_surface,
        });
    }

    pub fn character(&self) -> &'a Character {
        &self.scene.asset_of(self.instance).character
    }

    fn selected(&self) -> Option<NodeIndex> {
        self.tools.map(|_| self.scene.node())
    }

    fn nodes(&self) -> &'a [Node] {
        self.instance.pose.hierarchy().nodes()
    }

    /// A joint is sized by its longest bone, so that fingers stay apart beside a thigh.
    fn styles(&self, thickness: f32) -> Vec<NodeStyle> {
        let fit = &self.scene.asset_of(self.instance).fit;
        let (size, bone_start) = (fit.size, |node: &Node| node.parent().filter(|parent| !fit.is_helper[parent.get()]));
        let mut longest = vec![0.0_f32; self.nodes().len()];
        for (node, parent) in self.nodes().iter().filter_map(|node| Some((node.index(), bone_start(node)?))) {
            let length = self.instance.position(node).distance(self.instance.position(parent));
            longest[node.get()] = length;
            longest[parent.get()] = longest[parent.get()].max(length);
        }
        let own = palette::instance(self.instance.color_index);
        let style = |(node, longest): (&Node, f32)| {
            let is_selected = self.selected() == Some(node.index());
            let radius = (0.22 * longest).max(RADIUS[0] * size).min(RADIUS[1] * size) * thickness;
            NodeStyle {
                parent: bone_start(node).unwrap_or(node.index()).0,
                radius: if is_selected { 1.25 * radius } else { radius },
                joint_color: opaque(if is_selected { palette::SELECTED } else { palette::mix(own, [255; 3], 0.45) }),
                bone_color: opaque(own),
            }
        };
        self.nodes().iter().zip(longest).map(style).collect()
    }

    fn add_axes(&self, styles: &[NodeStyle], list: &mut DrawList<'a>) {
        for (node, style) in self.nodes().iter().zip(styles) {
            let (frame, origin) = (self.instance.world(node.index()), self.instance.position(node.index()));
            for (axis, color) in Vec3::AXES.into_iter().zip(palette::AXES) {
                let step = frame.transform_vector3(axis).normalize_or_zero() * style.radius;
                list.lines.push(Line::new(origin + step, origin + 3.2 * step, 1.6, color));
            }
        }
    }

    fn add_labels(&self, list: &mut DrawList<'a>) {
        let bounds = self.scene.bounds_of(self.instance);
        // From above or below, the ground under the figure is hidden by it.
        let aside = if self.lens.forward.y.abs() > 0.9 { -0.5 * self.lens.forward.y * bounds.size().z } else { 0.0 };
        let under = bounds.centre().with_y(0.0) + aside * Vec3::Z;
        let standing = self.scene.stage.instances().filter(|(_, other)| other.attachment.is_none());
        let is_named = self.display.captions && self.instance.attachment.is_none() && standing.count() > 1;
        if let Some(at) = self.lens.project(under).filter(|_| is_named) {
            let color = if self.selected().is_some() { palette::SELECTED } else { palette::TEXT };
            list.labels.push(Label { caption: true, ..Label::name(self.caption(), at + Vec2::Y * 26.0, color) });
        }
        if self.display.names {
            let name = short_names(self.instance.pose.hierarchy());
            let span = self.name_span();
            let nodes = self.selected().into_iter().map(|node| (&self.nodes()[node.get()], palette::SELECTED));
            let others = self.nodes().iter().filter(|node| self.selected() != Some(node.index()));
            list.labels.extend(nodes.chain(others.map(|node| (node, palette::TEXT))).filter_map(|(node, color)| {
                let at = self.lens.project(self.instance.position(node.index()))?;
                Some(Label { span: span(at.x), ..Label::name(name(node.index()), at, color) })
            }));
        }
    }

    /// The room for the name of a joint at some x: its own side of the figure, up to halfway to the next figure.
    fn name_span(&self) -> impl Fn(f32) -> [f32; 2] {
        let middle = |instance: &Instance| {
            self.lens.project(instance.position(self.scene.asset_of(instance).fit.body)).map(|at| at.x)
        };
        let own = middle(self.instance).unwrap_or(f32::NAN);
        let standing = self.scene.stage.instances().filter(|(_, other)| other.attachment.is_none());
        let others = standing.filter_map(|(_, instance)| middle(instance));
        let borders = others.filter(|x| (x - own).abs() > APART).map(|x| x.midpoint(own));
        let left = borders.clone().filter(|&x| x < own).fold(f32::MIN, f32::max);
        let right = borders.filter(|&x| x > own).fold(f32::MAX, f32::min);
        move |x| match x - own {
            ..-2.0 => [left.min(x), own],
            2.0.. => [own, right.max(x)],
            _ => [left, right],
        }
    }

    fn caption(&self) -> String {
        let (name, clips) = (&self.instance.name, &self.character().clips);
        let detail = match (self.instance.driver, self.instance.controller()) {
            (Driver::Graph, _) => printable(&self.instance.graph().map(Runner::states).unwrap_or_default()),
            (Driver::Key(PoseIndex::BASE), _) => "base".to_owned(),
            (Driver::Key(pose), _) => format!("pose {pose}"),
            (_, Some(controller)) if clips.clips().len() > 1 => printable(clips[controller.clip()].name()),
            _ => return name.clone(),
        };
        format!("{name}: {detail}")
    }
}
