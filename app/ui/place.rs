//! The selected actor's place, and the joint that it is attached to.

use egui::{Button, Ui};

use super::widgets::{self, row, steady};
use super::{Cx, theme};
use crate::compose::short_names;
use crate::document::{Action, Attachment, Place, StageAction, Tool};

const NAME_WIDTH: f32 = 50.0;
const UNATTACHED: &str = "nothing";

/// `tool` is that of the handle in the viewport.
pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>, tool: Tool) {
    let (scene, actor) = (&cx.bench.scene, cx.bench.scene.selected());
    ui.separator();
    ui.spacing_mut().item_spacing.x = 3.0;
    if scene.stage.instances().count() > 1 {
        holder(ui, cx);
    }
    if let Some(attachment) = actor.attachment {
        joint(ui, cx, attachment);
    }
    let mut place = actor.current_place();
    let (title, speed) = if actor.attachment.is_some() { ("offset", 0.002) } else { ("position", 0.01) };
    let metres = ["x", "y", "z"].map(|axis| (format!("Place {axis}"), format!("Metres along {axis}")));
    numbers(ui, title, &mut place.position, metres, speed, widgets::hundredths);
    let degrees = [("Pitch", "x"), ("Heading", "y"), ("Roll", "z")]
        .map(|(name, axis)| (name.to_owned(), format!("{name}: degrees about {axis}")));
    numbers(ui, "rotation", &mut place.rotation, degrees, 0.5, |value| widgets::whole(value.round() + 0.0));
    if actor.attachment.is_some() {
        size(ui, &mut place, scene.asset_of(actor).fit.own_size);
    }
    if place != actor.current_place() {
        cx.send(Action::Stage(StageAction::Place(place)));
    }
    row(ui, NAME_WIDTH, "handle", |ui| {
        for (option, text) in [(Tool::Move, "Move"), (Tool::Rotate, "Turn")] {
            let button = Button::new(text).selected(tool == option);
            cx.tool(ui, button, &format!("{text} the actor"), Action::Placing(Some(option)));
        }
        if actor.attachment.is_none() {
            let tip = "Put the actors back in a row";
            cx.explained(ui, Button::new("Line up"), "Line up", tip, Action::Stage(StageAction::LineUp));
        }
    });
}

fn holder(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (scene, stage) = (&cx.bench.scene, &cx.bench.scene.stage);
    let current = scene.selected().attachment.map(|to| to.holder);
    let others = stage.instances().filter(|&(key, _)| stage.holders(key).all(|holder| holder != scene.selected_key()));
    let options =
        [(None, UNATTACHED.to_owned())].into_iter().chain(others.map(|(key, it)| (Some(key), it.name.clone())));
    let name = current.map_or(UNATTACHED, |key| &stage[key].name);
    let picked =
        row(ui, NAME_WIDTH, "held by", |ui| widgets::choice(ui, "Held by", ui.available_width(), name, options));
    cx.actions.extend(picked.filter(|&picked| picked != current).map(StageAction::Holder).map(Action::Stage));
}

fn joint(ui: &mut Ui, cx: &mut Cx<'_>, attachment: Attachment) {
    let hierarchy = cx.bench.scene.stage[attachment.holder].pose.hierarchy();
    let name = short_names(hierarchy);
    let options = hierarchy.depth_first().map(|node| (node, name(node)));
    let picked = row(ui, NAME_WIDTH, "joint", |ui| {
        widgets::choice(ui, "Holding joint", ui.available_width(), &name(attachment.joint), options)
    });
    cx.actions.extend(picked.map(StageAction::Joint).map(Action::Stage));
}

/// Each field has a name and a tooltip.
fn numbers(
    ui: &mut Ui,
    title: &str,
    values: &mut [f32; 3],
    fields: [(String, String); 3],
    speed: f64,
    format: fn(f64) -> String,
) {
    row(ui, NAME_WIDTH, title, |ui| {
        let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).floor();
        ui.spacing_mut().interact_size.x = width;
        ui.spacing_mut().button_padding.x = 2.0;
        for (value, (name, tip)) in values.iter_mut().zip(fields) {
            ui.add_sized([width, theme::ROW], steady(value, format).speed(speed))
                .accessible_name(name)
                .on_hover_text(tip);
        }
    });
}

/// A file's unit may be a wrong guess, so the length is shown, and can be typed.
fn size(ui: &mut Ui, place: &mut Place, own: f32) {
    row(ui, NAME_WIDTH, "length", |ui| {
        let mut metres = place.scale * own;
        let field = ui.add(steady(&mut metres, widgets::hundredths).speed(0.005).suffix(" m"));
        if field.accessible_name("Prop length").on_hover_text("The prop's longest side").changed() {
            place.scale = (metres / own).clamp(0.0, f32::MAX);
        }
        ui.weak(if place.scale == 1.0 { "its own size".to_owned() } else { format!("× {:.2}", place.scale) });
    });
}
