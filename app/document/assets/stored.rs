//! A scene as a document holds it: its other characters, and the stage as JSON. docs/formats/sinew.md lists the members.

use std::sync::Arc;

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use sinew_engine::scene::StoredScene;
use sinew_engine::{Character, Error, Kernels};

use super::Asset;
use crate::document::stage::{ChainRecord, Place, Playhead};
use crate::document::versioned;

const VERSION: u32 = 1;
/// Each actor takes the memory and the time of a whole pose, so a small file must not ask for very many.
const MAX_ACTORS: usize = 1000;
const MAX_CHAINS: usize = 1000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StageRecord {
    /// From left to right.
    pub actors: Vec<ActorRecord>,
    pub selected: usize,
    /// The actor that the transport controls.
    pub lead: usize,
    pub one_clock: bool,
    /// The size of the main character's crowd.
    pub crowd: Option<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ActorRecord {
    pub name: String,
    /// 0 is the main character.
    pub character: usize,
    pub color: usize,
    /// The pose that it shows, if it has no controller.
    pub shows: Shows,
    pub playhead: Option<Playhead>,
    pub place: Option<Place>,
    pub attachment: Option<AttachmentRecord>,
    pub chains: Vec<ChainRecord>,
    /// Whether its graph runs on the ramps and steps.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub course: bool,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shows {
    BasePose,
    KeyPose(u32),
    #[default]
    Clip,
    Graph,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AttachmentRecord {
    pub actor: usize,
    pub joint: String,
}

/// The rest of a scene that has been read, until it is put on a stage.
#[derive(Clone, Debug)]
pub struct ReadScene {
    pub others: Vec<Asset>,
    /// It fits the characters. `None` if it could not be used.
    pub stage: Option<StageRecord>,
}

impl ReadScene {
    pub(super) fn take_from(
        main: &mut Character,
        kernels: Kernels,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let Some(StoredScene { others, stage, .. }) = main.scene.take() else { return Ok(None) };
        let characters: Vec<&Character> = std::iter::once(&*main).chain(others.iter().map(Arc::as_ref)).collect();
        let stage = StageRecord::read(&stage, &characters, warnings).map_err(|error| {
            warnings.push(format!("its stage was not used, so its characters stand in a row: {error}"))
        });
        let others = others.into_iter().take(MAX_ACTORS).map(|other| Asset::new(Arc::unwrap_or_clone(other), kernels));
        Ok(Some(Self { others: others.collect::<Result<_, _>>()?, stage: stage.ok() }))
    }
}

impl StageRecord {
    pub fn to_json(&self) -> anyhow::Result<String> {
        self.check_size()?;
        Ok(versioned::to_json(VERSION, self)?)
    }

    fn check_size(&self) -> anyhow::Result<()> {
        let (actors, chains) = (self.actors.len(), self.actors.iter().map(|actor| actor.chains.len()).sum::<usize>());
        ensure!((1..=MAX_ACTORS).contains(&actors), "a scene holds from 1 to {MAX_ACTORS} actors, not {actors}");
        ensure!(chains <= MAX_CHAINS, "a scene holds up to {MAX_CHAINS} IK chains, not {chains}");
        Ok(())
    }

    /// A broken structure is an error. A joint or a clip that is gone, as after a command has changed the main
    /// character, is a warning.
    fn read(text: &str, characters: &[&Character], warnings: &mut Vec<String>) -> anyhow::Result<Self> {
        let mut stage: Self = versioned::from_json(VERSION, text)?;
        stage.check_size()?;
        let count = stage.actors.len();
        ensure!(stage.selected.max(stage.lead) < count, "there is no actor {}", stage.selected.max(stage.lead));
        let character = |actor: &ActorRecord| {
            characters
                .get(actor.character)
                .copied()
                .with_context(|| format!("there is no character {}", actor.character))
        };
        let shown = stage.actors.iter().map(character).collect::<anyhow::Result<Vec<_>>>()?;
        for index in 0..characters.len() {
            ensure!(stage.actors.iter().any(|actor| actor.character == index), "no actor shows character {index}");
        }
        let holder = |&actor: &usize| Some(stage.actors.get(actor)?.attachment.as_ref()?.actor);
        for start in 0..count {
            for (steps, actor) in std::iter::successors(Some(start), holder).enumerate() {
                ensure!(actor < count, "there is no actor {actor}");
                ensure!(steps < count, "an actor is attached to itself");
            }
        }
        for (actor, character) in stage.actors.iter_mut().zip(&shown) {
            actor.place = actor.place.map(Place::clamped).transpose()?;
            let name = &actor.name;
            let mut warn =
                |what: &str, error: &dyn std::fmt::Display| warnings.push(format!("{name:?} {what}: {error}"));
            if let Some(Err(error)) = actor.attachment.as_ref().map(|to| shown[to.actor].hierarchy().find(&to.joint)) {
                warn("was detached", &error);
                (actor.attachment, actor.place) = (None, None);
            }
            if let Some(Err(error)) = actor.playhead.as_ref().map(|playhead| playhead.check(&character.clips)) {
                warn("plays its first clip", &error);
            }
            for error in actor.chains.iter().filter_map(|chain| chain.chain(character.hierarchy()).err()) {
                warn("lost an IK chain", &error);
            }
        }
        Ok(stage)
    }
}
