//! A script of inputs for a graph, and the slope that it is played on.

use anyhow::{Context, ensure};
use clap::Args;
use glam::{Affine3A, DVec3, Vec3};
use sinew_engine::graph::{Graph, Ground, Instance};
use sinew_engine::{Motion, Space};

/// Seconds by which rounding may put a step's start before a setting's time.
const SLACK: f64 = 1e-9;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "The graph's script")]
pub struct Script {
    /// Set a parameter at a time in seconds, or from the start. 1 fires a trigger. Repeatable
    #[arg(long = "set", value_name = "NAME=VALUE@TIME", value_parser = setting)]
    pub settings: Vec<Setting>,
    /// Tilt the ground up, along the way that the character first faces
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    pub slope: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Setting {
    name: String,
    value: f32,
    seconds: f64,
}

fn setting(text: &str) -> anyhow::Result<Setting> {
    let parsed = text.rsplit_once('=').and_then(|(name, rest)| {
        let (value, seconds) = rest.split_once('@').unwrap_or((rest, "0"));
        let value = value.trim().parse().ok().or(value.trim().parse::<bool>().ok().map(f32::from))?;
        Some(Setting { name: name.to_owned(), value, seconds: seconds.trim().parse().ok()? })
    });
    parsed.context("it must be a parameter, a number and a time, such as speed=1.5@2")
}

impl Script {
    pub fn check(&self, graph: &Graph) -> anyhow::Result<()> {
        for Setting { name, value, seconds } in &self.settings {
            graph.parameter(name)?;
            ensure!(value.is_finite(), "the value of {name:?} must be finite, not {value}");
            ensure!(
                seconds.is_finite() && *seconds >= 0.0,
                "the time of a setting must be finite and 0 or more, not {seconds}"
            );
        }
        let slope = self.slope.unwrap_or(0.0);
        ensure!(slope.abs() <= 60.0, "a slope must be from -60 to 60 degrees, not {slope}");
        Ok(())
    }

    /// Before the step that starts at `now`, makes the settings that have come due since the one that started at `before`.
    pub fn apply(&self, graph: &Graph, instance: &mut Instance, [before, now]: [f64; 2]) -> anyhow::Result<()> {
        let mut due: Vec<_> =
            self.settings.iter().filter(|it| it.seconds > before + SLACK && it.seconds <= now + SLACK).collect();
        due.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        due.into_iter().try_for_each(|setting| Ok(instance.set(graph.parameter(&setting.name)?, setting.value)?))
    }

    pub fn ground(&self, space: Space) -> Slope {
        let [up, forward] = [space.up, space.forward].map(|axis| axis.value().vector().as_dvec3());
        Slope { up, gradient: forward * self.slope.unwrap_or(0.0).to_radians().tan() }
    }
}

/// A plane through the origin, in the character's own axes and units.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    up: DVec3,
    gradient: DVec3,
}

impl Slope {
    /// Model space to world, for a character that has moved to `place` and stands on it.
    pub fn placement(self, place: Motion) -> Affine3A {
        Motion { travel: place.travel + self.up * self.gradient.dot(place.travel), ..place }.to_affine()
    }

    /// What is under a model-space point of that character.
    pub fn under(self, place: Motion, point: Vec3) -> Ground {
        let gradient = place.rotation().conjugate() * self.gradient;
        Ground::new(gradient.dot(point.as_dvec3()) as f32, (self.up - gradient).as_vec3())
    }
}
