//! A character's coordinate system: its up axis, its forward axis and its unit.

use glam::{Mat3, Quat, Vec3};

use super::error::Error;

/// A signed axis. It prints as `+Y`, and parses from `y`, `+y` or `-Y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Axis {
    X,
    Y,
    Z,
    NegX,
    NegY,
    NegZ,
}

impl Axis {
    /// The six axes.
    pub const ALL: [Self; 6] = [Self::X, Self::Y, Self::Z, Self::NegX, Self::NegY, Self::NegZ];

    /// The unit vector along it.
    pub fn vector(self) -> Vec3 {
        [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z][self as usize]
    }

    /// The axis closest to a direction; `None` if that is zero or not finite.
    pub fn nearest(direction: Vec3) -> Option<Self> {
        let direction = direction.try_normalize()?;
        Self::ALL.into_iter().max_by(|a, b| a.vector().dot(direction).total_cmp(&b.vector().dot(direction)))
    }

    /// The way that figures usually face when this axis is up.
    pub(crate) fn usual_forward(self) -> Self {
        match self {
            Self::Z => Self::NegY,
            Self::NegZ => Self::Y,
            _ => Self::Z,
        }
    }
}

impl std::fmt::Display for Axis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(["+X", "+Y", "+Z", "-X", "-Y", "-Z"][*self as usize])
    }
}

impl std::str::FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let signed = if text.len() == 1 { format!("+{text}") } else { text.to_owned() };
        let found = Self::ALL.into_iter().find(|axis| axis.to_string().eq_ignore_ascii_case(&signed));
        found.ok_or_else(|| Error::invalid("an axis", "x, y or z, with or without a sign", text))
    }
}

/// A unit of length. It prints as, and parses from, `m`, `dm`, `cm`, `mm`, `in`, `ft`, `cmu`
/// (1/0.45 inch), or a number of metres. The names parse in full too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(f64);

impl Unit {
    /// 1 m.
    pub const METRE: Self = Self(1.0);
    /// 0.01 m.
    pub const CENTIMETRE: Self = Self(0.01);
    /// 0.001 m.
    pub const MILLIMETRE: Self = Self(0.001);
    /// 0.0254 m.
    pub const INCH: Self = Self(0.0254);
    /// The unit of the CMU motion-capture database.
    pub const CMU: Self = Self(0.0254 / 0.45);

    const NAMES: [(Self, &[&str]); 7] = [
        (Self::METRE, &["m", "metre", "meter"]),
        (Self(0.1), &["dm", "decimetre", "decimeter"]),
        (Self::CENTIMETRE, &["cm", "centimetre", "centimeter"]),
        (Self::MILLIMETRE, &["mm", "millimetre", "millimeter"]),
        (Self::INCH, &["in", "inch", "inches"]),
        (Self(0.3048), &["ft", "foot", "feet"]),
        (Self::CMU, &["cmu"]),
    ];

    /// Fails unless `metres` is from a nanometre to a million kilometres.
    pub fn from_metres(metres: f64) -> Result<Self, Error> {
        if !(1e-9..=1e9).contains(&metres) {
            return Err(Error::invalid("a unit", "from 1e-9 to 1e9 metres", metres));
        }
        Ok(Self(metres))
    }

    /// Metres in one unit.
    pub fn metres(self) -> f64 {
        self.0
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match Self::NAMES.iter().find(|(unit, _)| (unit.0 / self.0 - 1.0).abs() < 1e-6) {
            Some((_, names)) => f.pad(names[0]),
            None => f.pad(&self.0.to_string()),
        }
    }
}

impl std::str::FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.to_lowercase();
        let is_it = |name: &&str| *name == lower || (name.len() > 3 && lower.strip_suffix('s') == Some(name));
        match (Self::NAMES.iter().find(|(_, names)| names.iter().any(is_it)), text.parse()) {
            (Some(&(unit, _)), _) => Ok(unit),
            (None, Ok(metres)) => Self::from_metres(metres),
            (None, Err(_)) => Err(Error::invalid("a unit", "m, dm, cm, mm, in, ft, cmu or a number of metres", text)),
        }
    }
}

/// A value, and how it is known. Exports act only on what was stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Known<T> {
    /// By the file, its format or the user.
    Stated(T),
    /// From the figure's shape.
    Guessed(T),
}

impl<T: Copy> Known<T> {
    /// The value, however it is known.
    pub fn value(self) -> T {
        let (Self::Stated(value) | Self::Guessed(value)) = self;
        value
    }

    /// The value, unless it is a guess.
    pub fn stated(self) -> Option<T> {
        match self {
            Self::Stated(value) => Some(value),
            Self::Guessed(_) => None,
        }
    }

    pub(crate) fn guess(&mut self, value: T) {
        if let Self::Guessed(guess) = self {
            *guess = value;
        }
    }
}

/// A character's axes and unit. The default guesses +Y up, +Z forward and metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Space {
    /// Away from the ground.
    pub up: Known<Axis>,
    /// The way the figure faces at rest.
    pub forward: Known<Axis>,
    /// The unit of length.
    pub unit: Known<Unit>,
}

impl Space {
    /// The rotation that puts up along +Y and forward along +Z. A forward that is in line with up
    /// is ignored.
    pub fn upright(&self) -> Quat {
        let up = self.up.value().vector();
        let mut forward = self.forward.value().vector();
        if up.dot(forward) != 0.0 {
            forward = self.up.value().usual_forward().vector();
        }
        Quat::from_mat3(&Mat3::from_cols(up.cross(forward), up, forward).transpose())
    }
}

impl Default for Space {
    fn default() -> Self {
        Self { up: Known::Guessed(Axis::Y), forward: Known::Guessed(Axis::Z), unit: Known::Guessed(Unit::METRE) }
    }
}
