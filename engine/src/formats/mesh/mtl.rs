//! The material libraries of an OBJ file. Errors in them are only warnings.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::formats::lines::{self, Line};
use crate::formats::linked::{self, Linked};
use crate::formats::reading::Reading;
use crate::formats::{surface, text};
use crate::model::character::{Character, Material, Texture, TextureWrap};

const OTHER_MAPS: [&str; 5] = ["bump", "decal", "disp", "norm", "refl"];

/// All of a line after its keyword. Names such as `Material #25` are common, so `#` is kept.
pub(super) fn argument<'a>(line: &Line<'a>) -> &'a str {
    after_word(line.with_comment())
}

/// As [`argument`], but a `#` after a library's or an image's file extension starts a comment.
pub(super) fn file_argument<'a>(line: &Line<'a>) -> &'a str {
    let bare = after_word(line.content);
    let is_whole = [".mtl", ".png", ".jpg", ".jpeg"].iter().any(|extension| has_extension(bare, extension));
    if is_whole { bare } else { argument(line) }
}

fn has_extension(name: &str, extension: &str) -> bool {
    name.trim_end_matches('"').to_ascii_lowercase().ends_with(extension)
}

fn after_word(text: &str) -> &str {
    text.split_once(text::is_gap).map_or("", |(_, rest)| rest.trim_matches(text::is_gap))
}

struct Entry {
    color: [f32; 4],
    /// Its path from the OBJ file's folder, and how it wraps.
    map: Option<(String, TextureWrap)>,
    /// The keywords of its other maps, and of its opacity.
    left_out: Vec<String>,
}

#[derive(Default)]
pub(super) struct Library {
    entries: HashMap<String, Entry>,
    linked: Linked,
    textures: HashMap<(String, TextureWrap), Option<usize>>,
    /// Missing materials are reported only once.
    has_warned: bool,
}

impl Library {
    pub fn open(arguments: &[&str], reading: &mut Reading<'_>) -> Self {
        let (mut library, mut seen) = (Self::default(), HashSet::new());
        for argument in arguments {
            // The argument is either one name, which may contain spaces, or a list of names.
            let is_list = lines::words(argument).all(|word| has_extension(word, ".mtl"));
            let names = if is_list { lines::words(argument).collect() } else { vec![*argument] };
            for name in names.into_iter().map(|name| name.trim_matches('"')).filter(|&name| seen.insert(name)) {
                match library.linked.search(name, reading) {
                    Ok(bytes) => library.parse(name, &text::decode(&bytes), reading),
                    Err(fault) => {
                        reading.warn(format!("materials were left out: {}", fault.about(name).cause()));
                        library.has_warned = true;
                    }
                }
            }
        }
        library
    }

    /// Gives the character the material of this name, if there is one, and returns its index.
    pub fn add_material(&mut self, name: &str, character: &mut Character, reading: &mut Reading<'_>) -> Option<usize> {
        let Some(entry) = find(&self.entries, name) else {
            if !name.is_empty() && !std::mem::replace(&mut self.has_warned, true) {
                reading.warn(format!("materials such as {name:?} are in no library, and were left out"));
            }
            return None;
        };
        let texture = entry.map.as_ref().and_then(|map @ (path, wrap)| {
            *self.textures.entry(map.clone()).or_insert_with(|| {
                let bytes = linked::picture_or_warn(path, self.linked.search(path, reading), reading)?;
                character.textures.push(Texture { wrap: [*wrap; 2], ..Texture::new(linked::file_name(path), bytes) });
                Some(character.textures.len() - 1)
            })
        });
        // A texture replaces the diffuse colour, which exporters often leave grey or black.
        let color = if texture.is_some() { [1.0; 4] } else { entry.color };
        character.materials.push(Material { texture, ..Material::new(name, color) });
        Some(character.materials.len() - 1)
    }

    /// Warns of the texture maps that the character's materials use but that were not imported.
    pub fn warn_of_maps(&self, character: &Character, reading: &mut Reading<'_>) {
        let mut seen = HashSet::new();
        let used = character.materials.iter().filter_map(|material| find(&self.entries, &material.name));
        let distinct = used.filter(|&entry| seen.insert(std::ptr::from_ref(entry)));
        surface::warn_of_shading(distinct.flat_map(|entry| &entry.left_out).map(String::as_str).collect(), reading);
    }

    fn parse(&mut self, path: &str, text: &str, reading: &mut Reading<'_>) {
        let path = path.replace('\\', "/");
        let folder = Path::new(&path).parent().unwrap_or(Path::new(""));
        let (mut current, mut unread) = (None, None);
        for line in lines::lines(text) {
            let words: Vec<&str> = lines::words(line.content).collect();
            match (words[0].to_ascii_lowercase().as_str(), &mut current) {
                ("newmtl", _) => {
                    let blank = Entry { color: [0.8, 0.8, 0.8, 1.0], map: None, left_out: Vec::new() };
                    current = Some(self.entries.entry(argument(&line).to_owned()).or_insert(blank));
                }
                ("kd", Some(entry)) => match diffuse(&words[1..]) {
                    Some(color) => entry.color = color,
                    None => unread = unread.or(Some(line)),
                },
                ("map_kd", Some(entry)) => {
                    let (name, wrap) = map_options(file_argument(&line));
                    entry.map = Some((folder.join(name.trim_matches('"')).to_string_lossy().into_owned(), wrap));
                }
                ("d", Some(entry)) if words.last().and_then(|word| text::number(word)).is_some_and(|d| d < 1.0) => {
                    entry.left_out.push(words[0].to_owned());
                }
                (keyword, Some(entry)) if keyword.starts_with("map_") || OTHER_MAPS.contains(&keyword) => {
                    entry.left_out.push(words[0].to_owned());
                }
                _ => {}
            }
        }
        if let Some(line) = unread.map(|line| line.number()) {
            reading.warn(format!("colours that are not RGB were left out of {path:?}, first on line {line}"));
        }
    }
}

/// One number is a grey.
fn diffuse(words: &[&str]) -> Option<[f32; 4]> {
    let part = |place: usize| {
        let number = text::number(words.get(if words.len() == 1 { 0 } else { place })?)?;
        number.is_finite().then_some(number.clamp(0.0, 1.0) as f32)
    };
    Some([part(0)?, part(1)?, part(2)?, 1.0])
}

fn find<'a>(entries: &'a HashMap<String, Entry>, name: &str) -> Option<&'a Entry> {
    let without_comment = name.split('#').next().unwrap_or_default().trim_end();
    entries.get(name).or_else(|| entries.get(without_comment))
}

/// The file name that follows a map's options, and whether one of them clamps it.
fn map_options(mut rest: &str) -> (&str, TextureWrap) {
    let mut wrap = TextureWrap::Repeat;
    while rest.starts_with('-') && !after_word(rest).is_empty() {
        let is = |word: Option<&str>, wanted: &str| word.is_some_and(|word| word.eq_ignore_ascii_case(wanted));
        let mut words = lines::words(rest);
        if is(words.next(), "-clamp") && is(words.next(), "on") {
            wrap = TextureWrap::Clamp;
        }
        // Every option has one value, and some have further numbers.
        rest = after_word(after_word(rest));
        while lines::words(rest).next().and_then(text::number).is_some() && !after_word(rest).is_empty() {
            rest = after_word(rest);
        }
    }
    (rest, wrap)
}
