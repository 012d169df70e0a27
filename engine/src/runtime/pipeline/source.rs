//! The sources of key poses: a pose pool or a pack. Only phase 1 tells them apart.

use std::sync::Arc;

use crate::model::hierarchy::Hierarchy;
use crate::model::pose::PosePool;
use crate::runtime::pack::Pack;

/// A [`PosePool`] or a [`Pack`]. Everything that plays takes either.
pub trait PoseSource: Sealed + Sync {
    /// The hierarchy that its poses are for.
    fn hierarchy(&self) -> &Arc<Hierarchy> {
        self.source().rest().hierarchy()
    }
}

/// Not exported, so there are no other sources. The kernels match on the result and are not generic.
pub trait Sealed {
    #[doc(hidden)]
    fn source(&self) -> Source<'_>;
}

#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    Pool(&'a PosePool),
    Pack(&'a Pack),
}

impl<'a> Source<'a> {
    /// A pool with the source's hierarchy and base pose.
    #[inline]
    pub(crate) fn rest(self) -> &'a PosePool {
        match self {
            Self::Pool(pool) => pool,
            Self::Pack(pack) => pack.rest(),
        }
    }
}

impl PoseSource for PosePool {}

impl Sealed for PosePool {
    fn source(&self) -> Source<'_> {
        Source::Pool(self)
    }
}

impl PoseSource for Source<'_> {}

impl Sealed for Source<'_> {
    fn source(&self) -> Source<'_> {
        *self
    }
}

impl PoseSource for Pack {}

impl Sealed for Pack {
    fn source(&self) -> Source<'_> {
        Source::Pack(self)
    }
}

impl<T: std::ops::Deref<Target: PoseSource> + Sync> PoseSource for T {}

impl<T: std::ops::Deref<Target: PoseSource>> Sealed for T {
    fn source(&self) -> Source<'_> {
        (**self).source()
    }
}
