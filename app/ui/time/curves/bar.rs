//! The bar under the curves: the joint's name, the channel toggles, and the picked keys' value and tangents.

use egui::{Align, Button, RichText, Ui, vec2};
use sinew_engine::edit::channels::Channel;

use super::{CurvePanel, draw};
use crate::compose::short_names;
use crate::document::{Action, CurveAction, KeyChange, first_key};
use crate::ui::widgets::{self, elide, number_field};
use crate::ui::{Cx, theme};

impl CurvePanel {
    pub fn bar(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let scene = &cx.bench.scene;
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let name = short_names(scene.character().hierarchy())(scene.node());
            widgets::cell(ui, 124.0, Align::Min, RichText::new(elide(&name, 18)).color(theme::ACCENT))
                .on_hover_text(name);
            self.toggles(ui, cx);
            ui.add_space(10.0);
            self.picked(ui, cx);
            ui.add_space(10.0);
            if ui
                .add_enabled(self.is_zoomed, Button::new("Fit"))
                .on_hover_text("Fit the value axis to the curves")
                .clicked()
            {
                self.is_zoomed = false;
            }
        });
    }

    fn toggles(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let before = self.shown;
        for channel in Channel::ALL {
            if channel.axis() == 0 {
                ui.add_space(6.0);
                ui.weak(["rotation", "translation", "scale"][channel.group()]);
            }
            let is_shown = self.shown[channel as usize];
            let text =
                RichText::new(["X", "Y", "Z"][channel.axis()]).color(if is_shown { theme::WELL } else { theme::DIM });
            let button = Button::new(text).min_size(vec2(21.0, theme::ROW)).selected(is_shown);
            let response = ui.add(if is_shown { button.fill(draw::color(channel)) } else { button });
            let tip = format!("Show {channel}. Ctrl-click shows it alone.");
            if response.accessible_name(format!("Show {channel}")).on_hover_text(tip).clicked() {
                if ui.input(|input| input.modifiers.command) {
                    self.shown = [false; 9];
                }
                self.shown[channel as usize] ^= true;
            }
        }
        // Commands must not act on keys that cannot be seen.
        let mut keys = cx.bench.scene.selection.channel_keys.clone();
        if keys.extract_if(.., |&channel, _| !self.shown[channel as usize]).count() > 0 {
            cx.send(Action::Curve(CurveAction::Pick(keys)));
        }
        self.is_zoomed &= self.shown == before;
    }

    fn picked(&self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (node, keys) = (cx.bench.scene.node(), &cx.bench.scene.selection.channel_keys);
        let first = first_key(keys).and_then(|(channel, time)| {
            let curve = self.curves.get(channel as usize)?;
            Some((channel, curve.keys()[curve.key_at(time)?].value))
        });
        let action = |change| {
            Action::Curve(CurveAction::Change { node, curves: self.curves.clone(), keys: keys.clone(), change })
        };
        ui.add_enabled_ui(first.is_some(), |ui| {
            let (channel, mut value) = first.unwrap_or((Channel::RotationX, 0.0));
            ui.weak("value");
            if number_field(ui, "Key value", 76.0, if channel.group() == 0 { 0.3 } else { 0.005 }, &mut value).changed()
            {
                cx.send(action(KeyChange::Value(value)));
            }
            ui.add_space(6.0);
            ui.weak("tangents");
            cx.tool(ui, Button::new("Auto"), "Automatic tangents", action(KeyChange::AutoTangents));
            cx.tool(ui, Button::new("Flat"), "Flat tangents", action(KeyChange::Slopes([Some(0.0); 2])));
        });
    }
}
