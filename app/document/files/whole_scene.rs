//! Turns the scene into a document, and a document's actors into a scene.

use std::sync::Arc;

use sinew_engine::formats::printable;
use sinew_engine::scene::StoredScene;
use sinew_engine::{Character, Error, PoseIndex};

use crate::document::assets::{ActorRecord, AttachmentRecord, ReadScene, Shows, StageRecord};
use crate::document::stage::width;
use crate::document::{
    Asset, AssetKey, Attachment, Driver, Instance, InstanceKey, Scene, Select, StageCrowd, Terrain, View,
};

impl Scene {
    /// The character that commands read from the saved file: that of the first actor that is not a prop.
    pub fn main_asset(&self) -> AssetKey {
        let standing = self.stage.instances().map(|(_, actor)| actor).find(|actor| actor.attachment.is_none());
        standing.unwrap_or(self.selected()).asset
    }

    /// The main character, carrying all the rest.
    pub(in crate::document) fn to_document(&self, view: &View) -> anyhow::Result<Character> {
        let main = self.main_asset();
        let mut characters = vec![main];
        for (_, actor) in self.stage.instances() {
            if !characters.contains(&actor.asset) {
                characters.push(actor.asset);
            }
        }
        let index = |key| self.stage.row().iter().position(|&other| other == key).unwrap_or(0);
        let record = |(_, actor): (InstanceKey, &Instance)| ActorRecord {
            name: actor.name.clone(),
            character: characters.iter().position(|&asset| asset == actor.asset).unwrap_or(0),
            color: actor.color_index,
            shows: match actor.driver {
                Driver::Base => Shows::BasePose,
                Driver::Key(pose) => Shows::KeyPose(pose.0),
                Driver::Controller => Shows::Clip,
                Driver::Graph => Shows::Graph,
            },
            playhead: actor.playhead(&self.asset_of(actor).character.clips),
            place: actor.place,
            attachment: actor
                .attachment
                .map(|to| AttachmentRecord { actor: index(to.holder), joint: self.stage.joint_name(to).to_owned() }),
            chains: actor.chain_records(),
            course: actor.runner.terrain == Terrain::Course,
        };
        let stage = StageRecord {
            actors: self.stage.instances().map(record).collect(),
            selected: index(self.selected_key()),
            lead: self.controlled().map_or(0, |(key, ..)| index(key)),
            one_clock: self.stage.one_clock,
            crowd: self.stage.crowd.as_ref().map(|crowd| crowd.settings.count),
        };
        let others = characters[1..].iter().map(|&asset| Arc::clone(&self.assets[asset].character)).collect();
        let mut document = Character::clone(&self.assets[main].character);
        document.scene = Some(StoredScene::new(others, stage.to_json()?));
        view.settings(self)?.put_into(&mut document)?;
        Ok(document)
    }

    /// Adds a document's actors. Into an empty scene, it brings its clock and its crowd too.
    pub(in crate::document) fn add_stored(&mut self, main: Asset, read: ReadScene) -> Result<(), Error> {
        let characters = std::iter::once(main).chain(read.others);
        let Some(stage) = read.stage else { return characters.into_iter().try_for_each(|asset| self.add(asset)) };
        let is_first = self.stage.row().is_empty();
        let assets: Vec<_> = characters.map(|asset| self.assets.insert(asset)).collect();
        let is_placed = |actor: &ActorRecord| actor.place.is_some() && actor.attachment.is_none();
        if stage.actors.iter().any(is_placed) {
            self.stage.pin_row();
        }
        let edge = self.stage.right_edge(&self.assets);
        let keys: Vec<_> = stage.actors.iter().map(|actor| self.add_actor(actor, assets[actor.character])).collect();
        for (actor, &key) in stage.actors.iter().zip(&keys) {
            if let Some(AttachmentRecord { actor, joint }) = &actor.attachment {
                let (holder, joint) = (keys[*actor], self.stage[keys[*actor]].pose.hierarchy().find(joint)?);
                self.stage[key].attachment = Some(Attachment { holder, joint });
            }
            if is_first {
                self.stage[key].color_index = actor.color;
            }
        }
        if let Some(edge) = edge {
            let placed = stage.actors.iter().zip(&keys).filter(|(actor, _)| is_placed(actor));
            self.move_right_of(edge, &placed.map(|(_, &key)| key).collect::<Vec<_>>());
        }
        if is_first {
            self.stage.one_clock = stage.one_clock;
            let crowd = |count| StageCrowd::new(&self.assets[assets[0]], self.stage.kernels(), count);
            // A crowd is a demonstration, and no reason to refuse the file if its clips are gone.
            self.stage.crowd = stage.crowd.and_then(|count| crowd(count).ok());
        } else {
            self.stage.update(&self.assets, 0.0)?;
            self.keep_time()?;
        }
        self.select(Select::Instance(keys[stage.lead]));
        self.select(Select::Instance(keys[stage.selected]));
        self.update(0.0)
    }

    fn add_actor(&mut self, actor: &ActorRecord, asset: AssetKey) -> InstanceKey {
        let driver = match actor.shows {
            Shows::BasePose => Driver::Base,
            Shows::KeyPose(pose) => Driver::Key(PoseIndex(pose)),
            Shows::Clip => Driver::Controller,
            Shows::Graph => Driver::Graph,
        };
        let key = self.stage.add(&printable(&actor.name), &self.assets, asset, driver);
        let instance = &mut self.stage[key];
        instance.place = actor.place;
        instance.runner.terrain = if actor.course { Terrain::Course } else { Terrain::Flat };
        instance.set_chains(&actor.chains);
        if let Some(playhead) = &actor.playhead {
            instance.set_playhead(playhead, &self.assets[asset].character.clips);
        }
        key
    }

    /// Moves actors together along x, until the leftmost starts at `edge`.
    fn move_right_of(&mut self, edge: f32, keys: &[InstanceKey]) {
        let left = |actor: &Instance| actor.current_place().position[0] - width(actor, &self.assets) / 2.0;
        let leftmost = keys.iter().map(|&key| left(&self.stage[key])).fold(f32::MAX, f32::min);
        for &key in keys {
            self.stage[key].place.iter_mut().for_each(|place| place.position[0] += edge - leftmost);
        }
    }
}
