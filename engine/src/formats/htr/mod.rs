//! Motion Analysis HTR: a header, a tree of segments, a base pose, then each segment's deltas.

mod header;
mod read;
mod sections;

pub(super) use read::read;
