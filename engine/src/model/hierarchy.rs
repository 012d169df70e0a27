//! The skeleton's topology: each node's name and parent. It holds no transforms.

use super::error::{Error, check_index};
use super::index::NodeIndex;
use super::limits;
use super::names::{self, Rename};

/// One joint's place in a [`Hierarchy`].
#[derive(Clone, Copy, PartialEq, Eq)]
#[doc(alias = "Joint")]
pub struct Node {
    name: [u8; Self::MAX_NAME_BYTES],
    name_len: u8,
    index: NodeIndex,
    parent: i32,
}

impl Node {
    /// The longest name, in bytes of UTF-8. It makes a node 128 bytes.
    pub const MAX_NAME_BYTES: usize = 119;

    /// Unique in its hierarchy, and never empty.
    pub fn name(&self) -> &str {
        // The bytes were copied whole from a `str`.
        str::from_utf8(&self.name[..usize::from(self.name_len)]).unwrap_or_default()
    }

    /// This node's position in the hierarchy.
    pub fn index(&self) -> NodeIndex {
        self.index
    }

    /// Always smaller than [`index`](Self::index). `None` for a root.
    pub fn parent(&self) -> Option<NodeIndex> {
        u32::try_from(self.parent).ok().map(NodeIndex)
    }
}

impl std::fmt::Debug for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Node({}, {:?}, parent {})", self.index, self.name(), self.parent)
    }
}

/// A skeleton: nodes sorted by depth, so that one pass visits every parent before its children.
///
/// ```
/// # use sinew_engine::Hierarchy;
/// let arm = Hierarchy::new([("hand", Some(1)), ("elbow", Some(2)), ("shoulder", None)])?;
/// assert_eq!(arm.nodes()[0].name(), "shoulder");
/// assert_eq!(arm[arm.find("hand")?].parent(), Some(arm.find("elbow")?));
/// # Ok::<(), sinew_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "Skeleton")]
pub struct Hierarchy {
    nodes: Vec<Node>,
    /// The nodes' parents again, dense, because the kernels read nothing else.
    parents: Vec<i32>,
    depths: Vec<u32>,
    source_order: Vec<NodeIndex>,
    /// Node `i`'s children are `children[child_starts[i]..child_starts[i + 1]]`.
    children: Vec<NodeIndex>,
    child_starts: Vec<u32>,
    renames: Vec<Rename>,
}

impl Hierarchy {
    /// Builds from joints in any order: each a name, and its parent's position in the same list.
    ///
    /// A missing, repeated or overlong name is replaced; see [`renames`](Self::renames).
    /// Fails on an empty list, a parent that is not in the list, or a cycle.
    pub fn new<N: Into<String>>(joints: impl IntoIterator<Item = (N, Option<usize>)>) -> Result<Self, Error> {
        let mut joints = joints.into_iter().fuse();
        let (names, parents) = joints.by_ref().take(limits::NODES).map(|(name, parent)| (name.into(), parent)).unzip();
        if joints.next().is_some() {
            let left = joints.size_hint().1.unwrap_or(0);
            limits::check("nodes", left.saturating_add(limits::NODES + 1), limits::NODES)?;
        }
        Self::build(names, parents)
    }

    fn build(mut names: Vec<String>, source_parents: Vec<Option<usize>>) -> Result<Self, Error> {
        let count = names.len();
        if count == 0 {
            return Err(Error::invalid("the number of nodes", "1 or more", 0));
        }
        for &parent in source_parents.iter().flatten() {
            check_index("parent node", parent, count)?;
        }
        let renames = names::make_unique(&mut names, "node", Node::MAX_NAME_BYTES);
        let source_depths = depths(&source_parents).map_err(|joint| Error::Cycle { name: names[joint].clone() })?;

        let mut sorted: Vec<usize> = (0..count).collect();
        sorted.sort_by_key(|&joint| source_depths[joint]);
        let mut source_order = vec![NodeIndex(0); count];
        for (index, &joint) in sorted.iter().enumerate() {
            source_order[joint] = NodeIndex::at(index);
        }
        let node = |&joint: &usize| {
            let text = names[joint].as_bytes();
            let mut name = [0; Node::MAX_NAME_BYTES];
            name[..text.len()].copy_from_slice(text);
            let parent = source_parents[joint].map_or(-1, |parent| source_order[parent].0 as i32);
            Node { name, name_len: text.len() as u8, index: source_order[joint], parent }
        };
        let nodes: Vec<Node> = sorted.iter().map(node).collect();
        let parents: Vec<i32> = nodes.iter().map(|node| node.parent).collect();

        let mut children: Vec<NodeIndex> = (0..count).filter(|&i| parents[i] >= 0).map(NodeIndex::at).collect();
        children.sort_by_key(|child| parents[child.get()]);
        let child_starts = (0..=count as i32)
            .map(|parent| children.partition_point(|child| parents[child.get()] < parent) as u32)
            .collect();
        let depths = sorted.iter().map(|&joint| source_depths[joint]).collect();
        Ok(Self { nodes, parents, depths, source_order, children, child_starts, renames })
    }

