//! The storage of a pose pool: flat arrays of poses, in copy-on-write pages.
//!
//! Cloning shares the pages, so an undo step or a background save of a long capture copies only
//! the pages that are edited afterwards.

use std::sync::Arc;

use glam::Vec3;

use super::soa_transform::{LANES, SoaTransform};
use super::trs::Trs;
use crate::model::cached::Cached;
use crate::model::error::Error;
use crate::model::limits;

/// The most blocks in a page of several poses: about 400 KB.
const PAGE_BLOCKS: usize = 1024;

#[derive(Clone, Debug, Default, PartialEq)]
struct Page {
    blocks: Vec<SoaTransform>,
    /// The quaternions in `blocks` are always derived from these, never the other way.
    angles: Vec<Vec3>,
    /// A hash of each pose's values.
    fingerprints: Cached<Vec<u64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pages {
    pages: Vec<Arc<Page>>,
    count: usize,
    nodes: usize,
    /// Blocks in one pose.
    stride: usize,
    /// A page holds 2 to this power of poses.
    shift: u32,
}

impl Pages {
    /// One identity pose.
    pub fn new(nodes: usize) -> Self {
        let stride = nodes.div_ceil(LANES);
        let first =
            Page { blocks: vec![SoaTransform::IDENTITY; stride], angles: vec![Vec3::ZERO; nodes], ..Page::default() };
        Self { pages: vec![Arc::new(first)], count: 1, nodes, stride, shift: (PAGE_BLOCKS / stride).max(1).ilog2() }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Appends identity poses until there are `count`. On failure nothing has changed.
    pub fn grow_to(&mut self, count: usize) -> Result<(), Error> {
        let before = self.count;
        let grown = self.resize(count);
        if grown.is_err() {
            self.resize(before)?;
        }
        let bytes = count * (self.stride * size_of::<SoaTransform>() + self.nodes * size_of::<Vec3>());
        grown.map_err(|_| Error::OutOfMemory { bytes })
    }

    fn resize(&mut self, count: usize) -> Result<(), Error> {
        let (first, pages) = ((self.count.min(count) - 1) >> self.shift, count.div_ceil(1 << self.shift));
        self.count = count;
        self.pages.resize_with(pages, Arc::default);
        for (index, page) in self.pages.iter_mut().enumerate().skip(first) {
            let (page, poses) = (Arc::make_mut(page), (count - (index << self.shift)).min(1 << self.shift));
            page.fingerprints.0.take();
            limits::make_room(&mut page.blocks, poses * self.stride)?;
            limits::make_room(&mut page.angles, poses * self.nodes)?;
            page.blocks.resize(poses * self.stride, SoaTransform::IDENTITY);
            page.angles.resize(poses * self.nodes, Vec3::ZERO);
        }
        Ok(())
    }

    /// A pose's page, and its position there.
    #[inline]
    fn locate(&self, pose: usize) -> (usize, usize) {
        (pose >> self.shift, pose & ((1 << self.shift) - 1))
    }

    #[inline]
    pub fn blocks(&self, pose: usize) -> Option<&[SoaTransform]> {
        let (page, place) = self.locate(pose);
        self.pages.get(page)?.blocks.get(place * self.stride..(place + 1) * self.stride)
    }

    #[inline]
    pub fn angles(&self, pose: usize, node: usize) -> Vec3 {
        let (page, place) = self.locate(pose);
        self.pages[page].angles[place * self.nodes + node]
    }

    #[inline]
    pub fn set(&mut self, pose: usize, node: usize, angles: Vec3, value: Trs) {
        let (page, place) = self.locate(pose);
        let (slot, block) = (place * self.nodes + node, place * self.stride + node / LANES);
        let page = Arc::make_mut(&mut self.pages[page]);
        page.fingerprints.0.take();
        page.angles[slot] = angles;
        page.blocks[block].set(node % LANES, value);
    }

    /// Keeps the poses that `is_kept` marks, which include the first. Pages before the first gap stay shared.
    pub fn retain(&mut self, is_kept: &[bool]) -> Result<(), Error> {
        let (old, kept) = (self.clone(), (0..self.count).filter(|&pose| is_kept[pose]));
        for (to, from) in kept.clone().enumerate().filter(|(to, from)| to != from) {
            let ((source, from), (page, to)) = (self.locate(from), self.locate(to));
            let (source, page) = (&old.pages[source], Arc::make_mut(&mut self.pages[page]));
            let (stride, nodes) = (self.stride, self.nodes);
            page.fingerprints.0.take();
            page.blocks[to * stride..][..stride].copy_from_slice(&source.blocks[from * stride..][..stride]);
            page.angles[to * nodes..][..nodes].copy_from_slice(&source.angles[from * nodes..][..nodes]);
        }
        self.resize(kept.count())
    }

    /// `None` if there is no such pose.
    pub fn fingerprint(&self, pose: usize) -> Option<u64> {
        let (page, place) = self.locate(pose);
        let Page { blocks, angles, fingerprints } = &**self.pages.get(page)?;
        let hash = |(blocks, angles): (&[SoaTransform], &[Vec3])| {
            angles.iter().enumerate().fold(0, |hash, (node, angles)| {
                let Trs { translation, scale, .. } = blocks[node / LANES].get(node % LANES);
                // Adding zero turns -0 into 0, as saving may.
                let bits = |value: f32| u64::from((value + 0.0).to_bits());
                let [a, b, c] = [*angles, translation, scale].map(|v| mix(bits(v.x) << 32 | bits(v.y), bits(v.z)));
                mix(hash, mix(mix(a, b), c))
            })
        };
        let all = || blocks.chunks(self.stride).zip(angles.chunks(self.nodes)).map(hash).collect();
        fingerprints.0.get_or_init(all).get(place).copied()
    }

    pub fn unshared_bytes(&self, other: &Self) -> usize {
        let is_shared = |index: usize| other.pages.get(index).is_some_and(|page| Arc::ptr_eq(page, &self.pages[index]));
        let unshared = (0..self.pages.len()).filter(|&index| !is_shared(index)).map(|index| &self.pages[index]);
        unshared.map(|page| size_of_val(&*page.blocks) + size_of_val(&*page.angles)).sum()
    }
}

/// One step of a fast hash. Changing either argument alone always changes the result.
#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let product = (hash.wrapping_mul(ODD).rotate_left(29) ^ word).wrapping_add(ODD).wrapping_mul(ODD);
    product ^ product >> 32
}
