//! The tokenizer for line-based formats: one record per line, and `#` starts a comment anywhere but in a number.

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
        let content = (if line.contains('#') { without_comment(line) } else { line }).trim_matches(text::is_gap);
        (!content.is_empty()).then_some(Line { content, whole, start })
    })
}

/// The `#` of Windows' `-1.#IND00` starts no comment: cut there, the word would be read as -1.
fn without_comment(line: &str) -> &str {
    let ends_word = |c: char| text::is_gap(c) || matches!(c, '#' | ',' | '(' | ')');
    let is_in_number = |mark: usize| {
        let Some(start) = mark.checked_sub(2).filter(|&start| line.is_char_boundary(start)) else { return false };
        let starts_word = |before: &str| before.is_empty() || before.ends_with(ends_word);
        let end = line[mark + 1..].find(ends_word).map_or(line.len(), |length| mark + 1 + length);
        starts_word(line[..start].trim_end_matches(['-', '+'])) && text::windows_non_finite(&line[start..end]).is_some()
    };
    line.match_indices('#').map(|(mark, _)| mark).find(|&mark| !is_in_number(mark)).map_or(line, |mark| &line[..mark])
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
