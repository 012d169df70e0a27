//! The motion's skeleton and the character's, side by side. A click on a joint of each pairs them.

use std::collections::HashMap;

use egui::ecolor::Hsva;
use egui::{Align2, Color32, Label, Pos2, Rect, Response, Role, Sense, TextStyle, Ui, Vec2, WidgetInfo, vec2};
use sinew_engine::formats::printable;
use sinew_engine::retarget::{JointMap, ReferencePose};
use sinew_engine::{Hierarchy, NodeIndex};

use crate::compose::short_names;
use crate::document::{Action, MotionAction, Retargeting};
use crate::ui::{Cx, theme, widgets};

const SOURCE: usize = 0;
const TARGET: usize = 1;
const TITLES: [&str; 2] = ["Motion", "Character"];
const HEIGHT: f32 = 320.0;
/// How near a joint a click must be, in points.
const GRAB: f32 = 10.0;
/// How much of a joint's depth shows as height, which keeps the fingers of a level hand apart.
const TILT: f32 = 0.35;

/// A figure, and one of its nodes.
type Joint = (usize, NodeIndex);

#[derive(Default)]
pub(super) struct Figures {
    /// The joint of the first click, and the retargeting that it belongs to.
    picked: Option<(Joint, u64)>,
    views: [View; 2],
}

#[derive(Clone, Copy, Default)]
struct View {
    /// In doublings.
    zoom: f32,
    pan: Vec2,
}

/// One figure, as it is drawn in this frame.
struct Pane<'a> {
    hierarchy: &'a Hierarchy,
    response: Response,
    /// Where each node is on the screen; `None` for cameras and the like.
    places: Vec<Option<Pos2>>,
}

impl Figures {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, retargeting: &Retargeting) {
        let map = &retargeting.map;
        if self.picked.is_some_and(|(_, owner)| owner != retargeting.serial) {
            *self = Self::default();
        }
        widgets::hint(
            ui,
            "Matched joints share a colour. Click a joint of each figure to pair them, or right-click one of the character's to unpair it. Scroll to zoom, and drag to pan.",
        );
        let size = vec2((ui.available_width() - ui.spacing().item_spacing.x) / 2.0, HEIGHT);
        let drivers = drivers(map);
        let pane = |ui: &mut Ui, side: usize, view: &mut View| {
            let (hierarchy, response) =
                ([map.source(), map.target()][side], ui.allocate_response(size, Sense::click_and_drag()));
            view.navigate(ui, &response);
            let places = layout(hierarchy, &retargeting.poses[side], &drivers[side], response.rect, *view);
            Pane { hierarchy, response, places }
        };
        let panes = ui.horizontal(|ui| [SOURCE, TARGET].map(|side| pane(ui, side, &mut self.views[side]))).inner;
        [SOURCE, TARGET].into_iter().for_each(|side| panes[side].paint(ui, TITLES[side], &drivers[side]));

        let hovered = [SOURCE, TARGET].into_iter().find_map(|side| Some((side, panes[side].hovered()?)));
        let picked = self.picked.map(|(joint, _)| joint);
        let pairs: Vec<[NodeIndex; 2]> = match (picked, hovered) {
            (Some((SOURCE, source)), Some((TARGET, target))) | (Some((TARGET, target)), Some((SOURCE, source))) => {
                vec![[source, target]]
            }
            _ => {
                let is_shown =
                    |pair: &[NodeIndex; 2]| hovered.or(picked).is_some_and(|(side, node)| pair[side] == node);
                map.pairs().map(|(target, source)| [source, target]).filter(is_shown).collect()
            }
        };
        for pair in &pairs {
            if let [Some(from), Some(to)] = [SOURCE, TARGET].map(|side| panes[side].visible(pair[side])) {
                ui.painter().line_segment([from, to], (1.5, theme::TEXT));
            }
        }
        for (joint, color) in [(hovered, theme::TEXT), (picked, theme::ACCENT)] {
            if let Some(at) = joint.and_then(|(side, node)| panes[side].visible(node)) {
                ui.painter().circle_stroke(at, 7.0, (2.0, color));
            }
        }
        ui.add(Label::new(status(&panes, picked, hovered, &pairs)).truncate());

