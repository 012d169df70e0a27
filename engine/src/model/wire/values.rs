//! The model's small values.

use super::bytes::{Reader, Writer};
use crate::model::character::{Bone, MorphWeight};
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::limits;
use crate::model::pose::{EulerOrder, Matrix};
use crate::model::space::{Axis, Known, Space, Unit};
use crate::model::time::{Entry, Interpolation, Transition};

pub(crate) const MODES: [Interpolation; 5] = {
    use Interpolation::*;
    [Step, Nearest, Linear, Smoothstep, CatmullRom]
};
const AXES: [Axis; 6] = [Axis::X, Axis::Y, Axis::Z, Axis::NegX, Axis::NegY, Axis::NegZ];
const ORDERS: [EulerOrder; 6] = {
    use EulerOrder::*;
    [Xyz, Xzy, Yxz, Yzx, Zxy, Zyx]
};
const ENTRIES: [Option<Entry>; 5] =
    [None, Some(Entry::Start), Some(Entry::AfterFirst), Some(Entry::End), Some(Entry::BeforeLast)];

impl Writer {
    pub fn space(&mut self, Space { up, forward, unit }: Space) {
        for axis in [up, forward] {
            self.code(&AXES, axis.value());
            self.flag(axis.stated().is_some());
        }
        self.u64(unit.value().metres().to_bits());
        self.flag(unit.stated().is_some());
    }

    pub fn order(&mut self, order: EulerOrder) {
        self.code(&ORDERS, order);
    }

    pub fn morph_weight(&mut self, MorphWeight { curve, default }: &MorphWeight) {
        self.text(curve);
        self.floats(&[*default]);
    }

    pub fn bone(&mut self, bone: &Bone) {
        self.u32(bone.node.0);
        self.floats(bone.inverse_bind.rows.as_flattened());
    }

    pub fn transitions(&mut self, transitions: [Transition; 2]) {
        for Transition { entry, clip, pause } in transitions {
            self.code(&ENTRIES, entry);
            self.index(clip.map(ClipIndex::get));
            self.flag(pause);
        }
    }

    /// Each node's name and parent, and then what `rest` adds. They go in source order, so that the
    /// same hierarchy is built again.
    pub fn nodes(&mut self, hierarchy: &Hierarchy, mut rest: impl FnMut(&mut Self, NodeIndex)) {
        let mut places = vec![0; hierarchy.node_count()];
        for (place, node) in hierarchy.source_order().iter().enumerate() {
            places[node.get()] = place;
        }
        self.list(hierarchy.source_order(), |writer, &node| {
            writer.text(hierarchy[node].name());
            writer.index(hierarchy[node].parent().map(|parent| places[parent.get()]));
            rest(writer, node);
        });
    }
}

impl Reader<'_> {
    pub fn space(&mut self) -> Result<Space, Error> {
        fn known<T>(value: T, is_stated: bool) -> Known<T> {
            if is_stated { Known::Stated(value) } else { Known::Guessed(value) }
        }
        Ok(Space {
            up: known(self.code(&AXES, "axis")?, self.flag()?),
            forward: known(self.code(&AXES, "axis")?, self.flag()?),
            unit: known(Unit::from_metres(f64::from_bits(self.u64()?))?, self.flag()?),
        })
    }

    pub fn order(&mut self) -> Result<EulerOrder, Error> {
        self.code(&ORDERS, "Euler order")
    }

    pub fn morph_weight(&mut self) -> Result<MorphWeight, Error> {
        Ok(MorphWeight::new(self.text()?, self.floats::<1>()?[0]))
    }

    pub fn bone(&mut self) -> Result<Bone, Error> {
        let node = NodeIndex(self.u32()?);
        Ok(Bone { node, inverse_bind: Matrix { rows: [self.floats()?, self.floats()?, self.floats()?] } })
    }

    pub fn transitions(&mut self) -> Result<[Transition; 2], Error> {
        let mut one = || {
            let entry = self.code(&ENTRIES, "transition")?;
            Ok(Transition { entry, clip: self.index()?.map(ClipIndex::at), pause: self.flag()? })
        };
        Ok([one()?, one()?])
    }

    /// The hierarchy, and what `rest` reads after each node, in source order.
    pub fn nodes<T>(
        &mut self,
        mut rest: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<(Hierarchy, Vec<T>), Error> {
        let count = self.count("nodes", limits::NODES)?;
        let nodes = (0..count).map(|_| Ok(((self.text()?, self.index()?), rest(self)?)));
        let (links, extras): (Vec<_>, _) = nodes.collect::<Result<_, Error>>()?;
        Ok((Hierarchy::new(links)?, extras))
    }
}
