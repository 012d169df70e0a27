//! The BVH tokenizer. Tokens are separated by whitespace, and line breaks matter only in places.

use crate::formats::error::Fault;
use crate::formats::text::{expected, is_space, line_number, number};

/// A position in the text. It advances one word at a time, and makes errors that quote the current line.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Where the last word began.
    mark: usize,
    next: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, mark: 0, next: 0 }
    }

    /// The next word on any line. A brace is a word by itself.
    pub fn word(&mut self) -> Option<&'a str> {
        self.skip(is_space);
        self.word_on_line()
    }

    /// The next word, unless the line ends first.
    #[inline]
    pub fn word_on_line(&mut self) -> Option<&'a str> {
        self.skip(|byte| is_space(byte) && !is_line_end(byte));
        let start = self.next;
        match *self.text.as_bytes().get(start)? {
            b'\n' | b'\r' => return None,
            b'{' | b'}' => self.next += 1,
            _ => self.skip(|byte| !is_space(byte) && !is_brace(byte)),
        }
        self.mark = start;
        Some(&self.text[start..self.next])
    }

    /// As [`word_on_line`](Self::word_on_line) and then [`number`], with a single-pass fast path for ordinary numbers.
    #[inline]
    pub fn number_on_line(&mut self) -> Option<(&'a str, Option<f64>)> {
        self.skip(|byte| byte == b' ' || byte == b'\t');
        let rest = &self.text.as_bytes()[self.next..];
        if let Ok((value, length)) = fast_float2::parse_partial(rest)
            && rest.get(length).is_none_or(|&byte| is_space(byte))
        {
            (self.mark, self.next) = (self.next, self.next + length);
            return Some((&self.text[self.mark..self.next], Some(value)));
        }
        self.word_on_line().map(|word| (word, number(word)))
    }

    /// Moves past `prefix`, in any letter case, even if it is only the start of a word.
    pub fn eat_prefix(&mut self, prefix: &str) -> bool {
        self.skip(is_space);
        let found = self.rest().get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        if found {
            self.mark = self.next;
            self.next += prefix.len();
        }
        found
    }

    /// The text up to the end of the line or a brace, trimmed.
    pub fn phrase(&mut self) -> &'a str {
        let start = self.next;
        self.skip(|byte| !is_line_end(byte) && !is_brace(byte));
        self.text[start..self.next].trim()
    }

    /// Moves to the end of the line.
    pub fn skip_line(&mut self) {
        self.skip(|byte| !is_line_end(byte));
    }

    /// Moves to the next word that is not in a `#` comment, and says whether there is one.
    #[inline]
    pub fn has_more(&mut self) -> bool {
        while self.eat_prefix("#") {
            self.skip_line();
        }
        self.next < self.text.len()
    }

    /// The next word as a number that an `f32` can hold. `what` names it in the error.
    pub fn finite(&mut self, what: &str) -> Result<f64, Fault> {
        let word = self.word();
        let value = word.and_then(number).filter(|value| (*value as f32).is_finite());
        value.ok_or_else(|| self.unexpected(word, what))
    }

    /// The fraction of the text consumed.
    pub fn progress(&self) -> f32 {
        self.next as f32 / self.text.len() as f32
    }

    /// The line number of the last word. It rescans the text, so use it only for messages.
    pub fn line(&self) -> usize {
        line_number(self.text, self.mark)
    }

    /// An error at the last word.
    pub fn fault(&self, cause: impl ToString) -> Fault {
        Fault::at(self.text, self.mark, cause)
    }

    /// An "expected ..." error at the last word, or at the end of the file.
    pub fn unexpected(&self, found: Option<&str>, wanted: &str) -> Fault {
        match found {
            Some(word) => self.fault(expected(wanted, word)),
            None => self.fault(format!("the file is cut off: expected {wanted}")),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.next..]
    }

    /// Stops only at ASCII, and so never inside a character.
    #[inline]
    fn skip(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.next..];
        self.next += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }
}

#[inline]
fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

#[inline]
fn is_brace(byte: u8) -> bool {
    byte == b'{' || byte == b'}'
}
