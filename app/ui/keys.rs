//! One table of keys drives the input, the list on screen, the tooltips and the manual.

use std::sync::LazyLock;

use egui::{Align, Event, Key, Modifiers, RichText, Ui};
use glam::{Vec2, Vec3};
use sinew_engine::Direction;

use super::{Cx, theme, widgets};
use crate::document::{
    Action, FileAction, IkAction, Opening, PathRequest, Playback, PoseAction, Select, TimelineAction, Toggle,
    ViewAction, Viewpoint, Workspace,
};

pub(super) struct Row {
    pub what: &'static str,
    pub keys: Vec<(Modifiers, Key, Action)>,
}

fn row<const N: usize>(what: &'static str, keys: [(Modifiers, Key, Action); N]) -> Row {
    Row { what, keys: keys.into() }
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;

/// The keys that are listed beside the inspector.
pub(super) fn listed() -> Vec<Row> {
    use Action::{Playback as Play, Select as Pick, View};
    // The letter steps forward, and with Shift back.
    let ring = |what, key, action: fn(isize) -> Action| row(what, [(PLAIN, key, action(1)), (SHIFT, key, action(-1))]);
    let one = |what, key, action| row(what, [(PLAIN, key, action)]);
    let two = |what, [a, b]: [Key; 2], [x, y]: [Action; 2]| row(what, [(PLAIN, a, x), (PLAIN, b, y)]);
    vec![
        ring("next state", Key::T, |step| Pick(Select::NextInstance(step))),
        two("node", [Key::ArrowUp, Key::ArrowDown], [-1, 1].map(|step| Pick(Select::NextNode(step)))),
        ring("next key pose", Key::P, Action::FlipPose),
        one("local axes", Key::A, View(ViewAction::Toggle(Toggle::Axes))),
        one("joint names", Key::N, View(ViewAction::Toggle(Toggle::Names))),
        row(
            "frame all",
            [(PLAIN, Key::F, View(ViewAction::FrameAll)), (SHIFT, Key::F, View(ViewAction::FrameSelected))],
        ),
        one("follow joint", Key::G, View(ViewAction::Follow)),
        ring("next controller", Key::V, |step| Pick(Select::NextController(step))),
        one("play, pause", Key::Space, Play(Playback::PlayPause)),
        two("first, last", [Key::Home, Key::End], [Playback::FirstFrame, Playback::LastFrame].map(Play)),
        two(
            "step",
            [Key::ArrowLeft, Key::ArrowRight],
            [Direction::Reverse, Direction::Forward].map(|way| Play(Playback::Step(way))),
        ),
        ring("next clip", Key::C, |step| Play(Playback::NextClip(step))),
        one("direction", Key::D, Play(Playback::FlipDirection)),
        one("slow motion", Key::S, Play(Playback::SlowMotion)),
        one("end action", Key::E, Play(Playback::NextEndAction)),
        one("interpolation", Key::U, Play(Playback::NextInterpolation)),
    ]
}

/// The keys that the menus and tooltips show.
pub(super) fn others() -> Vec<Row> {
    let open = |opening| Action::ask(PathRequest::Open(opening));
    let toggle = |what, key, toggle| row(what, [(PLAIN, key, Action::View(ViewAction::Toggle(toggle)))]);
    let workspaces = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6].into_iter().zip(Workspace::ALL);
    let nudge = |what, key, axis: Vec3| {
        row(what, [(PLAIN, key, Action::Ik(IkAction::Nudge(axis))), (SHIFT, key, Action::Ik(IkAction::Nudge(-axis)))])
    };
    vec![
        Row {
            what: "Inspect, Animate, IK, Rig, Export, Graph",
            keys: workspaces.map(|(key, place)| (PLAIN, key, Action::Workspace(place))).collect(),
        },
        row("next posing tool", [(PLAIN, Key::R, Action::NextTool(1)), (SHIFT, Key::R, Action::NextTool(-1))]),
        row("key the pose", [Key::I, Key::K].map(|key| (PLAIN, key, Action::Pose(PoseAction::Key)))),
        row(
            "key before or after",
            [(Key::ArrowLeft, Direction::Reverse), (Key::ArrowRight, Direction::Forward)]
                .map(|(key, way)| (SHIFT, key, Action::Timeline(TimelineAction::StepKey(way)))),
        ),
        row("delete keys", [(PLAIN, Key::Delete, Action::Timeline(TimelineAction::Delete))]),
        nudge("nudge the IK target along x", Key::X, Vec3::X),
        nudge("nudge it along y", Key::Y, Vec3::Y),
        nudge("nudge it along z", Key::Z, Vec3::Z),
        toggle("mesh", Key::M, Toggle::Mesh),
        toggle("skeleton through the mesh", Key::B, Toggle::Skeleton),
        toggle("joints through the mesh", Key::J, Toggle::Joints),
        toggle("wireframe", Key::W, Toggle::Wireframe),
        toggle("dual quaternions", Key::Q, Toggle::DualQuaternions),
        row("open", [(CTRL, Key::O, open(Opening::Instead)), (CTRL | SHIFT, Key::O, open(Opening::Beside))]),
        row("save", [(CTRL, Key::S, Action::File(FileAction::Save))]),
        row("undo", [(CTRL, Key::Z, Action::Undo)]),
        row("redo", [(CTRL | SHIFT, Key::Z, Action::Redo), (CTRL, Key::Y, Action::Redo)]),
        row("quit", [(CTRL, Key::Q, Action::File(FileAction::Quit))]),
    ]
}

