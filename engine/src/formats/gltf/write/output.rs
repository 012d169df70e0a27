//! The JSON and the one buffer of a file that is being written.

use std::collections::HashSet;

use gltf::binary::{Glb, Header};
use serde_json::{Value, json};

use crate::formats::error::Fault;
use crate::formats::gltf::container::MAGIC;
use crate::model::limits;

const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

/// What a buffer view is bound as.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Vertices = 34_962,
    Indices = 34_963,
}

pub(super) struct Output {
    root: Value,
    buffer: Vec<u8>,
    extensions: HashSet<String>,
}

impl Default for Output {
    fn default() -> Self {
        let generator = concat!("Sinew ", env!("CARGO_PKG_VERSION"));
        let root = json!({"asset": {"version": "2.0", "generator": generator}, "scene": 0});
        Self { root, buffer: Vec::new(), extensions: HashSet::new() }
    }
}

impl Output {
    /// Adds to one of the file's lists, and returns the index.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        append(&mut self.root[list], item)
    }

    pub fn root(&mut self) -> &mut Value {
        &mut self.root
    }

    /// Lists each extension that `item` uses, at any depth, in `extensionsUsed`.
    pub fn use_extensions_in(&mut self, item: &Value) {
        let mut open = vec![item];
        while let Some(members) = open.pop().map(Value::as_object) {
            for (name, member) in members.into_iter().flatten().filter(|(name, _)| *name != "extras") {
                open.push(member);
                for extension in
                    member.as_object().filter(|_| name == "extensions").into_iter().flat_map(|all| all.keys())
                {
                    if self.extensions.insert(extension.clone()) {
                        self.push("extensionsUsed", json!(extension));
                    }
                }
            }
        }
    }

    pub fn view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<Target>) -> usize {
        let start = self.buffer.len();
        self.buffer.extend(bytes);
        let mut view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start});
        if let Some(target) = target {
            view["target"] = json!(target as u32);
        }
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// Adds a float accessor. Fails if a value is not finite, or the file would pass the size limit.
    pub fn floats<const N: usize>(&mut self, items: &[[f32; N]], target: Option<Target>) -> Result<usize, Fault> {
        check_fits(items.as_flattened())?;
        limits::check("bytes", self.buffer.len() + size_of_val(items), limits::FILE_BYTES)?;
        let view = self.view(items.as_flattened().iter().flat_map(|part| part.to_le_bytes()), target);
        Ok(self.accessor(view, FLOAT, N, items.len()))
    }

    /// As [`floats`](Self::floats), with the `min` and `max` that positions and key times require.
    pub fn bounded<const N: usize>(&mut self, items: &[[f32; N]], target: Option<Target>) -> Result<usize, Fault> {
        let index = self.floats(items, target)?;
        for (name, pick) in [("min", f32::min as fn(f32, f32) -> f32), ("max", f32::max)] {
            let bound = |part: usize| items.iter().map(|item| item[part]).reduce(pick);
            self.root["accessors"][index][name] = (0..N).map(bound).collect();
        }
        Ok(index)
    }

    /// Adds an accessor of `count` vectors that are zero but at `indices`, with its bounds. It is
    /// sparse where that is smaller.
    pub fn offsets(&mut self, count: usize, indices: &[u32], offsets: &[[f32; 3]]) -> Result<usize, Fault> {
        if 4 * indices.len() > 3 * count {
            let mut dense = vec![[0.0; 3]; count];
            indices.iter().zip(offsets).for_each(|(&index, &offset)| dense[index as usize] = offset);
            return self.bounded(&dense, Some(Target::Vertices));
        }
        check_fits(offsets.as_flattened())?;
        let bound =
            |pick: fn(f32, f32) -> f32| [0, 1, 2].map(|part| offsets.iter().map(|offset| offset[part]).fold(0.0, pick));
        let mut accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": count, "min": bound(f32::min), "max": bound(f32::max)});
        // Some readers refuse an accessor with no data at all, so an empty target has one zero.
        let (indices, offsets) = if indices.is_empty() { (&[0][..], &[[0.0; 3]][..]) } else { (indices, offsets) };
        let places = self.view(indices.iter().flat_map(|index| index.to_le_bytes()), None);
        let values = self.view(offsets.as_flattened().iter().flat_map(|part| part.to_le_bytes()), None);
        let places = json!({"bufferView": places, "componentType": UNSIGNED_INT});
        accessor["sparse"] = json!({"count": indices.len(), "indices": places, "values": {"bufferView": values}});
        Ok(self.push("accessors", accessor))
    }

    pub fn joints(&mut self, items: &[[u16; 4]]) -> usize {
        let view = self.view(items.as_flattened().iter().flat_map(|joint| joint.to_le_bytes()), Some(Target::Vertices));
        self.accessor(view, UNSIGNED_SHORT, 4, items.len())
    }

    pub fn indices(&mut self, corners: &[u32]) -> usize {
        // The largest value of each type is reserved for primitive restart.
        let is_short = corners.iter().all(|&corner| corner < u16::MAX.into());
        let (kind, size) = if is_short { (UNSIGNED_SHORT, 2) } else { (UNSIGNED_INT, 4) };
        let bytes = corners.iter().flat_map(|corner| corner.to_le_bytes().into_iter().take(size));
        let view = self.view(bytes, Some(Target::Indices));
        self.accessor(view, kind, 1, corners.len())
    }

    /// Makes the buffer at least this long.
    pub fn pad(&mut self, bytes: usize) {
        self.buffer.resize(self.buffer.len().max(bytes.next_multiple_of(4)), 0);
    }

    pub fn into_glb(mut self) -> Result<Vec<u8>, Fault> {
        let has_buffer = !self.buffer.is_empty();
        if has_buffer {
            self.push("buffers", json!({"byteLength": self.buffer.len()}));
        }
        let json = self.root.to_string().into_bytes();
        limits::check("bytes", json.len() + self.buffer.len(), limits::FILE_BYTES)?;
        // The length is worked out as the file is written.
        let header = Header { magic: *MAGIC, version: 2, length: 0 };
        Glb { header, json: json.into(), bin: has_buffer.then(|| self.buffer.into()) }.to_vec().map_err(Fault::new)
    }

    fn accessor(&mut self, view: usize, component: u32, width: usize, count: usize) -> usize {
        let shape = match width {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{width}"),
        };
        self.push("accessors", json!({"bufferView": view, "componentType": component, "type": shape, "count": count}))
    }
}

/// Adds to a list that is made on first use, because glTF forbids an empty one. Returns the index.
pub(super) fn append(list: &mut Value, item: Value) -> usize {
    let Value::Array(items) = list else {
        *list = Value::Array(vec![item]);
        return 0;
    };
    items.push(item);
    items.len() - 1
}

pub(super) fn check_fits(numbers: &[f32]) -> Result<(), Fault> {
    if numbers.iter().all(|number| number.is_finite()) {
        return Ok(());
    }
    Err(Fault::new("cannot be written: a number is too large for glTF's 32 bits"))
}
