//! Nodes' names as lists and labels show them.

use sinew_engine::formats::printable;
use sinew_engine::{Hierarchy, Node, NodeIndex};

const SEPARATORS: [char; 4] = ['_', ' ', '-', '.'];

/// Leaves out a prefix or a suffix that most nodes have, such as `mixamorig:`, `Bip01 ` or `_Armature`.
/// A name stays whole if another node has the rest of it.
pub fn short_names(hierarchy: &Hierarchy) -> impl Fn(NodeIndex) -> String {
    let names = hierarchy.nodes().iter().map(Node::name);
    let [prefix, suffix] = [prefix, suffix].map(|affix| majority(names.clone().map(affix)).unwrap_or_default());
    move |node| {
        let name = hierarchy[node].name();
        let rest = name.strip_prefix(prefix).unwrap_or(name);
        let rest = rest.strip_suffix(suffix).unwrap_or(rest);
        let is_clear = || rest.starts_with(char::is_alphabetic) && !names.clone().any(|other| other == rest);
        printable(if rest != name && is_clear() { rest } else { name })
    }
}

fn prefix(name: &str) -> Option<&str> {
    let namespace = name.rfind(':').map(|colon| &name[..=colon]);
    namespace.or_else(|| Some(&name[..=name.find(SEPARATORS)?]).filter(|word| is_noise(word)))
}

fn suffix(name: &str) -> Option<&str> {
    Some(&name[name.rfind(SEPARATORS)?..]).filter(|word| is_noise(word))
}

/// Sides, numbers and `_end` tell joints apart, however common they are.
fn is_noise(affix: &str) -> bool {
    let word = affix.trim_matches(SEPARATORS);
    word.len() >= 3
        && word.starts_with(char::is_alphabetic)
        && !["left", "right", "end"].iter().any(|telling| word.eq_ignore_ascii_case(telling))
}

/// The value that more than half of the items have, by the Boyer-Moore vote.
fn majority<'a>(items: impl ExactSizeIterator<Item = Option<&'a str>> + Clone) -> Option<&'a str> {
    let vote = |(leader, lead): (_, usize), item| match lead {
        0 => (item, 1),
        _ if item == leader => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    let (count, (leader, _)) = (items.len(), items.clone().fold((None, 0), vote));
    leader.filter(|_| 2 * items.filter(|&item| item == leader).count() > count)
}
