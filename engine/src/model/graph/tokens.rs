//! The words of the text form: bare, or quoted with backslash escapes. `#` starts a comment.

use std::collections::VecDeque;
use std::fmt::Write;

use crate::model::error::Error;
use crate::model::message::abridged;

/// Words that a name must be quoted to differ from.
const RESERVED: [&str; 5] = ["any", "not", "inf", "infinity", "nan"];

pub(super) struct Token {
    pub text: String,
    pub is_quoted: bool,
}

/// What is left of one line.
pub(super) struct Tokens(VecDeque<Token>);

impl Tokens {
    pub fn new(line: &str) -> Result<Self, Error> {
        let (mut rest, mut tokens) = (line.trim_start(), VecDeque::new());
        while !rest.is_empty() && !rest.starts_with('#') {
            let (token, after) = match rest.strip_prefix('"') {
                Some(inside) => unquote(inside)?,
                None => {
                    let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
                    (Token { text: word.to_owned(), is_quoted: false }, after)
                }
            };
            tokens.push_back(token);
            rest = after.trim_start();
        }
        Ok(Self(tokens))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn next(&mut self, wanted: &str) -> Result<Token, Error> {
        self.0.pop_front().ok_or_else(|| Error::unreadable(format!("the line ends where {wanted} should be")))
    }

    /// Takes the next word if it is this keyword.
    pub fn eat(&mut self, keyword: &str) -> bool {
        self.0.pop_front_if(|token| !token.is_quoted && token.text == keyword).is_some()
    }

    pub fn next_is_number(&self) -> bool {
        self.0.front().is_some_and(|token| !token.is_quoted && token.text.parse::<f32>().is_ok())
    }
}

pub(super) fn unexpected(found: &str, wanted: &str) -> Error {
    Error::unreadable(format!("{:?} is where {wanted} should be", abridged(found)))
}

fn unquote(inside: &str) -> Result<(Token, &str), Error> {
    let (mut text, mut chars) = (String::new(), inside.chars());
    loop {
        match chars.next().ok_or_else(|| Error::unreadable("a quotation mark is not closed"))? {
            '"' => return Ok((Token { text, is_quoted: true }, chars.as_str())),
            '\\' => {
                let code = chars.as_str().strip_prefix("u{").and_then(|rest| rest.split_once('}'));
                let escaped = match code {
                    Some((hex, rest)) => {
                        chars = rest.chars();
                        u32::from_str_radix(hex, 16).ok().and_then(char::from_u32)
                    }
                    None => chars.next().filter(|next| matches!(next, '"' | '\\')),
                };
                text.push(escaped.ok_or_else(|| Error::unreadable(r#"a backslash must start \", \\ or \u{HEX}"#))?);
            }
            other => text.push(other),
        }
    }
}

/// Appends a space and the name, quoted if it could be taken for anything else.
pub(super) fn write_name(name: &str, out: &mut String) {
    let is_bare = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|letter| letter.is_alphanumeric() || "_.:-|".contains(letter))
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name));
    out.push(' ');
    if is_bare {
        return out.push_str(name);
    }
    out.push('"');
    for letter in name.chars() {
        match letter {
            '"' | '\\' => out.extend(['\\', letter]),
            _ if letter != '\'' && letter.escape_debug().len() > 1 => _ = write!(out, "{}", letter.escape_unicode()),
            _ => out.push(letter),
        }
    }
    out.push('"');
}
