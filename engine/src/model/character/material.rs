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
}

impl Material {
    /// Opaque, with no texture.
    pub fn new(name: impl Into<String>, color: [f32; 4]) -> Self {
        Self { name: name.into(), color, texture: None, alpha_cutoff: None }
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

/// An sRGB picture, kept as its file's bytes so that saving loses nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// For display only.
    pub name: String,
    /// A whole PNG or JPEG file. The engine never decodes it.
    pub bytes: Arc<[u8]>,
    /// Across, then down.
    pub wrap: [TextureWrap; 2],
}

impl Texture {
    /// A texture that repeats.
    pub fn new(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.into(), bytes: bytes.into(), wrap: Default::default() }
    }
}
