use sinew_engine::clip::{Curve, CurveKey, RootMode};
use sinew_engine::glam::{Affine3A, Vec2, Vec3};
use sinew_engine::*;

use crate::common::*;

const NAME: &str = "a.sinew";
/// What [`everything`] was saved as. It must never be written again.
pub const VERSION_1: &[u8] = include_bytes!("files/version_1.sinew");
/// What [`annotated`] was saved as. It must never be written again.
const WITH_ANNOTATIONS: &[u8] = include_bytes!("files/version_1_annotated.sinew");
/// What [`with_curves`] was saved as. It must never be written again.
pub const WITH_CURVES: &[u8] = include_bytes!("files/version_1_curves.sinew");

/// An arm whose second clip has a key of each interpolation, and each kind of tangent.
fn with_curves() -> Result<Character, Error> {
    use edit::channels::{self, Channel, ChannelCurve, ChannelKey};
    let mut character =
        Character::new("arm", PosePool::new(Hierarchy::new([("a", None), ("b", Some(0))])?, EulerOrder::Zyx));
    let rest = [Key::new(PoseIndex::BASE, 0.5, Interpolation::Linear)];
    character.clips.add("poses", ClipKind::Authored, rest)?;
    let clip = character.clips.add("curves", ClipKind::Authored, rest)?;
    let keys =
        (0..).zip(&Interpolation::ALL[..5]).map(|(at, &mode)| ChannelKey::new(0.1 * f64::from(at), at as f32, mode));
    let curve =
        ChannelCurve::new(Channel::TranslationY, keys)?.with_value(0.5, -1.0)?.with_slopes(0.4, [None, Some(7.5)])?;
    channels::edit(&mut character, clip, |curves| curves.set(NodeIndex(1), curve))?;
    Ok(character)
}

/// [`everything`], with every kind of annotation.
fn annotated() -> Result<Character, Error> {
    let mut character = everything()?;
    for (clip, mode) in (0..).zip([RootMode::KeepTurn, RootMode::BakeTurn, RootMode::InPlace]) {
        character.clips.annotations_mut(ClipIndex(clip))?.root_mode = Some(mode);
    }
    let notes = character.clips.annotations_mut(ClipIndex(1))?;
    notes.add_event(0.25, "a \"step\"\n")?;
    notes.add_sync_marker(0.125, "left_foot")?;
    let keys =
        (0..).zip(&Interpolation::ALL[..5]).map(|(at, &mode)| CurveKey::new(0.1 * f64::from(at), at as f32, mode));
    notes.set_curve(Curve::new("blink", keys)?);
    Ok(character)
}

