//! Wrap modes: what happens when the playhead passes an end of its clip.

use crate::model::error::Error;
use crate::model::index::ClipIndex;

/// Which way time runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Toward the end of the clip.
    #[default]
    Forward,
    /// Toward its start.
    Reverse,
}

impl Direction {
    /// The other direction.
    pub fn flipped(self) -> Self {
        match self {
            Self::Forward => Self::Reverse,
            Self::Reverse => Self::Forward,
        }
    }
}

/// Where a transition puts the playhead, and which way it then faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Entry {
    /// `>`: the start of the first keyframe, forward.
    Start,
    /// `>>`: the end of the first keyframe, forward.
    AfterFirst,
    /// `<`: the end of the last keyframe, in reverse.
    End,
    /// `<<`: the start of the last keyframe that is not empty, in reverse.
    BeforeLast,
}

impl Entry {
    const SYMBOLS: [(Self, &str); 4] =
        [(Self::Start, ">"), (Self::AfterFirst, ">>"), (Self::End, "<"), (Self::BeforeLast, "<<")];

    /// The way the playhead faces afterwards.
    pub fn direction(self) -> Direction {
        match self {
            Self::Start | Self::AfterFirst => Direction::Forward,
            Self::End | Self::BeforeLast => Direction::Reverse,
        }
    }
}

/// The wrap mode of one end of a clip. It prints as, and parses from, its symbol: `|`, `>`, `>>`, `<` or `<<`,
/// the last four with a trailing `|` to pause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "WrapMode", alias = "LoopMode")]
pub struct Transition {
    /// Where to go. `None` stops at the end just reached, and the other members are unused.
    pub entry: Option<Entry>,
    /// The clip to go to. `None` is the clip just played.
    pub clip: Option<ClipIndex>,
    /// Whether to pause on arrival.
    pub pause: bool,
}

impl Transition {
    /// `|`: stays at the end just reached, paused.
    pub const STOP: Self = Self { entry: None, clip: None, pause: false };
    /// The reverse and forward transitions of a clip that loops: `<` and `>`.
    pub const LOOP: [Self; 2] = [Self::to(Entry::End), Self::to(Entry::Start)];
    /// The reverse and forward transitions of a ping-pong clip: `>` and `<`.
    pub const PING_PONG: [Self; 2] = [Self::to(Entry::Start), Self::to(Entry::End)];

    /// Goes to `entry` in the same clip, and plays on.
    pub const fn to(entry: Entry) -> Self {
        Self { entry: Some(entry), clip: None, pause: false }
    }

    /// The same, but into another clip.
    pub const fn in_clip(self, clip: ClipIndex) -> Self {
        Self { clip: Some(clip), ..self }
    }

    /// The same, but pausing on arrival.
    pub const fn and_pause(self) -> Self {
        Self { pause: true, ..self }
    }
}

impl std::fmt::Display for Transition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match Entry::SYMBOLS.iter().find(|(entry, _)| Some(*entry) == self.entry) {
            Some((_, symbol)) if self.pause => f.pad(&format!("{symbol}|")),
            Some((_, symbol)) => f.pad(symbol),
            None => f.pad("|"),
        }
    }
}

impl std::str::FromStr for Transition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text == "|" {
            return Ok(Self::STOP);
        }
        let (arrows, pause) = text.strip_suffix('|').map_or((text, false), |arrows| (arrows, true));
        match Entry::SYMBOLS.iter().find(|(_, symbol)| *symbol == arrows) {
            Some(&(entry, _)) => Ok(Self { pause, ..Self::to(entry) }),
            None => Err(Error::invalid("a transition", "one of | > >> < << >| >>| <| <<|", text)),
        }
    }
}
