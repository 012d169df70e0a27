//! Parses a file's lines into its header and its segments.

use std::collections::HashMap;

use super::header::Header;
use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::reading::Reading;
use crate::formats::text;
use crate::model::error::Error;
use crate::model::limits;

/// The sentinel that motion-capture software writes for a lost value.
const GAP: f64 = 9_999_999.0;

/// Tx, Ty, Tz, Rx, Ry and Rz, in the file's units, all finite.
pub(super) type Values = [f32; 6];

pub(super) struct Segment<'a> {
    /// Where it was declared.
    pub line: Line<'a>,
    pub name: &'a str,
    pub parent: &'a str,
    pub base: Option<Values>,
    /// The rows, with their strictly increasing frame numbers.
    pub rows: Vec<(i32, Values)>,
}

#[derive(Default)]
pub(super) struct Sections<'a> {
    pub header: Header,
    pub segments: Vec<Segment<'a>>,
    /// Whether `[EndOfFile]` was met.
    pub ended: bool,
    pub first_gap: Option<Line<'a>>,
    namesakes: HashMap<&'a str, Namesakes>,
}

/// Segments that share a name. Base positions and data sections are assigned to them in file order.
#[derive(Default)]
struct Namesakes {
    segments: Vec<usize>,
    bases_met: usize,
    sections_met: usize,
}

#[derive(Clone, Copy)]
enum Section {
    Header,
    Hierarchy,
    Base,
    Rows(usize),
}

impl<'a> Sections<'a> {
    pub fn parse(text: &'a str, reading: &Reading<'_>) -> Result<Self, Fault> {
        let (mut file, mut section) = (Self::default(), None);
        for line in lines::lines(text) {
            match (line.content.strip_prefix('[').and_then(|title| title.strip_suffix(']')), section) {
                (Some(title), _) if title.trim().eq_ignore_ascii_case("EndOfFile") => {
                    file.ended = true;
                    break;
                }
                (Some(title), _) => {
                    section = Some(file.open(&line, title.trim())?);
                    reading.progress.set(line.progress() / 2.0);
                }
                (None, None) => return Err(line.fault(text::expected("[Header]", line.content))),
                (None, Some(Section::Header)) => file.header.set(&line)?,
                (None, Some(Section::Hierarchy)) => file.add_segment(line)?,
                (None, Some(Section::Base)) => file.add_base(line)?,
                (None, Some(Section::Rows(segment))) => file.add_row(line, segment)?,
            }
        }
        Ok(file)
    }

    /// A segment's parent. If several segments have the parent's name: the last before this one, or else the first.
    pub fn parent(&self, segment: usize) -> Result<Option<usize>, Fault> {
        let Segment { line, parent, .. } = &self.segments[segment];
        let named = self.namesakes.get(parent).map(|namesakes| &namesakes.segments);
        let found = named.map(|named| named[named.partition_point(|&other| other < segment).saturating_sub(1)]);
        // A segment may be called Global itself.
        if *parent == "GLOBAL" || (parent.eq_ignore_ascii_case("GLOBAL") && found.is_none_or(|found| found == segment))
        {
            return Ok(None);
        }
        found.map(Some).ok_or_else(|| self.unknown(line, parent))
    }

    fn open(&mut self, line: &Line<'_>, title: &str) -> Result<Section, Fault> {
        match title.to_ascii_lowercase().replace(' ', "").as_str() {
            "header" if self.segments.is_empty() => Ok(Section::Header),
            "segmentnames&hierarchy" => Ok(Section::Hierarchy),
            "baseposition" => Ok(Section::Base),
            _ => self.claim(line, title, |namesakes| &mut namesakes.sections_met).map(Section::Rows),
        }
    }

    fn claim(&mut self, line: &Line<'_>, name: &str, met: fn(&mut Namesakes) -> &mut usize) -> Result<usize, Fault> {
        let Some(namesakes) = self.namesakes.get_mut(name) else { return Err(self.unknown(line, name)) };
        let turn = *met(namesakes);
        *met(namesakes) += 1;
        namesakes.segments.get(turn).copied().ok_or_else(|| line.fault(format!("{name:?} is given once too often")))
    }

    fn unknown(&self, line: &Line<'_>, name: &str) -> Fault {
        line.fault(Error::unknown_name("segment", name, self.segments.iter().map(|segment| segment.name)))
    }

    fn add_segment(&mut self, line: Line<'a>) -> Result<(), Fault> {
        // Tab-separated names may contain spaces.
        let mut names: Vec<&str> = line.content.split('\t').map(str::trim).filter(|name| !name.is_empty()).collect();
        if names.len() != 2 {
            names = lines::words(line.content).collect();
        }
        let [name, parent] = names[..] else {
            return Err(line.fault("expected a segment and its parent; part them with a tab if a name has spaces"));
        };
        limits::check("nodes", self.segments.len() + 1, limits::NODES)?;
        self.namesakes.entry(name).or_default().segments.push(self.segments.len());
        self.segments.push(Segment { line, name, parent, base: None, rows: Vec::new() });
        Ok(())
    }

    fn add_base(&mut self, line: Line<'a>) -> Result<(), Fault> {
        let without_last = |text: &'a str| text.trim_end_matches(|c| !text::is_gap(c)).trim_end_matches(text::is_gap);
        // The name is what comes before seven numbers, or before six if the bone length is left out.
        let before_six = (0..6).fold(line.content, |text, _| without_last(text));
        let name = [without_last(before_six), before_six].into_iter().find(|name| self.namesakes.contains_key(name));
        let name = name.or(lines::words(line.content).next()).unwrap_or_default();
        let segment = self.claim(&line, name, |namesakes| &mut namesakes.bases_met)?;
        self.segments[segment].base = Some(self.values(line, lines::words(&line.content[name.len()..]), [0.0; 6])?);
        Ok(())
    }

    fn add_row(&mut self, line: Line<'a>, segment: usize) -> Result<(), Fault> {
        let mut words = lines::words(line.content);
        let whole = |word: &str| text::number(word).filter(|&n| f64::from(n as i32) == n).map(|n| n as i32);
        let frame = line.expect(words.next(), "a frame number", whole)?;
        let before = self.segments[segment].rows.last().copied();
        if let Some((earlier, _)) = before.filter(|&(earlier, _)| earlier >= frame) {
            return Err(line.fault(format!("frame {frame} follows frame {earlier}, but the numbers must rise")));
        }
        let values = self.values(line, words, before.map_or([0.0; 6], |(_, values)| values))?;
        self.segments[segment].rows.push((frame, values));
        Ok(())
    }

    /// Parses six numbers; a gap keeps its value from `held`. A seventh only sizes the drawn bone, and is ignored.
    fn values(
        &mut self,
        line: Line<'a>,
        mut words: impl Iterator<Item = &'a str>,
        mut held: Values,
    ) -> Result<Values, Fault> {
        let number = |word: &str| text::number(word).filter(|value| !(*value as f32).is_infinite());
        for value in &mut held {
            match line.expect(words.next(), "six finite numbers: Tx Ty Tz Rx Ry Rz", number)? {
                gap if gap.is_nan() || (gap.abs() - GAP).abs() <= 1.0 => _ = self.first_gap.get_or_insert(line),
                good => *value = good as f32,
            }
        }
        match words.nth(1) {
            Some(extra) => Err(line.fault(text::expected("the end of the line after seven numbers", extra))),
            None => Ok(held),
        }
    }
}
