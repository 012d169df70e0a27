//! The flags that bring in another file's clips.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::Args;
use sinew_engine::edit::{self, Operation};
use sinew_engine::retarget::{self, Doubt, JointMap};
use sinew_engine::{Character, ClipIndex, Error, Hierarchy, Node, NodeIndex, formats};

use super::moment::choose_clip;
use super::output;
use crate::document::mark_contacts;
use crate::paths::shown;

/// How many joints or clips a warning names.
const NAMED: usize = 12;
const HOW_TO_PAIR: &str = "to pair joints, give --joint-map a file of `sinew joint map 1` and then lines of `character's joint = motion's joint`, or save one from Joint match in the window";

#[derive(Args)]
pub struct Motion {
    /// Play this file's clip on the character, retargeted where the skeletons differ; --clip then chooses among its clips
    #[arg(long, value_name = "FILE", group = "motions")]
    motion: Option<PathBuf>,
    /// Corrections to how the motion's joints are matched: `sinew joint map 1`, then lines of `target = source`
    #[arg(long, value_name = "FILE", requires = "motions")]
    joint_map: Option<PathBuf>,
    /// Keep planted feet planted, and above the floor
    #[arg(long, requires = "motions")]
    pub lock_feet: bool,
    #[arg(from_global)]
    capture_fps: Option<f64>,
}

impl Motion {
    /// As the flags would be for this motion file.
    pub fn of_file(path: &Path, joint_map: Option<PathBuf>, capture_fps: Option<f64>) -> Self {
        Self { motion: Some(path.to_owned()), joint_map, lock_feet: false, capture_fps }
    }

