//! The folder of saved motions. A name is text: it is escaped to make a file's name, and is never a path.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use sinew_engine::formats::{self, Format, printable};
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{Character, ClipIndex};

use crate::document::notices::Notices;
use crate::document::versioned;

/// What some file system refuses or gives a meaning to. A dot would hide a file or end its name.
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b'%')
    .add(b'/')
    .add(b'\\')
    .add(b':')
    .add(b'*')
    .add(b'?')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'|')
    .add(b'.');
/// Names that Windows keeps for devices, whatever follows the dot.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
const MAX_STEM_BYTES: usize = 200;
/// Where deleted and replaced motions go, inside the folder.
const TRASH: &str = ".deleted";
/// The file of [`Preferences`], in the data folder.
const PREFERENCES: &str = "settings.json";
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
struct Preferences {
    /// If the user has moved it.
    library: Option<PathBuf>,
}

impl Preferences {
    fn read(path: &Path) -> anyhow::Result<Self> {
        if path.is_file() {
            versioned::from_json(VERSION, &std::fs::read_to_string(path)?)
        } else {
            Ok(Self::default())
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub path: PathBuf,
}

pub struct Library {
    pub folder: PathBuf,
    pub entries: Vec<Entry>,
    data: PathBuf,
}

impl Library {
    pub(in crate::document) fn new(data: &Path, notices: &mut Notices) -> Self {
        let path = data.join(PREFERENCES);
        let preferences = Preferences::read(&path).unwrap_or_else(|error| {
            notices.warn(path.display(), &[format!("not used: {error}")]);
            Preferences::default()
        });
        let folder = preferences.library.unwrap_or_else(|| data.join("motions"));
        let mut library = Self { folder, entries: Vec::new(), data: data.to_owned() };
        library.scan();
        library
    }

    /// Lists the files that can be read. A folder that is not there yet has none.
    pub(in crate::document) fn scan(&mut self) {
        let entry = |path: PathBuf| {
            let extension = path.extension()?.to_str()?.to_ascii_lowercase();
            let is_known = Format::ALL.iter().any(|format| format.extensions().contains(&extension.as_str()));
            let name = percent_decode_str(path.file_stem()?.to_str()?).decode_utf8_lossy().into_owned();
            (is_known && path.is_file()).then_some(Entry { name, path })
        };
        let files = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        self.entries = files.filter_map(|file| entry(file.path())).collect();
        self.entries.sort_by_cached_key(|entry| entry.name.to_lowercase());
    }

    pub(in crate::document) fn move_to(&mut self, folder: PathBuf) -> anyhow::Result<()> {
        let folder = std::path::absolute(folder)?;
        let text = versioned::to_json(VERSION, &Preferences { library: Some(folder.clone()) })
            .context("the library's path must be valid Unicode")?;
        create(&folder)?;
        create(&self.data)?;
        formats::write_atomically(self.data.join(PREFERENCES), |out| std::io::Write::write_all(out, text.as_bytes()))?;
        self.folder = folder;
        self.scan();
        Ok(())
    }

    /// Keeps one clip with its bare skeleton. A motion that had the name goes to the trash.
    pub(super) fn save(&self, name: &str, character: &Character, clip: ClipIndex) -> anyhow::Result<()> {
        let path = self.path_for(name, "sinew".as_ref())?;
        let mut motion = Character::new(name, character.pool.base_only());
        motion.space = character.space;
        let map = JointMap::guess(character, &motion);
        let clip = retarget::add_clip(&mut motion, character, clip, &map)?;
        motion.clips.rename(clip, name)?;
        create(&self.folder)?;
        let write = || Ok(formats::write(&path, &motion, &Default::default()).map(drop)?);
        if !path.exists() {
            return write();
        }
        let kept = self.place_in_trash(&path)?;
        let copied =
            std::fs::copy(&path, &kept).with_context(|| format!("the old {name:?} could not be kept, so it stays"));
        // After a failure the old motion is still in its place, and the copy may be half made.
        copied.and_then(|_| write()).inspect_err(|_| drop(std::fs::remove_file(&kept)))
    }

    pub(super) fn rename(&self, entry: &Entry, name: &str) -> anyhow::Result<()> {
        let path = self.path_for(name, entry.path.extension().unwrap_or_default())?;
        // Some file systems see a change of letter case as the same name.
        let is_itself = path.canonicalize().ok() == entry.path.canonicalize().ok();
        ensure!(is_itself || !path.exists(), "the library already has a motion named {name:?}");
        std::fs::rename(&entry.path, path).with_context(|| format!("{:?} could not be renamed", entry.name))
    }

    /// Returns where the file went.
    pub(super) fn delete(&self, entry: &Entry) -> anyhow::Result<PathBuf> {
        let kept = self.place_in_trash(&entry.path)?;
        std::fs::rename(&entry.path, &kept).with_context(|| format!("{:?} could not be deleted", entry.name))?;
        Ok(kept)
    }

    fn place_in_trash(&self, path: &Path) -> anyhow::Result<PathBuf> {
        let (trash, name) = (self.folder.join(TRASH), path.file_name().unwrap_or_default().to_string_lossy());
        create(&trash)?;
        (1..u32::MAX)
            .map(|number| trash.join(format!("{number} {name}")))
            .find(|path| !path.exists())
            .context("the trash is full")
    }

    fn path_for(&self, name: &str, extension: &std::ffi::OsStr) -> anyhow::Result<PathBuf> {
        ensure!(!name.trim().is_empty(), "a motion needs a name");
        let escape = |c: char| {
            let text = c.to_string();
            let is_plain = !c.is_ascii() && printable(&text) == text;
            if is_plain { text } else { utf8_percent_encode(&text, ESCAPED).to_string() }
        };
        let mut stem: String = name.chars().map(escape).collect();
        if DEVICES.contains(&stem.to_lowercase().trim_end().trim_end_matches(char::is_numeric)) {
            stem = format!("%{:02X}{}", stem.as_bytes()[0], &stem[1..]);
        }
        ensure!(stem.len() <= MAX_STEM_BYTES, "that name is too long for a file");
        Ok(self.folder.join(stem).with_extension(extension))
    }
}

fn create(folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("the folder {} could not be made", folder.display()))
}
