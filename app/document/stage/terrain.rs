//! The ground that a graph's actor walks on, in metres from where it starts: +Y is up, and +Z is ahead.

use glam::Vec3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Terrain {
    #[default]
    Flat,
    /// A plane that rises by this many degrees along +Z.
    Slope(f32),
    /// The ramps and steps of [`course`].
    Course,
}

/// A block that stands on the floor. Its top may slope along z.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub x: [f32; 2],
    pub z: [f32; 2],
    /// At each end of `z`.
    pub heights: [f32; 2],
}

impl Block {
    pub fn gradient(self) -> f32 {
        (self.heights[1] - self.heights[0]) / (self.z[1] - self.z[0])
    }

    pub fn height(self, z: f32) -> f32 {
        self.heights[0] + self.gradient() * (z - self.z[0])
    }
}

/// Ahead, a ramp up to a platform, steps down, and a ridge. At the left, steps up and a ramp down. At the right, a hill.
pub fn course() -> impl Iterator<Item = Block> {
    const RISE: f32 = 0.15;
    const TREAD: f32 = 0.5;
    let (middle, left, right) = ([-2.0, 2.0], [4.0, 7.0], [-7.0, -4.0]);
    let slopes = [
        (middle, [2.0, 5.0], [0.0, 0.75]),
        (middle, [5.0, 7.0], [0.75, 0.75]),
        (middle, [12.0, 14.0], [0.0, 0.5]),
        (middle, [14.0, 16.0], [0.5, 0.0]),
        (left, [5.0, 7.0], [0.75, 0.75]),
        (left, [7.0, 11.0], [0.75, 0.0]),
        (right, [3.0, 7.0], [0.0, 1.4]),
        (right, [7.0, 11.0], [1.4, 0.0]),
    ];
    let steps = (0..4).flat_map(move |step| {
        let (along, height) = (TREAD * step as f32, 0.75 - RISE * (step + 1) as f32);
        [(middle, 7.0 + along), (left, 4.5 - along)].map(|(x, z)| (x, [z, z + TREAD], [height; 2]))
    });
    slopes.into_iter().chain(steps).map(|(x, z, heights)| Block { x, z, heights })
}

impl Terrain {
    /// The height above or below a point, and the rise there for each metre along z.
    pub fn at(self, point: Vec3) -> (f32, f32) {
        match self {
            Self::Flat => (0.0, 0.0),
            Self::Slope(degrees) => (point.z * degrees.to_radians().tan(), degrees.to_radians().tan()),
            Self::Course => course()
                .find(|Block { x, z, .. }| (x[0]..x[1]).contains(&point.x) && (z[0]..z[1]).contains(&point.z))
                .map_or((0.0, 0.0), |block| (block.height(point.z), block.gradient())),
        }
    }
}
