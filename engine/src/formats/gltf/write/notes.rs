//! Writes back the notes that came from a glTF file, and lists the rest.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::formats::gltf::extras::{NOTE_PREFIX, Owner};

pub(super) struct Notes<'a> {
    all: &'a BTreeMap<String, String>,
    written: BTreeSet<String>,
}

impl<'a> Notes<'a> {
    pub fn new(all: &'a BTreeMap<String, String>) -> Self {
        Self { all, written: BTreeSet::new() }
    }

    /// The owner's note, if it is JSON. It then counts as written.
    pub fn take(&mut self, owner: Owner<'_>) -> Option<Value> {
        let name = (!self.all.is_empty()).then(|| owner.note())?;
        let value = serde_json::from_str(self.all.get(&name)?).ok()?;
        self.written.insert(name);
        Some(value)
    }

    /// Adds the owner's extras to those that `item` has.
    pub fn add_extras(&mut self, owner: Owner<'_>, item: &mut Value) {
        match (self.take(owner), item.get_mut("extras")) {
            (Some(Value::Object(kept)), Some(Value::Object(own))) => own.extend(kept),
            (Some(kept), None) => item["extras"] = kept,
            // Extras that are not an object cannot be merged with Sinew's own.
            (Some(_), Some(_)) => _ = self.written.remove(&owner.note()),
            (None, _) => {}
        }
    }

    pub fn list_losses(&self, losses: &mut Vec<String>) {
        let lost = self.all.keys().filter(|name| !self.written.contains(*name));
        let (extras, others): (Vec<_>, Vec<_>) =
            lost.map(String::as_str).partition(|name| name.starts_with(NOTE_PREFIX));
        if let Some(first) = extras.first() {
            let (count, owner) = (extras.len(), &first[NOTE_PREFIX.len()..]);
            losses.push(format!(
                "the extras of {count} things that were renamed or removed were left out, such as {owner:?}"
            ));
        }
        if !others.is_empty() {
            let more = if others.len() > 8 { format!(", and {} more", others.len() - 8) } else { String::new() };
            losses.push(format!(
                "glTF holds no notes, and so not these: {}{more}",
                others[..others.len().min(8)].join(", ")
            ));
        }
    }
}
