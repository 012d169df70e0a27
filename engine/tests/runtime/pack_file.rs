use sinew_engine::*;

use crate::pack::worst;
use crate::reference::{assert_matrices, widen};
use crate::rigs;

/// The [dancer](rigs::dancer), at a tolerance of 0.2.
const VERSION_1: &[u8] = include_bytes!("files/version_1.sinewpack");
/// The [annotated dancer](rigs::annotated_dancer), at a tolerance of 0.2.
const VERSION_2: &[u8] = include_bytes!("files/version_2.sinewpack");

type Section = ([u8; 4], Vec<u8>);

/// Each section's tag and body, read as docs/formats/sinewpack.md describes.
fn sections(file: &[u8]) -> Vec<Section> {
    let (mut rest, mut sections) = (&file[12..], Vec::new());
    while let Some((tag, after)) = rest.split_first_chunk::<4>() {
        let length = u32::from_le_bytes(after[..4].try_into().unwrap()) as usize;
        sections.push((*tag, after[4..][..length].to_vec()));
        rest = &after[length + 8..];
    }
    sections
}

fn sealed(sections: &[Section]) -> Vec<u8> {
    let sealed = |(tag, body): &Section| {
        let section = [tag, &(body.len() as u32).to_le_bytes(), body.as_slice()].concat();
        [section.as_slice(), &crc32fast::hash(&section).to_le_bytes()].concat()
    };
    b"SINEWPAK\x02\0\0\0".iter().copied().chain(sections.iter().flat_map(sealed)).collect()
}

