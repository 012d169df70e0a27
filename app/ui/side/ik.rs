//! The side panel for inverse kinematics.

use std::mem::discriminant;

use egui::{Atom, Button, Slider, Ui};
use egui_plot::{Legend, Line, Plot};
use glam::Vec3;
use sinew_engine::ik::Solver;

use crate::compose::short_names;
use crate::document::{Action, IkAction, IkChain};
use crate::ui::widgets::{self, choice, row};
use crate::ui::{Cx, theme};

const NAME_WIDTH: f32 = 66.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let scene = &cx.bench.scene;
    let (chains, hierarchy) = (&scene.selected().chains, scene.character().hierarchy());
    let name = short_names(hierarchy);
    widgets::title(ui, "Chains");
    widgets::hint(
        ui,
        "Click a leaf, such as a fingertip, and its chain turns red. Shift-click a joint to start it there. Drag the target, or nudge it with X, Y and Z.",
    );
    for (place, chain) in chains.iter().enumerate() {
        ui.horizontal(|ui| {
            let text = format!("{} to {}", name(chain.path.start()), name(chain.path.end()));
            let row = Button::selectable(place + 1 == chains.len(), (text.as_str(), Atom::grow())).truncate();
            if ui.add_sized([ui.available_width() - 28.0, theme::ROW], row).clicked() {
                cx.send(Action::Ik(IkAction::Limb(chain.path.end())));
            }
            cx.tool(
                ui,
                Button::new("×").frame_when_inactive(false),
                &format!("Remove {text}"),
                Action::Ik(IkAction::Remove(place)),
            );
        });
    }
    ui.add_enabled_ui(hierarchy[scene.node()].parent().is_some(), |ui| {
        let text = format!("Chain to {}", name(scene.node()));
        cx.tool(ui, Button::new(&text).truncate(), &text, Action::Ik(IkAction::Limb(scene.node())));
    });
    let Some(chain) = chains.last() else { return };
    ui.separator();
    ends(ui, cx, chain);
    settings(ui, cx, chain);
    if chain.settings.look_at.is_none() {
        convergence(ui, cx, chain);
    }
    cx.tool(ui, Button::new("Key this pose"), "Key the solved pose, and drop the chains", Action::KeyIk);
}

fn ends(ui: &mut Ui, cx: &mut Cx<'_>, chain: &IkChain) {
    let scene = &cx.bench.scene;
    let (hierarchy, text) = (scene.character().hierarchy(), short_names(scene.character().hierarchy()));
    let old = [chain.path.start(), chain.path.end()];
    let mut new = old;
    for (name, node) in ["Start", "End"].into_iter().zip(&mut new) {
        let label = format!("Chain {}", name.to_lowercase());
        let nodes = hierarchy.depth_first().map(|node| (node, text(node)));
        *node = row(ui, NAME_WIDTH, name, |ui| choice(ui, &label, 234.0, &text(*node), nodes)).unwrap_or(*node);
    }
    if new != old {
        cx.send(Action::Ik(IkAction::Between(new[0], new[1])));
    }
    if let Some(target) = point(ui, cx, "Target", chain.target) {
        cx.send(Action::Ik(IkAction::Target(target)));
    }
}

/// Three fields for a point in model space.
fn point(ui: &mut Ui, cx: &Cx<'_>, name: &str, mut point: Vec3) -> Option<Vec3> {
    let speed = cx.bench.scene.model_size(cx.bench.scene.selected()) / 400.0;
    let field =
        |ui: &mut Ui, axis, value| widgets::number_field(ui, &format!("{name} {axis}"), 74.0, speed, value).changed();
    let changed = row(ui, NAME_WIDTH, name, |ui| {
        ["x", "y", "z"].into_iter().zip(point.as_mut()).fold(false, |any, (axis, value)| field(ui, axis, value) | any)
    });
    changed.then_some(point)
}

fn settings(ui: &mut Ui, cx: &mut Cx<'_>, chain: &IkChain) {
    let mut settings = chain.settings;
    let looks = settings.look_at.is_some();
    row(ui, NAME_WIDTH, "Solver", |ui| {
        let scene = &cx.bench.scene;
        let middle = chain.path.joints().nth(1).filter(|_| chain.path.joints().len() == 2);
        let ahead = scene.character().space.forward.value().vector() * scene.model_size(scene.selected());
        let pole = middle.map(|middle| scene.selected().pose.object()[middle.get()].translation() + ahead);
        ui.spacing_mut().item_spacing.x = 4.0;
        for (text, solver) in [("CCD", Solver::Ccd), ("FABRIK", Solver::Fabrik), ("Two-bone", Solver::TwoBone { pole })]
        {
            let button = Button::new(text).selected(!looks && discriminant(&settings.solver) == discriminant(&solver));
            let response = match solver {
                Solver::TwoBone { .. } => ui.add_enabled(pole.is_some(), button),
                _ => ui.add(button).accessible_name(format!("Solve by {text}")),
            };
            if response.on_disabled_hover_text("It needs a chain of two bones, apart from twist bones").clicked() {
                (settings.solver, settings.look_at) = (solver, None);
            }
        }
        let tip = "Turn the end to face the target, upright. Each joint of the chain takes a share";
        cx.explained(ui, Button::new("Look at").selected(looks), "Look at", tip, Action::Ik(IkAction::LookAt));
    });
    if let Some(up) = settings.look_at.as_mut().and_then(|aim| aim.up.as_mut()) {
        up.toward = point(ui, cx, "Up", up.toward).unwrap_or(up.toward);
    } else if let Solver::TwoBone { pole: Some(pole) } = &mut settings.solver {
        *pole = point(ui, cx, "Pole", *pole).unwrap_or(*pole);
    } else {
        row(ui, NAME_WIDTH, "Iterations", |ui| {
            ui.add(widgets::steady(&mut settings.iterations, widgets::whole).range(1..=500).speed(0.2))
                .accessible_name("Most iterations")
        });
    }
    row(ui, NAME_WIDTH, "Weight", |ui| {
        ui.add(Slider::new(&mut settings.weight, 0.0..=1.0).fixed_decimals(2).show_value(false))
            .accessible_name("Chain weight")
    });
    if !looks {
        ui.checkbox(&mut settings.holds_end, "Hold the end's orientation").on_hover_text("A flat foot stays flat");
    }
    ui.checkbox(&mut settings.orbits, "The target orbits");
    if settings != chain.settings {
        cx.send(Action::Ik(IkAction::Tune(settings)));
    }
}

fn convergence(ui: &mut Ui, cx: &Cx<'_>, chain: &IkChain) {
    widgets::section(ui, "Error after each iteration");
    let scene = &cx.bench.scene;
    let (Some(outcome), Ok(errors)) = (chain.outcome, scene.selected().convergence(scene.asset_of(scene.selected())))
    else {
        return;
    };
    let verdict = if outcome.reached { "reached" } else { "not reached" };
    ui.monospace(format!("error {:9.3e}, {:3} iterations, {verdict}", outcome.error, outcome.iterations));
    let size = f64::from(scene.model_size(scene.selected()));
    let (floor, ceiling) = ((size * 1e-7).log10().floor(), size.log10().ceil());
    let plot = Plot::new("convergence")
        .height(170.0)
        .legend(Legend::default())
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false);
    let plot = plot.allow_boxed_zoom(false).show_x(false).show_y(false).y_axis_min_width(32.0);
    let plot = plot.include_x(0.0).include_x(chain.settings.iterations).include_y(floor).include_y(ceiling);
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
