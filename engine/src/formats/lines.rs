//! The tokenizer for line-based formats: one record per line, and `#` starts a comment anywhere.

use super::error::Fault;
use super::text;

/// A line that is not blank or only a comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Trimmed, and without its comment.
    pub content: &'a str,
    whole: &'a str,
    start: usize,
}

pub(super) fn lines(whole: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    whole.split_inclusive(['\n', '\r']).filter_map(move |line| {
        let start = next;
        next += line.len();
        let content = line.split_once('#').map_or(line, |(before, _)| before).trim_matches(text::is_gap);
        (!content.is_empty()).then_some(Line { content, whole, start })
    })
}

pub(super) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.split(text::is_gap).filter(|word| !word.is_empty())
}

impl<'a> Line<'a> {
    /// Trimmed, but with its comment: for a name that may have a `#` in it.
    pub fn with_comment(&self) -> &'a str {
        self.whole[self.start..].split(['\n', '\r']).next().unwrap_or_default().trim_matches(text::is_gap)
    }

    /// The 1-based line number. It rescans the text, so use it only for messages.
    pub fn number(&self) -> usize {
        text::line_number(self.whole, self.start)
    }

    /// How far into the text it lies, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.start as f32 / self.whole.len() as f32
    }

    pub fn fault(&self, cause: impl ToString) -> Fault {
        Fault::at(self.whole, self.start, cause)
    }

    /// Parses a word of this line with `read`, or fails with a message that says what was `wanted`.
    pub fn expect<T>(
        &self,
        word: Option<&str>,
        wanted: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, Fault> {
        let word = word.ok_or_else(|| self.fault(format!("the line ends too soon: expected {wanted}")))?;
        read(word).ok_or_else(|| self.fault(text::expected(wanted, word)))
    }
}
