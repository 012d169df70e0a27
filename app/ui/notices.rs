//! Errors, warnings and progress, at the bottom of the viewport.

use egui::{Align2, Area, Button, Id, Label, ProgressBar, Rect, ScrollArea, Ui, vec2};

use super::{Cx, theme};
use crate::document::{Action, Severity};

pub(super) fn show(ui: &Ui, cx: &mut Cx<'_>, viewport: Rect) {
    let bench = cx.bench;
    if bench.notices.all().is_empty() && bench.jobs.running().is_empty() {
        return;
    }
    let width = (viewport.width() - 40.0).clamp(100.0, 640.0);
    let area = Area::new(Id::unique("notices"))
        .pivot(Align2::LEFT_BOTTOM)
        .fixed_pos(viewport.left_bottom() + vec2(10.0, -10.0));
    area.default_width(width).show(ui, |ui| {
        ui.set_max_width(width);
        for (index, notice) in bench.notices.all().iter().enumerate() {
            let color = match notice.severity {
                Severity::Done => theme::GOOD,
                Severity::Warning => theme::ACCENT,
                Severity::Error => theme::BAD,
            };
            theme::card(color).show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    cx.tool(ui, Button::new("×").frame_when_inactive(false), "Dismiss", Action::Dismiss(index));
                    ScrollArea::vertical().id_salt(index).min_scrolled_height(110.0).max_height(110.0).show(ui, |ui| {
                        ui.add(Label::new(&notice.text).wrap().selectable(true));
                    });
                });
            });
        }
        for (index, job) in bench.jobs.running().iter().enumerate() {
            let share = (job.progress)();
            theme::card(theme::RULE).show(ui, |ui| {
                ui.horizontal(|ui| {
                    if let Some(share) = share {
                        ui.add(ProgressBar::new(share).desired_width(160.0).desired_height(8.0))
                            .accessible_name("Progress");
                    }
                    cx.tool(ui, Button::new("Cancel"), "Cancel", Action::CancelJob(index));
                    ui.add(Label::new(&job.name).truncate());
                });
            });
        }
    });
}
