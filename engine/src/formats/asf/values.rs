//! The words and numbers of a line. The format counts commas and parentheses as whitespace.

use glam::DVec3;

use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::text;
use crate::model::pose::EulerOrder;

fn is_separator(c: char) -> bool {
    text::is_gap(c) || matches!(c, ',' | '(' | ')')
}

pub(super) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    text.split(is_separator).filter(|word| !word.is_empty())
}

/// The first word, and the rest.
pub(super) fn split_first(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(is_separator);
    text.split_at(text.find(is_separator).unwrap_or(text.len()))
}

/// Fills `values` from `rest`, which must have exactly that many numbers. They may be NaN, but not infinite.
/// A comma is a decimal comma if that gives the right count, and otherwise a separator.
pub(super) fn numbers(line: &Line<'_>, what: &str, rest: &str, values: &mut [f64]) -> Result<(), Fault> {
    let number = |word: &str| text::number(word).filter(|value| !(*value as f32).is_infinite());
    let mut spaced = lines::words(rest);
    let is_filled = values.iter_mut().all(|value| spaced.next().and_then(number).map(|read| *value = read).is_some());
    if is_filled && spaced.next().is_none() {
        return Ok(());
    }
    // The parentheses of `nan(ind)` are part of the number.
    let is_one_number = |word: &str| word.contains("nan(") && !word.trim_end_matches(',').contains(',');
    let parts = |word| words(word).take(if is_one_number(word) { 1 } else { usize::MAX });
    let read = lines::words(rest).flat_map(parts).map(|word| line.expect(Some(word), "a finite number", number));
    let read = read.collect::<Result<Vec<_>, _>>()?;
    if read.len() != values.len() {
        return Err(line.fault(format!("{what:?} has {} numbers, but needs {}", read.len(), values.len())));
    }
    values.copy_from_slice(&read);
    Ok(())
}

/// As [`numbers`], where NaN is an error.
pub(super) fn finite<const N: usize>(line: &Line<'_>, what: &str, rest: &str) -> Result<[f64; N], Fault> {
    let mut values = [0.0; N];
    numbers(line, what, rest, &mut values)?;
    if values.iter().any(|value| value.is_nan()) {
        return Err(line.fault(text::expected("a finite number", "nan")));
    }
    Ok(values)
}

pub(super) fn vector(line: &Line<'_>, what: &str, rest: &str) -> Result<DVec3, Fault> {
    finite(line, what, rest).map(DVec3::from_array)
}

/// An Euler order in which `axes` apply first to last.
pub(super) fn order_applying(axes: impl Iterator<Item = usize> + Clone) -> Option<EulerOrder> {
    let is_listed = |axis: &usize| axes.clone().any(|listed| listed == *axis);
    EulerOrder::ALL.into_iter().rfind(|order| order.axes().into_iter().rev().filter(is_listed).eq(axes.clone()))
}

/// Parses an order such as `XYZ`, which means X first.
pub(super) fn axis_order(word: &str) -> Option<EulerOrder> {
    order_applying(word.parse::<EulerOrder>().ok()?.axes().into_iter())
}
