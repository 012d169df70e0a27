//! Bounds the length of messages, which quote names from files.

/// The most characters between a pair of double quotes. A node's name always fits.
const QUOTE_CHARS: usize = 200;
/// The most characters in a whole message.
const MESSAGE_CHARS: usize = 1000;
const ELLIPSIS: &str = "...";

/// Shortens a message that may hold a name of any length: each quotation to 200 characters, and then the whole to
/// 1,000. The middle is what is left out, so a file's name before it and a cause after it both survive.
pub fn abridged(message: &str) -> String {
    let (mut shortened, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('"')
        && let Some(end) = closing_quote(after)
    {
        shortened.extend([before, "\"", &without_middle(&after[..end], QUOTE_CHARS), "\""]);
        rest = &after[end + 1..];
    }
    without_middle(&(shortened + rest), MESSAGE_CHARS)
}

/// The first double quote that no backslash escapes.
fn closing_quote(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })
}

fn without_middle(text: &str, most_chars: usize) -> String {
    if text.chars().nth(most_chars).is_none() {
        return text.to_owned();
    }
    let kept = (most_chars - ELLIPSIS.len()) / 2;
    let starts = || text.char_indices().map(|(start, _)| start);
    let (head, tail) = (starts().nth(kept).unwrap_or(0), starts().nth_back(kept - 1).unwrap_or(0));
    [&text[..head], ELLIPSIS, &text[tail..]].concat()
}
