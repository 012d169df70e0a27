//! Guesses which source joint drives each target joint.

use std::collections::HashMap;

use super::body::Body;
use super::label::{LEFT, RIGHT};
use super::limbs;
use super::tree::Tree;
use crate::model::character::Character;
use crate::model::index::NodeIndex;

const MIDDLE_FINGER: usize = 2;
const TRUNK: [&[&str]; 4] = [&["pelvis", "hip"], &["spine", "abdomen", "chest", "torso"], &["neck"], &["head"]];

/// A source node or none, for each target node.
pub(super) fn guess(source: &Character, target: &Character) -> Vec<Option<NodeIndex>> {
    let (from, to) = (Tree::new(source), Tree::new(target));
    let mut matcher = Matcher { from: &from, to: &to, sources: vec![None; to.hierarchy.node_count()] };
    matcher.by_name();
    let twins = to.hierarchy.nodes().iter().zip(&matcher.sources).all(|(node, found)| {
        let parent = node.parent().and_then(|parent| matcher.sources[parent.get()]);
        found.is_some_and(|found| from.hierarchy[found].parent() == parent)
    });
    // Numbered names such as node_7 can agree throughout, so the trees have to agree as well.
    if twins && from.hierarchy.node_count() == to.hierarchy.node_count() {
        return matcher.sources;
    }
    if let (Some(a), Some(b)) = (Body::find(&from, &source.space), Body::find(&to, &target.space)) {
        let named = std::mem::replace(&mut matcher.sources, vec![None; to.hierarchy.node_count()]);
        matcher.by_part(a, b);
        matcher.add_extras(&named, b);
    } else {
        matcher.by_named_part();
    }
    matcher.sources
}

struct Matcher<'a> {
    from: &'a Tree<'a>,
    to: &'a Tree<'a>,
    sources: Vec<Option<NodeIndex>>,
}

impl Matcher<'_> {
    fn pair(&mut self, source: Option<NodeIndex>, target: Option<NodeIndex>) {
        if let Some(target) = target {
            self.sources[target.get()] = source;
        }
    }

    fn pair_all(&mut self, sources: &[NodeIndex], targets: &[NodeIndex]) {
        sources.iter().zip(targets).for_each(|(&source, &target)| self.pair(Some(source), Some(target)));
    }

    /// Matches by exact name, or else ignoring case, punctuation and namespace.
    fn by_name(&mut self) {
        let (from, to) = (self.from, self.to);
        let nodes = from.hierarchy.nodes().iter().rev();
        let exact: HashMap<_, _> = nodes.clone().map(|node| (node.name(), node.index())).collect();
        let loose: HashMap<_, _> = nodes.map(|node| (from.label(node.index()), node.index())).collect();
        for node in to.hierarchy.nodes() {
            let found = exact.get(node.name()).or_else(|| loose.get(to.label(node.index())));
            self.pair(found.copied(), Some(node.index()));
        }
    }

    fn by_part(&mut self, a: Body, b: Body) {
        let (from, to) = (self.from, self.to);
        let trunk = |body: Body, tree| [body.pelvis(tree), body.chest(tree), body.head(tree)];
        let (sources, targets) = (trunk(a, from), trunk(b, to));
        for (source, target) in sources.array_windows().zip(targets.array_windows()) {
            if let (&[Some(a0), Some(a1)], &[Some(b0), Some(b1)]) = (source, target) {
                self.along_chain([a0, a1], [b0, b1]);
            }
        }
        // The pelvis is assigned last, so that it wins if the trunk is a single node.
        sources.into_iter().zip(targets).rev().for_each(|(source, target)| self.pair(source, target));
        self.pair_all(a.limbs().as_flattened(), b.limbs().as_flattened());
        for side in [LEFT, RIGHT] {
            self.pair(a.collar(from, side), b.collar(to, side));
            self.pair(a.toe(from, side), b.toe(to, side));
            let knuckle = a.finger(from, side, MIDDLE_FINGER).first().copied();
            let has_fingers = !b.finger(to, side, MIDDLE_FINGER).is_empty();
            self.pair(a.mitten(from, side).or(knuckle.filter(|_| !has_fingers)), b.mitten(to, side));
            for finger in 0..5 {
                self.pair_all(&a.finger(from, side, finger), &b.finger(to, side, finger));
            }
        }
    }

    /// Matches a partial body, such as a capture from the waist up.
    fn by_named_part(&mut self) {
        for words in TRUNK {
            let find = |tree: &Tree<'_>| {
                tree.members.iter().copied().find(|&node| tree.label(node).side.is_none() && tree.label(node).is(words))
            };
            if let Some(target) = find(self.to).filter(|target| self.sources[target.get()].is_none()) {
                self.pair(find(self.from), Some(target));
            }
        }
        for pair in limbs::named(self.from).as_flattened().iter().zip(limbs::named(self.to).as_flattened()) {
            if let (Some(sources), Some(targets)) = pair {
                // "Shoulder" may have been matched by name to a joint of another meaning.
                self.sources.iter_mut().for_each(|source| *source = source.filter(|node| !sources.contains(node)));
                self.pair_all(sources, targets);
            }
        }
    }

    /// Chain mapping: each inner target joint takes the source joint at the same fraction of the chain's length.
    fn along_chain(&mut self, source: [NodeIndex; 2], target: [NodeIndex; 2]) {
        let (sources, targets) = (self.from.between(source[0], source[1]), self.to.between(target[0], target[1]));
        if sources.len() == targets.len() {
            return self.pair_all(&sources, &targets);
        }
        let starts = shares(self.from, source, &sources);
        for (&node, bone) in targets.iter().zip(shares(self.to, target, &targets).windows(2)) {
            let under = starts[..sources.len()].partition_point(|&start| start <= bone[0].midpoint(bone[1]));
            self.pair(sources.get(under.saturating_sub(1)).copied(), Some(node));
        }
    }

    /// Eyes, tails and the like keep their match by name, if their parents match.
    fn add_extras(&mut self, named: &[Option<NodeIndex>], body: Body) {
        let mut used = vec![false; self.from.hierarchy.node_count()];
        self.sources.iter().flatten().for_each(|source| used[source.get()] = true);
        // Skip nodes within a limb, such as twist bones: driving one would bend the bone that it is part of.
        let inside: Vec<_> = body.limbs().iter().flat_map(|&[first, _, last]| self.to.between(first, last)).collect();
        for (node, &source) in self.to.hierarchy.nodes().iter().zip(named) {
            let (Some(source), Some(parent)) = (source, node.parent()) else { continue };
            let hangs_alike =
                self.sources[parent.get()].is_some_and(|p| self.from.hierarchy[source].parent() == Some(p));
            if hangs_alike && !used[source.get()] && !inside.contains(&node.index()) {
                self.sources[node.index().get()].get_or_insert(source);
            }
        }
    }
}

/// How far along the chain each inner node and then the end is, from 0 to 1.
fn shares(tree: &Tree<'_>, [start, end]: [NodeIndex; 2], inner: &[NodeIndex]) -> Vec<f32> {
    let (mut last, mut length) = (start, 0.0);
    let step = |&node: &NodeIndex| {
        length += tree.posture.span(std::mem::replace(&mut last, node), node).length();
        length
    };
    let lengths: Vec<f32> = inner.iter().chain([&end]).map(step).collect();
    lengths.iter().map(|along| along / length.max(f32::MIN_POSITIVE)).collect()
}
