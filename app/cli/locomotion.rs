//! `sinew locomotion`.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::Args;
use serde_json::json;
use sinew_engine::formats::{self, Loaded, WriteOptions, printable};
use sinew_engine::graph::{self, NodeKind};
use sinew_engine::{Character, ClipIndex};

use super::input::Reading;
use super::motion::Motion;
use super::{destination, output};
use crate::paths::shown;

/// Make a controller that walks and runs, from a character and a few clips
#[derive(Args)]
pub struct Locomotion {
    /// Any file with a biped
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A .sinew, which `sinew pack` can then pack
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// What plays while standing: the name of one of IN's clips, or a motion file
    #[arg(long, value_name = "CLIP")]
    idle: String,
    /// A walk or a run, which may be a raw capture. Give it once for each gait
    #[arg(long = "move", value_name = "CLIP", required = true)]
    gaits: Vec<String>,
    /// A clip that plays once, when the trigger with its name fires. Repeatable
    #[arg(long = "action", value_name = "CLIP")]
    actions: Vec<String>,
    /// Corrections to how the motion files' joints are matched: `sinew joint map 1`, then lines of `target = source`
    #[arg(long, value_name = "FILE")]
    joint_map: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Locomotion {
    pub fn run(self) -> anyhow::Result<()> {
        destination::check(&self.output, &["sinew"])?;
        let Loaded { mut character, mut sources, .. } = self.reading.read(&self.input)?;
        let mut added = Vec::new();
        let mut find = |wanted: &String| self.clip(&mut character, wanted, &mut added);
        let mut plan =
            graph::Locomotion::new(find(&self.idle)?, self.gaits.iter().map(&mut find).collect::<Result<Vec<_>, _>>()?);
        plan.actions = self.actions.iter().map(find).collect::<Result<_, _>>()?;
        plan.disposable = added.iter().map(|&(_, clip)| clip).collect();
        plan.build(&mut character, output::percent("preparing the clips")).with_context(|| shown(&self.input))?;
        sources.extend(added.into_iter().map(|(path, _)| path).chain(self.joint_map));
        destination::write(&self.output, &sources, || {
            formats::write(&self.output, &character, &WriteOptions::default())
        })?;

        let definition = character.graph.unwrap_or_default();
        let blends = definition
            .nodes
            .iter()
            .filter_map(|node| if let NodeKind::Blend(blend) = &node.kind { Some(blend) } else { None });
        let gaits: Vec<_> = blends.flat_map(|blend| &blend.points[1..]).collect();
        let parameters: Vec<&str> = definition.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        if self.json {
            let gaits = Vec::from_iter(gaits.iter().map(|gait| json!({"clip": gait.clip, "speed": gait.position[0]})));
            return output::json(&json!({"gaits": gaits, "parameters": parameters}));
        }
        output::result(|out| {
            gaits
                .iter()
                .try_for_each(|gait| writeln!(out, "{}: {:.2} m/s", printable(&gait.clip), gait.position[0]))?;
            writeln!(out, "parameters: {}", printable(&parameters.join(", ")))
        })
    }

    /// One of the character's clips, or else a file's, which is retargeted and joins `added`.
    fn clip(
        &self,
        character: &mut Character,
        wanted: &str,
        added: &mut Vec<(PathBuf, ClipIndex)>,
    ) -> anyhow::Result<ClipIndex> {
        let path = Path::new(wanted);
        let earlier = added.iter().find(|(own, _)| own == path).map(|&(_, clip)| clip);
        match character.clips.find(wanted).or_else(|error| earlier.ok_or(error)) {
            Err(_) if path.exists() => {
                let clip = Motion::of_file(path, self.joint_map.clone(), self.reading.options().capture_rate)
                    .add_named(character)?;
                added.push((path.to_owned(), clip));
                Ok(clip)
            }
            found => found.with_context(|| format!("{} is neither a clip nor a file", shown(path))),
        }
    }
}
