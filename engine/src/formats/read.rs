//! Opens a file, picks its reader, and finishes what the reader returns.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::Fault;
use super::reading::{Progress, Reading, file_bytes};
use super::{FileError, Format, asf, blocks, bvh, clip_set, htr, sinew, skeleton, text};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::graph::Definition;
use crate::model::message::abridged;
use crate::model::space::{Axis, Known, Unit};
use crate::runtime::graph::Graph;
use crate::runtime::pack::Pack;

/// What the caller knows about a file. Start from the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's unit, whatever the file says. No number is changed.
    pub unit: Option<Unit>,
    /// The file's up axis, whatever the file says. No number is changed.
    pub up: Option<Axis>,
    /// A clip set, whose clips replace the file's own: see [`apply_clip_set`](super::apply_clip_set).
    pub clips: Option<PathBuf>,
    /// Only the skeleton and its clips are wanted. A glTF file's materials are then not read, and its
    /// compressed meshes keep their bones but have no vertices.
    pub motion_only: bool,
    /// The text form of a [graph](crate::graph), which is checked and replaces the file's own.
    pub graph: Option<PathBuf>,
    /// Set as the read goes on.
    pub progress: Progress,
    /// The frames a second of an AMC take, which seldom states them: finite and above 0. Other formats ignore it.
    pub capture_rate: Option<f64>,
}

/// A file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What it held.
    pub character: Character,
    /// What it turned out to be.
    pub format: Format,
    /// What was assumed or left out. They may quote the file: see [`printable`](super::printable).
    pub warnings: Vec<String>,
    /// Every file that was opened.
    pub sources: Vec<PathBuf>,
}

/// Reads a file of any [`Format`], known by its content or else by its extension.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, FileError> {
    let path = path.as_ref();
    let bytes = file_bytes(path).map_err(|fault| fault.in_file(path))?;
    let mut loaded = read_bytes(&bytes, path, options)?;
    loaded.sources.insert(0, path.to_owned());
    Ok(loaded)
}

/// As [`read`], for a file that is already in memory. `path` names it in errors, and is where
/// the files that it refers to are looked for.
pub fn read_bytes(bytes: &[u8], path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, FileError> {
    let path = path.as_ref();
    let reading =
        Reading { path, bytes: bytes.len(), progress: &options.progress, warnings: Vec::new(), sources: Vec::new() };
    let mut loaded = reading.run(bytes, options).map_err(|fault| fault.in_file(path))?;
    if let Some(clips) = &options.clips {
        loaded.warnings.extend(clip_set::apply_clip_set(&mut loaded.character, clips)?);
        loaded.sources.push(clips.clone());
    }
    loaded.warnings.iter_mut().for_each(|warning| *warning = abridged(warning));
    if let Some(graph) = &options.graph {
        loaded.character.graph = Some(read_graph(graph, &loaded.character).map_err(|fault| fault.in_file(graph))?);
        loaded.sources.push(graph.clone());
    }
    options.progress.set(1.0);
    Ok(loaded)
}

fn read_graph(path: &Path, character: &Character) -> Result<Arc<Definition>, Fault> {
    let definition = Arc::new(text::decode(&file_bytes(path)?).parse::<Definition>()?);
    Graph::new(Arc::clone(&definition), character.animations())?;
    Ok(definition)
}

impl Reading<'_> {
    fn run(mut self, bytes: &[u8], options: &ReadOptions) -> Result<Loaded, Fault> {
        if let Some(rate) = options.capture_rate.filter(|rate| !(rate.is_finite() && *rate > 0.0)) {
            return Err(Error::invalid("the capture rate", "a finite number above 0", rate).into());
        }
        if text::is_blank(bytes) {
            return Err(Fault::new("the file is empty"));
        }
        if clip_set::begins(&text::head(bytes)) {
            return Err(Fault::new("is a clip set, which names another file's frames: open it with that file"));
        }
        let format = Format::of(self.path, bytes)?;
        let mut character = match format {
            Format::Bvh => bvh::read(&text::decode(bytes), &mut self)?,
            Format::Htr => htr::read(&text::decode(bytes), options.unit.is_some(), &mut self)?,
            #[cfg(feature = "gltf")]
            Format::Gltf | Format::Glb => super::gltf::read(bytes, options.motion_only, &mut self)?,
            #[cfg(feature = "fbx")]
            Format::Fbx => super::fbx::read(bytes, &mut self)?,
            Format::Obj => super::mesh::read_obj(&text::decode(bytes), &mut self)?,
            Format::Off => super::mesh::read_off(&text::decode(bytes), &mut self)?,
            Format::Asf => asf::read_skeleton(&text::decode(bytes), options.unit.is_some(), &mut self)?,
            Format::Amc => {
                asf::read_take(&text::decode(bytes), options.unit.is_some(), options.capture_rate, &mut self)?
            }
            Format::Sinew => sinew::read(bytes, &mut self)?,
            Format::SinewPack => {
                let (pack, skipped) = Pack::read(bytes)?;
                self.warnings.extend(skipped);
                self.check_poses(pack.rest().node_count(), pack.unpacked_poses())?;
                pack.unpack()?
            }
            Format::BlockCharacter => blocks::read_character(&text::decode(bytes), &mut self)?,
            Format::BlockMotion => blocks::read_motion(&text::decode(bytes), &mut self)?,
            Format::SkeletonJson => skeleton::read(&text::decode(bytes), &mut self)?,
        };
        self.warnings.extend(text::encoding_warning(bytes));
        self.warn_of_renames(&character);
        character.space.unit = options.unit.map_or(character.space.unit, Known::Stated);
        character.space.up = options.up.map_or(character.space.up, Known::Stated);
        // A document comes back as it was saved, guesses and all.
        if matches!(format, Format::Sinew | Format::SinewPack) && options.up.is_none() {
            character.validate()?;
        } else {
            character.guess_space()?;
        }
        Ok(Loaded { character, format, warnings: self.warnings, sources: self.sources })
    }

    fn warn_of_renames(&mut self, character: &Character) {
        const LISTED: usize = 5;
        let renames = character.hierarchy().renames();
        if renames.is_empty() {
            return;
        }
        let mut list: Vec<_> =
            renames.iter().take(LISTED).map(|name| format!("{:?} is {:?}", name.from, name.to)).collect();
        if renames.len() > LISTED {
            list.push(format!("and {} more", renames.len() - LISTED));
        }
        self.warn(format!("names that were missing, repeated or too long were made unique: {}", list.join(", ")));
    }
}
