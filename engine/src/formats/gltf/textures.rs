//! Loads the textures that materials use, each picture once.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use gltf::json::texture::{MagFilter, MinFilter, Sampler, WrappingMode};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::document::{self, Document, item};
use super::untyped;
use crate::formats::error::Fault;
use crate::formats::linked::{self, Linked};
use crate::formats::reading::Reading;
use crate::model::character::{Texture, TextureFilter, TextureWrap};

type Sampling = ([TextureWrap; 2], [Option<TextureFilter>; 2]);

pub(super) struct Textures<'a> {
    document: &'a Document,
    linked: &'a mut Linked,
    pictures: HashMap<usize, Option<Arc<[u8]>>>,
    indices: HashMap<(usize, Sampling), usize>,
    /// The textures that have been warned of.
    without_image: HashSet<usize>,
}

impl<'a> Textures<'a> {
    pub fn new(document: &'a Document, linked: &'a mut Linked) -> Self {
        Self { document, linked, pictures: HashMap::new(), indices: HashMap::new(), without_image: HashSet::new() }
    }

    /// The index in `textures` of one of the file's textures, which is added if it is new.
    /// `None`, with a warning, if it has no usable picture.
    pub fn get(
        &mut self,
        index: usize,
        textures: &mut Vec<Texture>,
        reading: &mut Reading<'_>,
    ) -> Result<Option<usize>, Fault> {
        let root = &self.document.root;
        let texture = item("texture", &root.textures, typed::<json::Texture>(index))?;
        let sampler = texture.sampler.map(|sampler| item("sampler", &root.samplers, sampler)).transpose()?;
        let (wrap, filters) = sampler.map_or_else(Default::default, sampling);
        let Some(source) = self.document.untyped.textures.get(index) else { return Ok(None) };
        let extensions = ["EXT_texture_webp", "KHR_texture_basisu"].map(|name| &source["extensions"][name]);
        let mut sources =
            [source].into_iter().chain(extensions).filter_map(|owner| untyped::index(&owner["source"])).peekable();
        if sources.peek().is_none() && self.without_image.insert(index) {
            reading.warn(format!("texture {index} was left out: it has no PNG, JPEG, WebP or KTX2 image"));
        }
        for source in sources {
            let image = item("image", &root.images, typed::<json::Image>(source))?;
            if !self.pictures.contains_key(&source) {
                let picture = self.picture(image, source, reading)?;
                self.pictures.insert(source, picture);
            }
            let Some(bytes) = self.pictures[&source].clone() else { continue };
            return Ok(Some(*self.indices.entry((source, (wrap, filters))).or_insert_with(|| {
                let name = image.name.clone().or_else(|| texture.name.clone()).unwrap_or_default();
                textures.push(Texture { wrap, filters, ..Texture::new(name, bytes) });
                textures.len() - 1
            })));
        }
        Ok(None)
    }

    fn picture(
        &mut self,
        image: &json::Image,
        index: usize,
        reading: &mut Reading<'_>,
    ) -> Result<Option<Arc<[u8]>>, Fault> {
        let found = match (&image.uri, image.buffer_view) {
            (_, Some(view)) => {
                let (bytes, _) = self.document.view(view)?;
                self.document.spend(bytes.len())?;
                Ok(bytes.into())
            }
            (Some(uri), _) => document::fetch(uri, self.linked, reading),
            _ => Err(Fault::new("has no URI and no buffer view")),
        };
        let name = image.uri.as_deref().map_or_else(|| format!("image {index}"), document::label);
        Ok(linked::picture_or_warn(&name, found, reading))
    }
}

fn typed<T>(index: usize) -> Index<T> {
    Index::new(u32::try_from(index).unwrap_or(u32::MAX))
}

fn sampling(sampler: &Sampler) -> Sampling {
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
        Valid(WrappingMode::ClampToEdge) => TextureWrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => TextureWrap::Mirror,
        _ => TextureWrap::Repeat,
    });
    let magnify = match sampler.mag_filter {
        Some(Valid(MagFilter::Nearest)) => Some(TextureFilter::Nearest),
        Some(Valid(MagFilter::Linear)) => Some(TextureFilter::Linear),
        _ => None,
    };
    let minify = match sampler.min_filter {
        Some(Valid(MinFilter::Nearest)) => Some(TextureFilter::Nearest),
        Some(Valid(MinFilter::Linear)) => Some(TextureFilter::Linear),
        Some(Valid(MinFilter::NearestMipmapNearest)) => Some(TextureFilter::NearestMipmapNearest),
        Some(Valid(MinFilter::LinearMipmapNearest)) => Some(TextureFilter::LinearMipmapNearest),
        Some(Valid(MinFilter::NearestMipmapLinear)) => Some(TextureFilter::NearestMipmapLinear),
        Some(Valid(MinFilter::LinearMipmapLinear)) => Some(TextureFilter::LinearMipmapLinear),
        _ => None,
    };
    (wrap, [magnify, minify])
}
