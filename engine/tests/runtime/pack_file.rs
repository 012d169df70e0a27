use sinew_engine::*;

use crate::pack::worst;
use crate::rigs;

/// The [dancer](rigs::dancer), at a tolerance of 0.2.
const VERSION_1: &[u8] = include_bytes!("files/version_1.sinewpack");

fn cause(bytes: &[u8]) -> String {
    Pack::from_bytes(bytes).unwrap_err().to_string()
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn version_1_still_plays_and_is_written_as_it_was() {
    let (character, pack) = (rigs::dancer(), Pack::from_bytes(VERSION_1).unwrap());
    assert_eq!((pack.name(), pack.hierarchy()), ("dancer", character.pool.hierarchy()));
    for name in ["writhe", "sway"] {
        assert!(worst(&character, &pack, Kernels::default(), pack.clips().find(name).unwrap(), 100) <= 0.2);
    }
    assert!(pack.to_bytes() == VERSION_1);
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