/// A character in which no member of the first release has its default.
fn everything() -> Result<Character, Error> {
    let joints = [("tip \"é\"\n", Some(2)), ("other root", None), ("middle", Some(3)), ("root", None)];
    let mut pool = PosePool::new(Hierarchy::new(joints)?, EulerOrder::Yzx);
    pool.set_order(NodeIndex(2), EulerOrder::Xzy)?;
    pool.add_channels(NodeIndex(0), Channels::SCALE)?;
    pool.add_poses(4)?;
    for (pose, node) in [(0, 1), (0, 3), (1, 2), (3, 2), (3, 3)] {
        let (n, order) = ((1 + pose + node) as f32, pool.order(NodeIndex(node)));
        let (orientation, scale) = (Vec3::new(370.0 * n, 0.0, -0.1), Vec3::new(1.0, -n, 1.0));
        pool.set(
            PoseIndex(pose),
            NodeIndex(node),
            SpatialPose { orientation, order, scale, translation: Vec3::Z / n },
        )?;
    }
    let mut character = Character::new("Everything", pool);

    let clips = &mut character.clips;
    let mut keys =
        Vec::from_iter((0..).zip(Interpolation::ALL).take(5).map(|(pose, &mode)| Key::new(PoseIndex(pose), 0.1, mode)));
    keys[3].helper = true;
    let whole = clips.add("whole", ClipKind::Authored, keys.clone())?;
    let part = clips.add_over("part", ClipKind::Sampled, KeyframeIndex(1), KeyframeIndex(3))?;
    let long = clips.add("long", ClipKind::Authored, keys.into_iter().cycle().take(11))?;
    // These spans have more digits than seconds in an f64 can hold.
    clips.distribute_duration(long, 999_999_937.0)?;
    clips.set_transitions(whole, [Transition::STOP, Transition::to(Entry::AfterFirst).in_clip(part).and_pause()])?;
    clips.set_transitions(part, [Transition::to(Entry::BeforeLast), Transition::to(Entry::End).in_clip(whole)])?;

    let mut geometry = Geometry::new(vec![Vec3::X, Vec3::Y, Vec3::Z], vec![[2, 0, 1]]);
    character.meshes.push(Mesh::new("rigid", geometry.clone(), Skin::rigid(NodeIndex(3)))?);
    (geometry.normals, geometry.uvs, geometry.colors) =
        (vec![Vec3::Y; 3], vec![Vec2::X; 3], vec![[0.1, 0.2, 0.3, 0.4]; 3]);
    let bone =
        |node| Bone { node: NodeIndex(node), inverse_bind: Affine3A::from_translation(Vec3::X * node as f32).into() };
    let weights = (1..=3).map(|count| (0..count).map(|bone| Influence { bone, weight: 0.3 + bone as f32 }));
    character.meshes.push(Mesh::new("skinned", geometry, Skin::weighted(vec![bone(3), bone(1), bone(2)], weights)?)?);
    character.meshes[1].material = Some(1);
    character.materials = vec![Material::new("plain", [0.5; 4]), Material::new("leaf", [0.0, 1.0, 0.25, 1.0])];
    (character.materials[1].texture, character.materials[1].alpha_cutoff) = (Some(0), Some(0.5));
    character.textures.push(Texture::new("veins", *b"kept as given"));
    character.textures[0].wrap = [TextureWrap::Mirror, TextureWrap::Clamp];
    character.space.up = Known::Stated(Axis::NegX);
    character.space.forward = Known::Guessed(Axis::NegZ);
    character.space.unit = Known::Guessed(Unit::from_metres(0.123)?);
    character.notes.insert("by".to_owned(), "a\0test".to_owned());
    Ok(character)
}

/// Each section's tag and body, read as docs/formats/sinew.md describes.
pub fn sections(file: &[u8]) -> Vec<([u8; 4], Vec<u8>)> {
    let (mut rest, mut sections) = (&file[12..], Vec::new());
    while !rest.is_empty() {
        let length = u32::from_le_bytes(rest[4..8].try_into().unwrap()) as usize;
        sections.push((rest[..4].try_into().unwrap(), rest[8..][..length].to_vec()));
        rest = &rest[length + 12..];
    }
    sections
}

/// A file of these sections, with good checksums.
pub fn sealed(sections: &[([u8; 4], Vec<u8>)]) -> Vec<u8> {
    let mut file = b"\x89SINEW\r\n\x01\0\0\0".to_vec();
    for (tag, body) in sections {
        let section = [tag, &(body.len() as u32).to_le_bytes(), body.as_slice()].concat();
        file.extend(section.iter().chain(&crc32fast::hash(&section).to_le_bytes()));
    }
    file
}

#[test]
fn nothing_is_lost() {
    for character in TEXTS.map(|(name, text)| read(name, text)).into_iter().chain([annotated().unwrap()]) {
        let (bytes, losses) = save(&character, NAME);
        let back = read(NAME, &bytes);
        assert_eq!((&back, losses.as_str()), (&character, ""));
        assert_eq!(save(&back, NAME).0, bytes);
    }
}

#[test]
fn version_1_is_read_and_is_laid_out_as_documented() {
    assert_eq!(read(NAME, VERSION_1), everything().unwrap());
    assert_eq!(sealed(&sections(VERSION_1)), VERSION_1);
    assert_eq!(read(NAME, WITH_ANNOTATIONS), annotated().unwrap());
    // The first release skips the one new section, and finds the rest as it wrote them.
    let known = sections(WITH_ANNOTATIONS).into_iter().filter(|(tag, _)| tag != b"anno");
    assert_eq!(Vec::from_iter(known), sections(VERSION_1));
}

