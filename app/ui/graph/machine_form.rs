//! The forms for a state machine, one of its states and one of its transitions.

use egui::{Button, Ui};
use sinew_engine::formats::printable;
use sinew_engine::graph::{Condition, Fade, Machine, StateTransition, Test};

use super::Subject;
use super::fields::{self, ANY, Names, SECONDS};
use crate::document::{graph_names, graph_parts as parts};
use crate::ui::{theme, widgets};

pub const ANY_STATE: &str = "any state";

pub(super) fn machine(ui: &mut Ui, machine: &mut Machine, own: &str, names: &Names, subject: &mut Subject) {
    if ui.button("Add a state").clicked() {
        let other = machine.states.first().map(|state| &state.node).or(names.nodes.iter().find(|name| *name != own));
        parts::add_state(machine, other.cloned().unwrap_or_default());
        *subject = Subject::State(machine.states.len() - 1);
    }
    transitions(ui, machine, |_| true, subject);
}

pub(super) fn state(ui: &mut Ui, machine: &mut Machine, index: usize, names: &Names, subject: &mut Subject) {
    widgets::section(ui, "State");
    let (states, old) = (state_names(machine), machine.states[index].name.clone());
    if let Some(new) = fields::row(ui, "Name", |ui| fields::new_name(ui, "State name", &old, &states)) {
        return graph_names::rename_state(machine, &old, &new);
    }
    fields::name(ui, "Plays", &mut machine.states[index].node, &names.nodes);
    let targets = states.iter().map(|name| (name, printable(name)));
    let add =
        |ui: &mut Ui| widgets::choice(ui, "Add a transition", ui.available_width(), "Add a transition to…", targets);
    if let Some(to) = fields::row(ui, "", add) {
        parts::add_transition(machine, Some(old.clone()), to.clone());
        *subject = Subject::Transition(machine.transitions.len() - 1);
    }
    transitions(ui, machine, |way| way.to == old || way.from.as_ref() == Some(&old), subject);
    ui.separator();
    ui.horizontal(|ui| {
        if ui.add_enabled(index > 0, Button::new("Start here")).clicked() {
            machine.states[..=index].rotate_right(1);
            *subject = Subject::State(0);
        }
        if ui.button("Remove the state").clicked() {
            parts::remove_state(machine, index);
            *subject = Subject::Node;
        }
    });
}

pub(super) fn transition(ui: &mut Ui, machine: &mut Machine, index: usize, names: &Names, subject: &mut Subject) {
    widgets::section(ui, "Transition");
    let (states, way) = (state_names(machine), &mut machine.transitions[index]);
    fields::optional_name(ui, ["From", ANY_STATE], &mut way.from, &states);
    fields::name(ui, "To", &mut way.to, &states);
    fields::row(ui, "Fade", |ui| fade(ui, &mut way.fade));
    let labels = ["Exit time", "How much of its clip the state must have played, where 1 is all of it"];
    fields::optional(ui, labels, &mut way.exit_time, 1.0, |ui, time| {
        fields::number(ui, "Share played", time, 0.0..=100.0)
    });
    fields::row(ui, "Priority", |ui| {
        ui.add(widgets::steady(&mut way.priority, widgets::whole).speed(0.05)).accessible_name("Priority");
        ui.checkbox(&mut way.uninterruptible, "Uninterruptible");
    });
    widgets::section(ui, "Conditions");
    fields::each(ui, &mut way.conditions, |ui, number, own| {
        ui.horizontal(|ui| condition(ui, number, own, names)).inner
    });
    let first = names.parameters.first();
    let add =
        ui.add_enabled(first.is_some(), Button::new("Add a condition")).on_disabled_hover_text("Add a parameter first");
    way.conditions.extend(first.filter(|_| add.clicked()).map(|name| Condition::new(name, Test::Set)));
    ui.separator();
    if ui.button("Remove the transition").clicked() {
        machine.transitions.remove(index);
        *subject = Subject::Node;
    }
}

fn fade(ui: &mut Ui, fade: &mut Fade) {
    let (Fade::Cross(mut seconds) | Fade::Inertialize(mut seconds)) = *fade else { return };
    let mut inertializes = matches!(fade, Fade::Inertialize(_));
    fields::number(ui, "Fade seconds", &mut seconds, SECONDS);
    widgets::option(ui, &mut inertializes, false, "Cross-fade");
    widgets::option(ui, &mut inertializes, true, "Inertialize");
    *fade = if inertializes { Fade::Inertialize(seconds) } else { Fade::Cross(seconds) };
}

/// Returns whether to remove it.
fn condition(ui: &mut Ui, number: usize, condition: &mut Condition, names: &Names) -> bool {
    fields::list(ui, &format!("Condition {number}"), 120.0, &mut condition.parameter, &names.parameters);
    let (symbol, limit) = spelled(condition.test);
    let at = limit.unwrap_or(0.0);
    let all = [
        Test::Set,
        Test::NotSet,
        Test::Above(at),
        Test::AtLeast(at),
        Test::Below(at),
        Test::AtMost(at),
        Test::Equal(at),
    ];
    let picked = widgets::choice(
        ui,
        &format!("Test {number}"),
        86.0,
        symbol,
        all.map(|test| (test, spelled(test).0.to_owned())),
    );
    condition.test = picked.unwrap_or(condition.test);
    if let Test::Above(limit) | Test::AtLeast(limit) | Test::Below(limit) | Test::AtMost(limit) | Test::Equal(limit) =
        &mut condition.test
    {
        fields::number(ui, &format!("Limit {number}"), limit, ANY);
    }
    fields::remove_button(ui, &format!("Remove condition {number}"))
}

fn spelled(test: Test) -> (&'static str, Option<f32>) {
    match test {
        Test::Above(limit) => (">", Some(limit)),
        Test::AtLeast(limit) => (">=", Some(limit)),
        Test::Below(limit) => ("<", Some(limit)),
        Test::AtMost(limit) => ("<=", Some(limit)),
        Test::Equal(limit) => ("==", Some(limit)),
        Test::NotSet => ("is not set", None),
        _ => ("is set", None),
    }
}

pub fn title(way: &StateTransition) -> String {
    printable(&format!("{} to {}", way.from.as_deref().unwrap_or(ANY_STATE), way.to))
}

/// When it is taken, in a few words.
pub fn when(way: &StateTransition) -> String {
    let conditions = way.conditions.iter().map(|condition| match spelled(condition.test) {
        (symbol, Some(limit)) => format!("{} {symbol} {limit}", condition.parameter),
        (words, None) => format!("{} {words}", condition.parameter),
    });
    printable(
        &Vec::from_iter(way.exit_time.map(|time| format!("after {time}")).into_iter().chain(conditions)).join(", "),
    )
}

fn transitions(ui: &mut Ui, machine: &Machine, is_listed: impl Fn(&StateTransition) -> bool, subject: &mut Subject) {
    widgets::section(ui, "Transitions");
    for (index, way) in machine.transitions.iter().enumerate().filter(|(_, way)| is_listed(way)) {
        let detail = egui::RichText::new(widgets::elide(&when(way), 28)).small().weak();
        let button = Button::new((widgets::elide(&title(way), 24), egui::Atom::grow(), detail)).truncate();
        if ui.add_sized([ui.available_width(), theme::ROW], button).accessible_name(title(way)).clicked() {
            *subject = Subject::Transition(index);
        }
    }
}

fn state_names(machine: &Machine) -> Vec<String> {
    machine.states.iter().map(|state| state.name.clone()).collect()
}
