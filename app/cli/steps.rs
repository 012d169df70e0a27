//! The flags of `sinew edit` that are its steps.

use std::ops::RangeInclusive;

use anyhow::{Context, ensure};
use clap::Args;
use glam::Vec3;
use sinew_engine::edit::Operation;
use sinew_engine::{Character, ClipIndex, HierarchyPose, SpatialPose};

pub const HEADING: &str = "Steps, which apply in this order however they are typed";

#[derive(Args)]
#[command(next_help_heading = HEADING)]
pub struct Steps {
    /// Keep these frames, ends included. Either end may be left out
    #[arg(long, value_name = "A:B", value_parser = frames, allow_hyphen_values = true)]
    frames: Option<Frames>,
    /// Remove these frames, counted after --frames, and close the gap
    #[arg(long, value_name = "A:B", value_parser = frames, allow_hyphen_values = true)]
    cut: Option<Frames>,
    /// Swap left and right
    #[arg(long)]
    mirror: bool,
    /// Average over a window of this width, with no lag
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    smooth: Option<f64>,
    /// Smooth only this joint. Repeatable
    #[arg(long, value_name = "NAME", requires = "smooth")]
    joint: Vec<String>,
    /// Turn a joint by these degrees about its own axes. Repeatable
    #[arg(long, value_name = "JOINT=X,Y,Z", value_parser = turn)]
    offset: Vec<(String, Vec3)>,
    /// The frames that --offset applies to, counted after --cut [default: all]
    #[arg(long, value_name = "A:B", value_parser = frames, requires = "offset", allow_hyphen_values = true)]
    offset_frames: Option<Frames>,
    /// How long --offset takes to ease in and out, outside its frames
    #[arg(long, value_name = "SECONDS", default_value_t = 0.25, requires = "offset", allow_hyphen_values = true)]
    falloff: f64,
    /// Keep the best whole cycle, and close its seam
    #[arg(long = "loop")]
    make_loop: bool,
    /// Play this many times as fast
    #[arg(long, value_name = "FACTOR", allow_hyphen_values = true)]
    retime: Option<f64>,
    /// Resample at this many frames a second
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    fps: Option<f64>,
    /// Find when each foot is planted, and store that as curves, events and sync markers
    #[arg(long)]
    contacts: bool,
    /// Take the travel out of the poses
    #[arg(long, display_order = 21)]
    in_place: bool,
    /// Replace the frames with few editable keys, moving no joint more than this many metres
    #[arg(long, value_name = "METRES", allow_hyphen_values = true, display_order = 22)]
    pub reduce: Option<f64>,
}

/// The first frame and the last, if it was given.
#[derive(Clone, Copy)]
struct Frames(usize, Option<usize>);

fn frames(text: &str) -> anyhow::Result<Frames> {
    let end = |part: &str| Some(part.trim()).filter(|part| !part.is_empty()).map(str::parse::<usize>).transpose().ok();
    let ends = text.split_once(':').and_then(|(first, last)| Some((end(first)?, end(last)?)));
    let (first, last) = ends.context("it must be two frame numbers from 0, such as 100:340")?;
    Ok(Frames(first.unwrap_or(0), last))
}

fn turn(text: &str) -> anyhow::Result<(String, Vec3)> {
    let parsed = text.rsplit_once('=').and_then(|(joint, angles)| {
        let angles: Vec<f32> = angles.split(',').map(|angle| angle.trim().parse().ok()).collect::<Option<_>>()?;
        Some((joint.to_owned(), Vec3::from(<[f32; 3]>::try_from(angles).ok()?)))
    });
    parsed.context("it must be a joint and three angles, such as Head=0,20,0")
}

impl Frames {
    /// Their indices in a clip of `count` frames.
    fn within(self, flag: &str, count: usize) -> anyhow::Result<RangeInclusive<usize>> {
        let (first, last) = (self.0, self.1.unwrap_or(count.saturating_sub(1)));
        ensure!(
            first.max(last) < count,
            "{flag}: there is no frame {}: the clip has {count}, counted from 0",
            first.max(last)
        );
        ensure!(first <= last, "{flag}: frame {first} is after frame {last}");
        Ok(first..=last)
    }
}

impl Steps {
    pub fn operations(
        &self,
        character: &Character,
        clip: ClipIndex,
        lock_feet: bool,
    ) -> anyhow::Result<Vec<Operation>> {
        let (pool, mut operations) = (&character.pool, Vec::new());
        // Each frame's time, in the clip as the steps so far have left it.
        let mut times: Vec<f64> = character.clips.frames(clip).map(|(seconds, _)| seconds).collect();
        let seconds = |times: &[f64], frames: &RangeInclusive<usize>| times[*frames.start()]..=times[*frames.end()];
        if let Some(frames) = self.frames.map(|frames| frames.within("--frames", times.len())).transpose()? {
            operations.push(Operation::Keep(seconds(&times, &frames)));
            times = times[frames.clone()].iter().map(|time| time - times[*frames.start()]).collect();
        }
        if let Some(frames) = self.cut.map(|frames| frames.within("--cut", times.len())).transpose()? {
            operations.push(Operation::Cut(seconds(&times, &frames)));
            let gap = times.get(frames.end() + 1).map_or(0.0, |next| next - times[*frames.start()]);
            times[frames.end() + 1..].iter_mut().for_each(|time| *time -= gap);
            times.drain(frames);
        }
        operations.extend(self.mirror.then_some(Operation::Mirror));
        let joints = self.joint.iter().map(|name| pool.hierarchy().find(name)).collect::<Result<_, _>>()?;
        operations.extend(self.smooth.map(|seconds| Operation::Smooth { seconds, joints }));
        if !self.offset.is_empty() {
            let mut pose = HierarchyPose::new(pool.node_count());
            for (name, orientation) in &self.offset {
                let node = pool.hierarchy().find(name)?;
                pose.set(
                    node,
                    SpatialPose { orientation: *orientation, order: pool.order(node), ..SpatialPose::IDENTITY },
                )?;
            }
            let frames = self.offset_frames.unwrap_or(Frames(0, None)).within("--offset-frames", times.len())?;
            operations.push(Operation::Offset { pose, range: seconds(&times, &frames), falloff: self.falloff });
        }
        operations.extend(self.make_loop.then_some(Operation::Loop));
        operations.extend(self.retime.map(Operation::Retime));
        operations.extend(self.fps.map(Operation::Resample));
        operations.extend(self.contacts.then_some(Operation::FindContacts));
        operations.extend(lock_feet.then_some(Operation::LockFeet));
        operations.extend(self.in_place.then_some(Operation::InPlace));
        Ok(operations)
    }
}
