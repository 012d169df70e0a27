//! A joint map as text that a person can correct.

use std::collections::HashMap;
use std::fmt::{self, Write};

use super::JointMap;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;

const HEADER: &str = "sinew joint map 1";

impl JointMap {
    /// Reads a map, as corrections to the [`guess`](Self::guess).
    ///
    /// The first line is `sinew joint map 1`. Each other line is `target = source`, or `target =`
    /// to leave a joint unmatched. `#` starts a comment, and `%3D;` stands for the character with
    /// that hexadecimal code. Fails on any other line, and on a name that its skeleton lacks.
    pub fn from_text(text: &str, source: &Character, target: &Character) -> Result<Self, Error> {
        let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
        let lines = lines.map(|line| line.split('#').next().unwrap_or_default().trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
        let first = lines.next().map_or("", |(_, line)| line);
        if !first.eq_ignore_ascii_case(HEADER) {
            return Err(Error::invalid("a joint map's first line", "\"sinew joint map 1\"", excerpt(first)));
        }
        let (find_source, find_target) =
            (finder(source.hierarchy(), "source joint"), finder(target.hierarchy(), "target joint"));
        let mut map = Self::guess(source, target);
        for (number, line) in lines {
            let (driven, driver) = line.split_once('=').ok_or_else(|| {
                let found = format_args!("{:?} (line {number})", excerpt(line));
                Error::invalid("a line of a joint map", "`target = source`", found)
            })?;
            let driver = Some(driver.trim()).filter(|name| !name.is_empty()).map(&find_source).transpose()?;
            map.set(find_target(driven.trim())?, driver)?;
        }
        Ok(map)
    }
}

impl fmt::Display for JointMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}\n# target joint = source joint")?;
        for node in self.target().depth_first() {
            escape(f, self.target()[node].name())?;
            f.write_str(" =")?;
            if let Some(source) = self.source_of(node) {
                f.write_char(' ')?;
                escape(f, self.source()[source].name())?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

fn excerpt(line: &str) -> &str {
    &line[..line.floor_char_boundary(80)]
}

fn finder(hierarchy: &Hierarchy, what: &'static str) -> impl Fn(&str) -> Result<NodeIndex, Error> {
    let by_name: HashMap<_, _> = hierarchy.nodes().iter().map(|node| (node.name(), node.index())).collect();
    move |written| {
        let name = unescape(written);
        let unknown = || Error::unknown_name(what, excerpt(&name), hierarchy.nodes().iter().map(|node| node.name()));
        by_name.get(name.as_str()).copied().ok_or_else(unknown)
    }
}

fn escape(f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    name.char_indices().try_for_each(|(at, letter)| {
        let at_edge = at == 0 || at + letter.len_utf8() == name.len();
        if "%=#".contains(letter) || letter.is_control() || (at_edge && letter.is_whitespace()) {
            write!(f, "%{:X};", u32::from(letter))
        } else {
            f.write_char(letter)
        }
    })
}

fn unescape(written: &str) -> String {
    let mut pieces = written.split('%');
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let decode = |(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest));
        let (letter, rest) = piece.split_once(';').and_then(decode).unwrap_or(('%', piece));
        name.push(letter);
        name.push_str(rest);
    }
    name
}
