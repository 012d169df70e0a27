//! The one type that every format is read into and written from.

mod material;
mod mesh;
mod morph;
mod scene;
mod skin;

pub use material::{Material, Texture, TextureFilter, TextureWrap};
#[cfg(feature = "formats")]
pub(crate) use mesh::Attribute;
pub use mesh::{Geometry, Mesh};
pub use morph::{MorphTarget, MorphWeight};
pub use scene::StoredScene;
pub use skin::{Bone, Influence, Skin};

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::error::{Error, check_finite, check_index};
use crate::model::graph::Definition;
use crate::model::hierarchy::Hierarchy;
use crate::model::pose::PosePool;
use crate::model::space::Space;
use crate::model::time::ClipPool;

/// A skeleton with its motions and its meshes, in the units and axes of its source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Character {
    /// For display only.
    pub name: String,
    /// The hierarchy, the rest pose and every key pose.
    pub pool: PosePool,
    /// Clips over the pool's poses. There may be none.
    pub clips: ClipPool,
    /// There may be none.
    pub meshes: Vec<Mesh>,
    /// Indexed by [`Mesh::material`].
    pub materials: Vec<Material>,
    /// Indexed by [`Material::texture`].
    pub textures: Vec<Texture>,
    /// Its axes and unit.
    pub space: Space,
    /// The file's own table of humanoid bones, if it has one: from a VRM 1.0 bone name, such as
    /// `leftUpperArm`, to the name of a node. Retargeting prefers it to guessing.
    pub humanoid: BTreeMap<String, String>,
    /// Text that tools keep with the character, under names of their choosing. Only .sinew stores it.
    /// Those that start with `gltf/` are JSON from a glTF file, such as its extras and its licence,
    /// and are written back to one.
    pub notes: BTreeMap<String, String>,
    /// Its animation graph, which names its clips and joints. .sinew and .sinewpack store it.
    pub graph: Option<Arc<Definition>>,
    /// The scene of which it is the main character, if it was saved with one.
    pub scene: Option<StoredScene>,
}

impl Character {
    /// A bare skeleton, with the default [`Space`].
    pub fn new(name: impl Into<String>, pool: PosePool) -> Self {
        Self {
            name: name.into(),
            pool,
            clips: ClipPool::default(),
            meshes: Vec::new(),
            materials: Vec::new(),
            textures: Vec::new(),
            space: Space::default(),
            humanoid: BTreeMap::new(),
            notes: BTreeMap::new(),
            graph: None,
            scene: None,
        }
    }

    /// The pool's hierarchy.
    pub fn hierarchy(&self) -> &Arc<Hierarchy> {
        self.pool.hierarchy()
    }

    /// Checks every index that joins one member to another. What a reader returns has passed.
    pub fn validate(&self) -> Result<(), Error> {
        for keyframe in self.clips.keyframes().as_slice() {
            check_index("pose", keyframe.pose().get(), self.pool.pose_count())?;
        }
        for mesh in &self.meshes {
            for bone in mesh.skin().bones() {
                check_index("node", bone.node.get(), self.pool.node_count())?;
            }
            mesh.morphs()
                .iter()
                .try_for_each(|morph| check_finite("a morph's default weight", morph.default.into()))?;
            mesh.material.map_or(Ok(()), |material| check_index("material", material, self.materials.len()))?;
        }
        self.graph.as_deref().map_or(Ok(()), Definition::check_text)?;
        let mut textures = self.materials.iter().filter_map(|material| material.texture);
        textures.try_for_each(|texture| check_index("texture", texture, self.textures.len()))
    }
}
