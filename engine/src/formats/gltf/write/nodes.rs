//! The node list of a file that is being written.

use serde_json::{Value, json};

use super::frame::Frame;
use super::output;
use crate::formats::error::Fault;
use crate::model::character::Character;
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;

/// The file's nodes: the hierarchy's in their source order, and then any that glTF's rules need.
pub(super) struct Nodes {
    pub list: Vec<Value>,
    pub roots: Vec<usize>,
    /// Where each of the hierarchy's nodes is in the list.
    places: Vec<usize>,
}

impl Nodes {
    pub fn new(character: &Character, frame: &Frame) -> Result<Self, Fault> {
        let hierarchy = character.hierarchy();
        let mut places = vec![0; hierarchy.node_count()];
        hierarchy.source_order().iter().enumerate().for_each(|(place, node)| places[node.get()] = place);
        let mut list = Vec::with_capacity(places.len());
        for &node in hierarchy.source_order() {
            let Trs { translation, rotation, scale } = frame.local(&hierarchy[node], character.pool.base().trs(node));
            output::check_fits(&translation.to_array())?;
            let mut entry = json!({"name": hierarchy[node].name()});
            let members: [(_, &[f32], &[f32]); 3] = [
                ("translation", translation.as_ref(), &[0.0; 3]),
                ("rotation", rotation.as_ref(), &[0.0, 0.0, 0.0, 1.0]),
                ("scale", scale.as_ref(), &[1.0; 3]),
            ];
            for (name, value, _) in members.into_iter().filter(|(_, value, default)| value != default) {
                entry[name] = json!(value);
            }
            for child in hierarchy.children(node) {
                output::append(&mut entry["children"], json!(places[child.get()]));
            }
            list.push(entry);
        }
        Ok(Self { list, roots: hierarchy.roots().map(|root| places[root.get()]).collect(), places })
    }

    pub fn place(&self, node: NodeIndex) -> usize {
        self.places[node.get()]
    }

    /// Adds a node with no transform of its own.
    pub fn add(&mut self, name: &str, parent: Option<usize>) -> usize {
        let place = self.list.len();
        self.list.push(json!({"name": name}));
        match parent {
            Some(parent) => _ = output::append(&mut self.list[parent]["children"], json!(place)),
            None => self.roots.push(place),
        }
        place
    }
}
