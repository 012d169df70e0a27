//! A state machine's stack of cross-fades.

use super::instance::{FadeIn, MOST_FADES, MachineState};

/// Eases from 0 to 1 over `seconds`.
#[inline]
pub(super) fn ease(elapsed: f32, seconds: f32) -> f32 {
    let t = if elapsed < seconds { (elapsed / seconds).max(0.0) } else { 1.0 };
    t * t * (3.0 - 2.0 * t)
}

impl MachineState {
    /// In `state` alone.
    pub fn settled(state: usize) -> Self {
        let mut machine = Self { count: 1, ..Self::default() };
        machine.fades[0].state = state as u32;
        machine
    }

    #[inline]
    pub fn current(&self) -> usize {
        self.fades[self.count as usize - 1].state as usize
    }

    pub fn is_full(&self) -> bool {
        self.count as usize == MOST_FADES
    }

    /// Starts a cross-fade. If there is no room, the oldest state is dropped.
    pub fn push(&mut self, state: usize, seconds: f32) {
        if self.is_full() {
            self.drop_before(1);
        }
        self.fades[self.count as usize] = FadeIn { state: state as u32, elapsed: 0.0, seconds };
        self.count += 1;
    }

    /// Moves the fades on, and drops the states that one has covered.
    #[inline]
    pub fn advance(&mut self, dt: f32) {
        self.locked = (self.locked - dt).max(0.0);
        let fades = &mut self.fades[1..self.count as usize];
        fades.iter_mut().for_each(|fade| fade.elapsed += dt);
        if let Some(done) = fades.iter().rposition(|fade| fade.elapsed >= fade.seconds) {
            self.drop_before(done + 1);
        }
    }

    fn drop_before(&mut self, first: usize) {
        self.fades.rotate_left(first);
        self.count -= first as u32;
    }

    /// Each state that plays and its weight, the current one first.
    #[inline]
    pub fn weights(self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.count as usize).rev().scan(1.0, move |left, at| {
            let FadeIn { state, elapsed, seconds } = self.fades[at];
            let weight = if at == 0 { *left } else { *left * ease(elapsed, seconds) };
            *left -= weight;
            Some((state as usize, weight))
        })
    }
}
