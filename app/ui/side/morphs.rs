//! A slider and a key button for each morph target.

use egui::{Align, Button, RichText, Slider, TextEdit, Ui, vec2};
use sinew_engine::formats::printable;

use crate::document::morphs::{is_same, keyed_weight, morph_weights};
use crate::document::{Action, Driver, MorphAction};
use crate::ui::{Cx, theme, widgets};

/// Past this many targets, the list scrolls and can be searched.
const SHORT_LIST: usize = 8;

#[derive(Default)]
pub(super) struct Morphs {
    search: String,
}

impl Morphs {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (instance, character) = (cx.bench.scene.selected(), cx.bench.scene.character());
        let mut morphs = morph_weights(character);
        if morphs.is_empty() {
            return;
        }
        widgets::section(ui, "Morph targets");
        let moment = instance.clip_time(&character.clips);
        if moment.is_none() {
            widgets::hint(ui, "No clip is shown, so these set the default weights.");
        }
        if morphs.len() > SHORT_LIST {
            let hint = format!("Search {} targets", morphs.len());
            ui.add(TextEdit::singleline(&mut self.search).hint_text(hint).desired_width(f32::INFINITY))
                .accessible_name("Search morph targets");
            let wanted = self.search.to_lowercase();
            morphs.retain(|morph| morph.curve.to_lowercase().contains(&wanted));
        }
        let weights = instance.morph_weights(&character.clips, &morphs);
        let can_key = moment.is_some() || instance.driver == Driver::Controller;
        let height = SHORT_LIST as f32 * (theme::ROW + ui.spacing().item_spacing.y);
        let list = egui::ScrollArea::vertical().id_salt("morphs").max_height(height).min_scrolled_height(height);
        list.show_rows(ui, theme::ROW, morphs.len(), |ui, rows| {
            for (morph, &weight) in morphs[rows.clone()].iter().zip(&weights[rows]) {
                let key = moment.and_then(|moment| keyed_weight(character, &morph.curve, moment));
                let is_keyed = can_key.then(|| key.is_some_and(|key| is_same(key, weight)));
                ui.push_id(&morph.curve, |ui| ui.horizontal(|ui| row(ui, cx, &morph.curve, weight, is_keyed)));
            }
        });
    }
}

/// `is_keyed` is `None` where no key can be set.
fn row(ui: &mut Ui, cx: &mut Cx<'_>, curve: &str, mut weight: f32, is_keyed: Option<bool>) {
    let name = printable(curve);
    widgets::cell(ui, 112.0, Align::Min, RichText::new(widgets::elide(&name, 16)).small()).on_hover_text(&name);
    ui.spacing_mut().slider_width = 100.0;
    // Files use weights outside 0 to 1, and those can be typed.
    let slider = Slider::new(&mut weight, 0.0..=1.0).clamping(egui::SliderClamping::Never).show_value(false);
    let slid = ui.add(slider).accessible_name(&name).changed();
    let number = widgets::steady(&mut weight, widgets::hundredths).speed(0.01);
    if ui.add_sized([44.0, theme::ROW], number).accessible_name(format!("Weight of {name}")).changed() || slid {
        cx.send(Action::Morph(MorphAction::Set(curve.to_owned(), weight)));
    }
    if let Some(is_keyed) = is_keyed {
        let button = Button::new(RichText::new("Key").small()).selected(is_keyed).min_size(vec2(0.0, theme::ROW));
        let tip = if is_keyed { "Remove the key at the playhead" } else { "Key this weight at the playhead" };
        cx.explained(ui, button, &format!("Key {name}"), tip, Action::Morph(MorphAction::ToggleKey(curve.to_owned())));
    }
}