        if panes.iter().any(|pane| pane.response.clicked()) {
            self.picked = hovered.filter(|&joint| Some(joint) != picked).map(|joint| (joint, retargeting.serial));
            if picked.zip(hovered).is_some_and(|(first, second)| first.0 != second.0) {
                self.picked = None;
                cx.send(Action::Motion(MotionAction::Pair(pairs[0][TARGET], Some(pairs[0][SOURCE]))));
            }
        } else if let Some((TARGET, node)) = hovered.filter(|_| panes[TARGET].response.secondary_clicked()) {
            self.picked = None;
            cx.send(Action::Motion(MotionAction::Pair(node, None)));
        }
    }
}

/// For each node of the source and of the target: the source node of the pair that it is in.
fn drivers(map: &JointMap) -> [Vec<Option<NodeIndex>>; 2] {
    let mut drivers = [map.source(), map.target()].map(|hierarchy| vec![None; hierarchy.node_count()]);
    for (target, source) in map.pairs() {
        (drivers[SOURCE][source.get()], drivers[TARGET][target.get()]) = (Some(source), Some(source));
    }
    drivers
}

fn status(panes: &[Pane<'_>; 2], picked: Option<Joint>, hovered: Option<Joint>, pairs: &[[NodeIndex; 2]]) -> String {
    let name = |side: usize, node| short_names(panes[side].hierarchy)(node);
    let driven = || pairs.iter().take(4).map(|pair| name(TARGET, pair[TARGET])).collect::<Vec<_>>().join(", ");
    match (picked, hovered.filter(|&joint| Some(joint) != picked), pairs.first()) {
        (Some((first, _)), Some((second, _)), Some(pair)) if first != second => {
            format!("Click to have {} drive {}", name(SOURCE, pair[SOURCE]), driven())
        }
        (_, Some(_), Some(pair)) => format!("{} drives {}", name(SOURCE, pair[SOURCE]), driven()),
        (_, Some((SOURCE, node)), None) => format!("{} drives nothing", name(SOURCE, node)),
        (_, Some((_, node)), None) => format!("Nothing drives {}", name(TARGET, node)),
        (Some((SOURCE, node)), None, _) => format!("Now click the joint that {} should drive", name(SOURCE, node)),
        (Some((_, node)), None, _) => format!("Now click the joint that should drive {}", name(TARGET, node)),
        (None, None, _) => "Point at a joint to see its pair".to_owned(),
    }
}

impl View {
    fn navigate(&mut self, ui: &Ui, response: &Response) {
        self.pan += response.drag_delta();
        if let Some(pointer) = response.hover_pos() {
            let by = ui.input(|input| input.zoom_delta().log2() + input.smooth_scroll_delta.y / 150.0);
            let (zoom, about) = ((self.zoom + by).clamp(0.0, 6.0), pointer - response.rect.center());
            // Zooming all the way out brings the figure back to the middle.
            let pan = if by < 0.0 && zoom == 0.0 {
                Vec2::ZERO
            } else {
                about + (self.pan - about) * (zoom - self.zoom).exp2()
            };
            *self = Self { zoom, pan };
        }
    }
}

/// The figure from the front, fitted to `rect`. Only the largest tree and the trees with a matched joint are shown.
fn layout(
    hierarchy: &Hierarchy,
    pose: &ReferencePose,
    drivers: &[Option<NodeIndex>],
    rect: Rect,
    view: View,
) -> Vec<Option<Pos2>> {
    let (mut roots, mut trees) = (Vec::new(), vec![(false, 0); hierarchy.roots().count()]);
    for node in hierarchy.nodes() {
        let root: usize = node.parent().map_or(node.index().get(), |parent| roots[parent.get()]);
        roots.push(root);
        trees[root] = (trees[root].0 || drivers[node.index().get()].is_some(), trees[root].1 + 1);
    }
    let largest = trees.iter().map(|tree| tree.1).max();
    let project = |(matrix, &root): (&sinew_engine::Matrix, &usize)| {
        let at = pose.stance.transpose() * matrix.translation();
        (at.is_finite() && (trees[root].0 || Some(trees[root].1) == largest))
            .then_some(Pos2::new(at.x, TILT * at.z - at.y))
    };
    let flat: Vec<_> = pose.object.iter().zip(&roots).map(project).collect();
    let bounds = Rect::from_points(&flat.iter().flatten().copied().collect::<Vec<_>>());
    let fit = ((rect.size() - vec2(24.0, 56.0)) / bounds.size().max(Vec2::splat(1e-20))).min_elem() * view.zoom.exp2();
    let on_screen = |at: Pos2| rect.center() + vec2(0.0, 8.0) + view.pan + (at - bounds.center()) * fit;
    let mut places: Vec<_> = flat.into_iter().map(|at| at.map(on_screen)).collect();

    // Joints in one place are moved apart, each along its own bone, so that all can be clicked.
    let mut taken = HashMap::new();
    for node in hierarchy.nodes().iter().map(|node| node.index()) {
        let Some(at) = places[node.get()] else { continue };
        let earlier: &mut u16 = taken.entry([at.x, at.y].map(|along| (4.0 * along).round() as i32)).or_default();
        if *earlier > 0 {
            let bone = hierarchy.children(node).iter().filter_map(|child| places[child.get()]).find(|&end| end != at);
            let aside = bone.map_or(Vec2::angled(2.4 * f32::from(*earlier)), |end| (end - at).normalized());
            places[node.get()] = Some(at + 7.0 * aside);
        }
        *earlier = earlier.saturating_add(1);
    }
    places
}

impl Pane<'_> {
    fn visible(&self, node: NodeIndex) -> Option<Pos2> {
        self.places.get(node.get())?.filter(|&at| self.response.rect.contains(at))
    }

    fn joints(&self) -> impl Iterator<Item = (NodeIndex, Pos2)> {
        self.hierarchy.nodes().iter().filter_map(|node| Some((node.index(), self.visible(node.index())?)))
    }

    fn hovered(&self) -> Option<NodeIndex> {
        let pointer = self.response.hover_pos().or(self.response.interact_pointer_pos())?;
        let near = self.joints().map(|(node, at)| (at.distance(pointer), node)).filter(|near| near.0 < GRAB);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
    }

    fn paint(&self, ui: &Ui, title: &str, drivers: &[Option<NodeIndex>]) {
        let (rect, painter) = (self.response.rect, ui.painter_at(self.response.rect));
        painter.rect_filled(rect, 4.0, theme::WELL);
        let color = |driver: NodeIndex| Color32::from(Hsva::new((driver.0 as f32 * 0.618).fract(), 0.8, 0.9, 1.0));
        for node in self.hierarchy.nodes() {
            let Some(parent) = node.parent() else { continue };
            if let (Some(from), Some(to)) = (self.places[parent.get()], self.places[node.index().get()]) {
                let bone = drivers[parent.get()].map_or(theme::RULE, |driver| color(driver).gamma_multiply(0.55));
                painter.line_segment([from, to], (2.0, bone));
            }
        }
        // Matched joints are drawn last, so that a tip does not hide one.
        let (matched, unmatched): (Vec<_>, Vec<_>) = self.joints().partition(|(node, _)| drivers[node.get()].is_some());
        for (node, at) in unmatched.into_iter().chain(matched) {
            match drivers[node.get()] {
                Some(driver) => painter.circle(at, 4.0, color(driver), (1.0, theme::WELL)),
                None => painter.circle(at, 2.5, theme::WELL, (1.0, theme::DIM)),
            };
            let name = || format!("{title} joint {}", printable(self.hierarchy[node].name()));
            let spot = ui.interact(Rect::from_center_size(at, Vec2::ZERO), self.response.id.with(node), Sense::hover());
            spot.widget_info(|| WidgetInfo::labeled(Role::Image, true, name()));
        }
        let font = TextStyle::Small.resolve(ui.style());
        painter.text(rect.center_top() + vec2(0.0, 5.0), Align2::CENTER_TOP, title, font, theme::DIM);
    }
}
