//! Left and right, from the names of nodes.

use std::collections::HashMap;

use super::hierarchy::Hierarchy;
use super::index::NodeIndex;

impl Hierarchy {
    /// Each left node with its right twin: those whose names differ only in `left` for `right`,
    /// or in an `l` for an `r` at either end of a word.
    pub(crate) fn mirror_pairs(&self) -> Vec<[NodeIndex; 2]> {
        let by_name: HashMap<String, NodeIndex> =
            self.nodes().iter().map(|node| (node.name().to_ascii_lowercase(), node.index())).collect();
        let twin = |name: &str| right_names(name).find_map(|right| by_name.get(&right).copied());
        self.nodes().iter().filter_map(|node| Some([node.index(), twin(node.name())?])).collect()
    }
}

/// What the right twin of `name` might be called, in lower case.
fn right_names(name: &str) -> impl Iterator<Item = String> {
    let lower = name.to_ascii_lowercase();
    let spelled_out = lower.contains("left").then(|| lower.replace("left", "right"));
    let bytes = name.as_bytes();
    let is_letter = move |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
    let at_edge = move |at: usize| bytes[at] == b'L' || !is_letter(at.wrapping_sub(1)) || !is_letter(at + 1);
    let initials = (0..bytes.len()).filter(move |&at| bytes[at].eq_ignore_ascii_case(&b'l') && at_edge(at));
    spelled_out.into_iter().chain(initials.map(move |at| format!("{}r{}", &lower[..at], &lower[at + 1..])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_are_paired_by_name() {
        let pairs = [
            ["LeftArm", "RightArm"],
            ["hand.L", "hand.R"],
            ["lThigh", "rThigh"],
            ["Bip01 L Calf", "Bip01 R Calf"],
            ["lfemur", "rfemur"],
        ];
        let loners = ["ball", "tail", "fold", "ford", "lowerback", "l_only"];
        let names = pairs.as_flattened().iter().chain(&loners);
        let hierarchy = Hierarchy::new(names.map(|&name| (name, None))).unwrap();
        assert_eq!(
            Vec::from_iter(hierarchy.mirror_pairs().iter().map(|pair| pair.map(|node| hierarchy[node].name()))),
            pairs
        );
    }
}
