//! Pairs the source's limbs with the target's through a joint map, so that manual corrections apply.

use super::JointMap;
use super::limb::{Limb, Limbs};
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// The source's limbs and the target's: those that were `found`, except where the map says otherwise.
pub(super) fn link(map: &JointMap, [from, to]: [&Tree<'_>; 2], found: [Limbs; 2]) -> [Limbs; 2] {
    let [sources, targets] = found;
    let targets: Limbs = std::array::from_fn(|at| {
        let is_kept = |limb: &Limb| map.source_of(limb.upper).is_some_and(|driver| Some(driver) != upper(sources[at]));
        let moved = || driven(map, to, sources[at]?, targets[at]);
        targets[at].filter(is_kept).or_else(moved).or(targets[at])
    });
    let driving = |at: usize| targets[at].and_then(|target| driver(map, from, &sources, target)).or(sources[at]);
    [std::array::from_fn(driving), targets]
}

/// The `linked` limbs, but those that were `found` where one limb drives both sides. Such a pair
/// cannot show which way the body faces.
pub(super) fn distinct(linked: Limbs, found: Limbs) -> Limbs {
    std::array::from_fn(
        |at| if upper(linked[at]) == upper(linked[at ^ 1]) { found[at].or(linked[at]) } else { linked[at] },
    )
}

fn upper(limb: Option<Limb>) -> Option<NodeIndex> {
    limb.map(|limb| limb.upper)
}

/// The target limb that `source` drives, if that is not the one that was `found`.
fn driven(map: &JointMap, to: &Tree<'_>, source: Limb, found: Option<Limb>) -> Option<Limb> {
    let driven_by = |driver| map.pairs().filter(move |pair| Some(pair.1) == driver).map(|pair| pair.0);
    let is_new = |node: &NodeIndex| found.is_none_or(|limb| !limb.joints().contains(node));
    let upper = driven_by(Some(source.upper)).find(is_new)?;
    let [lower, end] = [source.lower, source.end]
        .map(|driver| driven_by(driver).find(|node| *node != upper && (to.holds(upper, *node) || is_new(node))));
    Some(Limb::new(to, source.kind, upper, lower, end))
}

/// The source limb that drives `target`.
fn driver(map: &JointMap, from: &Tree<'_>, found: &Limbs, target: Limb) -> Option<Limb> {
    let drivers = target.slots().map(|node| map.source_of(node?));
    let agrees = |limb: &Limb| drivers.iter().zip(limb.joints()).all(|(driver, own)| driver.is_none_or(|d| d == own));
    let upper = drivers[0]?;
    found.iter().flatten().copied().find(agrees).or_else(|| {
        let lower = drivers[1].filter(|&lower| lower != upper);
        Some(Limb::new(from, target.kind, upper, lower, drivers[2].filter(|&end| end != lower.unwrap_or(upper))))
    })
}