fn cause(bytes: &[u8]) -> String {
    Pack::from_bytes(bytes).unwrap_err().to_string()
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn version_1_still_plays_and_loses_nothing_when_written_again() {
    let (character, pack) = (rigs::dancer(), Pack::from_bytes(VERSION_1).unwrap());
    assert_eq!((pack.name(), pack.hierarchy()), ("dancer", character.pool.hierarchy()));
    for name in ["writhe", "sway"] {
        assert!(worst(&character, &pack, Kernels::default(), pack.clips().find(name).unwrap(), 100) <= 0.2);
    }
    assert!(Pack::from_bytes(&pack.to_bytes()).unwrap() == pack);
}

#[test]
fn version_2_is_laid_out_as_documented_and_keeps_annotations_and_skins() {
    let character = rigs::annotated_dancer();
    let tags = Vec::from_iter(sections(VERSION_2).into_iter().map(|(tag, _)| tag));
    assert_eq!(
        (tags.as_flattened(), sealed(&sections(VERSION_2))),
        (&b"INFONODECLIPannoskinEND "[..], VERSION_2.to_vec())
    );
    for bytes in [VERSION_2, &Pack::new(&character, Some(0.2)).unwrap().to_bytes()] {
        let pack = Pack::from_bytes(bytes).unwrap();
        assert!(pack.to_bytes() == bytes && worst(&character, &pack, Kernels::default(), ClipIndex(0), 100) <= 0.2);
        for clips in [pack.clips(), &pack.unpack().unwrap().clips] {
            assert_eq!(clips[ClipIndex(0)].annotations(), character.clips[ClipIndex(0)].annotations());
        }
        assert_eq!((&*pack.skins()[0].name, &*pack.skins()[0].bones), ("dot", character.meshes[0].skin().bones()));
    }
}

#[test]
fn a_pack_alone_gives_a_skinning_palette() {
    let pack = Pack::from_bytes(VERSION_2).unwrap();
    let (bones, mut palette) = (&pack.skins()[0].bones, [Matrix::IDENTITY; 2]);
    for kernels in Kernels::available() {
        let mut state = HierarchyState::with_kernels(pack.hierarchy(), kernels);
        state.play(pack.animations(), &Animator::new([Track::new(ClipIndex(1))])).unwrap();
        state.skinning_palette(bones, &mut palette).unwrap();
        let bound_at = |node: usize| glam::DMat4::from_translation(glam::DVec3::NEG_X * node as f64);
        assert_matrices(&[12, 3].map(|node| widen(state.object())[node] * bound_at(node)), &palette, 1e-6);
        assert!(state.skinning_palette(bones, &mut palette[1..]).is_err());
        assert!(kernels.skinning_palette(bones, &state.object()[..12], &mut palette).is_err());
    }
}

#[test]
fn an_optional_section_is_skipped_and_a_required_one_is_named() {
    let with = |tag: &[u8; 4]| sealed(&[vec![(*tag, vec![1, 2, 3])], sections(VERSION_2)].concat());
    assert!(Pack::from_bytes(&with(b"xtra")) == Pack::from_bytes(VERSION_2));
    assert!(cause(&with(b"XTRA")).contains("XTRA") && cause(&with(b"XTRA")).contains("newer Sinew"));
    for place in (12..VERSION_2.len()).step_by(29) {
        let mut changed = VERSION_2.to_vec();
        changed[place] ^= 0x20;
        assert!(cause(&VERSION_2[..place]).contains("cut off") && Pack::from_bytes(&changed).is_err());
    }
}

#[test]
fn no_change_to_the_annotations_or_the_skins_panics() {
    let (mut refused, mut played, whole) = (0, 0, sections(VERSION_2));
    let places = [3, 4].into_iter().flat_map(|section| (0..whole[section].1.len()).map(move |place| (section, place)));
    for ((section, place), value) in places.flat_map(|place| [0, 0x7f, 0xff].map(|value| (place, value))) {
        let mut sections = whole.clone();
        sections[section].1[place] = value;
        let Ok(pack) = Pack::from_bytes(&sealed(&sections)) else {
            refused += 1;
            continue;
        };
        let mut animator = Animator::new([Track::new(ClipIndex(0))]);
        animator.update(pack.clips(), 2.7).unwrap();
        animator.tracks()[0].step().events(pack.clips(), |_, _| {}).unwrap();
        assert!(animator.curve_value(pack.clips(), "blink").unwrap().is_finite());
        for skin in pack.skins() {
            let mut palette = vec![Matrix::IDENTITY; skin.bones.len()];
            HierarchyState::new(pack.hierarchy()).skinning_palette(&skin.bones, &mut palette).unwrap();
        }
        played += 1;
    }
    assert!(refused > 100 && played > 100);
}

#[test]
fn the_space_comes_back_and_there_may_be_no_clips() {
    let mut character = Character::new("bare", rigs::chain(1));
    (character.space.up, character.space.unit) = (Known::Stated(Axis::NegZ), Known::Stated(Unit::CMU));
    let pack = Pack::from_bytes(&Pack::new(&character, None).unwrap().to_bytes()).unwrap();
    assert_eq!(pack.unpack().unwrap(), character);
}

/// How much a writer pads follows from a limit, which may rise.
#[test]
fn any_amount_of_padding_is_passed_over() {
    assert_eq!(Pack::from_bytes(&with_checksum([VERSION_1, &[0; 7]].concat())), Pack::from_bytes(VERSION_1));
}

#[test]
fn each_kind_of_damage_is_named() {
    let changed = |place: usize| {
        let mut bytes = VERSION_1.to_vec();
        bytes[place] ^= 2;
        bytes
    };
    assert!(cause(&changed(0)).contains("does not start"));
    assert!(cause(&changed(8)).contains("version 3") && cause(&changed(8)).contains("newer Sinew"));
    assert!(cause(&changed(900)).contains("checksum"));
    assert!(cause(&with_checksum([VERSION_1, &[0, 1]].concat())).contains("more after"));
    for length in (16..VERSION_1.len()).step_by(37) {
        assert!(cause(&with_checksum(VERSION_1[..length].to_vec())).contains("too soon"));
    }
}

#[test]
fn no_change_behind_a_good_checksum_panics_or_takes_much_memory() {
    let (mut refused, mut played) = (0, 0);
    for place in (16..VERSION_1.len()).filter(|place| *place < 1600 || place % 13 == 0) {
        for value in [0, 0x7f, 0xff] {
            let mut bytes = VERSION_1.to_vec();
            bytes[place] = value;
            let bytes = with_checksum(bytes);
            let counted = allocation_counter::measure(|| {
                let Ok(pack) = Pack::from_bytes(&bytes) else { return refused += 1 };
                for clip in pack.clips().clips() {
                    let mut animator = Animator::new([Track::new(clip.index())]);
                    animator.update(pack.clips(), 7.7).unwrap();
                    HierarchyState::new(pack.hierarchy()).animate(&pack, pack.clips(), &animator).unwrap();
                }
                played += 1;
            });
            assert!(counted.bytes_max < 200_000);
        }
    }
    assert!(refused > 100 && played > 100);
}
