//! A data-oriented skeletal-animation runtime.
//!
//! # Playing a file
//!
//! ```no_run
//! use sinew_engine::*;
//!
//! let hero = Pack::from_bytes(&std::fs::read("hero.sinewpack")?)?;
//! let mut animator = Animator::new([Track::new(hero.clips().find("walk")?)]);
//! let mut state = HierarchyState::new(hero.hierarchy());
//!
//! // Each frame:
//! animator.update(hero.clips(), 1.0 / 60.0)?;
//! state.play(hero.animations(), &animator)?;
//! let matrices: &[Matrix] = state.object();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `sinew pack` makes that file from any other. The `formats` feature reads those directly.
//!
//! # The model
//!
//! Topology ([`Hierarchy`]), space ([`PosePool`]) and time ([`ClipPool`]) are separate flat
//! arrays, joined by index. Pose 0 is the base pose (the rest pose), and the others are deltas from it.
//! A [`ClipController`] turns time into a [`KeySample`], and four [`Kernels`] turn that into a
//! model-space matrix for each node: interpolate, concatenate, convert and forward kinematics.
//! A [`HierarchyState`] keeps the result of each.
//!
//! ```
//! use sinew_engine::{glam::Vec3, *};
//!
//! let mut pool = PosePool::new(Hierarchy::new([("shoulder", None), ("hand", Some(0))])?, EulerOrder::Zyx);
//! let (shoulder, hand) = (NodeIndex(0), NodeIndex(1));
//! pool.set(PoseIndex::BASE, hand, SpatialPose { translation: Vec3::X, ..SpatialPose::IDENTITY })?;
//! let raised = pool.add_poses(1)?;
//! pool.set(raised, shoulder, SpatialPose { orientation: Vec3::Z * 90.0, ..SpatialPose::IDENTITY })?;
//!
//! let mut clips = ClipPool::default();
//! let raise = clips.add_sampled("raise", [PoseIndex::BASE, raised], 3.0)?;
//! let mut controller = ClipController::new("arm", &clips, raise)?;
//! let mut state = HierarchyState::new(pool.hierarchy());
//!
//! controller.update(&clips, 1.0)?;
//! state.update(&pool, controller.sample())?;
//! let height = state.object()[hand.get()].translation().y;
//! assert!((height - 30_f32.to_radians().sin()).abs() < 1e-5);
//! # Ok::<(), Error>(())
//! ```
//!
//! # Blending and crowds
//!
//! An [`Animator`] plays several [`Track`]s at once, and fades between them. A [`Crowd`] holds
//! many animators and one buffer of their matrices. Either plays a pool or a [`Pack`], through the
//! same phases. [`RootMotion`] and [`Step::events`] tell the game what each update covered. The
//! kernels in [`pose`] blend whole poses, for a blend tree of your own.
//!
//! ```
//! # use sinew_engine::{glam::Vec3, *};
//! # let mut pool = PosePool::new(Hierarchy::new([("hips", None)])?, EulerOrder::Zyx);
//! # let up = pool.add_poses(1)?;
//! # pool.set(up, NodeIndex(0), SpatialPose { translation: Vec3::Y, ..SpatialPose::IDENTITY })?;
//! # let mut clips = ClipPool::default();
//! # let sit = clips.add_sampled("sit", [PoseIndex::BASE; 2], 1.0)?;
//! # let stand = clips.add_sampled("stand", [up; 2], 1.0)?;
//! // The hips are at height 0 in `sit`, and at 1 in `stand`.
//! let mut crowd = Crowd::new(pool.hierarchy());
//! let seated = (0..100).map(|_| crowd.insert(Animator::new([Track::new(sit)])));
//! let audience = seated.collect::<Result<Vec<_>, _>>()?;
//! crowd.get_mut(audience[7]).unwrap().cross_fade([Track::new(stand)], 2.0)?;
//!
//! crowd.update(&pool, &clips, 0.5)?;
//! assert_eq!(crowd.object(audience[7]).unwrap()[0].translation().y, 0.25);
//! assert_eq!(crowd.matrices()[8].translation().y, 0.0);
//! # Ok::<(), Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default. Playing packs, blending, IK, skinning, retargeting and editing need none.
//!
//! | Feature | Adds |
//! |---|---|
//! | `formats` | The module `formats`: .sinew, BVH, ASF/AMC, HTR, the JSON rigs, OBJ and OFF |
//! | `gltf`, `fbx` | Those formats too. `fbx` needs a C compiler. |
//! | `draco`, `meshopt` | Compressed glTF meshes and animation |
//! | `webp`, `ktx2` | Decoding those textures, to show them or to export them as PNG |
//! | `bind` | The module `bind`: skin weights for a bare mesh |
//! | `bytemuck` | `Pod` for [`Matrix`], [`DualBone`], [`Influence`] and glam's types, to cast slices of them to bytes |
//! | `rayon` | `Crowd::par_update` |

#[cfg(feature = "formats")]
pub mod formats;
mod model;
mod runtime;
mod tools;

pub use glam;