#[test]
fn curves_are_saved_unless_they_are_stale_and_are_not_packed() {
    let mut character = with_curves().unwrap();
    assert_eq!(read(NAME, save(&character, NAME).0), character);
    assert_eq!(read(NAME, WITH_CURVES), character);
    // A release that skips the section still has the motion.
    let mut known = sections(WITH_CURVES);
    assert_eq!(known.extract_if(.., |(tag, _)| tag == b"chan").count(), 1);
    let baked = read(NAME, sealed(&known));
    assert_eq!(
        baked.pool.get(baked.clips.sample(ClipIndex(1), 0.21).unwrap().current_pose(), NodeIndex(1)).translation.y,
        2.0
    );
    assert!(Pack::new(&character, None).unwrap() == Pack::new(&baked, None).unwrap());

    character.pool.set(PoseIndex(3), NodeIndex(0), SpatialPose { scale: Vec3::Y, ..SpatialPose::IDENTITY }).unwrap();
    assert!(sections(&save(&character, NAME).0).iter().all(|(tag, _)| tag != b"chan"));
}

#[test]
fn a_format_that_cannot_hold_annotations_says_so() {
    let mut character = read("arm.bvh", BVH);
    character.clips.annotations_mut(ClipIndex(0)).unwrap().add_event(0.0, "start").unwrap();
    assert_says(&save(&character, "a.bvh").1, &["events"]);
    #[cfg(feature = "gltf")]
    assert_says(&save(&character, "a.glb").1, &["events"]);
}

#[test]
fn a_frame_costs_only_the_channels_that_move() {
    let size = |rows: usize| {
        let text = BVH.to_owned() + &"5 6 90 90 0 90 90 0\n".repeat(rows);
        save(&try_read("arm.bvh", text).unwrap().character, NAME).0.len()
    };
    // Six numbers, a byte that says which nodes have any, and a keyframe.
    assert_eq!(size(1001) - size(1), 1000 * (6 * 4 + 1 + 14));
}

#[test]
fn one_clip_can_be_saved_alone() {
    let (bytes, losses) = try_save(&annotated().unwrap(), NAME, Some(ClipIndex(1))).unwrap();
    let clips = read(NAME, bytes).clips;
    assert_eq!(Vec::from_iter(clips.clips().iter().map(|clip| (clip.name(), clip.duration()))), [("part", 0.3)]);
    assert_eq!(clips[ClipIndex(0)].transitions(), [Transition::to(Entry::BeforeLast), Transition::STOP]);
    assert_eq!(clips[ClipIndex(0)].annotations(), annotated().unwrap().clips[ClipIndex(1)].annotations());
    assert_says(&losses, &["now stops"]);
}

#[test]
fn every_cut_and_every_changed_byte_is_caught() {
    for place in 1..VERSION_1.len() {
        assert_refused(NAME, &VERSION_1[..place], &["cut off"]);
        let mut changed = VERSION_1.to_vec();
        changed[place] ^= 0x20;
        assert_refused(NAME, changed, &[]);
    }
}

#[test]
fn what_a_newer_sinew_wrote_is_named() {
    let mut newer = VERSION_1.to_vec();
    newer[8] = 2;
    assert_refused(NAME, newer, &["version 2", "newer Sinew"]);
    let with = |tag: &[u8; 4]| sealed(&[vec![(*tag, vec![1, 2, 3])], sections(VERSION_1)].concat());
    assert_eq!(read_warned(NAME, with(b"xtra"), &["xtra"]), everything().unwrap());
    assert_refused(NAME, with(b"XTRA"), &["XTRA", "newer Sinew"]);
}

#[test]
fn a_count_is_not_believed_even_under_a_good_checksum() {
    for (tag, place) in [("NODE", 1), ("POSE", 16), ("CLIP", 0), ("MESH", 0), ("TEXR", 4)] {
        let mut sections = sections(VERSION_1);
        let (_, body) = sections.iter_mut().find(|(found, _)| found == tag.as_bytes()).unwrap();
        body[place..][..4].copy_from_slice(&900_000_u32.to_le_bytes());
        assert_refused(NAME, sealed(&sections), &[tag, "damaged"]);
    }
}
