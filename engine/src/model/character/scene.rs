//! The rest of a scene, kept with its main character.

use std::sync::Arc;

use super::Character;

/// What a .sinew document holds besides its main character. No other format stores it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredScene {
    /// The other characters. None of them may have a scene of its own.
    pub others: Vec<Arc<Character>>,
    /// The actors and the clock, as the workbench's JSON. The engine keeps it, and does not read it.
    pub stage: String,
}

impl StoredScene {
    /// In `stage`, character 0 is the main one, and `others` count from 1.
    pub fn new(others: Vec<Arc<Character>>, stage: String) -> Self {
        Self { others, stage }
    }

    /// The warning to give when the main character is written without it.
    pub fn loss(&self) -> String {
        let others = match self.others.len() {
            0 => String::new(),
            count => format!("its other characters ({count}), "),
        };
        format!("only .sinew holds a scene, so these were left out: {others}its actors' places, IK chains and clock")
    }
}
