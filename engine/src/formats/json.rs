//! What the JSON formats share.

use std::marker::PhantomData;

use serde::Deserializer;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};

use super::error::Fault;
use super::text;

/// Reads a whole text. A fault shows its line.
pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    serde_json::from_str(text.trim_end_matches(text::is_gap)).map_err(|error| fault(text, &error))
}

/// An object's members in the order written, repeated names included.
pub(super) fn parse_members<T: DeserializeOwned>(text: &str) -> Result<Vec<(String, T)>, Fault> {
    let mut members = Vec::new();
    collect(text, &mut members).map_err(|error| fault(text, &error))?;
    Ok(members)
}

/// An object's keys, up to the first syntax error.
pub(super) fn members(text: &str) -> Vec<String> {
    let mut members = Vec::<(String, IgnoredAny)>::new();
    // Ignored here: the reader chosen from these keys will hit the same error and report it.
    let _ = collect(text, &mut members);
    members.into_iter().map(|(name, _)| name).collect()
}

fn collect<T: DeserializeOwned>(text: &str, members: &mut Vec<(String, T)>) -> serde_json::Result<()> {
    let mut parser = serde_json::Deserializer::from_str(text.trim_end_matches(text::is_gap));
    parser.deserialize_map(Members(members))?;
    parser.end()
}

struct Members<'a, T>(&'a mut Vec<(String, T)>);

impl<'de, T: DeserializeOwned> Visitor<'de> for Members<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(member) = map.next_entry_seed(PhantomData, PhantomData)? {
            self.0.push(member);
        }
        Ok(())
    }
}

fn fault(text: &str, error: &serde_json::Error) -> Fault {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let cause = match cause {
        _ if error.is_eof() => "the file is cut off",
        "recursion limit exceeded" => "its lists and objects are nested deeper than the limit of 127",
        _ => &cause[..cause.floor_char_boundary(200)],
    };
    Fault::at(text, line_start + error.column().saturating_sub(1), cause)
}
