//! Fits a joint's name into a width, keeping what tells it from its neighbours.

use egui::{Color32, TextStyle, Ui};

use super::widgets::elide;

/// A longer run of letters is several words with no break, and cutting its end would lose one.
const LONGEST_WORD: usize = 9;
/// No panel is wide enough for more.
const MOST_CHARACTERS: usize = 100;

/// The longest form of `name` that fits.
pub fn fitted(ui: &Ui, name: &str, style: TextStyle, width: f32) -> String {
    let font = style.resolve(ui.style());
    let fits =
        |text: &str| ui.painter().layout_no_wrap(text.to_owned(), font.clone(), Color32::WHITE).size().x <= width;
    shortened(name, fits)
}

/// Abbreviates the side, then the longest words, and only then leaves out the middle. Numbers are kept.
fn shortened(name: &str, fits: impl Fn(&str) -> bool) -> String {
    let name = elide(name, MOST_CHARACTERS);
    if fits(&name) {
        return name;
    }
    let words = words(&name);
    let abbreviated = |most: usize| -> String {
        let cut = |word: &&str| {
            let is_side = ["left", "right"].iter().any(|side| word.eq_ignore_ascii_case(side));
            let can_cut = word.starts_with(char::is_alphabetic) && word.chars().count() <= LONGEST_WORD;
            let kept = if can_cut { most } else { usize::MAX };
            word.chars().take(if is_side { 1 } else { kept }).collect::<String>()
        };
        words.iter().map(cut).collect()
    };
    let shortest = abbreviated(2);
    let elided = (4..shortest.chars().count()).rev().map(|most| elide(&shortest, most));
    (2..=LONGEST_WORD).rev().map(abbreviated).chain(elided).find(|text| fits(text)).unwrap_or_else(|| elide(&name, 4))
}

/// Splits before a capital, and between letters and anything else.
fn words(name: &str) -> Vec<&str> {
    let (mut words, mut start) = (Vec::new(), 0);
    for (before, (at, next)) in name.chars().zip(name.char_indices().skip(1)) {
        if before.is_alphabetic() != next.is_alphabetic() || next.is_uppercase() {
            words.push(&name[start..at]);
            start = at;
        }
    }
    words.push(&name[start..]);
    words
}

#[test]
fn the_fingers_of_both_hands_stay_apart_in_twelve_characters() {
    let mut seen = std::collections::HashSet::new();
    for side in ["Left", "Right"] {
        for finger in ["Thumb", "Index", "Middle", "Ring", "Pinky"] {
            for tip in ["1", "2", "3", "4", "4_end", "4_end_end"] {
                let short = shortened(&format!("{side}Hand{finger}{tip}"), |text| text.chars().count() <= 12);
                assert!(short.chars().count() <= 12 && seen.insert(short.clone()), "{short}");
            }
        }
    }
    assert_eq!(shortened("RightHandMiddle4_end", |text| text.len() <= 16), "RHandMiddle4_end");
    assert_eq!(shortened("lefthandmiddlefinger1", |text| text.chars().count() <= 12), "lef…efinger1");
}
