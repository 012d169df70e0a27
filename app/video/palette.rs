//! Chooses a GIF frame's colours.
//!
//! It splits the group of colours with the most error until there are enough groups. The gif
//! crate's own NeuQuant shifts even a flat background, which leaves trails behind whatever moves.

use std::collections::HashMap;

use glam::DVec3;

/// One index is kept for transparency.
const MOST_COLORS: usize = 255;

type Color = [u8; 3];

pub struct Palette {
    pub colors: Vec<Color>,
    /// For every colour that was given.
    pub indices: HashMap<Color, u8>,
}

/// Up to 255 different colours are kept exactly.
pub fn choose(pixels: impl Iterator<Item = Color>) -> Palette {
    let mut counts = HashMap::new();
    pixels.for_each(|color| *counts.entry(color).or_insert(0.0) += 1.0);
    let mut members: Vec<(Color, f64)> = counts.into_iter().collect();
    // The same frames must give the same file.
    members.sort_unstable_by_key(|&(color, _)| color);

    let mut groups = vec![Group::new(members)];
    while groups.len() < MOST_COLORS {
        let splittable = (0..groups.len()).filter(|&at| groups[at].members.len() > 1);
        let error = |at: usize| groups[at].error.element_sum();
        let Some(worst) = splittable.max_by(|&a, &b| error(a).total_cmp(&error(b))) else { break };
        let halves = groups.swap_remove(worst).split();
        groups.extend(halves);
    }
    let numbered = groups.iter().zip(0..=u8::MAX);
    Palette {
        colors: groups.iter().map(|group| group.mean.round().to_array().map(|channel| channel as u8)).collect(),
        indices: numbered
            .flat_map(|(group, index)| group.members.iter().map(move |&(color, _)| (color, index)))
            .collect(),
    }
}

struct Group {
    /// Each colour, with how many pixels have it.
    members: Vec<(Color, f64)>,
    mean: DVec3,
    /// The summed squared distance from the mean, by channel.
    error: DVec3,
}

impl Group {
    fn new(members: Vec<(Color, f64)>) -> Self {
        let weighted = || members.iter().map(|&(color, count)| (DVec3::from(color.map(f64::from)), count));
        let pixels: f64 = weighted().map(|(_, count)| count).sum();
        let mean = weighted().map(|(color, count)| color * count).sum::<DVec3>() / pixels.max(1.0);
        let error = weighted().map(|(color, count)| (color - mean) * (color - mean) * count).sum();
        Self { members, mean, error }
    }

    /// At the mean of the channel that varies most.
    fn split(self) -> [Self; 2] {
        let channel = self.error.max_position();
        let (low, high) =
            self.members.into_iter().partition(|(color, _)| f64::from(color[channel]) < self.mean[channel]);
        [Self::new(low), Self::new(high)]
    }
}
