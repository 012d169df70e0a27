//! What ten times the frames, nodes, vertices or loose parts cost, in time and in memory.
//!
//! `cargo bench -p sinew-engine --bench scaling` prints the figures of docs/limits.md.

use std::f32::consts::TAU;
use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

use sinew_engine::bind::{self, Weights};
use sinew_engine::glam::Vec3;
use sinew_engine::{Character, Pack, formats};

const RUNS: usize = 5;

#[derive(Clone, Copy)]
struct Size {
    nodes: usize,
    frames: usize,
    /// Round the tube and along it, so there are this many squared.
    side: usize,
    /// Loose strips of ten vertices, in layers round the top of the tube.
    cards: usize,
}

/// A file of each kind, for one size.
struct Subject {
    folder: tempfile::TempDir,
    skeleton: Character,
    mesh: Character,
    /// The two together.
    whole: Character,
}

type Work = fn(&Subject);

const MOTION: &[(&str, Work)] = &[
    ("load BVH", |subject| drop(subject.read("in.bvh"))),
    ("convert to BVH", |subject| subject.convert("out.bvh")),
    ("pack", |subject| drop(Pack::new(&subject.skeleton, Some(1e-3)).unwrap().to_bytes())),
];
const MESH: &[(&str, Work)] = &[("load OBJ", |subject| drop(subject.read("in.obj")))];
const BINDING: &[(&str, Work)] = &[
    ("bind, nearest", |subject| subject.bind(Weights::Nearest)),
    ("bind, smooth", |subject| subject.bind(Weights::Smooth)),
];
const BOTH: &[(&str, Work)] = &[
    ("load .sinew", |subject| drop(subject.read("in.sinew"))),
    ("load GLB", |subject| drop(subject.read("in.glb"))),
    ("convert to .sinew", |subject| subject.convert("out.sinew")),
    ("convert to GLB", |subject| subject.convert("out.glb")),
];

fn main() {
    let (long, wide, fine) = (
        Size { nodes: 41, frames: 2000, side: 8, cards: 0 },
        Size { nodes: 201, frames: 400, side: 8, cards: 0 },
        Size { nodes: 41, frames: 2, side: 160, cards: 0 },
    );
    println!("| Ten times the | Work | Smaller: ms | MB | Time, times as much | Memory |\n|---|---|---|---|---|---|");
    compare("frames", [long, Size { frames: 20_000, ..long }], &[MOTION, BOTH]);
    compare("nodes", [wide, Size { nodes: 2001, ..wide }], &[MOTION, BOTH]);
    compare("nodes", [fine, Size { nodes: 401, ..fine }], &[BINDING]);
    compare("vertices", [fine, Size { side: 506, ..fine }], &[MESH, BOTH, BINDING]);
    let hairy = Size { side: 50, cards: 2500, ..fine };
    compare("loose parts", [hairy, Size { cards: 25_000, ..hairy }], &[BINDING]);
}

fn compare(what: &str, sizes: [Size; 2], works: &[&[(&str, Work)]]) {
    let subjects = sizes.map(Subject::new);
    for (name, work) in works.concat() {
        // The sizes take turns, and the best time counts: the others were disturbed.
        let mut best = [(f64::MAX, 0.0); 2];
        for (size, subject) in (0..RUNS).flat_map(|_| subjects.iter().enumerate()) {
            let start = Instant::now();
            let heap = allocation_counter::measure(|| work(subject)).bytes_max;
            best[size] = (best[size].0.min(start.elapsed().as_secs_f64()), heap as f64);
        }
        let [(time, heap), (more_time, more_heap)] = best;
        println!(
            "| {what} | {name} | {:.0} | {:.1} | {:.1} | {:.1} |",
            time * 1e3,
            heap / 1e6,
            more_time / time,
            more_heap / heap
        );
    }
}

impl Subject {
    fn new(size: Size) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [skeleton, mesh] =
            [("in.bvh", bvh(size)), ("in.obj", obj(size.side) + &hair_cards(size.cards))].map(|(name, text)| {
                std::fs::write(folder.path().join(name), text).unwrap();
                read(&folder.path().join(name))
            });
        let mut whole = skeleton.clone();
        bind::bind_meshes(&mut whole, &mesh, Weights::Nearest).unwrap();
        let subject = Self { folder, skeleton, mesh, whole };
        ["in.sinew", "in.glb"].into_iter().for_each(|name| subject.convert(name));
        subject
    }

    fn read(&self, name: &str) -> Character {
        read(&self.folder.path().join(name))
    }

    fn convert(&self, name: &str) {
        formats::write(self.folder.path().join(name), &self.whole, &Default::default()).unwrap();
    }

    fn bind(&self, weights: Weights) {
        bind::bind_meshes(&mut self.skeleton.clone(), &self.mesh, weights).unwrap();
    }
}

fn read(path: &Path) -> Character {
    formats::read(path, &Default::default()).unwrap().character
}

/// Limbs of ten nodes, end to end up the middle of the tube. Every node sways.
fn bvh(Size { nodes, frames, .. }: Size) -> String {
    let open = |node: usize| {
        let rise = if node % 10 == 1 { node } else { node.min(1) } as f32 / nodes as f32;
        format!("j{node} {{ OFFSET 0 {rise} 0 CHANNELS 3 Zrotation Xrotation Yrotation\n")
    };
    let mut text = format!("HIERARCHY\nROOT {}", open(0));
    for node in 1..nodes {
        write!(text, "JOINT {}{}", open(node), if node % 10 == 0 { "}\n".repeat(10) } else { String::new() }).unwrap();
    }
    write!(text, "}}\nMOTION\nFrames: {frames}\nFrame Time: 0.0125").unwrap();
    for frame in 0..frames {
        text.push('\n');
        (0..3 * nodes)
            .for_each(|channel| write!(text, "{:.4} ", 20.0 * (frame as f32 / 20.0 + channel as f32).sin()).unwrap());
    }
    text
}

/// A tube 1 high.
fn obj(side: usize) -> String {
    let mut text = String::new();
    for (ring, step) in (0..side).flat_map(|ring| (0..side).map(move |step| (ring, step))) {
        let (sin, cos) = (TAU * step as f32 / side as f32).sin_cos();
        let Vec3 { x, y, z } = Vec3::new(0.15 * sin, ring as f32 / side as f32, 0.15 * cos);
        writeln!(text, "v {x} {y} {z}").unwrap();
        if ring > 0 {
            let [a, b] = [step, (step + 1) % side].map(|step| ring * side + step + 1);
            writeln!(text, "f {} {} {b} {a}", a - side, b - side).unwrap();
        }
    }
    text
}

/// More OBJ statements. The cards cover the same area however many there are, so more of them lie deeper.
fn hair_cards(cards: usize) -> String {
    let mut text = String::new();
    for card in 0..cards {
        // Multiples of irrational numbers spread evenly.
        let [turn, top, depth] = [2_f64, 3.0, 5.0].map(|square| (card as f64 * square.sqrt()).fract() as f32);
        for (row, edge) in (0..5).flat_map(|row| [0.0, 0.05].map(|edge| (row as f32, edge))) {
            let ((sin, cos), radius) = ((TAU * turn + edge).sin_cos(), 0.16 + 0.02 * depth + 0.002 * row);
            writeln!(text, "v {} {} {}", radius * sin, 0.92 + 0.15 * top - 0.025 * row, radius * cos).unwrap();
        }
        [-10, -8, -6, -4].iter().for_each(|k| writeln!(text, "f {k} {} {} {}", k + 1, k + 3, k + 2).unwrap());
    }
    text
}
