//! Parses joint names across naming conventions.

/// Words that mark a node which is not a joint of the body: a tip, a control or a twist bone.
const HELPERS: &[&str] = &["end", "nub", "site", "ik", "pole", "target", "twist", "roll", "mch", "assimp"];
/// Parts that CMU's skeletons run together with their side, as in `lfemur`.
const JOINED: &[&str] = &[
    "clavicle", "humerus", "radius", "wrist", "hand", "fingers", "thumb", "hipjoint", "femur", "tibia", "foot", "toes",
];
const FINGERS: [&[&str]; 5] = [&["thumb"], &["index"], &["mid"], &["ring"], &["pinky", "little"]];

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// A parsed joint name.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Label {
    /// [`LEFT`] or [`RIGHT`].
    pub side: Option<usize>,
    pub is_helper: bool,
    /// The other words and numbers, in lower case and run together, without a namespace.
    stem: String,
}

impl Label {
    pub fn new(name: &str) -> Self {
        let name = name.rsplit([':', '|']).next().unwrap_or(name);
        // MakeHuman starts the names of its connecting bones with two underscores.
        let mut label = Self { side: None, is_helper: name.starts_with("__"), stem: String::new() };
        for word in words(name) {
            let (side, rest) = split_side(&word);
            label.side = label.side.or(side);
            label.is_helper |= HELPERS.contains(&rest);
            label.stem.push_str(rest);
        }
        label
    }

    /// Whether this is a joint of the body whose name holds one of `parts`.
    pub fn is(&self, parts: &[&str]) -> bool {
        !self.is_helper && parts.iter().any(|part| self.stem.contains(part))
    }

    /// From 0 for the thumb to 4. A metacarpal is part of the palm.
    pub fn finger(&self) -> Option<usize> {
        FINGERS.iter().position(|names| self.is(names)).filter(|_| !self.is(&["carpal", "palm"]))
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
