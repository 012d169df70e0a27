//! Parses an .amc file: keywords, then frames. A frame is a number on a line, then a line for each bone.

use std::ops::Range;

use super::skeleton::{Dof, Skeleton};
use super::values::{finite, numbers, split_first};
use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::reading::Reading;
use crate::formats::text;

#[derive(Default)]
pub(super) struct Take {
    /// Frames a second, if the file states it.
    pub rate: Option<f64>,
    /// Each frame's number.
    pub frames: Vec<i32>,
    /// Each bone's place in a row.
    pub columns: Vec<Range<usize>>,
    /// A row for each frame, with angles in degrees. A value is NaN until the file has given one for its column.
    values: Vec<f32>,
}

impl Take {
    pub fn parse(text: &str, skeleton: &Skeleton<'_>, reading: &mut Reading<'_>) -> Result<Self, Fault> {
        let mut take = Self::default();
        for bone in &skeleton.bones {
            take.columns.push(take.width()..take.width() + bone.dofs.len());
        }
        let mut degrees_per_unit = skeleton.degrees_per_unit;
        // For each bone, how many frames had begun at its last line, and how many lines it has had.
        let mut seen = vec![(0, 0); skeleton.bones.len()];
        let mut first_lost = None;
        for line in lines::lines(text) {
            let (word, rest) = split_first(line.content);
            if word.starts_with(':') {
                match word.to_ascii_lowercase().as_str() {
                    ":degrees" => degrees_per_unit = 1.0,
                    ":radians" => degrees_per_unit = 1_f64.to_degrees(),
                    ":samples-per-second" => take.rate = Some(finite::<1>(&line, word, rest)?[0]),
                    _ => {}
                }
            } else if let Some(number) = frame_number(line.content) {
                reading.check_poses(skeleton.bones.len(), take.frames.len() + 1)?;
                take.begin_frame(number);
                reading.progress.set(line.progress() / 2.0);
            } else if take.frames.is_empty() {
                return Err(line.fault(text::expected("a frame number", line.content)));
            } else {
                let bone = skeleton.find(word).map_err(|error| line.fault(format!("in its skeleton, {error}")))?;
                let (last_frame, count) = seen[bone];
                if last_frame == take.frames.len() {
                    return Err(line.fault(format!("{word:?} is given twice in one frame")));
                }
                seen[bone] = (take.frames.len(), count + 1);
                if !take.set(&line, bone, &skeleton.bones[bone].dofs, degrees_per_unit)? {
                    first_lost.get_or_insert(line);
                }
            }
        }
        take.check(text, skeleton, &seen, reading)?;
        if let Some(line) = first_lost {
            reading.warn(format!("nan, first on line {}: each lost channel holds its last good value", line.number()));
        }
        Ok(take)
    }

    /// One frame's values.
    pub fn row(&self, frame: usize) -> &[f32] {
        &self.values[frame * self.width()..][..self.width()]
    }

    fn width(&self) -> usize {
        self.columns.last().map_or(0, |last| last.end)
    }

    /// A row starts as a copy of the one before, so a value that is left out holds.
    fn begin_frame(&mut self, number: i32) {
        match self.frames.is_empty() {
            true => self.values.resize(self.width(), f32::NAN),
            false => self.values.extend_from_within(self.values.len() - self.width()..),
        }
        self.frames.push(number);
    }

    /// Sets a bone's values in the last row. Returns false if any was NaN.
    fn set(&mut self, line: &Line<'_>, bone: usize, dofs: &[Dof], degrees_per_unit: f64) -> Result<bool, Fault> {
        let (name, rest) = split_first(line.content);
        let read = &mut [0.0; 7][..dofs.len()];
        numbers(line, name, rest, read)?;
        let start = self.values.len() - self.width() + self.columns[bone].start;
        for ((value, read), dof) in self.values[start..].iter_mut().zip(&*read).zip(dofs) {
            if !read.is_nan() {
                *value = (read * if let Dof::Rotation(_) = dof { degrees_per_unit } else { 1.0 }) as f32;
            }
        }
        Ok(!read.iter().any(|value| value.is_nan()))
    }

    /// Rejects a truncated file, and warns of what a complete one lacks.
    fn check(
        &self,
        text: &str,
        skeleton: &Skeleton<'_>,
        seen: &[(usize, usize)],
        reading: &mut Reading<'_>,
    ) -> Result<(), Fault> {
        let frames = self.frames.len();
        let cut_off =
            |wanted: &str| Err(Fault::at(text, text.len(), format!("the file is cut off: expected {wanted}")));
        if seen.iter().all(|&(_, count)| count == 0) {
            return cut_off("a frame number, then a line for each bone");
        }
        let moving = || skeleton.bones.iter().zip(seen).filter(|(bone, _)| !bone.dofs.is_empty());
        let short = || moving().filter(|&(_, &(_, count))| count < frames);
        // A take that leaves bones out of earlier frames may leave them out of its last.
        let is_full_until_last =
            moving().all(|(_, &(last, count))| count == 0 || (count == last && last + 1 >= frames));
        if let Some((bone, _)) = short().find(|&(_, &(_, count))| count > 0 && is_full_until_last) {
            return cut_off(&format!("a line for {:?} in the last frame", bone.name));
        }
        if let Some((bone, (_, count))) = short().next() {
            let name = bone.name;
            reading
                .warn(format!("a bone that lacks lines holds its last pose: first {name:?}, with {count} of {frames}"));
        }
        if let Some([before, after]) = self.frames.array_windows().find(|[before, after]| after <= before) {
            reading.warn(format!("frame {after} follows frame {before}; the frames play in the order written"));
        }
        Ok(())
    }
}

fn frame_number(line: &str) -> Option<i32> {
    let is_numeric = line.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '+');
    let number = text::number(Some(line).filter(|_| is_numeric)?)?;
    (f64::from(number as i32) == number).then_some(number as i32)
}
