//! Indices that join the flat arrays. Each has its own type, so one cannot stand in for another.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The index as a position in a slice.
            #[inline]
            pub const fn get(self) -> usize {
                self.0 as usize
            }

            /// The pools' limits keep every length far below `u32::MAX`.
            #[inline]
            pub(crate) const fn at(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

index_type!(
    /// A node of a [`Hierarchy`](crate::Hierarchy), in depth order.
    NodeIndex
);
index_type!(
    /// A pose of a [`PosePool`](crate::PosePool).
    PoseIndex
);
index_type!(
    /// A keyframe of a [`KeyframePool`](crate::KeyframePool).
    KeyframeIndex
);
index_type!(
    /// A clip of a [`ClipPool`](crate::ClipPool).
    ClipIndex
);

impl PoseIndex {
    /// The base pose. Sampled as a key, it is the identity.
    pub const BASE: Self = Self(0);
}
