//! Damaged files are refused or read, never a panic; and what is read can be saved.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use sinew_engine::Character;

use crate::common::*;
use crate::scene::SCENE_1;
use crate::sinew::{VERSION_1, WITH_CURVES, sealed, sections};

const SPLICES: &[&[u8]] = &[
    b"",
    b"0",
    b"9",
    b"-",
    b" ",
    b"\n",
    b"\r",
    b"\t",
    b"{",
    b"}",
    b"[",
    b"]",
    b"\"",
    b"#",
    b",",
    b"|",
    b">",
    b"@",
    b"nan",
    b"1.#IND",
    b":",
    b"e38",
    b"e-44",
    b"9999999",
    b"18446744073709551616",
    b"\xc3",
    b"\xc2\xa0",
    b"\0",
    b"\x01",
    b"\x02",
    b"\x7f",
    b"\xff\xff\xff\xff",
];

/// Where, how many bytes go, and what takes their place.
type Mutation = (Index, usize, &'static [u8]);

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    vec((any::<Index>(), prop_oneof![4 => 0..2_usize, 1 => 0..60_usize], select(SPLICES)), 1..4)
}

fn mutated(bytes: &[u8], mutations: impl IntoIterator<Item = Mutation>) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (place, removed, added) in mutations {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..(start + removed).min(bytes.len()), added.iter().copied());
    }
    bytes
}

fn assert_sound(character: &Character) {
    for clip in character.clips.clips() {
        character.state_at(character.clips.sample(clip.index(), clip.duration() / 3.0).unwrap()).unwrap();
    }
    assert_eq!(&read("a.sinew", save(character, "a.sinew").0), character);
}

fn assert_survived(name: &str, bytes: &[u8]) {
    match try_read(name, bytes) {
        Ok(loaded) => assert_sound(&loaded.character),
        Err(error) => assert!(error.to_string().starts_with(name) && !error.cause().is_empty()),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn of_text(mutations in mutations()) {
        for (name, text) in TEXTS {
            assert_survived(name, &mutated(text.as_bytes(), mutations.clone()));
        }
    }

    #[test]
    fn of_a_take_or_its_skeleton(mutations in mutations()) {
        let [skeleton, take] = [ASF, AMC].map(|text| mutated(text.as_bytes(), mutations.clone()));
        for result in [try_read_take(skeleton, AMC), try_read_take(ASF, take)] {
            match result {
                Ok(loaded) => assert_sound(&loaded.character),
                Err(error) => assert!(error.to_string().contains("arm.a") && !error.cause().is_empty()),
            }
        }
    }

    #[test]
    fn of_clip_sets(mutations in mutations()) {
        let mut arm = read("arm.bvh", BVH);
        match apply_clips(&mut arm, mutated(CLIP_SET.as_bytes(), mutations)) {
            Ok(_) => assert_sound(&arm),
            Err(_) => assert_eq!(arm, read("arm.bvh", BVH)),
        }
    }

    /// Bytes are overwritten, and the checksum made good, so that the damage gets far.
    #[test]
    fn of_sinew_sections(section in 0..10_usize, mutations in mutations()) {
        let (mut sections, section) = if section < 8 { (sections(VERSION_1), section) } else { (sections(WITH_CURVES), 8) };
        let overwrites = mutations.into_iter().map(|(place, _, added)| (place, added.len(), added));
        sections[section].1 = mutated(&sections[section].1, overwrites);
        assert_survived("a.sinew", &sealed(&sections));
    }

    #[test]
    fn of_a_scene_section(mutations in mutations()) {
        let mut sections = sections(SCENE_1);
        let (_, body) = sections.iter_mut().find(|(tag, _)| tag == b"scen").unwrap();
        *body = mutated(body, mutations);
        assert_survived("a.sinew", &sealed(&sections));
    }
}