    /// Adds the motion file's first clip with its contacts, named after the file if it is the only one.
    pub fn add_named(&self, character: &mut Character) -> anyhow::Result<ClipIndex> {
        let path = self.motion.as_ref().context("no motion was given")?;
        let mut source = self.read_named(path)?;
        let clips = Vec::from_iter(source.clips.default_clip());
        clips.iter().try_for_each(|&clip| mark_contacts(&mut source, clip))?;
        Ok(self.retarget(character, path, &source, &clips)?[0])
    }

    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.motion.iter().chain(&self.joint_map).cloned()
    }

    /// Adds the wanted clip of the motion file to the character; `None` without `--motion`.
    pub fn add_to(&self, character: &mut Character, wanted: Option<&str>) -> anyhow::Result<Option<ClipIndex>> {
        let added = self.add_unlocked(character, wanted, self.lock_feet)?;
        self.motion.iter().try_for_each(|path| self.lock(character, path, added.as_slice()))?;
        Ok(added)
    }

    /// As [`add_to`](Self::add_to), but the feet are not locked yet.
    pub fn add_unlocked(
        &self,
        character: &mut Character,
        wanted: Option<&str>,
        with_contacts: bool,
    ) -> anyhow::Result<Option<ClipIndex>> {
        let Some(path) = &self.motion else { return Ok(None) };
        let mut source = self.read(path)?;
        let clip = choose_clip(&source.clips, wanted).with_context(|| shown(path))?;
        clip.iter().filter(|_| with_contacts).try_for_each(|&clip| mark_contacts(&mut source, clip))?;
        Ok(self.retarget(character, path, &source, clip.as_slice())?.pop())
    }

    /// A character whose feet cannot be locked gets a warning.
    fn lock(&self, character: &mut Character, path: &Path, clips: &[ClipIndex]) -> anyhow::Result<()> {
        for &clip in clips.iter().filter(|_| self.lock_feet) {
            match edit::apply(character, clip, &[Operation::LockFeet], output::percent("locking the feet")) {
                Err(error @ Error::Unsuitable { .. }) => output::warn(path, &[error.to_string()]),
                result => result.with_context(|| shown(path))?,
            }
        }
        Ok(())
    }

    /// Adds every clip of a file to the character. An only clip is named after the file.
    pub fn add_all(&self, character: &mut Character, path: &Path) -> anyhow::Result<()> {
        let mut source = self.read_named(path)?;
        let clips: Vec<_> = source.clips.clips().iter().map(|clip| clip.index()).collect();
        clips.iter().filter(|_| self.lock_feet).try_for_each(|&clip| mark_contacts(&mut source, clip))?;
        let added = self.retarget(character, path, &source, &clips)?;
        self.lock(character, path, &added)?;
        let names = clips.iter().zip(added).map(|(&old, new)| [source.clips[old].name(), character.clips[new].name()]);
        let renamed: Vec<_> = names.filter(|[old, new]| old != new).map(|[_, new]| new).collect();
        output::warn(path, list("clips that were renamed, as their names were taken", &renamed).as_slice());
        Ok(())
    }

    /// Adds clips of `source`, which was read from `path`, and warns of whatever is in doubt.
    fn retarget(
        &self,
        character: &mut Character,
        path: &Path,
        source: &Character,
        clips: &[ClipIndex],
    ) -> anyhow::Result<Vec<ClipIndex>> {
        ensure!(!clips.is_empty(), "{}: it has no motion", shown(path));
        let map = match &self.joint_map {
            Some(path) => formats::read_joint_map(path, source, character)?,
            None => JointMap::guess(source, character),
        };
        ensure!(
            map.pairs().next().is_some(),
            "{}: none of its joints matches one of {:?}; pair them with --joint-map",
            shown(path),
            character.name
        );
        let (mut added, mut undriven, mut doubts) = (Vec::new(), Vec::new(), Vec::<Doubt>::new());
        let mut off_ground = Vec::new();
        for &clip in clips {
            let new = retarget::add_clip(character, source, clip, &map).with_context(|| shown(path))?;
            let review = retarget::review(character, new, source, clip, &map).with_context(|| shown(path))?;
            for doubt in review.doubts {
                match doubt {
                    // Whoever wrote a joint map has checked the guess.
                    Doubt::LimbsByShape(..) if self.joint_map.is_some() => {}
                    Doubt::OffTheGround(_) if clips.len() > 1 => {
                        doubts.extend(off_ground.is_empty().then_some(doubt));
                        off_ground.push(source.clips[clip].name());
                    }
                    _ => doubts.extend((!doubts.contains(&doubt)).then_some(doubt)),
                }
            }
            added.push(new);
            undriven = review.undriven;
        }
        let lists = [
            list("joints of the character that nothing drives", &names(map.target(), &undriven)),
            list("joints of the motion that drive nothing", &names(map.source(), &map.unmatched_sources())),
            list("clips that leave the ground", &off_ground),
        ];
        let doubts = doubts.iter().map(Doubt::to_string).chain((!doubts.is_empty()).then(|| HOW_TO_PAIR.to_owned()));
        output::warn(path, &lists.into_iter().flatten().chain(doubts).collect::<Vec<_>>());
        Ok(added)
    }

    /// An only clip is named after its file.
    fn read_named(&self, path: &Path) -> anyhow::Result<Character> {
        let (mut source, stem) = (self.read(path)?, path.file_stem().unwrap_or_default().to_string_lossy());
        let stem = stem.strip_suffix(".motion").unwrap_or(&stem);
        if source.clips.clips().len() == 1 && !stem.trim().is_empty() {
            source.clips.rename(ClipIndex(0), stem)?;
        }
        Ok(source)
    }

    fn read(&self, path: &Path) -> anyhow::Result<Character> {
        let mut options = formats::ReadOptions::default();
        (options.capture_rate, options.motion_only) = (self.capture_fps, true);
        let loaded = formats::read(path, &options)?;
        output::warn(path, &loaded.warnings);
        Ok(loaded.character)
    }
}

fn names<'a>(hierarchy: &'a Hierarchy, nodes: &[NodeIndex]) -> Vec<&'a str> {
    nodes.iter().map(|&node| hierarchy[node].name()).collect()
}

fn list(what: &str, names: &[&str]) -> Option<String> {
    let first: Vec<_> =
        names.iter().take(NAMED).map(|name| &name[..name.floor_char_boundary(Node::MAX_NAME_BYTES)]).collect();
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    (!names.is_empty()).then(|| format!("{what}: {}{more}", first.join(", ")))
}
