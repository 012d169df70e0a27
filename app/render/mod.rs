//! Draws a [`DrawList`] into a texture. It knows nothing of the document or the window.

mod data;
mod gpu;
mod labels;
mod list;
mod meshes;
mod morphs;
mod overlay;
mod pipelines;
mod placement;
mod renderer;
mod shadows;
mod shapes;
mod target;
#[cfg(test)]
mod tests;
mod textures;

pub use gpu::Gpu;
pub use list::{DrawList, Label, Line, MeshDraw, NodeStyle, Rgb, SkeletonDraw};
pub use overlay::Overlay;
#[cfg(test)]
pub use placement::arrange;
pub use renderer::Renderer;
