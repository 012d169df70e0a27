//! The engine's error type.

use std::fmt;

use super::message::abridged;

/// Why a call was refused. Unless it says otherwise, the call has changed nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// Following a node's parents leads back to it.
    #[non_exhaustive]
    Cycle {
        /// A node on the cycle.
        name: String,
    },
    /// An index names something that is not there.
    #[non_exhaustive]
    OutOfRange {
        /// The kind of thing indexed.
        what: &'static str,
        /// The index given.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// Two things that must be the same size are not.
    #[non_exhaustive]
    SizeMismatch {
        /// The size that is wrong.
        what: &'static str,
        /// The size needed.
        expected: usize,
        /// The size given.
        found: usize,
    },
    /// A value is outside what it may be, or is not a number.
    #[non_exhaustive]
    Invalid {
        /// The value that is wrong.
        what: &'static str,
        /// What it may be.
        needed: &'static str,
        /// The value given.
        found: String,
    },
    /// An input is larger than one of the [`limits`](crate::limits).
    #[non_exhaustive]
    Limit {
        /// What was counted.
        what: &'static str,
        /// How many were asked for.
        found: usize,
        /// How many are allowed.
        limit: usize,
    },
    /// Nothing has the name asked for.
    #[non_exhaustive]
    UnknownName {
        /// The kind of thing looked for.
        what: &'static str,
        /// The name given.
        name: String,
        /// The names most like it, best first.
        nearest: Vec<String>,
    },
    /// A clip cannot be packed as finely as was asked.
    #[non_exhaustive]
    Tolerance {
        /// The clip's name.
        clip: String,
        /// The tolerance given.
        asked: f64,
        /// An error that was measured at the finest setting.
        reached: f32,
    },
    /// The system would not give the memory for something that is within the limits.
    #[non_exhaustive]
    OutOfMemory {
        /// How much was needed.
        bytes: usize,
    },
    /// A clip's motion or skeleton does not allow an edit.
    #[non_exhaustive]
    Unsuitable {
        /// The clip's name.
        clip: String,
        /// The rest of a sentence about it, such as "has no cycle".
        cause: String,
    },
    /// An animation graph is not valid.
    #[non_exhaustive]
    Graph {
        /// The name of the node, or of the parameter or state, that is at fault.
        node: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The caller stopped the work.
    Cancelled,
    /// Stored bytes are damaged, or are of a later version.
    #[non_exhaustive]
    Unreadable {
        /// What is wrong with them.
        cause: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&abridged(&fmt::from_fn(|f| self.write_in_full(f)).to_string()))
    }
}

impl std::error::Error for Error {}

impl Error {
    fn write_in_full(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cycle { name } => write!(f, "the node {name:?} is its own ancestor"),
            Self::OutOfRange { what, index, count } => {
                write!(f, "there is no {what} {index}: there are {count}, counted from 0")
            }
            Self::SizeMismatch { what, expected, found } => write!(f, "{what} should be {expected}, not {found}"),
            Self::Invalid { what, needed, found } => write!(f, "{what} must be {needed}, not {found}"),
            Self::Limit { what, found, limit } => write!(f, "{found} {what} are more than the limit of {limit}"),
            Self::UnknownName { what, name, nearest } => write!(f, "no {what} is named {name:?}{}", suggest(nearest)),
            Self::Tolerance { clip, asked, reached } => write!(
                f,
                "the clip {clip:?} cannot be packed within {asked:.2e}: 32-bit numbers leave an error of {reached:.2e}"
            ),
            Self::OutOfMemory { bytes } => write!(f, "there is not enough memory for {} MB", bytes.div_ceil(1_000_000)),
            Self::Unsuitable { clip, cause } => write!(f, "the clip {clip:?} {cause}"),
            Self::Graph { node, cause } => write!(f, "in the graph, at {node:?}: {cause}"),
            Self::Cancelled => f.write_str("it was cancelled"),
            Self::Unreadable { cause } => f.write_str(cause),
        }
    }

    pub(crate) fn unreadable(cause: impl Into<String>) -> Self {
        Self::Unreadable { cause: cause.into() }
    }

    pub(crate) fn unsuitable(clip: &str, cause: &str) -> Self {
        Self::Unsuitable { clip: clip[..clip.floor_char_boundary(200)].to_owned(), cause: cause.to_owned() }
    }

    pub(crate) fn in_graph(node: &str, cause: impl AsRef<str>) -> Self {
        Self::Graph { node: node[..node.floor_char_boundary(200)].to_owned(), cause: abridged(cause.as_ref()) }
    }

    /// Names the node that it arose in, unless it names one already.
    pub(crate) fn at_node(self, node: &str) -> Self {
        if matches!(self, Self::Graph { .. }) { self } else { Self::in_graph(node, self.to_string()) }
    }

    pub(crate) fn invalid(what: &'static str, needed: &'static str, found: impl fmt::Debug) -> Self {
        let found = format!("{found:?}");
        Self::Invalid { what, needed, found }
    }

    pub(crate) fn unknown_name<'a>(what: &'static str, name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        // Comparing two names costs the product of their lengths, and a file may hold enormous ones.
        fn cut(name: &str) -> &str {
            &name[..name.floor_char_boundary(200)]
        }
        let (name, known) = (cut(name), known.map(cut));
        let wanted = name.to_lowercase();
        let likeness = |known: &str| {
            let known = known.to_lowercase();
            // A prefix such as "mixamorig:" should not hide the name that was meant.
            strsim::normalized_levenshtein(&wanted, &known) + f64::from(known.contains(&wanted))
        };
        let mut ranked: Vec<_> = known.map(|known| (likeness(known), known)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest = ranked.iter().take(3).map(|(_, known)| (*known).to_owned()).collect();
        Self::UnknownName { what, name: name.to_owned(), nearest }
    }
}

fn suggest(nearest: &[String]) -> String {
    if nearest.is_empty() {
        return "; there are none".to_owned();
    }
    let quoted: Vec<_> = nearest.iter().map(|name| format!("{name:?}")).collect();
    format!("; the nearest: {}", quoted.join(", "))
}

#[inline]
pub(crate) fn check_index(what: &'static str, index: usize, count: usize) -> Result<(), Error> {
    if index >= count {
        return Err(Error::OutOfRange { what, index, count });
    }
    Ok(())
}

#[inline]
pub(crate) fn check_size(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected != found {
        return Err(Error::SizeMismatch { what, expected, found });
    }
    Ok(())
}

#[inline]
pub(crate) fn check_finite(what: &'static str, value: f64) -> Result<(), Error> {
    if !value.is_finite() {
        return Err(Error::invalid(what, "a finite number", value));
    }
    Ok(())
}

#[inline]
pub(crate) fn check_not_negative(what: &'static str, value: f64) -> Result<(), Error> {
    if !(value.is_finite() && value >= 0.0) {
        return Err(Error::invalid(what, "a finite number, 0 or more", value));
    }
    Ok(())
}

pub(crate) fn check_point(what: &'static str, point: glam::Vec3) -> Result<(), Error> {
    if !point.is_finite() {
        return Err(Error::invalid(what, "finite", point.to_array()));
    }
    Ok(())
}
