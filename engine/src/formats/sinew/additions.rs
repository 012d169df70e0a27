//! The optional `morf` and `shad` sections, which add to the items of MESH, MATL and TEXR.

use glam::Vec3;

use crate::model::character::{Attribute, Character, Mesh, MorphTarget, MorphWeight, TextureFilter};
use crate::model::error::{Error, check_size};
use crate::model::wire::{Reader, Writer};

const FILTERS: [Option<TextureFilter>; 7] = {
    use TextureFilter::*;
    let [a, b, c, d] = [NearestMipmapNearest, LinearMipmapNearest, NearestMipmapLinear, LinearMipmapLinear];
    [None, Some(Nearest), Some(Linear), Some(a), Some(b), Some(c), Some(d)]
};

#[derive(Default)]
pub(super) struct MeshExtra {
    pub targets: Vec<MorphTarget>,
    pub morphs: Vec<MorphWeight>,
    pub attributes: Vec<Attribute>,
}

/// Writes each section only if it has anything to add.
pub(super) fn put(writer: &mut Writer, Character { meshes, materials, textures, .. }: &Character) {
    if meshes.iter().any(|mesh| !mesh.morphs().is_empty() || mesh.geometry().attributes().next().is_some()) {
        writer.section(b"morf", |writer| writer.list(meshes, put_mesh));
    }
    if materials.iter().any(|material| !material.double_sided || material.gltf.is_some())
        || textures.iter().any(|texture| texture.filters != [None; 2])
    {
        writer.section(b"shad", |writer| {
            writer.list(materials, |writer, material| {
                writer.flag(material.double_sided);
                writer.text(material.gltf.as_deref().unwrap_or_default());
            });
            writer
                .list(textures, |writer, texture| texture.filters.iter().for_each(|&mode| writer.code(&FILTERS, mode)));
        });
    }
}

fn put_mesh(writer: &mut Writer, mesh: &Mesh) {
    writer.list(mesh.geometry().targets.iter().zip(mesh.morphs()), |writer, (target, morph)| {
        let MorphTarget { name, vertices, positions, normals, tangents } = target;
        writer.text(name);
        writer.morph_weight(morph);
        writer.list(vertices, |writer, &vertex| writer.u32(vertex));
        for offsets in [positions, normals, tangents] {
            writer.list(offsets, |writer, offset| writer.floats(&offset.to_array()));
        }
    });
    writer.list(Vec::from_iter(mesh.geometry().attributes()), |writer, Attribute { name, width, values }| {
        writer.text(name);
        writer.u8(*width as u8);
        writer.list(values, |writer, &value| writer.floats(&[value]));
    });
}

pub(super) fn take_mesh(reader: &mut Reader<'_>) -> Result<MeshExtra, Error> {
    let offsets = |reader: &mut Reader<'_>| reader.list(|reader| reader.floats().map(Vec3::from));
    let targets = reader.list(|reader| {
        let (name, morph, vertices) = (reader.text()?.to_owned(), reader.morph_weight()?, reader.list(Reader::u32)?);
        let [positions, normals, tangents] = [offsets(reader)?, offsets(reader)?, offsets(reader)?];
        Ok((MorphTarget { name, vertices, positions, normals, tangents }, morph))
    })?;
    let attributes = reader.list(|reader| {
        let (name, width) = (reader.text()?.to_owned(), reader.code(&[0, 1, 2, 3, 4], "attribute width")?);
        let values = reader.list(|reader| Ok(reader.floats::<1>()?[0]))?;
        Ok(Attribute { name, width, values })
    })?;
    let (targets, morphs) = targets.into_iter().unzip();
    Ok(MeshExtra { targets, morphs, attributes })
}

/// Checks what the meshes could not: they ignore an attribute of the wrong length.
pub(super) fn check_attributes(meshes: &[Mesh]) -> Result<(), Error> {
    for geometry in meshes.iter().map(Mesh::geometry) {
        let valid = geometry.attributes().filter(|attribute| attribute.width > 0).count();
        if valid != geometry.attributes.len() {
            return Err(Error::unreadable("a vertex attribute does not have a value for each vertex"));
        }
    }
    Ok(())
}

pub(super) fn take_shading(reader: &mut Reader<'_>, character: &mut Character) -> Result<(), Error> {
    check_size("the number of materials", character.materials.len(), reader.u32()? as usize)?;
    for material in &mut character.materials {
        material.double_sided = reader.flag()?;
        material.gltf = Some(reader.text()?).filter(|text| !text.is_empty()).map(Into::into);
    }
    check_size("the number of textures", character.textures.len(), reader.u32()? as usize)?;
    for texture in &mut character.textures {
        texture.filters = [reader.code(&FILTERS, "filter")?, reader.code(&FILTERS, "filter")?];
    }
    Ok(())
}
