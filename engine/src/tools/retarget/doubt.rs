//! What may be wrong with a retargeted clip, in words for a user.

use std::fmt;

/// One of the two characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The one that has the motion.
    Source,
    /// The one that receives it.
    Target,
}

/// A reason to check a retargeted clip. It prints as the problem, and then what to do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// The other character is a biped, but no pair of legs was found in this one.
    NoLegs(Role),
    /// Neither is a biped, and fewer than half of the target's joints are driven.
    FewJoints,
    /// Only their shape suggests that limbs start at these joints.
    LimbsByShape(Role, Vec<String>),
    /// Nothing drives the target's limbs that start at these joints.
    LimbsUndriven(Vec<String>),
    /// This joint of the target is driven from the other side of the source.
    SidesCrossed(String),
    /// This one stands on four legs, and the other on two.
    FourLegged(Role),
    /// While the source stands on its floor, the target's lowest point is this far above its own,
    /// as a fraction of its size. Below it, the number is negative.
    OffTheGround(f32),
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Source { "the motion" } else { "the character" })
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoLegs(role) => write!(
                f,
                "no pair of legs was found in {role}, so no feet are kept on the ground; if it has legs, pair its hips, knees and ankles"
            ),
            Self::FewJoints => f.write_str("fewer than half of the character's joints are driven; pair the others"),
            Self::LimbsByShape(role, joints) => write!(
                f,
                "the limbs of {role} that start at {} were guessed from their shape; check them, and pair any that are wrong",
                joints.join(", ")
            ),
            Self::LimbsUndriven(joints) => {
                write!(f, "nothing drives the limbs that start at {}; pair their joints", joints.join(", "))
            }
            Self::SidesCrossed(joint) => {
                write!(
                    f,
                    "the joint {joint} is driven from the motion's other side; pair left with left, and right with right"
                )
            }
            Self::FourLegged(role) => write!(
                f,
                "{role} stands on four legs and the other on two, so the poses will not suit; use a motion made for such a body"
            ),
            Self::OffTheGround(share) => write!(
                f,
                "the character is {:.0}% of its size {} the ground while the motion stands on it; check both up axes, and the pairing of hips and legs",
                100.0 * share.abs(),
                if *share > 0.0 { "above" } else { "below" }
            ),
        }
    }
}
