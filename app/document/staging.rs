//! Arranging the actors, and keeping the stage in the undo history.

use glam::Vec3;
use sinew_engine::{NodeIndex, PoseIndex};

use super::view::Look;
use super::{Attachment, Drag, Driver, Handle, InstanceKey, Place, Scene, Select, Tool};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StageAction {
    /// Sets the selected actor's place, or a prop's offset.
    Place(Place),
    /// Attaches the selected actor to this one, at its right hand if it has one. `None` detaches it.
    Holder(Option<InstanceKey>),
    /// Moves the selected prop to another joint of its holder.
    Joint(NodeIndex),
    LineUp,
    OneClock(bool),
    /// Adds the selected character's base pose and key poses, at its left.
    LabStates,
}

impl Scene {
    pub(super) fn arrange(&mut self, action: StageAction) -> anyhow::Result<()> {
        let key = self.selected_key();
        match action {
            StageAction::Place(place) => self.stage.set_place(key, place)?,
            StageAction::Holder(holder) => {
                let to = holder.map(|holder| Attachment { holder, joint: self.hand_of(holder).unwrap_or_default() });
                self.stage.attach(key, to)?;
            }
            StageAction::Joint(joint) => {
                self.stage.attach(key, self.selected().attachment.map(|to| Attachment { joint, ..to }))?;
            }
            StageAction::LineUp => self.stage.line_up(),
            StageAction::OneClock(is_on) => {
                self.stage.one_clock = is_on;
                self.keep_time()?;
            }
            StageAction::LabStates => {
                for driver in [Driver::Base, Driver::Key(PoseIndex(1))] {
                    let added = self.stage.add(driver.name(), &self.assets, self.selected().asset, driver);
                    self.stage.move_before(added, key);
                }
            }
        }
        Ok(())
    }

    /// The rig's own socket for the right hand, or else that hand.
    fn hand_of(&self, holder: InstanceKey) -> Option<NodeIndex> {
        let character = &self.asset_of(self.stage.get(holder)?).character;
        let hierarchy = character.hierarchy();
        let named = |words: &[&str]| {
            let is_wanted = |name: String| {
                let mut parts = name.split(|c: char| !c.is_alphanumeric());
                let is_right = name.contains("right") || parts.any(|part| ["r", "rhand", "rwrist"].contains(&part));
                is_right && words.iter().any(|word| name.contains(word))
            };
            // A control for IK may have the hand's name too, but not an arm above it.
            let mut on_limb = hierarchy.nodes().iter().filter(|node| hierarchy.depth(node.index()) > 2);
            on_limb.find(|node| is_wanted(node.name().to_lowercase())).map(|node| node.index())
        };
        let listed = || hierarchy.find(character.humanoid.get("rightHand")?).ok();
        named(&["handslot", "weapon"]).or_else(listed).or_else(|| named(&["hand", "wrist"]))
    }

    /// The handle that moves or turns the selected actor. Its axes are those of its position's numbers.
    pub(super) fn place_handle(&self, tool: Tool) -> Handle {
        let parent = self.stage.parent_frame(self.selected_key());
        Handle { origin: self.selected().slot, axes: Vec3::AXES.map(|axis| parent.transform_vector3(axis)), tool }
    }

    /// `start` is the selected actor's place when the drag began.
    pub(super) fn drag_place(&mut self, start: Place, drag: Drag) -> anyhow::Result<()> {
        let key = self.selected_key();
        self.stage.set_place(key, start.dragged(drag, self.stage.parent_frame(key)))
    }

    /// Whether a character, the layout, the light or the camera has been edited since the last save.
    pub fn has_unsaved_edits(&self) -> bool {
        self.assets.has_unsaved_edits()
    }

    /// Takes the stage as it is for the start of the history, so that it counts as unedited.
    pub(super) fn start_history(&mut self) {
        self.assets.start_history(self.stage.layout());
    }

    /// Call after each action. Any change to the stage joins that action's undo step, or becomes one.
    pub(super) fn record(&mut self) {
        self.assets.record(self.stage.layout());
        self.stage.forget_removed(|key| self.assets.history().remembers(key));
        self.assets.keep_only(|asset| self.stage.ever_shows(asset));
    }

    /// Undoes or redoes a step. Returns its light or camera, if it has one, to be swapped with the view's.
    pub(super) fn step_history(&mut self, is_undo: bool) -> Option<&mut Look> {
        let has_moved = if is_undo { self.assets.undo() } else { self.assets.redo() };
        if !has_moved {
            return None;
        }
        self.selection.remap_node(&self.stage, &self.assets);
        self.stage.set_layout(self.assets.history().layout(), &self.assets);
        self.close_unused();
        if self.stage.get(self.selected_key()).is_none() {
            self.select(Select::Instance(self.stage.row()[self.stage.row().len() - 1]));
        }
        self.assets.moved_look(is_undo)
    }

    /// A character is open while an actor shows it.
    pub(super) fn close_unused(&mut self) {
        self.assets.open_only(|asset| self.stage.instances().any(|(_, instance)| instance.asset == asset));
    }
}
