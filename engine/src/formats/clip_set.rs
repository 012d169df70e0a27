//! Clip sets: named clips, with their transitions, over the frames of another file.

use std::collections::HashMap;
use std::io::Read;
use std::iter::Peekable;
use std::path::Path;

use super::error::Fault;
use super::lines::{self, Line};
use super::reading::file_bytes;
use super::{FileError, text};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, PoseIndex};
use crate::model::limits;
use crate::model::message::abridged;
use crate::model::time::{ClipPool, Transition};

/// Replaces a character's clips with those of a clip set, and returns any warnings. Frame k is the character's kth key
/// pose, from 0, not counting those that only [helpers](crate::Key::helper) use. On failure the character is unchanged.
pub fn apply_clip_set(character: &mut Character, path: impl AsRef<Path>) -> Result<Vec<String>, FileError> {
    let path = path.as_ref();
    let mut warnings = Vec::new();
    let clips = file_bytes(path).and_then(|bytes| {
        warnings.extend(text::encoding_warning(&bytes));
        read(&text::decode(&bytes), &frames(character), &mut warnings)
    });
    character.clips = clips.map_err(|fault| fault.in_file(path))?;
    Ok(warnings.iter().map(|warning| abridged(warning)).collect())
}

/// Whether a file starts as a clip set does. It reads only the start, and is false if it cannot.
pub fn is_clip_set(path: impl AsRef<Path>) -> bool {
    let (path, mut head) = (path.as_ref(), Vec::new());
    let mut read = || std::fs::File::open(path)?.take(text::HEAD_BYTES as u64).read_to_end(&mut head);
    path.is_file() && read().is_ok() && begins(&text::head(&head))
}

pub(super) fn begins(head: &str) -> bool {
    lines::lines(head).next().is_some_and(|line| line.content.starts_with('@'))
}

fn frames(character: &Character) -> Vec<PoseIndex> {
    let mut is_frame = vec![None; character.pool.pose_count()];
    for keyframe in character.clips.keyframes().as_slice() {
        if let Some(is_frame) = is_frame.get_mut(keyframe.pose().get()) {
            *is_frame.get_or_insert(false) |= !keyframe.is_helper();
        }
    }
    (1..is_frame.len()).filter(|&pose| is_frame[pose] != Some(false)).map(PoseIndex::at).collect()
}

/// One line of a set.
struct Record<'a> {
    line: Line<'a>,
    name: &'a str,
    seconds: f64,
    first: usize,
    last: usize,
    /// Reverse, then forward, each with the name of the clip that it goes to.
    transitions: [(Transition, Option<&'a str>); 2],
}

fn read(text: &str, frames: &[PoseIndex], warnings: &mut Vec<String>) -> Result<ClipPool, Fault> {
    let (mut records, mut keyframes) = (Vec::new(), 0);
    for line in lines::lines(text) {
        let record = Record::parse(line, frames.len())?;
        keyframes += record.frame_count();
        limits::check("keyframes", keyframes, limits::KEYFRAMES)?;
        limits::check("keyframes from so small a file", keyframes, limits::allowance(text.len() + frames.len()))?;
        limits::check("clips", records.len() + 1, limits::CLIPS)?;
        records.push(record);
    }
    if records.is_empty() {
        return Err(Fault::new("has no clips: no line starts with @"));
    }

    let mut clips = ClipPool::default();
    let mut by_name = HashMap::new();
    for record in &records {
        let clip = record.add_to(&mut clips, frames).map_err(|error| record.line.fault(error))?;
        by_name.entry(record.name).or_insert(clip);
        if clips[clip].name() != record.name {
            warnings.push(format!("the clip name {:?} is repeated, and became {:?}", record.name, clips[clip].name()));
        }
    }
    for (index, record) in records.iter().enumerate() {
        let [reverse, forward] = record.transitions.map(|(transition, target)| {
            let Some(name) = target else { return Ok(transition) };
            let unknown =
                || record.line.fault(Error::unknown_name("clip", name, records.iter().map(|other| other.name)));
            by_name.get(name).map(|&clip| transition.in_clip(clip)).ok_or_else(unknown)
        });
        clips.set_transitions(ClipIndex::at(index), [reverse?, forward?])?;
    }
    Ok(clips)
}

impl<'a> Record<'a> {
    fn parse(line: Line<'a>, frame_count: usize) -> Result<Self, Fault> {
        let data = line.content.strip_prefix('@');
        let data = data.ok_or_else(|| line.fault("expected @ name seconds first last REVERSE FORWARD"))?;
        let mut words = lines::words(data).peekable();
        let name = words.next().ok_or_else(|| line.fault("the line ends too soon: expected a name"))?;
        let seconds = line.expect(words.next(), "the clip's seconds, 0 or more", |word| {
            text::number(word).filter(|seconds| seconds.is_finite() && *seconds >= 0.0)
        })?;
        let mut frame = || {
            let frame: usize = line.expect(words.next(), "a frame, counted from 0", |word| word.parse().ok())?;
            crate::model::error::check_index("frame", frame, frame_count).map_err(|error| line.fault(error))?;
            Ok::<_, Fault>(frame)
        };
        let (first, last) = (frame()?, frame()?);
        let transitions = [transition(&line, &mut words)?, transition(&line, &mut words)?];
        if let Some(extra) = words.next() {
            return Err(line.fault(text::expected("the end of the line or a # comment", extra)));
        }
        Ok(Self { line, name, seconds, first, last, transitions })
    }

    fn frame_count(&self) -> usize {
        self.first.abs_diff(self.last) + 1
    }

    fn add_to(&self, clips: &mut ClipPool, frames: &[PoseIndex]) -> Result<ClipIndex, Error> {
        let frame = |step| if self.first <= self.last { self.first + step } else { self.first - step };
        let clip = clips.add_sampled(self.name, (0..self.frame_count()).map(|step| frames[frame(step)]), 0.0)?;
        clips.distribute_duration(clip, self.seconds)?;
        Ok(clip)
    }
}

/// A symbol and perhaps a name, with or without a space between them.
fn transition<'a>(
    line: &Line<'_>,
    words: &mut Peekable<impl Iterator<Item = &'a str>>,
) -> Result<(Transition, Option<&'a str>), Fault> {
    const MARKS: [char; 3] = ['<', '>', '|'];
    let word = words.next();
    let joined = word.unwrap_or_default().trim_start_matches(MARKS);
    let symbol = |word: &str| word[..word.len() - joined.len()].parse().ok();
    let transition = line.expect(word, "a transition: one of | > >> < << >| >>| <| <<|", symbol)?;
    let name = if joined.is_empty() { words.next_if(|word| !word.starts_with(MARKS)) } else { Some(joined) };
    Ok((transition, name))
}
