//! The side panel for inverse kinematics.

use egui::{Atom, Button, Slider, Ui};
use egui_plot::{Legend, Line, Plot};
use glam::Vec3;
use sinew_engine::ik::Solver;

use crate::compose::short_names;
use crate::document::{Action, Reach, ReachAction};
use crate::ui::widgets::{self, choice, row};
use crate::ui::{Cx, theme};

const NAME_WIDTH: f32 = 66.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (reaches, hierarchy) = (&scene.selected().reaches, scene.character().hierarchy());
    let name = short_names(hierarchy);
    widgets::title(ui, "Chains");
    widgets::hint(
        ui,
        "Click a leaf, such as a fingertip, and its chain turns red. Shift-click a joint to start it there. Drag the target, or nudge it with X, Y and Z.",
    );
    for (place, reach) in reaches.iter().enumerate() {
        ui.horizontal(|ui| {
            let text = format!("{} to {}", name(reach.chain.start()), name(reach.chain.end()));
            let row = Button::selectable(place + 1 == reaches.len(), (text.as_str(), Atom::grow())).truncate();
            if ui.add_sized([ui.available_width() - 28.0, theme::ROW], row).clicked() {
                cx.send(Action::Reach(ReachAction::Limb(reach.chain.end())));
            }
            cx.tool(
                ui,
                Button::new("×").frame_when_inactive(false),
                &format!("Remove {text}"),
                Action::Reach(ReachAction::Remove(place)),
            );
        });
    }
    ui.add_enabled_ui(hierarchy[scene.node()].parent().is_some(), |ui| {
        let text = format!("Chain to {}", name(scene.node()));
        cx.tool(ui, Button::new(&text).truncate(), &text, Action::Reach(ReachAction::Limb(scene.node())));
    });
    let Some(reach) = reaches.last() else { return };
    ui.separator();
    ends(ui, cx, reach);
    tuning(ui, cx, reach);
    convergence(ui, cx, reach);
    cx.tool(
        ui,
        Button::new("Key this pose"),
        "Key the solved pose, and drop the chains",
        Action::Reach(ReachAction::Key),
    );
}

fn ends(ui: &mut Ui, cx: &mut Cx<'_>, reach: &Reach) {
    let scene = &cx.bench.scene;
    let (hierarchy, text) = (scene.character().hierarchy(), short_names(scene.character().hierarchy()));
    let old = [reach.chain.start(), reach.chain.end()];
    let mut new = old;
    for (name, node) in ["Start", "End"].into_iter().zip(&mut new) {
        let label = format!("Chain {}", name.to_lowercase());
        let nodes = hierarchy.depth_first().map(|node| (node, text(node)));
        *node = row(ui, NAME_WIDTH, name, |ui| choice(ui, &label, 234.0, &text(*node), nodes)).unwrap_or(*node);
    }
    if new != old {
        cx.send(Action::Reach(ReachAction::Between(new[0], new[1])));
    }
    if let Some(target) = point(ui, cx, "Target", reach.target) {
        cx.send(Action::Reach(ReachAction::Target(target)));
    }
}

/// Three fields for a point in object space.
fn point(ui: &mut Ui, cx: &Cx<'_>, name: &str, mut point: Vec3) -> Option<Vec3> {
    let speed = cx.bench.scene.object_size(cx.bench.scene.selected()) / 400.0;
    let field =
        |ui: &mut Ui, axis, value| widgets::number_field(ui, &format!("{name} {axis}"), 74.0, speed, value).changed();
    let changed = row(ui, NAME_WIDTH, name, |ui| {
        ["x", "y", "z"].into_iter().zip(point.as_mut()).fold(false, |any, (axis, value)| field(ui, axis, value) | any)
    });
    changed.then_some(point)
}

fn tuning(ui: &mut Ui, cx: &mut Cx<'_>, reach: &Reach) {
    let mut tuning = reach.tuning;
    row(ui, NAME_WIDTH, "Solver", |ui| {
        widgets::option(ui, &mut tuning.solver, Solver::Ccd, "CCD").accessible_name("Solve by CCD");
        widgets::option(ui, &mut tuning.solver, Solver::Fabrik, "FABRIK").accessible_name("Solve by FABRIK");
        let two_bone = Button::new("Two-bone").selected(matches!(tuning.solver, Solver::TwoBone { .. }));
        if ui
            .add_enabled(reach.chain.joints().len() == 2, two_bone)
            .on_disabled_hover_text("It needs a chain of two bones")
            .clicked()
        {
            let middle = cx.bench.scene.selected().pose.object()[reach.chain.nodes()[1].get()].translation();
            let ahead = cx.bench.scene.character().space.forward.value().vector()
                * cx.bench.scene.object_size(cx.bench.scene.selected());
            tuning.solver = Solver::TwoBone { pole: Some(middle + ahead) };
        }
    });
    if let Solver::TwoBone { pole: Some(pole) } = &mut tuning.solver {
        *pole = point(ui, cx, "Pole", *pole).unwrap_or(*pole);
    } else {
        row(ui, NAME_WIDTH, "Iterations", |ui| {
            ui.add(widgets::steady(&mut tuning.iterations, widgets::whole).range(1..=500).speed(0.2))
                .accessible_name("Most iterations")
        });
    }
    row(ui, NAME_WIDTH, "Weight", |ui| {
        ui.add(Slider::new(&mut tuning.weight, 0.0..=1.0).fixed_decimals(2).show_value(false))
            .accessible_name("Chain weight")
    });
    ui.checkbox(&mut tuning.circles, "The target circles");
    if tuning != reach.tuning {
        cx.send(Action::Reach(ReachAction::Tune(tuning)));
    }
}

fn convergence(ui: &mut Ui, cx: &Cx<'_>, reach: &Reach) {
    widgets::section(ui, "Error after each iteration");
    let scene = &cx.bench.scene;
    let (Some(outcome), Ok(errors)) = (reach.outcome, scene.selected().convergence(&scene.character().pool)) else {
        return;
    };
    let verdict = if outcome.reached { "reached" } else { "not reached" };
    ui.monospace(format!("error {:9.3e}, {:3} iterations, {verdict}", outcome.error, outcome.iterations));
    let size = f64::from(scene.object_size(scene.selected()));
    let (floor, ceiling) = ((size * 1e-7).log10().floor(), size.log10().ceil());
    let plot = Plot::new("convergence")
        .height(170.0)
        .legend(Legend::default())
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false);
    let plot = plot.allow_boxed_zoom(false).show_x(false).show_y(false).y_axis_min_width(32.0);
    let plot = plot.include_x(0.0).include_x(reach.tuning.iterations).include_y(floor).include_y(ceiling);
    let power = |mark: egui_plot::GridMark, _: &_| {
        if mark.value.fract() == 0.0 { format!("1e{}", mark.value) } else { String::new() }
    };
    plot.y_axis_formatter(power).y_grid_spacer(egui_plot::uniform_grid_spacer(|_| [1.0, 2.0, 4.0])).show(ui, |plot| {
        for ((name, color), errors) in [("CCD", theme::ACCENT), ("FABRIK", theme::GOOD)].into_iter().zip(errors) {
            let points = (0..).zip(errors).map(|(step, error)| [f64::from(step), f64::from(error).log10().max(floor)]);
            plot.line(Line::new(name, points.collect::<Vec<_>>()).color(color).width(2.0));
        }
    });
}