    /// The number of nodes, at least 1.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    /// Every node, parents first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Each node's parent index, or -1 for a root.
    #[inline]
    pub fn parents(&self) -> &[i32] {
        &self.parents
    }

    /// The node that each joint given to [`new`](Self::new) became, in the order given.
    pub fn source_order(&self) -> &[NodeIndex] {
        &self.source_order
    }

    /// The names that could not be kept as given.
    pub fn renames(&self) -> &[Rename] {
        &self.renames
    }

    /// The node with exactly this name. The error lists the nearest names.
    pub fn find(&self, name: &str) -> Result<NodeIndex, Error> {
        let found = self.nodes.iter().find(|node| node.name() == name).map(Node::index);
        found.ok_or_else(|| Error::unknown_name("node", name, self.nodes.iter().map(Node::name)))
    }

    /// The nodes without a parent, in source order.
    pub fn roots(&self) -> impl DoubleEndedIterator<Item = NodeIndex> + use<> {
        (0..self.node_count() - self.children.len()).map(NodeIndex::at)
    }

    /// A node's children, in source order.
    ///
    /// # Panics
    /// If `node` is not in this hierarchy.
    pub fn children(&self, node: NodeIndex) -> &[NodeIndex] {
        &self.children[self.child_starts[node.get()] as usize..self.child_starts[node.get() + 1] as usize]
    }

    /// How many ancestors a node has.
    ///
    /// # Panics
    /// If `node` is not in this hierarchy.
    pub fn depth(&self, node: NodeIndex) -> usize {
        self.depths[node.get()] as usize
    }

    /// `top` and its descendants, depth first, without allocating.
    pub(crate) fn subtree(&self, top: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        std::iter::successors(Some(top), move |&(mut node)| {
            if let Some(&child) = self.children(node).first() {
                return Some(child);
            }
            while node != top {
                let parent = self[node].parent()?;
                let siblings = self.children(parent);
                match siblings.get(siblings.partition_point(|&sibling| sibling <= node)) {
                    Some(&next) => return Some(next),
                    None => node = parent,
                }
            }
            None
        })
    }

    /// Every node, each followed by its whole subtree: the order in which a tree is printed.
    pub fn depth_first(&self) -> impl Iterator<Item = NodeIndex> {
        let mut pending: Vec<NodeIndex> = self.roots().rev().collect();
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(self.children(node).iter().rev());
            Some(node)
        })
    }
}

impl std::ops::Index<NodeIndex> for Hierarchy {
    type Output = Node;

    fn index(&self, node: NodeIndex) -> &Node {
        &self.nodes[node.get()]
    }
}

/// Equal when the names, the parents and the source order are; how the names arose does not count.
impl PartialEq for Hierarchy {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.source_order == other.source_order
    }
}

/// Each joint's depth, or a joint on a cycle. It loops, so that a long chain cannot overflow the stack.
fn depths(parents: &[Option<usize>]) -> Result<Vec<u32>, usize> {
    const UNSEEN: u32 = u32::MAX;
    const ON_PATH: u32 = u32::MAX - 1;
    let mut depths = vec![UNSEEN; parents.len()];
    let mut path = Vec::new();
    for start in 0..parents.len() {
        let mut next = Some(start);
        let top = loop {
            let Some(joint) = next else { break 0 };
            match depths[joint] {
                UNSEEN => depths[joint] = ON_PATH,
                ON_PATH => return Err(joint),
                known => break known + 1,
            }
            path.push(joint);
            next = parents[joint];
        };
        for (depth, joint) in (top..).zip(path.drain(..).rev()) {
            depths[joint] = depth;
        }
    }
    Ok(depths)
}
