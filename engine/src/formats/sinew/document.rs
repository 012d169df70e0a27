//! A whole character: which sections there are, and in what order they are written.

use super::container::Sections;
use super::{clips, meshes, poses};
use crate::formats::error::Fault;
use crate::formats::read::Reading;
use crate::wire::{Sink, Source};
use crate::{Character, ClipIndex, limits};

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
    sink.section(b"INFO", |sink| {
        sink.text(&character.name);
        sink.space(character.space);
    });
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
    let (name, space) = sections.read(b"INFO", |source| Ok((source.text()?.to_owned(), source.space()?)))?;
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
