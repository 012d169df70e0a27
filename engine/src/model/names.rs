//! Makes a list of names unique while keeping as many as possible as they were written.

use std::collections::{HashMap, HashSet};

/// A name that had to change because it was missing, repeated or too long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rename {
    /// The name as given.
    pub from: String,
    /// The name in use.
    pub to: String,
}

/// Rewrites each name that is empty, repeated or longer than `max_bytes`.
/// An empty one becomes `<kind>_<position>`.
pub(crate) fn make_unique(names: &mut [String], kind: &str, max_bytes: usize) -> Vec<Rename> {
    // Good names are claimed first, so that a made-up one never displaces a later real one.
    let mut taken = HashSet::new();
    let bad: Vec<usize> = (0..names.len())
        .filter(|&i| names[i].is_empty() || names[i].len() > max_bytes || !taken.insert(names[i].clone()))
        .collect();
    let mut last_suffix = HashMap::<String, usize>::new();
    let mut renames = Vec::with_capacity(bad.len());
    for i in bad {
        let from = std::mem::take(&mut names[i]);
        let stem = if from.is_empty() { format!("{kind}_{i}") } else { cut(&from, max_bytes).to_owned() };
        let suffix = last_suffix.entry(stem.clone()).or_insert(1);
        let mut to = stem.clone();
        while !taken.insert(to.clone()) {
            *suffix += 1;
            let tail = format!("_{suffix}");
            to = format!("{}{tail}", cut(&stem, max_bytes - tail.len()));
        }
        names[i].clone_from(&to);
        renames.push(Rename { from, to });
    }
    renames
}

fn cut(text: &str, max_bytes: usize) -> &str {
    &text[..text.floor_char_boundary(max_bytes)]
}
