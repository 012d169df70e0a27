//! Acclaim's pair of formats: an .asf file is a skeleton, and an .amc file is one take for it.

mod lookup;
mod read;
mod skeleton;
mod take;
mod values;

pub(super) use read::{read_skeleton, read_take};

use super::lines;

/// Detects ASF from the first line that is not blank or a comment, given in lower case.
pub(super) fn is_asf(first: &str) -> bool {
    starts_with_any(first, &[":version", ":name", ":units", ":documentation", ":root", ":bonedata"])
}

/// As [`is_asf`], for AMC.
pub(super) fn is_amc(first: &str) -> bool {
    starts_with_any(first, &[":fully-specified", ":degrees", ":radians", ":samples-per-second"])
}

fn starts_with_any(line: &str, keywords: &[&str]) -> bool {
    lines::words(line).next().is_some_and(|word| keywords.contains(&word))
}
