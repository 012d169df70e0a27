//! Stepping through a list, wrapping at its ends.

/// `step` places on from `current` in a ring of `count`.
pub fn cycle(current: usize, step: isize, count: usize) -> usize {
    (current as isize + step).rem_euclid(count.max(1) as isize) as usize
}

/// The item `step` places on from `current` in a ring. If `current` is not in it, the first.
pub fn neighbour<T: Copy + PartialEq>(ring: &[T], current: Option<T>, step: isize) -> Option<T> {
    let place = ring.iter().position(|&item| Some(item) == current);
    ring.get(place.map_or(0, |place| cycle(place, step, ring.len()))).copied()
}
