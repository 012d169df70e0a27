//! Nodes' names as lists and labels show them.

use sinew_engine::formats::printable;
use sinew_engine::{Hierarchy, NodeIndex};

/// Leaves out a prefix such as `mixamorig:` if most nodes have it, and none has another.
pub fn short_names(hierarchy: &Hierarchy) -> impl Fn(NodeIndex) -> String {
    let prefixes = hierarchy.nodes().iter().filter_map(|node| Some(&node.name()[..=node.name().rfind(':')?]));
    let is_usual = 2 * prefixes.clone().count() > hierarchy.node_count();
    let shared = prefixes.clone().next().filter(|&first| is_usual && prefixes.clone().all(|other| other == first));
    move |node| {
        let name = hierarchy[node].name();
        printable(shared.and_then(|shared| name.strip_prefix(shared)).filter(|rest| !rest.is_empty()).unwrap_or(name))
    }
}
