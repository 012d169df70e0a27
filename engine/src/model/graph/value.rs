//! The numbers that nodes take.

/// A number that is fixed, or that a parameter gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Finite.
    Constant(f32),
    /// By name.
    Parameter(String),
}

impl Value {
    pub(super) const ONE: Self = Self::Constant(1.0);
}

impl Default for Value {
    fn default() -> Self {
        Self::Constant(0.0)
    }
}