/// The camera's keys, and the weight brush's.
pub(super) fn of_viewport() -> Vec<Row> {
    use ViewAction::{LookFrom, Orbit, Pan, ResetAngle, SwitchProjection, Zoom};
    let plain = |key, action| (PLAIN, key, Action::View(action));
    let axis = |what, key, near: Viewpoint| {
        row(what, [plain(key, LookFrom(near)), (CTRL, key, Action::View(LookFrom(near.opposite())))])
    };
    // The camera goes the arrow's way, which is a drag the other way.
    let arrows = |what, held, action: fn(Vec2) -> ViewAction| {
        let drags = [
            (Key::ArrowLeft, Vec2::X),
            (Key::ArrowRight, -Vec2::X),
            (Key::ArrowUp, Vec2::Y),
            (Key::ArrowDown, -Vec2::Y),
        ];
        row(what, drags.map(|(key, drag)| (held, key, Action::View(action(drag)))))
    };
    vec![
        axis("front view, or back", Key::Num7, Viewpoint::Front),
        axis("left view, or right", Key::Num8, Viewpoint::Left),
        axis("top view, or bottom", Key::Num9, Viewpoint::Top),
        row("three-quarter view, in perspective", [plain(Key::Num0, ResetAngle)]),
        row("perspective or orthographic", [plain(Key::O, SwitchProjection)]),
        arrows("orbit by 15°", Modifiers::ALT, |drag| Orbit(drag * 15_f32.to_radians())),
        arrows("pan", Modifiers::ALT | SHIFT, |drag| Pan(drag * 0.1)),
        row(
            "zoom in",
            [
                plain(Key::Plus, Zoom(1.25)),
                plain(Key::Equals, Zoom(1.25)),
                (SHIFT, Key::Plus, Action::View(Zoom(1.25))),
            ],
        ),
        row("zoom out", [plain(Key::Minus, Zoom(0.8))]),
        row(
            "smaller weight brush, or larger",
            [(PLAIN, Key::OpenBracket, Action::ResizeBrush(-1)), (PLAIN, Key::CloseBracket, Action::ResizeBrush(1))],
        ),
    ]
}

static BINDINGS: LazyLock<Vec<(Modifiers, Key, Action)>> =
    LazyLock::new(|| listed().into_iter().chain(others()).chain(of_viewport()).flat_map(|row| row.keys).collect());

pub(super) fn spell(modifiers: Modifiers, key: Key) -> String {
    let ctrl = if cfg!(target_os = "macos") { "Cmd+" } else { "Ctrl+" };
    let held = [(modifiers.command, ctrl), (modifiers.alt, "Alt+"), (modifiers.shift, "Shift+")];
    held.into_iter().filter_map(|(is_held, name)| is_held.then_some(name)).chain([key.name()]).collect()
}

pub(super) fn shortcut(action: &Action) -> Option<String> {
    BINDINGS.iter().find(|(.., bound)| bound == action).map(|&(modifiers, key, _)| spell(modifiers, key))
}

/// Takes the bound keys out of the input, unless the user is typing.
pub(super) fn read(ui: &Ui, cx: &mut Cx<'_>) {
    if ui.text_edit_focused() {
        return;
    }
    ui.input_mut(|input| {
        input.events.retain(|event| {
            let Event::Key { key, pressed: true, modifiers, .. } = event else { return true };
            let bound = BINDINGS.iter().find(|(wanted, bound, _)| bound == key && modifiers.matches_exact(*wanted));
            bound
                .filter(|(.., action)| suits(action, cx.bench.mode.workspace))
                .map(|(.., action)| cx.send(action.clone()))
                .is_none()
        });
    });
}

/// A stray key must not edit what is not visible.
fn suits(action: &Action, workspace: Workspace) -> bool {
    match action {
        Action::Pose(_) | Action::Timeline(_) | Action::NextTool(_) => workspace == Workspace::Animate,
        // It sets every key, and under Animate they have their own.
        Action::Playback(Playback::NextInterpolation) => workspace != Workspace::Animate,
        Action::ResizeBrush(_) => workspace == Workspace::Rig,
        Action::Ik(_) => workspace == Workspace::Ik,
        _ => true,
    }
}

pub(super) fn show(ui: &mut Ui) {
    widgets::section(ui, "Controls");
    ui.spacing_mut().item_spacing = egui::vec2(6.0, -3.0);
    let rows = listed();
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    for (left, right) in left.iter().zip(right) {
        ui.horizontal(|ui| {
            for (row, key_width) in [(left, 50.0), (right, 72.0)] {
                let plain = row.keys.iter().filter(|(modifiers, ..)| modifiers.is_none());
                let keys: Vec<&str> = plain.map(|(_, key, _)| key.name()).collect();
                widgets::cell(ui, key_width, Align::Max, RichText::new(keys.join(" ")).monospace());
                widgets::cell(ui, 84.0, Align::Min, RichText::new(row.what).small().color(theme::DIM));
            }
        });
    }
    ui.add_space(8.0);
    let mouse = "Shift+key goes back. Drag to orbit, right-drag to pan, scroll to zoom, click a joint to select it.";
    widgets::hint(ui, mouse);
}
