//! Fits a cubic Hermite spline to samples: least-squares tangents, and more keys wherever it strays.

use crate::model::time::{ChannelKey, Interpolation, finite, hermite};

/// Seconds, and a value.
pub(super) type Point = (f64, f32);

/// The position of a point, and the slope there.
type Knot = (usize, f64);

/// Keys on some of `points`, including the first and the last, that pass within `tolerance` of them all.
/// There must be at least one point, and their times must rise.
pub(super) fn fit(points: &[Point], tolerance: f64) -> Vec<ChannelKey> {
    let knots = prune(points, prune(points, subdivide(points, tolerance), tolerance), tolerance);
    let key = |(place, &(index, slope)): (usize, &Knot)| {
        // Nothing is known between neighbouring samples, so a spline there could only overshoot.
        let is_bare = knots.get(place + 1).is_some_and(|next| next.0 == index + 1);
        let interpolation = if is_bare { Interpolation::Linear } else { Interpolation::CatmullRom };
        let (seconds, value) = points[index];
        ChannelKey { seconds, value, interpolation, tangents: [Some(finite(slope)); 2] }
    };
    knots.iter().enumerate().map(key).collect()
}

/// Starts from the two ends, and splits every span that strays until none does.
fn subdivide(points: &[Point], tolerance: f64) -> Vec<Knot> {
    let mut indices = vec![0, points.len() - 1];
    indices.dedup();
    loop {
        let knots = with_slopes(points, &indices, [None; 2]);
        let count = indices.len();
        indices.extend(knots.array_windows().filter_map(|&span| split(points, span, tolerance)));
        if indices.len() == count {
            return knots;
        }
        indices.sort();
    }
}

/// Subdivision leaves knots that later ones made needless. This removes each, or merges it with the one before,
/// if its neighbours' slopes can make up for it.
fn prune(points: &[Point], mut knots: Vec<Knot>, tolerance: f64) -> Vec<Knot> {
    let mut kept = vec![knots[0]];
    for place in 1..knots.len() {
        let ahead = &knots[place + 1..(place + 3).min(knots.len())];
        // The outermost knot on each side keeps its slope, so that no span beyond it changes.
        let without = |behind: &[Knot], merged: Option<usize>| {
            let (first, last) = (behind.first()?, ahead.last()?);
            let indices = behind.iter().map(|knot| knot.0).chain(merged).chain(ahead.iter().map(|knot| knot.0));
            let fixed = [(first.0 > 0).then_some(first.1), (last.0 + 1 < points.len()).then_some(last.1)];
            let window = with_slopes(points, &indices.collect::<Vec<_>>(), fixed);
            window.array_windows().all(|&span| split(points, span, tolerance).is_none()).then_some(window)
        };
        let (last, own) = (kept.len() - 1, knots[place]);
        let [near, far] = [1, 2].map(|back| last.saturating_sub(back));
        let removed = without(&kept[near..], None).map(|window| (near, window));
        let merged = || Some((far, without(&kept[far..last], Some(kept[last].0.midpoint(own.0)))?));
        let Some((start, window)) = removed.or_else(merged) else {
            kept.push(own);
            continue;
        };
        let (behind, ahead) = window.split_at(window.len() - ahead.len());
        kept.splice(start.., behind.iter().copied());
        knots[place + 1..][..ahead.len()].copy_from_slice(ahead);
    }
    kept
}

/// For each point inside a span: what its tangents must add to the eased blend, and the weight of each slope.
fn residuals(points: &[Point], [first, last]: [usize; 2]) -> impl Iterator<Item = (f64, [f64; 2])> {
    let ((start, from), (end, to)) = (points[first], points[last]);
    let (span, rise) = (end - start, f64::from(to) - f64::from(from));
    points[first + 1..last].iter().map(move |&(seconds, value)| {
        let [ease, leaving, arriving] = hermite((seconds - start) / span);
        (f64::from(value) - f64::from(from) - rise * ease, [leaving * span, arriving * span])
    })
}

/// Gives each knot the least-squares slope, shared by both its sides. Those at the two ends may be `fixed`.
/// The normal equations are tridiagonal.
fn with_slopes(points: &[Point], knots: &[usize], fixed: [Option<f64>; 2]) -> Vec<Knot> {
    let [mut diagonal, mut upper, mut sums] = [(); 3].map(|()| vec![0.0; knots.len()]);
    for (place, &[first, last]) in knots.array_windows().enumerate() {
        // A slight pull toward the secant decides the slopes that the samples leave open.
        let span = points[last].0 - points[first].0;
        let (pull, secant) = (1e-8 * span * span, (f64::from(points[last].1) - f64::from(points[first].1)) / span);
        let pulls = [[1.0, 0.0], [0.0, 1.0]].map(|side| (secant * pull.sqrt(), side.map(|on| on * pull.sqrt())));
        for (residual, [a, b]) in residuals(points, [first, last]).chain(pulls) {
            diagonal[place] += a * a;
            diagonal[place + 1] += b * b;
            upper[place] += a * b;
            sums[place] += a * residual;
            sums[place + 1] += b * residual;
        }
    }
    for (place, slope) in [0, knots.len() - 1].into_iter().zip(fixed) {
        // A weight that outweighs all the samples.
        const FIXED: f64 = 1e30;
        if let Some(slope) = slope {
            (diagonal[place], sums[place]) = (FIXED, FIXED * slope);
        }
    }
    for place in 1..knots.len() {
        let share = upper[place - 1] / diagonal[place - 1];
        diagonal[place] -= share * upper[place - 1];
        sums[place] -= share * sums[place - 1];
    }
    let mut next = 0.0;
    for place in (0..knots.len()).rev() {
        next = if diagonal[place] > 0.0 { (sums[place] - upper[place] * next) / diagonal[place] } else { 0.0 };
        sums[place] = next;
    }
    knots.iter().copied().zip(sums).collect()
}

/// Where to add a knot, if the span strays too far.
fn split(points: &[Point], [(first, leaving), (last, arriving)]: [Knot; 2], tolerance: f64) -> Option<usize> {
    let errors = residuals(points, [first, last]).map(|(wanted, [a, b])| (wanted - a * leaving - b * arriving).abs());
    let (worst, error) = (first + 1..).zip(errors).max_by(|a, b| a.1.total_cmp(&b.1))?;
    // Keeping away from the ends of a long span bounds the number of rounds.
    let margin = if last - first > 32 { (last - first) / 4 } else { 0 };
    (error > tolerance).then(|| worst.clamp(first + margin, last - margin))
}
