//! Which state, node and controller the user is working on.

use sinew_engine::{Character, ClipController, NodeIndex};

use super::{Driver, Scene, State, StateKey};
use crate::document::ring::neighbour;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Select {
    State(StateKey),
    Node(StateKey, NodeIndex),
    NextState(isize),
    /// In the order of the tree.
    NextNode(isize),
    NextController(isize),
}

impl Scene {
    pub fn selected_key(&self) -> StateKey {
        self.selected
    }

    pub fn selected(&self) -> &State {
        &self.states[self.selected]
    }

    pub(in crate::document) fn selected_mut(&mut self) -> &mut State {
        &mut self.states[self.selected]
    }

    /// The selected state's character.
    pub fn character(&self) -> &Character {
        &self.asset_of(self.selected()).character
    }

    /// The selected node of the selected state.
    pub fn node(&self) -> NodeIndex {
        self.node
    }

    pub fn controllers(&self) -> impl Iterator<Item = (StateKey, &State, &ClipController)> + Clone {
        self.states().filter_map(|(key, state)| Some((key, state, state.controller.as_ref()?)))
    }

    /// The controller that the controls act on.
    pub fn controlled(&self) -> Option<(StateKey, &State, &ClipController)> {
        self.controllers().find(|&(key, ..)| key == self.controlled).or_else(|| self.controllers().next())
    }

    /// The chosen controller, if it plays the selected character.
    pub fn animated(&self) -> Option<(StateKey, &State, &ClipController)> {
        self.controlled().filter(|(_, state, _)| state.asset == self.selected().asset)
    }

    /// Of the chosen controller's clip, in seconds; 0 with none.
    pub fn duration(&self) -> f64 {
        self.controlled()
            .map_or(0.0, |(_, state, controller)| self.asset_of(state).character.clips[controller.clip()].duration())
    }

    pub(in crate::document) fn select(&mut self, select: Select) {
        let key = match select {
            Select::State(key) | Select::Node(key, _) => Some(key),
            Select::NextState(step) => neighbour(&self.row, Some(self.selected), step),
            Select::NextController(step) => {
                let ring: Vec<_> = self.controllers().map(|(key, ..)| key).collect();
                neighbour(&ring, self.controlled().map(|(key, ..)| key), step)
            }
            Select::NextNode(_) => Some(self.selected),
        };
        let Some((key, state)) = key.and_then(|key| Some((key, self.states.get(key)?))) else { return };
        let hierarchy = self.assets[state.asset].character.hierarchy();
        let same_character = self.states.get(self.selected).is_some_and(|old| old.asset == state.asset);
        self.node = match select {
            Select::Node(_, node) if node.get() < hierarchy.node_count() => node,
            Select::NextNode(step) => {
                neighbour(&hierarchy.depth_first().collect::<Vec<_>>(), Some(self.node), step).unwrap_or_default()
            }
            _ if same_character => self.node,
            _ => NodeIndex(0),
        };
        self.selected = key;
        if state.driver == Driver::Controller {
            self.controlled = key;
        }
    }
}
