//! What the text formats share: encodings, spaces and numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Enough of a file to get past any comments at its start.
pub(super) const HEAD_BYTES: usize = 65_536;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = encoding(bytes);
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// A warning for a text whose encoding had to be assumed. A file with an early NUL counts as binary, and gets none.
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

/// The encoding, and the length of its byte-order mark.
fn encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [1..=127, 0, _, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=127, 0, _, ..]) => (UTF_16BE, 0),
        (None, _) if has_stray_bytes(bytes) && !is_mostly_utf8(bytes) => (WINDOWS_1252, 0),
        (None, _) => (UTF_8, 0),
    }
}

/// Whether there is invalid UTF-8. An incomplete last character is allowed, since the input may be truncated.
fn has_stray_bytes(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err_and(|error| error.error_len().is_some())
}

/// Whether valid non-ASCII characters outnumber invalid bytes. In Windows-1252 text they almost never do.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let sound = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    bytes.utf8_chunks().map(|chunk| sound(chunk.valid()) as isize - chunk.invalid().len() as isize).sum::<isize>() > 0
}

/// The start of a file as text, by which to tell its format.
pub(super) fn head(bytes: &[u8]) -> Cow<'_, str> {
    decode(&bytes[..bytes.len().min(HEAD_BYTES)])
}

/// Whether a file holds nothing but whitespace, in any encoding.
pub(super) fn is_blank(bytes: &[u8]) -> bool {
    let mark = Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
    bytes[mark..].iter().copied().all(is_space)
}

/// Whether a character is a word separator.
pub(super) fn is_gap(c: char) -> bool {
    c.is_whitespace() || u8::try_from(c).is_ok_and(is_space)
}

/// The message "expected X, not Y".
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
    if word.contains('#') {
        return windows_non_finite(word);
    }
    if word.trim_start_matches(['-', '+']).get(..4).is_some_and(|start| start.eq_ignore_ascii_case("nan(")) {
        return Some(f64::NAN);
    }
    fast_float2::parse(word.replacen(',', ".", 1)).ok()
}

/// Reads the older Windows C runtime's `-1.#IND00`, `1.#QNAN` and `1.#INF`. Printed with few decimals, their
/// letters are rounded as if they were digits, to `-1.#IO` or `1.#J`.
pub(super) fn windows_non_finite(word: &str) -> Option<f64> {
    let (is_negative, bare) = (word.starts_with('-'), word.trim_start_matches(['-', '+']));
    let letters = bare.strip_prefix("1.#").or_else(|| bare.strip_prefix("1,#"))?;
    let is_padding = |c: char| c.is_ascii_digit() || "eE+-".contains(c);
    match letters.trim_end_matches(is_padding).to_ascii_uppercase().as_str() {
        "IND" | "QNAN" | "SNAN" | "QNB" | "SNB" | "QO" | "SO" | "R" | "T" => Some(f64::NAN),
        "INF" => Some(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY }),
        // IND and INF round alike, and IND is always negative.
        "IO" | "J" => Some(if is_negative { f64::NAN } else { f64::INFINITY }),
        _ => None,
    }
}

/// Degrees in one of an angle unit, named as `deg` or `rad` or in full.
pub(super) fn degrees_in(unit: &str) -> Option<f64> {
    match unit.get(..3)?.to_ascii_lowercase().as_str() {
        "deg" => Some(1.0),
        "rad" => Some(1_f64.to_degrees()),
        _ => None,
    }
}

/// ASCII whitespace, plus NUL and Ctrl-Z, with which old tools pad or end a file.
#[inline]
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0 | 0x1a)
}
