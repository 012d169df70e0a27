//! The MOTION section.

use super::cursor::Cursor;
use crate::formats::error::Fault;
use crate::formats::reading::Reading;

const ASSUMED_FRAME_TIME: f64 = 1.0 / 30.0;

#[derive(Default)]
pub(super) struct Motion {
    pub frame_time: f64,
    pub frames: usize,
    /// Row-major, all finite.
    pub values: Vec<f32>,
}

/// `rest` has one value per column, which replaces NaN until that column has had a valid value.
pub(super) fn parse(cursor: &mut Cursor<'_>, rest: &[f32], reading: &mut Reading<'_>) -> Result<Motion, Fault> {
    if !cursor.has_more() {
        return Ok(Motion::default());
    }
    let promised = cursor.eat_prefix("frames").then(|| labelled(cursor, "a number of frames")).transpose()?;
    if !cursor.has_more() && promised == Some(0.0) {
        return Ok(Motion::default());
    }
    if !(cursor.eat_prefix("frame") && cursor.eat_prefix("time")) {
        let word = cursor.word();
        return Err(cursor.unexpected(word, "Frame Time:"));
    }
    let mut frame_time = labelled(cursor, "the seconds between frames")?;
    let values = rows(cursor, rest, reading)?;
    let frames = values.len().checked_div(rest.len()).unwrap_or(0);

    if let Some(promised) = promised.filter(|&promised| promised != frames as f64 && !rest.is_empty()) {
        reading.warn(format!("the header says {promised} frames, but there are {frames} rows; the rows were used"));
    }
    if frame_time < 1e-6 && frames > 1 {
        reading.warn(format!("Frame Time is {frame_time}; 30 frames a second were assumed"));
        frame_time = ASSUMED_FRAME_TIME;
    }
    Ok(Motion { frame_time, frames, values })
}

fn labelled(cursor: &mut Cursor<'_>, what: &str) -> Result<f64, Fault> {
    cursor.eat_prefix(":");
    cursor.finite(what)
}

fn rows(cursor: &mut Cursor<'_>, rest: &[f32], reading: &mut Reading<'_>) -> Result<Vec<f32>, Fault> {
    let width = rest.len();
    let mut values = Vec::<f32>::new();
    let mut first_lost = None;
    // The current row's start in `values`, then its first line and the count of numbers on that line.
    let (mut row, mut first_line) = (0, None);
    while cursor.has_more() {
        while let Some((word, number)) = cursor.number_on_line() {
            if number.is_none() && word.starts_with('#') {
                cursor.skip_line();
                break;
            }
            let mut value = number.ok_or_else(|| cursor.unexpected(Some(word), "a number"))? as f32;
            if value.is_nan() {
                first_lost.get_or_insert(*cursor);
                let held = values.len().checked_sub(width).and_then(|above| values.get(above));
                value = held.or(rest.get(values.len())).copied().unwrap_or(0.0);
            } else if value.is_infinite() {
                return Err(cursor.unexpected(Some(word), "a finite number"));
            }
            values.push(value);
        }
        let found = values.len() - row;
        let (line, line_width) = *first_line.get_or_insert((*cursor, found));
        if found > width {
            return Err(line.fault(format!("this row has {line_width} numbers, but the joints have {width} channels")));
        }
        if found == width {
            (row, first_line) = (values.len(), None);
            reading.progress.set(cursor.progress() / 2.0);
        }
    }
    if let Some((line, _)) = first_line {
        let found = values.len() - row;
        let cause = format!("the last row is cut off: it has {found} numbers, but the joints have {width} channels");
        return Err(line.fault(cause));
    }
    if let Some(lost) = first_lost {
        reading.warn(format!("nan, first on line {}: each lost channel holds its last good value", lost.line()));
    }
    Ok(values)
}
