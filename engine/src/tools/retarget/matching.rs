//! Guesses which source joint drives each target joint.

use std::collections::{HashMap, HashSet};

use super::body::{self, Body};
use super::fingers::MIDDLE_FINGER;
use super::label::{LEFT, RIGHT};
use super::limb::Limbs;
use super::tree::Tree;
use crate::model::character::Character;
use crate::model::index::NodeIndex;

const TRUNK: [&[&str]; 4] = [&["pelvis", "hip"], &["spine", "abdomen", "chest", "torso"], &["neck"], &["head"]];

/// A source node or none, for each target node.
pub(super) fn guess(source: &Character, target: &Character) -> Vec<Option<NodeIndex>> {
    // A skin that names a missing node cannot be measured. Adding a clip reports it.
    let bare = |character: &Character| Character { meshes: Vec::new(), ..character.clone() };
    let valid = [source, target].map(|character| character.validate().err().map(|_| bare(character)));
    let (from, source_limbs) = body::analyse(valid[0].as_ref().unwrap_or(source));
    let (to, target_limbs) = body::analyse(valid[1].as_ref().unwrap_or(target));
    let mut matcher = Matcher { from: &from, to: &to, sources: vec![None; to.nodes().len()] };
    matcher.by_name();
    if matcher.is_same_rig() {
        return matcher.sources;
    }
    if let (Some(a), Some(b)) = (Body::of(source_limbs), Body::of(target_limbs)) {
        let named = std::mem::replace(&mut matcher.sources, vec![None; to.nodes().len()]);
        matcher.by_part(a, b);
        matcher.by_limb(source_limbs, target_limbs);
        matcher.add_extras(&named, b);
    } else {
        matcher.by_named_part();
        matcher.by_limb(source_limbs, target_limbs);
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
        let nodes = from.character.hierarchy().nodes().iter().rev();
        let exact: HashMap<_, _> = nodes.clone().map(|node| (node.name(), node.index())).collect();
        let loose: HashMap<_, _> = nodes.map(|node| (from.label(node.index()).key(), node.index())).collect();
        for node in to.character.hierarchy().nodes() {
            let found = exact.get(node.name()).or_else(|| loose.get(&to.label(node.index()).key()));
            self.pair(found.copied(), Some(node.index()));
        }
    }

    /// Whether the match by name covers both skeletons. Numbered names such as node_7 can agree throughout,
    /// so the trees and the humanoid tables have to agree as well.
    fn is_same_rig(&self) -> bool {
        let (from, to) = (self.from, self.to);
        let hangs_alike = |&node: &NodeIndex| {
            let parent = to.parent(node).and_then(|parent| self.sources[parent.get()]);
            self.sources[node.get()].is_some_and(|found| from.parent(found) == parent)
        };
        let mut listed = to.character.humanoid.keys().filter_map(|bone| from.listed(bone).zip(to.listed(bone)));
        from.nodes().len() == to.nodes().len()
            && to.nodes().iter().all(hangs_alike)
            && listed.all(|(source, target)| self.sources[target.get()] == Some(source))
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
        self.pair(a.root(from, true), b.root(to, false));
        for side in [LEFT, RIGHT] {
            self.pair(a.collar(from, side), b.collar(to, side));
            self.pair(a.toe(from, side), b.toe(to, side));
            let (sources, targets) = (a.fingers(from, side), b.fingers(to, side));
            let knuckle = sources[MIDDLE_FINGER][0].filter(|_| targets[MIDDLE_FINGER][0].is_none());
            self.pair(a.mitten(from, side).or(knuckle), b.mitten(to, side));
            for (&source, &target) in sources.as_flattened().iter().zip(targets.as_flattened()) {
                self.pair(source, target);
            }
        }
        ["leftEye", "rightEye", "jaw"].into_iter().for_each(|bone| self.pair(from.listed(bone), to.listed(bone)));
    }

    /// A source limb of one bone drives every joint of the target's, and so holds it straight.
    fn by_limb(&mut self, sources: Limbs, targets: Limbs) {
        for (from, to) in sources.into_iter().zip(targets).filter_map(|(from, to)| from.zip(to)) {
            // "Shoulder" may have been matched by name to a joint of another meaning.
            self.sources.iter_mut().for_each(|source| *source = source.filter(|node| !from.joints().contains(node)));
            from.joints().into_iter().zip(to.slots()).for_each(|(source, target)| self.pair(Some(source), target));
        }
    }

    /// Matches the trunk of a partial body, such as a capture from the waist up.
    fn by_named_part(&mut self) {
        for words in TRUNK {
            let find = |tree: &Tree<'_>| {
                tree.members()
                    .iter()
                    .copied()
                    .find(|&node| tree.label(node).side.is_none() && tree.label(node).is(words))
            };
            if let Some(target) = find(self.to).filter(|target| self.sources[target.get()].is_none()) {
                self.pair(find(self.from), Some(target));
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
        let mut used = vec![false; self.from.nodes().len()];
        self.sources.iter().flatten().for_each(|source| used[source.get()] = true);
        // Skip nodes within a limb, such as twist bones: driving one would bend the bone that it is part of.
        let inner = body.limbs().map(|limb| self.to.between(limb.upper, limb.last()));
        let inside: HashSet<_> = inner.flatten().collect();
        for &node in self.to.nodes() {
            let (Some(source), Some(parent)) = (named[node.get()], self.to.parent(node)) else { continue };
            let hangs_alike = self.sources[parent.get()].is_some_and(|p| self.from.parent(source) == Some(p));
            if hangs_alike && !used[source.get()] && !inside.contains(&node) {
                self.sources[node.get()].get_or_insert(source);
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
