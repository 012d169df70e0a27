//! A whole character: which sections there are, and the one that describes it.

use super::bytes::{Sink, Source};
use super::container::Sections;
use super::{clips, meshes, poses};
use crate::formats::error::Fault;
use crate::formats::read::Reading;
use crate::{Axis, Character, ClipIndex, Known, Space, Unit, limits};

const AXES: [Axis; 6] = [Axis::X, Axis::Y, Axis::Z, Axis::NegX, Axis::NegY, Axis::NegZ];

pub(in crate::formats) fn write(
    character: &Character,
    clip: Option<ClipIndex>,
    losses: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let chosen = clip.map(|clip| clips::only(&character.clips, clip, losses)).transpose()?;
    let clips = chosen.as_ref().unwrap_or(&character.clips);
    limits::check("clips", clips.clips().len(), limits::CLIPS)?;
    character.materials.iter().try_for_each(meshes::check_material)?;

    let mut sink = Sink::begin();
    sink.section(b"INFO", |sink| put_info(sink, character));
    sink.section(b"NODE", |sink| poses::put_nodes(sink, &character.pool));
    sink.section(b"POSE", |sink| poses::put_keys(sink, &character.pool));
    sink.section(b"CLIP", |sink| clips::put(sink, clips));
    sink.section(b"MESH", |sink| sink.list(&character.meshes, meshes::put_mesh));
    sink.section(b"MATL", |sink| sink.list(&character.materials, meshes::put_material));
    sink.section(b"TEXR", |sink| sink.list(&character.textures, meshes::put_texture));
    sink.section(b"NOTE", |sink| {
        sink.list(&character.notes, |sink, (name, note)| {
            sink.text(name);
            sink.text(note);
        });
    });
    Ok(sink.finish())
}

pub(in crate::formats) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let mut sections = Sections::open(bytes)?;
    let (name, space) = sections.read(b"INFO", take_info)?;
    let mut pool = sections.read(b"NODE", poses::take_nodes)?;
    sections.read(b"POSE", |source| poses::take_keys(source, &mut pool, reading.progress))?;
    let note = |source: &mut Source<'_>| Ok((source.text()?.to_owned(), source.text()?.to_owned()));
    // Spelled out, so that a new member cannot be forgotten here.
    let character = Character {
        name,
        pool,
        clips: sections.read(b"CLIP", clips::take)?,
        meshes: sections.read(b"MESH", |source| source.list(meshes::take_mesh))?,
        materials: sections.read(b"MATL", |source| source.list(meshes::take_material))?,
        textures: sections.read(b"TEXR", |source| source.list(meshes::take_texture))?,
        space,
        notes: sections.read(b"NOTE", |source| source.list(note))?.into_iter().collect(),
    };
    reading.warnings.extend(sections.finish()?);
    Ok(character)
}

fn put_info(sink: &mut Sink, character: &Character) {
    let Space { up, forward, unit } = character.space;
    sink.text(&character.name);
    for axis in [up, forward] {
        sink.code(&AXES, axis.value());
        sink.u8(axis.stated().is_some().into());
    }
    sink.u64(unit.value().metres().to_bits());
    sink.u8(unit.stated().is_some().into());
}

fn take_info(source: &mut Source<'_>) -> Result<(String, Space), Fault> {
    fn known<T>(value: T, is_stated: bool) -> Known<T> {
        if is_stated { Known::Stated(value) } else { Known::Guessed(value) }
    }
    let name = source.text()?.to_owned();
    let up = known(source.code(&AXES, "axis")?, source.flag()?);
    let forward = known(source.code(&AXES, "axis")?, source.flag()?);
    let unit = known(Unit::from_metres(f64::from_bits(source.u64()?))?, source.flag()?);
    Ok((name, Space { up, forward, unit }))
}
