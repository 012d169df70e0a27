//! What the text formats share: encodings, lines, words and numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;

/// Enough of a file to get past any comments at its start.
pub(super) const HEAD_BYTES: usize = 65_536;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = encoding(bytes);
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// A warning for a text whose encoding had to be assumed. A file with a NUL early on is not one.
pub(super) fn encoding_warning(bytes: &[u8]) -> Option<String> {
    let is_binary = bytes[..bytes.len().min(64)].contains(&0);
    if is_binary || !has_stray_bytes(bytes) {
        return None;
    }
    let (encoding, _) = encoding(bytes);
    let assumed = (encoding == WINDOWS_1252).then_some("the text is not UTF-8; Windows-1252 was assumed");
    assumed
        .or((encoding == UTF_8).then_some("the text is UTF-8 but for some bytes, which became U+FFFD"))
        .map(String::from)
}

/// The encoding, and the length of its mark.
fn encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [1..=127, 0, _, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=127, 0, _, ..]) => (UTF_16BE, 0),
        (None, _) if has_stray_bytes(bytes) && !is_mostly_utf8(bytes) => (WINDOWS_1252, 0),
        (None, _) => (UTF_8, 0),
    }
}

/// The last character may be cut short, in a file's head or in a file that is cut off.
fn has_stray_bytes(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err_and(|error| error.error_len().is_some())
}

/// Whether, beyond ASCII, sound characters outnumber stray bytes. In Windows-1252 they almost never do.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    bytes.utf8_chunks().map(|chunk| sound(chunk.valid()) as isize - chunk.invalid().len() as isize).sum::<isize>() > 0
}

/// The start of a file as text, by which to tell its format.
pub(super) fn head(bytes: &[u8]) -> Cow<'_, str> {
    decode(&bytes[..bytes.len().min(HEAD_BYTES)])
}

/// Whether a file holds nothing but space, in any encoding.
pub(super) fn is_blank(bytes: &[u8]) -> bool {
    let mark = Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
    bytes[mark..].iter().copied().all(is_space)
}

/// Whether a character only parts words.
pub(super) fn is_gap(c: char) -> bool {
    c.is_whitespace() || u8::try_from(c).is_ok_and(is_space)
}

/// The cause of a fault that found one word in place of another.
pub(super) fn expected(wanted: &str, found: &str) -> String {
    format!("expected {wanted}, not {:?}", &found[..found.floor_char_boundary(40)])
}

/// The line of byte `offset`, from 1. A line ends at LF, CR LF or a lone CR.
pub(super) fn line_number(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    1 + (0..offset).filter(ends_line).count()
}

/// Reads a number that may have an exponent or a decimal comma. The C runtimes' spellings of
/// not-a-number give NaN, and of infinity, infinity.
#[inline]
pub(super) fn number(word: &str) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| unusual_number(word))
}

#[cold]
fn unusual_number(word: &str) -> Option<f64> {
    let bare = word.trim_start_matches(['-', '+']).to_ascii_lowercase().replacen(',', ".", 1);
    if ["nan(", "1.#qnan", "1.#snan", "1.#ind"].iter().any(|spelling| bare.starts_with(spelling)) {
        return Some(f64::NAN);
    }
    if bare.starts_with("1.#inf") {
        return Some(f64::INFINITY);
    }
    fast_float2::parse(word.replacen(',', ".", 1)).ok()
}

/// A place in a text, which moves forward a word at a time and can make an error that shows its line.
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

    /// As [`word_on_line`](Self::word_on_line) and then [`number`], but going over the usual number only once.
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

    /// The share of the text that lies behind.
    pub fn progress(&self) -> f32 {
        self.next as f32 / self.text.len() as f32
    }

    /// The line of the last word. It counts from the start of the text, so keep it for messages.
    pub fn line(&self) -> usize {
        line_number(self.text, self.mark)
    }

    /// An error at the last word.
    pub fn fault(&self, cause: impl ToString) -> Fault {
        Fault::at(self.text, self.mark, cause)
    }

    /// An error that says what was wanted in place of the last word, or of the end of the file.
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

/// Old tools pad a file with NUL, or end it with Ctrl-Z.
#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0 | 0x1a)
}

#[inline]
fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

#[inline]
fn is_brace(byte: u8) -> bool {
    byte == b'{' || byte == b'}'
}
