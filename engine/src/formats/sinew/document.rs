//! A whole character: which sections there are, and in what order they are written.

use std::collections::BTreeMap;

use super::{additions, channels, clips, meshes, poses, scene};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::model::limits;
use crate::model::wire::{Reader, Sections, Writer, take_version};

/// As in PNG, a transfer that strips the top bit or rewrites line ends corrupts these.
pub(in crate::formats) const MAGIC: &[u8; 8] = b"\x89SINEW\r\n";
const VERSION: u32 = 1;

pub(in crate::formats) fn write(
    character: &Character,
    clip: Option<ClipIndex>,
    losses: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let chosen = clip.map(|clip| clips::only(&character.clips, clip, losses)).transpose()?;
    let clips = chosen.as_ref().unwrap_or(&character.clips);
    limits::check("clips", clips.clips().len(), limits::CLIPS)?;
    character.materials.iter().try_for_each(meshes::check_material)?;

    let mut writer = Writer::begin(MAGIC, VERSION);
    writer.section(b"INFO", |writer| {
        writer.text(&character.name);
        writer.space(character.space);
    });
    writer.section(b"NODE", |writer| poses::put_nodes(writer, &character.pool));
    writer.section(b"POSE", |writer| poses::put_keys(writer, &character.pool));
    writer.section(b"CLIP", |writer| clips::put(writer, clips));
    writer.section(b"MESH", |writer| writer.list(&character.meshes, meshes::put_mesh));
    writer.section(b"MATL", |writer| writer.list(&character.materials, meshes::put_material));
    writer.section(b"TEXR", |writer| writer.list(&character.textures, meshes::put_texture));
    writer.section(b"NOTE", |writer| put_table(writer, &character.notes));
    writer.annotations(clips);
    writer.graph(character.graph.as_ref().filter(|_| clip.is_none()));
    channels::put(&mut writer, clips, &character.pool);
    additions::put(&mut writer, character);
    if !character.humanoid.is_empty() {
        writer.section(b"huma", |writer| put_table(writer, &character.humanoid));
    }
    if let Some(stored) = &character.scene {
        scene::put(&mut writer, stored, |other| write(other, None, losses))?;
    }
    Ok(writer.finish())
}

pub(in crate::formats) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Character, Fault> {
    if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
        return Err(Fault::new("does not start as a .sinew file does"));
    }
    let mut sections = open(bytes)?;
    let mut character = take_character(&mut sections, reading)?;
    character.scene = sections.read_optional(scene::TAG, |reader| scene::take(reader, reading, read_other))?.flatten();
    reading.warnings.extend(sections.finish()?);
    Ok(character)
}

/// A document inside a scene. Scenes do not nest, so reading never recurses.
fn read_other(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Character, Error> {
    if !bytes.starts_with(MAGIC) {
        return Err(Error::unreadable("a character does not start as a .sinew file does"));
    }
    let mut sections = open(bytes)?;
    let character = take_character(&mut sections, reading)?;
    sections.read_optional(scene::TAG, |_| Err::<(), _>(Error::unreadable(scene::NESTED)))?;
    reading.warnings.extend(sections.finish()?);
    character.validate().map(|()| character)
}

fn open(bytes: &[u8]) -> Result<Sections<'_>, Error> {
    let mut reader = Reader(bytes);
    take_version(&mut reader, VERSION)?;
    Sections::open(reader)
}

fn take_character(sections: &mut Sections<'_>, reading: &Reading<'_>) -> Result<Character, Error> {
    let (name, space) = sections.read(b"INFO", |reader| Ok((reader.text()?.to_owned(), reader.space()?)))?;
    let mut pool = sections.read(b"NODE", poses::take_nodes)?;
    sections.read(b"POSE", |reader| poses::take_keys(reader, &mut pool, reading.progress))?;
    let extras = sections.read_optional(b"morf", |reader| reader.list(additions::take_mesh))?;
    let mut extras = extras.into_iter().flatten();
    let mut take_mesh = |reader: &mut Reader<'_>| meshes::take_mesh(reader, extras.next().unwrap_or_default());
    // Every member is named, so that a new member is a compile error here.
    let mut character = Character {
        name,
        pool,
        clips: sections.read(b"CLIP", clips::take)?,
        meshes: sections.read(b"MESH", |reader| reader.list(&mut take_mesh))?,
        materials: sections.read(b"MATL", |reader| reader.list(meshes::take_material))?,
        textures: sections.read(b"TEXR", |reader| reader.list(meshes::take_texture))?,
        space,
        humanoid: sections.read_optional(b"huma", take_table)?.unwrap_or_default(),
        notes: sections.read(b"NOTE", take_table)?,
        graph: sections.graph()?,
        scene: None,
    };
    additions::check_attributes(&character.meshes)?;
    sections.read_optional(b"shad", |reader| additions::take_shading(reader, &mut character))?;
    sections.annotations(&mut character.clips)?;
    sections.read_optional(channels::TAG, |reader| channels::take(reader, &mut character))?;
    Ok(character)
}

fn put_table(writer: &mut Writer, table: &BTreeMap<String, String>) {
    writer.list(table, |writer, (key, value)| {
        writer.text(key);
        writer.text(value);
    });
}

fn take_table(reader: &mut Reader<'_>) -> Result<BTreeMap<String, String>, Error> {
    Ok(reader.list(|reader| Ok((reader.text()?.to_owned(), reader.text()?.to_owned())))?.into_iter().collect())
}
