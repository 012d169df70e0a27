//! The items of the MESH, MATL and TEXR sections.

use glam::{Vec2, Vec3};

use crate::wire::{Sink, Source};
use crate::{Bone, Error, Geometry, Influence, Material, Matrix, Mesh, NodeIndex, Skin, Texture, TextureWrap};

const WRAPS: [TextureWrap; 3] = [TextureWrap::Repeat, TextureWrap::Mirror, TextureWrap::Clamp];

pub(super) fn put_mesh(sink: &mut Sink, mesh: &Mesh) {
    let Geometry { positions, normals, uvs, colors, triangles } = &**mesh.geometry();
    sink.text(&mesh.name);
    sink.index(mesh.material);
    sink.list(positions, |sink, position| sink.floats(&position.to_array()));
    sink.list(normals, |sink, normal| sink.floats(&normal.to_array()));
    sink.list(uvs, |sink, uv| sink.floats(&uv.to_array()));
    sink.list(colors, |sink, color| sink.floats(color));
    sink.list(triangles, |sink, triangle| triangle.iter().for_each(|&corner| sink.u32(corner)));

    let skin = mesh.skin();
    sink.index(skin.rigid_node().map(NodeIndex::get));
    if skin.rigid_node().is_none() {
        sink.list(skin.bones(), |sink, bone| {
            sink.u32(bone.node.0);
            sink.floats(bone.inverse_bind.rows.as_flattened());
        });
        sink.list(0..positions.len(), |sink, vertex| {
            sink.list(skin.influences(vertex), |sink, influence| {
                sink.u32(influence.bone);
                sink.floats(&[influence.weight]);
            });
        });
    }
}

pub(super) fn take_mesh(source: &mut Source<'_>) -> Result<Mesh, Error> {
    let (name, material) = (source.text()?, source.index()?);
    let geometry = Geometry {
        positions: source.list(|source| source.floats().map(Vec3::from))?,
        normals: source.list(|source| source.floats().map(Vec3::from))?,
        uvs: source.list(|source| source.floats().map(Vec2::from))?,
        colors: source.list(Source::floats)?,
        triangles: source.list(|source| Ok([source.u32()?, source.u32()?, source.u32()?]))?,
    };
    let skin = match source.index()? {
        Some(node) => Skin::rigid(NodeIndex::at(node)),
        None => {
            let bones = source.list(take_bone)?;
            let influence =
                |source: &mut Source<'_>| Ok(Influence { bone: source.u32()?, weight: source.floats::<1>()?[0] });
            Skin::weighted(bones, source.list(|source| source.list(influence))?)?
        }
    };
    let mut mesh = Mesh::new(name, geometry, skin)?;
    mesh.material = material;
    Ok(mesh)
}

fn take_bone(source: &mut Source<'_>) -> Result<Bone, Error> {
    let node = NodeIndex(source.u32()?);
    Ok(Bone { node, inverse_bind: Matrix { rows: [source.floats()?, source.floats()?, source.floats()?] } })
}

pub(super) fn put_material(sink: &mut Sink, Material { name, color, texture, alpha_cutoff }: &Material) {
    sink.text(name);
    sink.floats(color);
    sink.index(*texture);
    sink.flag(alpha_cutoff.is_some());
    sink.floats(alpha_cutoff.as_slice());
}

pub(super) fn take_material(source: &mut Source<'_>) -> Result<Material, Error> {
    let (name, color, texture) = (source.text()?.to_owned(), source.floats()?, source.index()?);
    let alpha_cutoff = source.flag()?.then(|| source.floats()).transpose()?.map(|[cutoff]| cutoff);
    Ok(Material { name, color, texture, alpha_cutoff })
}

/// Its members are public, so nothing else has checked them.
pub(super) fn check_material(material: &Material) -> Result<(), Error> {
    let mut numbers = material.color.iter().chain(&material.alpha_cutoff);
    numbers.try_for_each(|&number| crate::error::check_finite("each number of a material", number.into()))
}

pub(super) fn put_texture(sink: &mut Sink, Texture { name, bytes, wrap }: &Texture) {
    sink.text(name);
    sink.bytes(bytes);
    wrap.iter().for_each(|&wrap| sink.code(&WRAPS, wrap));
}

pub(super) fn take_texture(source: &mut Source<'_>) -> Result<Texture, Error> {
    let (name, bytes) = (source.text()?.to_owned(), source.bytes()?.into());
    Ok(Texture { name, bytes, wrap: [source.code(&WRAPS, "wrap")?, source.code(&WRAPS, "wrap")?] })
}
