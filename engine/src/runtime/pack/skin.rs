//! A pack's inverse bind matrices and morph weights, and the `skin` and `mrph` sections that store them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::model::character::{Bone, Mesh, MorphWeight};
use crate::model::error::{Error, check_finite, check_index, check_size};
use crate::model::wire::{Reader, Writer};

/// The bones and morph weights of one mesh: what a game needs, beside its own copy of the mesh, to deform it.
/// [`HierarchyState::skinning_palette`](crate::HierarchyState::skinning_palette) turns them into matrices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackedSkin {
    /// The mesh's name.
    pub name: String,
    /// In the order of [`Skin::bones`](crate::Skin::bones). Meshes with equal bones share them.
    pub bones: Arc<[Bone]>,
    /// One for each of the mesh's morph targets, for [`Animator::morph_weights`](crate::Animator::morph_weights).
    pub morphs: Vec<MorphWeight>,
}

impl PackedSkin {
    pub(crate) fn of_meshes(meshes: &[Mesh]) -> Vec<Self> {
        let mut lists: HashMap<Vec<u8>, Arc<[Bone]>> = HashMap::new();
        let of_mesh = |mesh: &Mesh| {
            let bones = mesh.skin().bones();
            let bones = Arc::clone(lists.entry(encoded(bones)).or_insert_with(|| bones.into()));
            Self { name: mesh.name.clone(), bones, morphs: mesh.morphs().to_vec() }
        };
        meshes.iter().map(of_mesh).collect()
    }
}

pub(super) fn check(skins: &[PackedSkin], node_count: usize) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for bone in skins.iter().filter(|skin| seen.insert(skin.bones.as_ptr())).flat_map(|skin| &*skin.bones) {
        check_index("node", bone.node.get(), node_count)?;
        if !bone.inverse_bind.to_affine().is_finite() {
            return Err(Error::invalid("an inverse bind matrix", "finite", bone.inverse_bind.rows));
        }
    }
    let mut morphs = skins.iter().flat_map(|skin| &skin.morphs);
    morphs.try_for_each(|morph| check_finite("a morph's default weight", morph.default.into()))
}

/// Each distinct list of bones once, and then each mesh's name with the index of its list.
pub(super) fn put(writer: &mut Writer, skins: &[PackedSkin]) {
    let (mut places, mut lists) = (HashMap::new(), Vec::new());
    let mut place = |skin: &PackedSkin| {
        *places.entry(skin.bones.as_ptr()).or_insert_with(|| {
            lists.push(encoded(&skin.bones));
            lists.len() as u32 - 1
        })
    };
    let meshes: Vec<_> = skins.iter().map(|skin| (&skin.name, place(skin))).collect();
    writer.list(lists, |writer, list| writer.0.extend(list));
    writer.list(meshes, |writer, (name, list)| {
        writer.text(name);
        writer.u32(list);
    });
}

pub(super) fn take(reader: &mut Reader<'_>) -> Result<Vec<PackedSkin>, Error> {
    let lists: Vec<Arc<[Bone]>> = reader.list(|reader| reader.list(Reader::bone).map(Arc::from))?;
    reader.list(|reader| {
        let (name, list) = (reader.text()?.to_owned(), reader.u32()? as usize);
        check_index("list of bones", list, lists.len())?;
        Ok(PackedSkin { name, bones: Arc::clone(&lists[list]), morphs: Vec::new() })
    })
}

pub(super) fn put_morphs(writer: &mut Writer, skins: &[PackedSkin]) {
    writer.list(skins, |writer, skin| writer.list(&skin.morphs, Writer::morph_weight));
}

pub(super) fn take_morphs(reader: &mut Reader<'_>, skins: &mut [PackedSkin]) -> Result<(), Error> {
    check_size("the number of meshes", skins.len(), reader.u32()? as usize)?;
    skins.iter_mut().try_for_each(|skin| reader.list(Reader::morph_weight).map(|morphs| skin.morphs = morphs))
}

fn encoded(bones: &[Bone]) -> Vec<u8> {
    let mut writer = Writer(Vec::new());
    writer.list(bones, Writer::bone);
    writer.0
}