pub use model::character::{Bone, Character, Geometry, Influence, Material, Mesh, Skin, Texture, TextureWrap};
pub use model::error::Error;
pub use model::hierarchy::{Hierarchy, Node};
pub use model::index::{ClipIndex, KeyframeIndex, NodeIndex, PoseIndex};
pub use model::limits;
pub use model::names::Rename;
pub use model::pose::{Channels, EulerOrder, HierarchyPose, HierarchyPoseRef, Matrix, PosePool, SpatialPose, Trs};
pub use model::space::{Axis, Known, Space, Unit};
pub use model::time::{
    Clip, ClipKind, ClipPool, Direction, Entry, Interpolation, Key, KeySample, Keyframe, KeyframePool, Transition,
};
pub use runtime::ik;
pub use runtime::pack::{Pack, PackedClip};
pub use runtime::pipeline::{Batch, Blend, HierarchyState, Kernels, Layer, Mask, PoseSource};
pub use runtime::play::{Animator, BlendSpace, Crowd, InstanceId, StageTimes, Track, TrackId};
pub use runtime::playback::{ClipController, Events, Step};
pub use runtime::root::{Motion, RootMotion, RootOptions};
pub use runtime::skinning::{DualBone, Skinning};
#[cfg(feature = "bind")]
pub use tools::bind;
pub use tools::{edit, retarget, rig};

/// What a clip holds besides its poses, and the handle that keeps poses with their own clips.
pub mod clip {
    pub use crate::model::time::{Annotations, Curve, CurveKey, Marker, RootMode};
    pub use crate::runtime::pack::PackedSkin;
    pub use crate::runtime::play::Animations;
}

/// Animation graphs: state machines, blend spaces, layers and IK as data.
///
/// A [`Definition`](graph::Definition) is what is edited and stored. A [`Graph`](graph::Graph) is one
/// that has been checked, and each character has an [`Instance`](graph::Instance) of it.
///
/// ```no_run
/// use sinew_engine::{graph::{Evaluator, Graph}, *};
///
/// let pack = Pack::from_bytes(&std::fs::read("hero.sinewpack")?)?;
/// let (graph, mut evaluator) = (Graph::of_pack(&pack)?, Evaluator::new(pack.hierarchy()));
/// let (mut hero, mut place) = (graph.instance(), Motion::default());
/// hero.set(graph.parameter("speed")?, 1.5)?;
///
/// // Each frame:
/// let update = graph.update(&mut hero, 1.0 / 60.0)?;
/// place = place.then(update.root_motion);
/// update.events().for_each(|event| println!("{event}"));
/// let matrices: &[Matrix] = evaluator.evaluate(&graph, pack.animations(), &mut hero)?.object();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod graph {
    pub use crate::model::graph::{
        BlendNode, BlendPoint, ClipNode, Condition, Definition, Fade, FootPlacement, LayerNode, Leg, LookAt, Machine,
        Node, NodeKind, OneShot, Parameter, ParameterKind, Reach, State, StateTransition, Test, Value,
    };
    pub use crate::runtime::graph::{Crowd, Evaluator, Graph, Ground, Instance, ParameterId, PlayingClip, Update};
    pub use crate::tools::locomotion::Locomotion;
}

/// Morph targets, and more about textures.
pub mod mesh {
    pub use crate::model::character::{MorphTarget, MorphWeight, TextureFilter};
}

/// A scene that is saved with its main character.
pub mod scene {
    pub use crate::model::character::StoredScene;
}

/// Poses as values: what the pose kernels take besides a [`HierarchyPose`].
///
/// [`Kernels::sample`], [`Kernels::mix`], [`Kernels::overlay`], [`Kernels::overlay_in_model_space`]
/// and [`Kernels::inertialize`] read and write sample poses, so they chain in any order.
///
/// ```
/// # use sinew_engine::{glam::Vec3, *};
/// use sinew_engine::pose::{Overlay, Scratch};
/// # let mut hero = Character::new("hero", PosePool::new(Hierarchy::new([("hips", None), ("arm", Some(0))])?, EulerOrder::Zyx));
/// # let walk = hero.clips.add_sampled("walk", [PoseIndex::BASE; 2], 1.0)?;
/// # let wave = hero.clips.add_sampled("wave", [PoseIndex::BASE; 2], 1.0)?;
/// let (kernels, animations, mut scratch) = (Kernels::default(), hero.animations(), Scratch::default());
/// let arm = Mask::subtree(hero.hierarchy(), hero.hierarchy().find("arm")?)?;
/// let mut state = HierarchyState::new(hero.hierarchy());
///
/// // Each frame:
/// let mut waving = scratch.take(hero.pool.node_count());
/// kernels.sample(animations, walk, 0.3, state.sample_mut())?;
/// kernels.sample(animations, wave, 0.1, &mut waving)?;
/// kernels.overlay(Overlay::over(waving.view(), 1.0).masked(&arm), state.sample_mut())?;
/// scratch.give_back(waving);
/// state.update_from_sample(&animations)?;
/// # Ok::<(), Error>(())
/// ```
pub mod pose {
    pub use crate::runtime::pipeline::{Additive, Inertialization, Overlay, PoseMut, Scratch};
}

// A program may rely on these, and one new private member could take them away.
const _: () = {
    const fn shared<T: Send + Sync + Clone>() {}
    shared::<(Character, Pack, HierarchyState, Animator, Crowd, Batch, ClipController)>();
    shared::<(ik::Chain, retarget::JointMap, RootMotion, Events, BlendSpace, Error)>();
    shared::<(clip::Animations<'_>, pose::Scratch, pose::Inertialization)>();
};

/// The manual's pages that have Rust in them, so that `cargo test` compiles it.
#[cfg(all(doctest, feature = "formats"))]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/runtime.md")]
    struct Runtime;
    #[doc = include_str!("../../docs/graph.md")]
    struct Graph;
}
