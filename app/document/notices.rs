//! Messages for the user: results, warnings and errors.

use std::path::Path;

use crate::paths::shown_text;

/// Past this many, the oldest notice is dropped.
const KEPT: usize = 4;
/// Seconds that a success message stays.
const DONE_SECONDS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Done,
    Warning,
    Error,
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub severity: Severity,
    pub text: String,
    /// Warnings and errors stay until they are dismissed.
    pub seconds_left: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn all(&self) -> &[Notice] {
        &self.0
    }

    pub fn push(&mut self, severity: Severity, text: impl ToString) {
        let text = text.to_string().lines().map(shown_text).collect::<Vec<_>>().join("\n");
        self.0.retain(|notice| notice.text != text);
        self.0.push(Notice { severity, text, seconds_left: (severity == Severity::Done).then_some(DONE_SECONDS) });
        self.0.drain(..self.0.len().saturating_sub(KEPT));
    }

    pub fn report(&mut self, result: anyhow::Result<String>) {
        match result {
            Ok(news) => self.push(Severity::Done, news),
            Err(error) => self.fail(error),
        }
    }

    /// Shows an error with its causes.
    pub(super) fn fail(&mut self, error: anyhow::Error) {
        self.push(Severity::Error, format!("{error:#}"));
    }

    /// One notice for all of a file's warnings.
    pub fn warn(&mut self, subject: impl std::fmt::Display, warnings: &[String]) {
        if !warnings.is_empty() {
            let lines: Vec<String> = warnings.iter().map(|warning| shown_text(warning)).collect();
            self.push(Severity::Warning, format!("{}: {}", shown_text(&subject.to_string()), lines.join("\n")));
        }
    }

    pub(super) fn exported(&mut self, path: &Path, warnings: &[String]) {
        self.warn(path.display(), warnings);
        self.push(Severity::Done, format!("Exported {}", path.display()));
    }

    /// Seconds until the next notice expires.
    pub(super) fn due_in(&self) -> Option<f64> {
        self.0.iter().filter_map(|notice| notice.seconds_left).min_by(f64::total_cmp)
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn dismiss(&mut self, index: usize) {
        if index < self.0.len() {
            self.0.remove(index);
        }
    }

    pub(super) fn age(&mut self, dt: f64) {
        self.0.retain_mut(|notice| {
            notice.seconds_left = notice.seconds_left.map(|left| left - dt);
            notice.seconds_left.is_none_or(|left| left > 0.0)
        });
    }
}
