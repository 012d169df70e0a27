//! Materials and textures.

use std::sync::Arc;

/// A surface's colour: this colour, times the texture's, times the vertex's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// For display only.
    pub name: String,
    /// Linear red, green, blue and alpha, from 0 to 1.
    pub color: [f32; 4],
    /// An index into [`Character::textures`](crate::Character::textures).
    pub texture: Option<usize>,
    /// Where alpha is below this, the surface is cut away. `None` is opaque.
    pub alpha_cutoff: Option<f32>,
    /// Whether the backs of its triangles are drawn too.
    pub double_sided: bool,
    /// The whole material as glTF JSON, if it has more than the members above, which outrank it.
    /// Its texture indices are the character's.
    pub(crate) gltf: Option<Arc<str>>,
}

impl Material {
    /// Opaque and double-sided, with no texture.
    pub fn new(name: impl Into<String>, color: [f32; 4]) -> Self {
        Self { name: name.into(), color, texture: None, alpha_cutoff: None, double_sided: true, gltf: None }
    }
}

/// A texture's wrap mode outside 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureWrap {
    /// Tiles.
    #[default]
    Repeat,
    /// Tiles, mirroring every other tile.
    Mirror,
    /// Repeats the edge pixels.
    Clamp,
}

/// How a texture is sampled between its pixels. The last four are for minification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureFilter {
    /// The nearest pixel.
    Nearest,
    /// Bilinear.
    Linear,
    /// The nearest pixel of the nearest mipmap.
    NearestMipmapNearest,
    /// Bilinear in the nearest mipmap.
    LinearMipmapNearest,
    /// The nearest pixels of two mipmaps, blended.
    NearestMipmapLinear,
    /// Trilinear.
    LinearMipmapLinear,
}

/// A picture, kept as its file's bytes so that saving loses nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// For display only.
    pub name: String,
    /// A whole PNG, JPEG, WebP or KTX2 file.
    pub bytes: Arc<[u8]>,
    /// Across, then down.
    pub wrap: [TextureWrap; 2],
    /// Magnification, then minification. `None` leaves it to the renderer.
    pub filters: [Option<TextureFilter>; 2],
}

impl Texture {
    /// A texture that repeats.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.into(), bytes: bytes.into(), wrap: Default::default(), filters: [None; 2] }
    }
}
