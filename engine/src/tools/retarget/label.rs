//! Parses joint names across naming conventions.

use crate::model::hierarchy::Hierarchy;

/// Words that mark a node which is not a joint of the body: a tip, a control or a twist bone.
const HELPERS: &[&str] = &["end", "nub", "site", "ik", "pole", "target", "twist", "roll", "mch", "assimp"];
/// Parts that CMU's skeletons run together with their side, as in `lfemur`.
const JOINED: &[&str] = &[
    "clavicle", "humerus", "radius", "wrist", "hand", "fingers", "thumb", "hipjoint", "femur", "tibia", "foot", "toes",
    "arm", "leg",
];
const FINGERS: [&[&str]; 5] = [&["thumb"], &["index"], &["mid"], &["ring"], &["pinky", "little"]];

/// Keywords for the joints between the hips and the neck.
pub(super) const TORSO: &[&str] = &["spine", "abdomen", "chest", "torso", "thorax", "body", "back", "waist"];

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// A parsed joint name.
#[derive(Debug)]
pub(super) struct Label {
    /// [`LEFT`] or [`RIGHT`].
    pub side: Option<usize>,
    pub is_helper: bool,
    /// The other words and numbers, in lower case and run together, without a namespace.
    stem: String,
    /// The same, each on its own.
    words: Vec<String>,
}

impl Label {
    pub fn new(name: &str) -> Self {
        let name = name.rsplit([':', '|']).next().unwrap_or(name);
        // MakeHuman starts the names of its connecting bones with two underscores.
        let mut label = Self { side: None, is_helper: name.starts_with("__"), stem: String::new(), words: Vec::new() };
        for word in words(name) {
            let (side, rest) = split_side(&word);
            label.side = label.side.or(side);
            label.is_helper |= HELPERS.contains(&rest);
            label.stem.push_str(rest);
            label.words.extend((!rest.is_empty()).then(|| rest.to_owned()));
        }
        label
    }

    /// A label for each node. Where Rigify's `DEF-` bones form the limbs, all the others are helpers.
    pub fn of_all(hierarchy: &Hierarchy) -> Vec<Self> {
        let mut labels: Vec<_> = hierarchy.nodes().iter().map(|node| Self::new(node.name())).collect();
        let deforms = |label: &Self| label.words.first().is_some_and(|word| word == "def");
        let has = |part| labels.iter().any(|label| deforms(label) && label.is(&[part]));
        if ["thigh", "shin", "upperarm", "forearm"].into_iter().all(has) {
            labels.iter_mut().for_each(|label| label.is_helper |= !deforms(label));
        }
        labels
    }

    /// Equal for names that differ only in case, punctuation, namespace and the spelling of the side.
    pub fn key(&self) -> (Option<usize>, &str) {
        (self.side, &self.stem)
    }

    pub fn has_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// Whether this is a joint of the body whose name holds one of `parts`.
    pub fn is(&self, parts: &[&str]) -> bool {
        !self.is_helper && parts.iter().any(|part| self.stem.contains(part))
    }

    /// From 0 for the thumb to 4. A metacarpal is part of the palm, except the thumb's.
    pub fn finger(&self) -> Option<usize> {
        FINGERS
            .iter()
            .position(|names| self.is(names))
            .filter(|&at| !self.is(&["palm"]) && (at == 0 || !self.is(&["carpal"])))
    }
}

fn split_side(word: &str) -> (Option<usize>, &str) {
    for (side, full, initial) in [(LEFT, "left", 'l'), (RIGHT, "right", 'r')] {
        let short = word.strip_prefix(initial).filter(|rest| rest.is_empty() || JOINED.contains(rest));
        if let Some(rest) = word.strip_prefix(full).or(short) {
            return (Some(side), rest);
        }
    }
    (None, word)
}

/// Splits a name into lower-case words: `LHipJoint_01` is l, hip, joint and 01.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = letters[at.saturating_sub(1)];
        let lower_follows = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        let is_capital = letter.is_uppercase() && (before.is_lowercase() || lower_follows);
        if is_capital || letter.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    spaced.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
