//! An AABB tree: a bounding-volume hierarchy, split at the median of the axis on which the centres spread most.

use super::Bounds;

const LEAF_ITEMS: usize = 4;

struct Branch {
    bounds: Bounds,
    /// A range of [`AabbTree::items`].
    items: std::ops::Range<usize>,
    /// The index of the first of two adjacent children; `None` for a leaf.
    halves: Option<usize>,
}

pub(crate) struct AabbTree {
    branches: Vec<Branch>,
    items: Vec<usize>,
}

impl AabbTree {
    pub fn new(boxes: &[Bounds]) -> Self {
        let branch = |all: &[usize], items: std::ops::Range<usize>| {
            let corners = all[items.clone()].iter().flat_map(|&item| [boxes[item].low, boxes[item].high]);
            Branch { bounds: Bounds::of(corners), items, halves: None }
        };
        let centres: Vec<_> = boxes.iter().map(Bounds::centre).collect();
        let mut items: Vec<usize> = (0..boxes.len()).collect();
        let mut branches = vec![branch(&items, 0..boxes.len())];
        let mut next = 0;
        while let Some(Branch { items: range, .. }) = branches.get(next) {
            if range.len() > LEAF_ITEMS {
                // The boxes' own longest axis would never separate long triangles that lie in layers.
                let spread = Bounds::of(items[range.clone()].iter().map(|&item| centres[item])).size();
                let (range, axis) = (range.clone(), spread.max_position());
                let (half, along) = (range.len() / 2, |item: usize| centres[item][axis]);
                items[range.clone()].select_nth_unstable_by(half, |&a, &b| along(a).total_cmp(&along(b)));
                branches[next].halves = Some(branches.len());
                let middle = range.start + half;
                branches.extend([branch(&items, range.start..middle), branch(&items, middle..range.end)]);
            }
            next += 1;
        }
        Self { branches, items }
    }

    /// Visits the items of every leaf whose `distance` is at most `reach`, nearer child first. `visit`
    /// returns the new `reach`, which prunes the rest of the search.
    pub fn search(&self, mut reach: f32, distance: impl Fn(&Bounds) -> f32, mut visit: impl FnMut(usize) -> f32) {
        // The tree is balanced, so its depth cannot exceed this stack.
        let mut pending = [(0, 0.0); usize::BITS as usize];
        let mut count = 1;
        while count > 0 {
            count -= 1;
            let (index, away) = pending[count];
            if away > reach {
                continue;
            }
            let branch = &self.branches[index];
            let Some(first) = branch.halves else {
                self.items[branch.items.clone()].iter().for_each(|&item| reach = visit(item));
                continue;
            };
            let [a, b] = [first, first + 1].map(|half| (half, distance(&self.branches[half].bounds)));
            [pending[count], pending[count + 1]] = if a.1 < b.1 { [b, a] } else { [a, b] };
            count += 2;
        }
    }
}
