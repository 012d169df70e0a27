//! Keeps a clip's curves, events and sync markers in step with edits to its frames.

use super::contacts::Contacts;
use crate::model::error::Error;
use crate::model::time::{Annotations, Curve, CurveKey, Interpolation, ticks};

/// Removes the time from `start` to `end`. A curve blends across the gap, from `reach` seconds either side.
pub(super) fn cut(annotations: &mut Annotations, [start, end]: [f64; 2], reach: f64) -> Result<(), Error> {
    let [first, last] = [start, end].map(ticks::from_seconds);
    for markers in [&mut annotations.events, &mut annotations.sync_markers] {
        markers.retain(|marker| !(first..last).contains(&marker.time));
        markers.iter_mut().filter(|marker| marker.time >= last).for_each(|marker| marker.time -= last - first);
    }
    for curve in &mut annotations.curves {
        let (reach, mode) = if is_stepped(curve) { (0.0, Interpolation::Step) } else { (reach, Interpolation::Linear) };
        let ends = [start - reach, end + reach];
        let before = curve.keys().iter().copied().filter(|key| key.seconds < ends[0]);
        let after = curve.keys().iter().copied().filter(|key| key.seconds > ends[1]);
        let [leaving, arriving] = ends.map(|seconds| CurveKey::new(seconds, curve.value_at(seconds), mode));
        let after =
            [arriving].into_iter().chain(after).map(|key| CurveKey { seconds: key.seconds - (end - start), ..key });
        *curve = Curve::new(curve.name(), before.chain([leaving]).chain(after))?;
    }
    Ok(())
}

/// Makes each continuous curve end on the value that it starts with.
pub(super) fn close_curves(annotations: &mut Annotations, duration: f64) -> Result<(), Error> {
    for curve in annotations.curves.iter_mut().filter(|curve| !is_stepped(curve)) {
        let [first, last] =
            [0.0, duration].map(|seconds| CurveKey::new(seconds, curve.value_at(seconds), Interpolation::Linear));
        if first.value != last.value {
            let inside = curve.keys().iter().copied().filter(|key| key.seconds > 0.0 && key.seconds < duration);
            let tilt = |key: CurveKey| (first.value - last.value) * (key.seconds / duration) as f32;
            let keys = [first].into_iter().chain(inside).chain([last]);
            *curve = Curve::new(curve.name(), keys.map(|key| CurveKey { value: key.value + tilt(key), ..key }))?;
        }
    }
    Ok(())
}

/// Swaps left and right in the names of events and sync markers, and of curves that `is_known` has a twin for.
pub(super) fn mirror(annotations: &mut Annotations, is_known: impl Fn(&str) -> bool) -> Result<(), Error> {
    for marker in annotations.events.iter_mut().chain(&mut annotations.sync_markers) {
        // A last letter alone is too weak a sign.
        let twin = twins(&marker.name).next().filter(|twin| twin.len() != marker.name.len());
        twin.into_iter().for_each(|twin| marker.name = twin);
    }
    let old = annotations.clone();
    annotations.curves.clear();
    for curve in old.curves() {
        let exists = |name: &String| is_known(name) || old.curve(name).is_some() || Contacts::CURVES.contains(&&**name);
        let name = twins(curve.name()).find(exists).unwrap_or(curve.name().to_owned());
        annotations.set_curve(Curve::new(name, curve.keys().iter().copied())?);
    }
    Ok(())
}

/// What a name's counterpart might be: with the other word for its side, or the other last letter.
fn twins(name: &str) -> impl Iterator<Item = String> {
    let both =
        |pairs: [[&'static str; 2]; 3]| pairs.into_iter().flat_map(|[left, right]| [[left, right], [right, left]]);
    let words = both([["left", "right"], ["Left", "Right"], ["LEFT", "RIGHT"]]);
    let letters = both([["L", "R"], ["_l", "_r"], [".l", ".r"]]);
    let by_word = words.filter(move |[own, _]| name.contains(own)).map(move |[own, other]| name.replace(own, other));
    by_word.chain(letters.filter_map(move |[own, other]| Some(format!("{}{other}", name.strip_suffix(own)?))))
}

fn is_stepped(curve: &Curve) -> bool {
    curve.keys().iter().all(|key| key.interpolation == Interpolation::Step)
}
