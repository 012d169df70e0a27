//! Which source joint drives each target joint.

use std::sync::Arc;

use super::label::Label;
use super::matching;
use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;

/// For each node of a target skeleton, the node of a source skeleton that drives it, or none. One
/// source node may drive several. A target node with none follows its parent rigidly.
///
/// It prints as the text that [`from_text`](Self::from_text) reads.
#[derive(Clone, Debug, PartialEq)]
pub struct JointMap {
    source: Arc<Hierarchy>,
    target: Arc<Hierarchy>,
    sources: Vec<Option<NodeIndex>>,
}

impl JointMap {
    /// Matches two bipeds part by part, finding the parts in their [humanoid tables](Character::humanoid),
    /// or by name, or else by shape. Other skeletons
    /// are matched where their names agree or name the same part, so the map may be empty.
    pub fn guess(source: &Character, target: &Character) -> Self {
        let sources = matching::guess(source, target);
        Self { source: Arc::clone(source.pool.hierarchy()), target: Arc::clone(target.pool.hierarchy()), sources }
    }

    /// The skeleton that has the motion.
    pub fn source(&self) -> &Hierarchy {
        &self.source
    }

    /// The skeleton that receives the motion.
    pub fn target(&self) -> &Hierarchy {
        &self.target
    }

    /// The source node that drives a target node; `None` also if there is no such target node.
    pub fn source_of(&self, target: NodeIndex) -> Option<NodeIndex> {
        *self.sources.get(target.get())?
    }

    /// Has `source` drive `target`, or with `None`, leaves `target` unmatched.
    /// Fails if either is not in its skeleton.
    pub fn set(&mut self, target: NodeIndex, source: Option<NodeIndex>) -> Result<(), Error> {
        check_index("target node", target.get(), self.sources.len())?;
        source.map_or(Ok(()), |source| check_index("source node", source.get(), self.source.node_count()))?;
        self.sources[target.get()] = source;
        Ok(())
    }

    /// Each matched target node and then its source node, parents first.
    pub fn pairs(&self) -> impl Iterator<Item = (NodeIndex, NodeIndex)> {
        self.sources.iter().enumerate().filter_map(|(target, source)| Some((NodeIndex::at(target), (*source)?)))
    }

    /// The target joints that nothing drives. Tips such as End Sites, which move nothing, are left out.
    pub fn unmatched_targets(&self) -> Vec<NodeIndex> {
        unmatched(&self.target, self.pairs().map(|(target, _)| target))
    }

    /// The source joints that drive nothing, again without the tips. Their rotations still reach the
    /// target through the matched joints below them.
    pub fn unmatched_sources(&self) -> Vec<NodeIndex> {
        unmatched(&self.source, self.pairs().map(|(_, source)| source))
    }
}

fn unmatched(hierarchy: &Hierarchy, matched: impl Iterator<Item = NodeIndex>) -> Vec<NodeIndex> {
    let mut is_matched = vec![false; hierarchy.node_count()];
    matched.for_each(|node| is_matched[node.get()] = true);
    let is_tip = |node| hierarchy.children(node).is_empty() && Label::new(hierarchy[node].name()).is_helper;
    hierarchy.depth_first().filter(|&node| !is_matched[node.get()] && !is_tip(node)).collect()
}
