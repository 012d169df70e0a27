//! `sinew pose`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use glam::Vec3;
use serde::Serialize;
use sinew_engine::formats::printable;
use sinew_engine::mesh::MorphWeight;
use sinew_engine::{Character, Clip, HierarchyState, Kernels, Matrix, Skinning, Trs};

use super::input::Reading;
use super::moment::Moment;
use super::output;

/// Print every node in model space
#[derive(Args)]
pub struct Pose {
    /// Any file that can be read
    file: PathBuf,
    /// Also print every mesh vertex, after morphing and linear skinning
    #[arg(long)]
    vertices: bool,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    moment: Moment,
    #[command(flatten)]
    reading: Reading,
}

impl Pose {
    pub fn run(mut self, kernels: Kernels) -> anyhow::Result<()> {
        let (character, state) = self.state(kernels)?;
        let report = self.report(&character, state.object())?;
        if self.json { output::json(&report) } else { output::result(|out| report.write(out)) }
    }

    /// Reads the character, and puts it in the chosen pose.
    pub(super) fn state(&mut self, kernels: Kernels) -> anyhow::Result<(Character, HierarchyState)> {
        let mut character = self.reading.read(&self.file)?.character;
        self.moment.add_motion(&mut character)?;
        let mut state = HierarchyState::with_kernels(character.pool.hierarchy(), kernels);
        state.update(&character.pool, self.moment.sample(&character)?)?;
        Ok((character, state))
    }

    pub(super) fn report<'a>(&self, character: &'a Character, object: &[Matrix]) -> anyhow::Result<PoseReport<'a>> {
        let mut report = PoseReport::new(character, object)?;
        if self.vertices {
            let (clip, seconds) = (self.moment.clip(character)?, self.moment.seconds(character)?.unwrap_or(0.0));
            report.vertices = Some(vertices(character, object, clip.map(|clip| (&character.clips[clip], seconds)))?);
        }
        Ok(report)
    }
}

/// A posed character, as the command line reports it.
#[derive(Serialize)]
pub struct PoseReport<'a> {
    nodes: Vec<NodeReport<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vertices: Option<Vec<[f32; 3]>>,
}

#[derive(Serialize)]
struct NodeReport<'a> {
    name: &'a str,
    parent: Option<u32>,
    position: [f32; 3],
    rotation: [f32; 4],
    matrix: [f32; 16],
}

impl<'a> PoseReport<'a> {
    fn new(character: &'a Character, object: &[Matrix]) -> anyhow::Result<Self> {
        let mut nodes = Vec::with_capacity(object.len());
        for (node, matrix) in character.hierarchy().nodes().iter().zip(object) {
            anyhow::ensure!(matrix.to_affine().is_finite(), "the pose of {:?} is too large for 32 bits", node.name());
            nodes.push(NodeReport {
                name: node.name(),
                parent: node.parent().map(|parent| parent.0),
                position: matrix.translation().to_array(),
                rotation: Trs::from_affine(matrix.to_affine()).rotation.to_array(),
                matrix: matrix.to_mat4().to_cols_array(),
            });
        }
        Ok(Self { nodes, vertices: None })
    }

    /// A table for people.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<String> = self.nodes.iter().map(|node| printable(node.name)).collect();
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).max(4);
        writeln!(
            out,
            "{:width$} {:>11} {:>11} {:>11}  {:>8} {:>8} {:>8} {:>8}",
            "node", "x", "y", "z", "qx", "qy", "qz", "qw"
        )?;
        for (name, node) in names.iter().zip(&self.nodes) {
            let ([x, y, z], [qx, qy, qz, qw]) = (node.position, node.rotation);
            writeln!(out, "{name:width$} {x:11.4} {y:11.4} {z:11.4}  {qx:8.5} {qy:8.5} {qz:8.5} {qw:8.5}")?;
        }
        for (index, [x, y, z]) in self.vertices.iter().flatten().enumerate() {
            writeln!(out, "{:width$} {x:11.4} {y:11.4} {z:11.4}", format!("v{index}"))?;
        }
        Ok(())
    }
}

/// `moment` sets the morph weights; with none, they are the defaults.
fn vertices(character: &Character, object: &[Matrix], moment: Option<(&Clip, f64)>) -> anyhow::Result<Vec<[f32; 3]>> {
    let mut all = Vec::new();
    for mesh in &character.meshes {
        let mut positions = vec![Vec3::ZERO; mesh.geometry().positions.len()];
        let weight = |morph: &MorphWeight| moment.map_or(morph.default, |(clip, seconds)| morph.at(clip, seconds));
        let weights: Vec<f32> = mesh.morphs().iter().map(weight).collect();
        mesh.deform_vertices(Skinning::Linear, &weights, object, &mut positions)?;
        let fits = positions.iter().all(|position| position.is_finite());
        anyhow::ensure!(fits, "the vertices of {:?} are too large for 32 bits", mesh.name);
        all.extend(positions.iter().map(Vec3::to_array));
    }
    Ok(all)
}
