//! Typed arrays in buffers. Bounds are checked once, when an accessor is opened.

use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType, Type};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::document::{Document, item, size};
use crate::formats::error::Fault;

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components in each element.
    pub width: usize,
    document: &'a Document,
    component: ComponentType,
    normalized: bool,
    /// `None` is all zeros.
    dense: Option<Elements<'a>>,
    /// The sorted indices of the overridden elements, and their values.
    sparse: Option<(Vec<u32>, Elements<'a>)>,
}

#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl<'a> Elements<'a> {
    fn new((view, stride): (&'a [u8], Option<usize>), offset: usize, count: usize, each: usize) -> Result<Self, Fault> {
        let stride = stride.unwrap_or(each);
        if stride < each {
            return Err(Fault::new(format!("its elements take {each} bytes, but are only {stride} apart")));
        }
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(each));
        let bytes = view.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            Fault::new(format!("its {count} elements run past the end of a buffer view of {} bytes", view.len()))
        })?;
        Ok(Self { bytes, stride })
    }

    fn at(self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..]
    }
}

impl Document {
    /// Opens an accessor that must be of one of the `shapes`. `purpose` names it in errors.
    pub fn accessor(
        &self,
        index: Index<json::Accessor>,
        purpose: &str,
        shapes: &[Type],
    ) -> Result<Accessor<'_>, Fault> {
        let opened = Accessor::open(self, item("accessor", &self.root.accessors, index)?, shapes);
        opened.map_err(|fault| Fault::new(format!("accessor {index} ({purpose}): {}", fault.cause())))
    }
}

impl<'a> Accessor<'a> {
    fn open(document: &'a Document, source: &json::Accessor, shapes: &[Type]) -> Result<Self, Fault> {
        let Valid(GenericComponentType(component)) = source.component_type else {
            return Err(Fault::new("its componentType is not one of glTF's"));
        };
        let shape = shapes.iter().find(|&&shape| source.type_ == Valid(shape));
        let wrong_shape = || Fault::new(format!("its type should be {}", format!("{:?}", shapes[0]).to_uppercase()));
        let width = shape.ok_or_else(wrong_shape)?.multiplicity();
        let (count, each) = (size(source.count), width * component.size());
        let offset = source.byte_offset.map_or(0, size);
        let dense = source.buffer_view.map(|view| Elements::new(document.view(view)?, offset, count, each));
        let sparse = source.sparse.as_ref().map(|sparse| open_sparse(document, sparse, count, each));
        let (dense, sparse) = (dense.transpose()?, sparse.transpose()?);
        Ok(Self { count, width, document, component, normalized: source.normalized, dense, sparse })
    }

    /// Every element, as by [`gather`](Self::gather).
    pub fn all<const N: usize>(&self) -> Result<Vec<[f32; N]>, Fault> {
        self.gather(0..self.count)
    }

    /// Some elements, which must all be below `count`. Missing components are 1.
    pub fn gather<const N: usize>(
        &self,
        indices: impl ExactSizeIterator<Item = usize>,
    ) -> Result<Vec<[f32; N]>, Fault> {
        self.document.spend(indices.len().saturating_mul(N))?;
        let (low, unit) = self.range();
        let element = |index| {
            let bytes = self.element(index);
            std::array::from_fn(|place| match bytes {
                _ if place >= self.width => 1.0,
                None => 0.0,
                Some(bytes) => (number(self.component, bytes, place).clamp(low, f64::INFINITY) / unit) as f32,
            })
        };
        Ok(indices.map(element).collect())
    }

    /// The least stored value that counts, and the one that stands for 1.
    pub fn range(&self) -> (f64, f64) {
        match (self.normalized, self.component) {
            (true, ComponentType::I8) => (-127.0, 127.0),
            (true, ComponentType::U8) => (0.0, 255.0),
            (true, ComponentType::I16) => (-32_767.0, 32_767.0),
            (true, ComponentType::U16) => (0.0, 65_535.0),
            _ => (f64::NEG_INFINITY, 1.0),
        }
    }

    /// The only elements that may not be zero, in order. `None` if any may.
    pub fn sparse_indices(&self) -> Option<&[u32]> {
        self.dense.is_none().then(|| self.sparse.as_ref().map_or(&[][..], |(indices, _)| indices))
    }

    /// Every element as an integer, since an `f32` cannot hold large indices.
    pub fn indices(&self) -> Result<Vec<u32>, Fault> {
        if !matches!(self.component, ComponentType::U8 | ComponentType::U16 | ComponentType::U32) {
            return Err(Fault::new("its indices are not unsigned integers"));
        }
        self.document.spend(self.count)?;
        let index = |place| self.element(place).map_or(0, |bytes| number(self.component, bytes, 0) as u32);
        Ok((0..self.count).map(index).collect())
    }

    fn element(&self, index: usize) -> Option<&'a [u8]> {
        let replaced = self
            .sparse
            .as_ref()
            .and_then(|(indices, values)| Some(values.at(indices.binary_search(&u32::try_from(index).ok()?).ok()?)));
        replaced.or_else(|| self.dense.map(|dense| dense.at(index)))
    }
}

fn open_sparse<'a>(
    document: &'a Document,
    sparse: &json::accessor::sparse::Sparse,
    elements: usize,
    each: usize,
) -> Result<(Vec<u32>, Elements<'a>), Fault> {
    let Valid(IndexComponentType(component)) = sparse.indices.component_type else {
        return Err(Fault::new("its sparse indices are not unsigned integers"));
    };
    let count = size(sparse.count);
    let packed = |view, offset, each| Elements::new((document.view(view)?.0, None), size(offset), count, each);
    let places = packed(sparse.indices.buffer_view, sparse.indices.byte_offset, component.size())?;
    let values = packed(sparse.values.buffer_view, sparse.values.byte_offset, each)?;
    document.spend(count)?;
    let indices: Vec<u32> = (0..count).map(|place| number(component, places.at(place), 0) as u32).collect();
    if !indices.is_sorted_by(|a, b| a < b) || indices.last().is_some_and(|&last| last as usize >= elements) {
        return Err(Fault::new(format!("its sparse indices should increase, and stay below {elements}")));
    }
    Ok((indices, values))
}

fn number(component: ComponentType, element: &[u8], place: usize) -> f64 {
    let b = &element[place * component.size()..];
    match component {
        ComponentType::I8 => b[0].cast_signed().into(),
        ComponentType::U8 => b[0].into(),
        ComponentType::I16 => i16::from_le_bytes([b[0], b[1]]).into(),
        ComponentType::U16 => u16::from_le_bytes([b[0], b[1]]).into(),
        ComponentType::U32 => u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        ComponentType::F32 => f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
    }
}
