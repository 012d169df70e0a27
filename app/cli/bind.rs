//! `sinew bind`.

use std::path::PathBuf;

use anyhow::Context;
use clap::{Args, ValueEnum};
use sinew_engine::bind::{self, Weights};
use sinew_engine::formats::{self, Loaded, WriteOptions};
use sinew_engine::rig;

use super::input::Reading;
use super::{destination, output};
use crate::paths::shown;

/// Given as the skeleton, unless a file has this name.
const TEMPLATE: &str = "humanoid";

/// Skin a mesh to a skeleton
#[derive(Args)]
pub struct Bind {
    /// Any file with meshes; they are taken as they look at rest
    mesh: PathBuf,
    /// Any file with a skeleton in the same space, or `humanoid` to fit one to the mesh
    skeleton: PathBuf,
    /// A .sinew or .glb file
    out: PathBuf,
    /// How vertices are shared among the bones
    #[arg(long, value_enum, default_value = "smooth")]
    weights: Method,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Each vertex follows the nearest bone
    Nearest,
    /// Weights spread over the surface
    Smooth,
}

impl Bind {
    pub fn run(self) -> anyhow::Result<()> {
        destination::check(&self.out, formats::WRITTEN_EXTENSIONS)?;
        let weights = match self.weights {
            Method::Nearest => Weights::Nearest,
            Method::Smooth => Weights::Smooth,
        };
        // A clip set is for the skeleton's frames.
        let mut options = self.reading.options();
        options.clips = None;
        let Loaded { character: source, warnings, mut sources, .. } = formats::read(&self.mesh, &options)?;
        output::warn(&self.mesh, &warnings);
        anyhow::ensure!(!source.meshes.is_empty(), "{} has no mesh", shown(&self.mesh));
        let mut character = if self.skeleton.as_os_str() == TEMPLATE && !self.skeleton.is_file() {
            rig::fit_humanoid(&source)?
        } else {
            let skeleton = self.reading.read(&self.skeleton)?;
            sources.extend(skeleton.sources);
            if source.scene.is_some() {
                output::warn(&self.mesh, &["only its main character's meshes were used, and not its scene".to_owned()]);
            }
            skeleton.character
        };
        let joints = character.pool.node_count();
        let binding = bind::bind_meshes(&mut character, &source, weights).context("cannot bind")?;
        character.name = source.name;
        character.guess_space()?;
        if 2 * binding.joints_outside > joints {
            let outside = binding.joints_outside;
            let warning =
                format!("{outside} of {joints} joints are outside the mesh; are they in the same unit and place?");
            output::warn(&self.skeleton, &[warning]);
        }
        destination::write(&self.out, &sources, || formats::write(&self.out, &character, &WriteOptions::default()))?;
        output::result(|out| {
            writeln!(out, "bound {} vertices to {} of {joints} joints", binding.vertices, binding.joints_used)
        })
    }
}
