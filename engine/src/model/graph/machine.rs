//! State machines.

/// A state machine. It starts in its first state, and takes at most one transition in an update.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Machine {
    /// At least one.
    pub states: Vec<State>,
    /// Of those that are ready, the one with the highest priority is taken, and then the first.
    pub transitions: Vec<StateTransition>,
}

/// A state of a [`Machine`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// Unique in its machine.
    pub name: String,
    /// The node that it plays, which may be another machine.
    pub node: String,
    /// Where an editor draws it.
    pub position: [f32; 2],
}

/// A way from one state to another.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StateTransition {
    /// `None` is any state. From its own target, it restarts that if it has a trigger, and otherwise
    /// holds the machine there.
    pub from: Option<String>,
    /// The state that it leads to.
    pub to: String,
    /// All must hold.
    pub conditions: Vec<Condition>,
    /// How much of its clip the state must have played first, where 1 is all of it.
    pub exit_time: Option<f32>,
    /// Higher goes first.
    pub priority: i32,
    /// How the poses are joined.
    pub fade: Fade,
    /// Whether the machine takes no other transition until this one ends.
    pub uninterruptible: bool,
}

/// How a transition joins two poses, and in how many seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fade {
    /// Both states play, and the weight eases from one to the other.
    Cross(f32),
    /// Only the new state plays, and the difference from the old pose decays.
    Inertialize(f32),
}

impl Default for Fade {
    fn default() -> Self {
        Self::Cross(0.2)
    }
}

/// A test of one parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// By name.
    pub parameter: String,
    /// What it must be.
    pub test: Test,
}

impl Condition {
    /// A condition on that parameter.
    pub fn new(parameter: impl Into<String>, test: Test) -> Self {
        Self { parameter: parameter.into(), test }
    }
}

/// What a [`Condition`] asks of its parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Test {
    /// True, fired, or not 0.
    Set,
    /// False, or 0.
    NotSet,
    /// `>`
    Above(f32),
    /// `>=`
    AtLeast(f32),
    /// `<`
    Below(f32),
    /// `<=`
    AtMost(f32),
    /// `==`
    Equal(f32),
}

impl Test {
    #[inline]
    pub(crate) fn passes(self, value: f32) -> bool {
        match self {
            Self::Set => value != 0.0,
            Self::NotSet => value == 0.0,
            Self::Above(limit) => value > limit,
            Self::AtLeast(limit) => value >= limit,
            Self::Below(limit) => value < limit,
            Self::AtMost(limit) => value <= limit,
            Self::Equal(limit) => value == limit,
        }
    }

    /// The value at which its result changes.
    pub(crate) fn limit(self) -> f32 {
        match self {
            Self::Set | Self::NotSet => 0.0,
            Self::Above(limit)
            | Self::AtLeast(limit)
            | Self::Below(limit)
            | Self::AtMost(limit)
            | Self::Equal(limit) => limit,
        }
    }
}
