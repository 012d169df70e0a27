//! The flags that bring in another file's clip.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Args;
use sinew_engine::retarget::{self, JointMap};
use sinew_engine::{Character, ClipIndex, Hierarchy, NodeIndex, formats};

use super::moment::choose_clip;
use super::output;
use crate::paths::shown;

/// How many unmatched joints a warning names.
const NAMED: usize = 12;

#[derive(Args)]
pub struct Motion {
    /// Play this file's clip on the character, retargeted where the skeletons differ; --clip then chooses among its clips
    #[arg(long, value_name = "FILE")]
    motion: Option<PathBuf>,
    /// Corrections to how the motion's joints are matched: `sinew joint map 1`, then lines of `target = source`
    #[arg(long, value_name = "FILE", requires = "motion")]
    joint_map: Option<PathBuf>,
    #[arg(from_global)]
    capture_fps: Option<f64>,
}

impl Motion {
    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.motion.iter().chain(&self.joint_map).cloned()
    }

    /// Adds the wanted clip of the motion file to the character; `None` without `--motion`.
    pub fn add_to(&self, character: &mut Character, wanted: Option<&str>) -> anyhow::Result<Option<ClipIndex>> {
        let Some(path) = &self.motion else { return Ok(None) };
        let mut options = formats::ReadOptions::default();
        options.capture_rate = self.capture_fps;
        let loaded = formats::read(path, &options)?;
        output::warn(path, &loaded.warnings);
        let source = &loaded.character;
        let clip = choose_clip(&source.clips, wanted).and_then(|clip| clip.context("it has no motion"));
        let clip = clip.with_context(|| shown(path))?;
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
        let unmatched = [
            list("joints of the character that nothing drives", map.target(), &map.unmatched_targets()),
            list("joints of the motion that drive nothing", map.source(), &map.unmatched_sources()),
        ];
        output::warn(path, &unmatched.into_iter().flatten().collect::<Vec<_>>());
        Ok(Some(retarget::add_clip(character, source, clip, &map).with_context(|| shown(path))?))
    }
}

fn list(what: &str, hierarchy: &Hierarchy, nodes: &[NodeIndex]) -> Option<String> {
    let names: Vec<_> = nodes.iter().take(NAMED).map(|&node| hierarchy[node].name()).collect();
    let more = if nodes.len() > NAMED { format!(" and {} more", nodes.len() - NAMED) } else { String::new() };
    (!nodes.is_empty()).then(|| format!("{what}: {}{more}", names.join(", ")))
}
