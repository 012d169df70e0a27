//! Meshes: geometry with a skin.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::morph::{MorphTarget, MorphWeight};
use super::skin::Skin;
use crate::model::error::{Error, check_index, check_size};

/// Vertices and triangles. Each optional list is either empty or has one entry for every position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Geometry {
    /// In the mesh's own frame, which each [`Bone::inverse_bind`](crate::Bone::inverse_bind) starts from.
    pub positions: Vec<Vec3>,
    /// Optional. Without them the mesh is flat shaded.
    pub normals: Vec<Vec3>,
    /// Optional. (0, 0) is the texture's top left corner.
    pub uvs: Vec<Vec2>,
    /// Optional. Linear red, green, blue and alpha.
    pub colors: Vec<[f32; 4]>,
    /// Indices of positions, anticlockwise from the front.
    pub triangles: Vec<[u32; 3]>,
    /// There may be none.
    pub targets: Vec<MorphTarget>,
    pub(crate) attributes: Vec<Attribute>,
}

/// A glTF vertex attribute that is kept only for export, such as `TANGENT` or `TEXCOORD_1`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attribute {
    pub name: String,
    /// The numbers for each vertex: 1 to 4.
    pub width: usize,
    pub values: Vec<f32>,
}

impl Geometry {
    /// A shape with none of the optional lists.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, ..Self::default() }
    }

    /// Gives each vertex the mean normal of its triangles, weighted by their areas.
    /// A triangle with an index out of range is skipped.
    pub fn smooth_normals(&mut self) {
        self.normals = vec![Vec3::ZERO; self.positions.len()];
        for triangle in &self.triangles {
            let [Some(&a), Some(&b), Some(&c)] = triangle.map(|corner| self.positions.get(corner as usize)) else {
                continue;
            };
            for &corner in triangle {
                self.normals[corner as usize] += (b - a).cross(c - a);
            }
        }
        for normal in &mut self.normals {
            *normal = normal.normalize_or(Vec3::Y);
        }
    }

    /// The attributes that still fit: a program that adds or removes vertices cannot update them.
    #[cfg(feature = "formats")]
    pub(crate) fn attributes(&self) -> impl Iterator<Item = &Attribute> + Clone {
        self.attributes.iter().filter(|attribute| attribute.values.len() == attribute.width * self.positions.len())
    }

    fn validate(&self) -> Result<(), Error> {
        let vertices = self.positions.len();
        self.targets.iter().try_for_each(|target| target.validate(vertices))?;
        let lists = [
            ("the number of normals", self.normals.len()),
            ("the number of texture coordinates", self.uvs.len()),
            ("the number of vertex colours", self.colors.len()),
        ];
        for (what, found) in lists.into_iter().filter(|&(_, found)| found > 0) {
            check_size(what, vertices, found)?;
        }
        let mut numbers = (self.positions.iter().chain(&self.normals).flat_map(Vec3::to_array))
            .chain(self.uvs.iter().flat_map(Vec2::to_array))
            .chain(self.colors.as_flattened().iter().copied());
        if let Some(bad) = numbers.find(|number| !number.is_finite()) {
            return Err(Error::invalid("every number of a vertex", "finite", bad));
        }
        self.triangles.as_flattened().iter().try_for_each(|&corner| check_index("vertex", corner as usize, vertices))
    }
}

/// A [`Geometry`] and a [`Skin`] that are known to fit each other. Cloning shares both.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    /// For display only.
    pub name: String,
    /// An index into [`Character::materials`](crate::Character::materials).
    pub material: Option<usize>,
    geometry: Arc<Geometry>,
    skin: Arc<Skin>,
    morphs: Vec<MorphWeight>,
}

impl Mesh {
    /// A mesh with no material, whose morph targets each follow the curve of their own name from a
    /// default of 0. Fails if a list has the wrong length, an index is out of range or a number is not finite.
    pub fn new(
        name: impl Into<String>,
        geometry: impl Into<Arc<Geometry>>,
        skin: impl Into<Arc<Skin>>,
    ) -> Result<Self, Error> {
        let (geometry, skin) = (geometry.into(), skin.into());
        geometry.validate()?;
        if let Some(weighted) = skin.vertex_count() {
            check_size("the number of weighted vertices", geometry.positions.len(), weighted)?;
        }
        let morphs = geometry.targets.iter().map(|target| MorphWeight::new(&target.name, 0.0)).collect();
        Ok(Self { name: name.into(), material: None, geometry, skin, morphs })
    }

    /// The vertices and triangles.
    pub fn geometry(&self) -> &Arc<Geometry> {
        &self.geometry
    }

    /// What sets the weight of each of the geometry's [targets](Geometry::targets).
    pub fn morphs(&self) -> &[MorphWeight] {
        &self.morphs
    }

    /// The same, to change.
    pub fn morphs_mut(&mut self) -> &mut [MorphWeight] {
        &mut self.morphs
    }

    /// The bones and their weights.
    pub fn skin(&self) -> &Arc<Skin> {
        &self.skin
    }
}
