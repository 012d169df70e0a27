//! `sinew pack`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Args;
use serde_json::{Value, json};
use sinew_engine::formats::{self, Format, Loaded, printable};
use sinew_engine::scene::StoredScene;
use sinew_engine::{Kernels, Pack as Packed, PackedClip, limits};

use super::input::Reading;
use super::{destination, output};
use crate::paths::shown;

/// Quantise a file's clips for shipping, within a measured tolerance
#[derive(Args)]
pub struct Pack {
    /// Any file with a skeleton
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A .sinewpack
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// How far a point 3 cm from any node may be displaced, in the file's units [default: 1 mm]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Pack {
    pub fn run(self, kernels: Kernels) -> anyhow::Result<()> {
        // Packing loses detail, so a slip must not put a pack in the place of a source file.
        destination::check(&self.output, &["sinewpack"])?;
        let Loaded { character, format, sources, .. } = self.reading.read(&self.input)?;
        let mut pack = Packed::with_kernels(&character, self.tolerance, kernels)
            .with_context(|| format!("{} was not packed", shown(&self.input)))?;
        if format == Format::SinewPack {
            // An unpacked character has no meshes to hold them.
            pack.set_skins(Packed::from_bytes(&std::fs::read(&self.input)?)?.skins().to_vec())?;
        }
        let file = pack.to_bytes();
        ensure!(
            file.len() <= limits::FILE_BYTES,
            "{} bytes are more than the limit of {}",
            file.len(),
            limits::FILE_BYTES
        );

        let unit = character.space.unit;
        let mut warnings = Vec::new();
        if self.tolerance.is_none() && unit.stated().is_none() {
            warnings.push(format!(
                "the tolerance of 1 mm rests on a guess that the unit is {}; --unit states it",
                unit.value()
            ));
        }
        if !character.meshes.is_empty() {
            warnings
                .push("a pack holds the skeleton, the clips and the inverse bind matrices, and no meshes".to_owned());
        }
        warnings.extend(character.scene.as_ref().map(StoredScene::loss));
        destination::write(&self.output, &sources, || {
            formats::write_atomically(&self.output, |out| out.write_all(&file)).map(|()| warnings)
        })?;

        let clips = || pack.clips().clips().iter().zip(pack.packed_clips());
        let bytes: usize = pack.packed_clips().iter().map(PackedClip::bytes).sum();
        let max_error = pack.packed_clips().iter().map(PackedClip::max_error).fold(0.0, f32::max);
        if self.json {
            let clips: Value = clips()
                .map(|(clip, packed)| json!({"name": clip.name(), "bytes": packed.bytes(), "max_error": packed.max_error()}))
                .collect();
            return output::json(&json!({"bytes": bytes, "max_error": max_error, "clips": clips}));
        }
        let summary = |bytes: usize, error: f32| {
            format!("{bytes} bytes, worst error {error:.2e} ({:.3} mm)", f64::from(error) * unit.value().metres() * 1e3)
        };
        output::result(|out| {
            for (clip, packed) in clips().filter(|_| pack.packed_clips().len() > 1) {
                writeln!(out, "  {}: {}", printable(clip.name()), summary(packed.bytes(), packed.max_error()))?;
            }
            writeln!(out, "{}", summary(bytes, max_error))
        })
    }
}
