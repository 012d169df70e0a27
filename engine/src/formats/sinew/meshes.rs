//! The items of the MESH, MATL and TEXR sections.

use glam::{Vec2, Vec3};

use super::additions::MeshExtra;
use crate::model::character::{Geometry, Influence, Material, Mesh, Skin, Texture, TextureWrap};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::wire::{Reader, Writer};

const WRAPS: [TextureWrap; 3] = [TextureWrap::Repeat, TextureWrap::Mirror, TextureWrap::Clamp];

pub(super) fn put_mesh(writer: &mut Writer, mesh: &Mesh) {
    let Geometry { positions, normals, uvs, colors, triangles, targets: _, attributes: _ } = &**mesh.geometry();
    writer.text(&mesh.name);
    writer.index(mesh.material);
    writer.list(positions, |writer, position| writer.floats(&position.to_array()));
    writer.list(normals, |writer, normal| writer.floats(&normal.to_array()));
    writer.list(uvs, |writer, uv| writer.floats(&uv.to_array()));
    writer.list(colors, |writer, color| writer.floats(color));
    writer.list(triangles, |writer, triangle| triangle.iter().for_each(|&corner| writer.u32(corner)));

    let skin = mesh.skin();
    writer.index(skin.rigid_node().map(NodeIndex::get));
    if skin.rigid_node().is_none() {
        writer.list(skin.bones(), Writer::bone);
        writer.list(0..positions.len(), |writer, vertex| {
            writer.list(skin.influences(vertex), |writer, influence| {
                writer.u32(influence.bone);
                writer.floats(&[influence.weight]);
            });
        });
    }
}

/// `extra` is what the `morf` section holds for it.
pub(super) fn take_mesh(reader: &mut Reader<'_>, extra: MeshExtra) -> Result<Mesh, Error> {
    let (name, material) = (reader.text()?, reader.index()?);
    let geometry = Geometry {
        positions: reader.list(|reader| reader.floats().map(Vec3::from))?,
        normals: reader.list(|reader| reader.floats().map(Vec3::from))?,
        uvs: reader.list(|reader| reader.floats().map(Vec2::from))?,
        colors: reader.list(Reader::floats)?,
        triangles: reader.list(|reader| Ok([reader.u32()?, reader.u32()?, reader.u32()?]))?,
        targets: extra.targets,
        attributes: extra.attributes,
    };
    let skin = match reader.index()? {
        Some(node) => Skin::rigid(NodeIndex::at(node)),
        None => {
            let bones = reader.list(Reader::bone)?;
            let influence =
                |reader: &mut Reader<'_>| Ok(Influence { bone: reader.u32()?, weight: reader.floats::<1>()?[0] });
            Skin::weighted(bones, reader.list(|reader| reader.list(influence))?)?
        }
    };
    let mut mesh = Mesh::new(name, geometry, skin)?;
    mesh.material = material;
    mesh.morphs_mut().iter_mut().zip(extra.morphs).for_each(|(morph, stored)| *morph = stored);
    Ok(mesh)
}

pub(super) fn put_material(writer: &mut Writer, Material { name, color, texture, alpha_cutoff, .. }: &Material) {
    writer.text(name);
    writer.floats(color);
    writer.index(*texture);
    writer.flag(alpha_cutoff.is_some());
    writer.floats(alpha_cutoff.as_slice());
}

pub(super) fn take_material(reader: &mut Reader<'_>) -> Result<Material, Error> {
    let (name, color, texture) = (reader.text()?.to_owned(), reader.floats()?, reader.index()?);
    let alpha_cutoff = reader.flag()?.then(|| reader.floats()).transpose()?.map(|[cutoff]| cutoff);
    Ok(Material { texture, alpha_cutoff, ..Material::new(name, color) })
}

/// Its members are public, so nothing else has checked them.
pub(super) fn check_material(material: &Material) -> Result<(), Error> {
    let mut numbers = material.color.iter().chain(&material.alpha_cutoff);
    numbers.try_for_each(|&number| crate::model::error::check_finite("each number of a material", number.into()))
}

pub(super) fn put_texture(writer: &mut Writer, Texture { name, bytes, wrap, .. }: &Texture) {
    writer.text(name);
    writer.bytes(bytes);
    wrap.iter().for_each(|&wrap| writer.code(&WRAPS, wrap));
}

pub(super) fn take_texture(reader: &mut Reader<'_>) -> Result<Texture, Error> {
    let (name, bytes) = (reader.text()?.to_owned(), reader.bytes()?.into());
    Ok(Texture { name, bytes, wrap: [reader.code(&WRAPS, "wrap")?, reader.code(&WRAPS, "wrap")?], filters: [None; 2] })
}
