//! The list of pose operations that an update leaves for evaluation.
//!
//! A program is a weighted mix of its items. An item is a clip, or a layer followed by the programs of its base and its top.

use super::compiled::{Graph, Kind, Layer, Slot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operation {
    Clip(ClipSample),
    /// `lengths` are those of the two programs that follow it.
    Layer {
        node: u32,
        weight: f32,
        amount: f32,
        lengths: [u32; 2],
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct ClipSample {
    pub seconds: f64,
    pub slot: u32,
    /// In its own program; above 0.
    pub weight: f32,
    /// Its share of the root motion.
    pub root_weight: f32,
    /// The clip's seconds in one of the game's.
    pub rate: f32,
    /// Whether it belongs to the states that are current, and not to one that is fading out.
    pub is_current: bool,
}

impl ClipSample {
    /// Its time in the clip, `ahead` seconds from now.
    #[inline]
    pub fn seconds_ahead(&self, slot: &Slot, ahead: f64) -> f64 {
        let seconds = self.seconds + f64::from(self.rate) * ahead;
        if slot.loops && seconds > slot.duration { seconds % slot.duration } else { seconds.min(slot.duration) }
    }
}

impl Default for Operation {
    fn default() -> Self {
        Self::Clip(ClipSample::default())
    }
}

pub(super) enum Item<'a> {
    Clip(&'a ClipSample),
    Layer { layer: &'a Layer, weight: f32, amount: f32, programs: [&'a [Operation]; 2] },
}

/// The items of a program. It ends early at an operation that does not fit the graph.
pub(super) fn items<'a>(graph: &'a Graph, mut program: &'a [Operation]) -> impl Iterator<Item = Item<'a>> {
    std::iter::from_fn(move || match *program.split_off_first()? {
        Operation::Clip(ref sample) => ((sample.slot as usize) < graph.slots.len()).then_some(Item::Clip(sample)),
        Operation::Layer { node, weight, amount, lengths } => {
            let Kind::Layer(layer) = &graph.nodes.get(node as usize)?.kind else { return None };
            let programs = [program.split_off(..lengths[0] as usize)?, program.split_off(..lengths[1] as usize)?];
            Some(Item::Layer { layer, weight, amount, programs })
        }
    })
}

/// Every clip of a program, in its layers too.
pub(super) fn samples(program: &[Operation]) -> impl Iterator<Item = &ClipSample> + Clone {
    program.iter().filter_map(|operation| match operation {
        Operation::Clip(sample) => Some(sample),
        Operation::Layer { .. } => None,
    })
}

/// A float curve, blended as the poses are. A clip without it counts as `default`, and a layer
/// without it changes nothing. `None` if nothing has it.
pub(super) fn curve(graph: &Graph, program: &[Operation], name: &str, default: f32) -> Option<f32> {
    let (mut sum, mut total, mut is_found) = (0.0, 0.0, false);
    for item in items(graph, program) {
        let (weight, value) = match item {
            Item::Clip(sample) => {
                let own = graph.slots[sample.slot as usize].annotations.curve(name);
                (sample.weight, own.map(|curve| curve.value_at(sample.seconds)))
            }
            Item::Layer { layer, weight, amount, programs } => {
                let [base, top] = programs.map(|program| curve(graph, program, name, default));
                let beneath = base.unwrap_or(default);
                let from = layer
                    .reference
                    .as_ref()
                    .map_or(beneath, |(_, first)| first.curve(name).map_or(default, |curve| curve.value_at(0.0)));
                (weight, top.map(|top| beneath + (top - from) * amount).or(base))
            }
        };
        (sum, total, is_found) = (sum + weight * value.unwrap_or(default), total + weight, is_found || value.is_some());
    }
    (is_found && total > 0.0).then(|| sum / total)
}
