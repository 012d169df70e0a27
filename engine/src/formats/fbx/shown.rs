//! Chooses the meshes to import: the visible ones, at the highest level of detail (LOD).

use std::collections::HashSet;

use ufbx::{ElementType, Node, Scene};

use super::convert::id;
use crate::formats::reading::Reading;

#[derive(Clone, Copy, Default)]
struct Visibility {
    hidden: bool,
    /// In a level of detail other than the first.
    coarse: bool,
}

/// The models whose meshes are kept. The others stay as bare nodes.
pub(super) fn meshes<'a>(scene: &'a Scene, reading: &mut Reading<'_>) -> Vec<&'a Node> {
    let visibilities = visibilities(scene);
    let of = |model: &Node| visibilities[id(model)];
    let has_faces = |model: &&Node| model.mesh.as_ref().is_some_and(|mesh| mesh.num_triangles > 0);
    let mut models: Vec<&Node> = scene.nodes.iter().map(AsRef::as_ref).filter(has_faces).collect();
    let mut leave_out = |what: &str, is_unwanted: &dyn Fn(&Node) -> bool| {
        let (unwanted, wanted): (Vec<&Node>, Vec<&Node>) = models.iter().partition(|model| is_unwanted(model));
        let Some(first) = unwanted.first() else { return };
        // If every mesh would be dropped, that cannot be what the author meant.
        if wanted.is_empty() {
            return reading.warn(format!("there are only {what}, so they were kept"));
        }
        let (count, name) = (unwanted.len(), &*first.element.name);
        reading.warn(format!("{what} were left out: {count}, the first being {name:?}"));
        models = wanted;
    };
    leave_out("meshes of lower levels of detail", &|model| of(model).coarse);
    leave_out("hidden meshes", &|model| of(model).hidden);
    models
}

/// Indexed by [`id`].
fn visibilities(scene: &Scene) -> Vec<Visibility> {
    let mut visibilities = vec![Visibility::default(); scene.nodes.len()];
    for node in scene.display_layers.iter().filter(|layer| !layer.visible).flat_map(|layer| &layer.nodes) {
        visibilities[id(node)].hidden = true;
    }
    let revealed = revealed(scene);
    // ufbx wrongly reports models as invisible in 3ds Max's files from before FBX 6.
    let is_old = scene.metadata.version < 6000;
    for node in &scene.nodes {
        let Some(parent) = &node.parent else { continue };
        let above = visibilities[id(parent)];
        let is_level = parent.attrib_type == ElementType::LodGroup;
        let is_first = parent.children.first().is_some_and(|first| id(first) == id(node));
        // A LOD level's visibility only reflects the distance of the last camera used, so it is ignored.
        let is_off = !(node.visible || is_old || is_level || revealed.contains(&node.element.element_id));
        let inherits = node.element.props.find_prop("Visibility Inheritance").is_none_or(|prop| prop.value_int != 0);
        let own = &mut visibilities[id(node)];
        own.hidden |= is_off || (inherits && above.hidden);
        own.coarse = above.coarse || (is_level && !is_first);
    }
    visibilities
}

/// The elements that some take makes visible.
fn revealed(scene: &Scene) -> HashSet<u32> {
    let shows = |prop: &&ufbx::AnimProp| {
        let mut keys = prop.anim_value.curves.iter().flatten().flat_map(|curve| curve.keyframes.iter());
        &*prop.prop_name == "Visibility" && keys.any(|key| key.value != 0.0)
    };
    let props = scene.anim_layers.iter().flat_map(|layer| layer.anim_props.iter());
    props.filter(shows).map(|prop| prop.element.element_id).collect()
}
