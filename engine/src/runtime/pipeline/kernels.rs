//! Chooses the instruction set at run time.

use fearless_simd::Level;

use crate::model::error::Error;

/// The pipeline's kernels, for one instruction set that this machine has.
///
/// A kernel borrows its inputs and its output, checks their sizes once, and never allocates.
/// The default is the best level; any other can be forced with [`named`](Self::named).
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    pub(super) level: Level,
}

impl Kernels {
    /// Every level that this machine can run, best first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let lower =
            [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2), best.as_sse2().map(Level::Sse2)];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let lower: [Option<Level>; 0] = [];
        let mut all: Vec<_> =
            [best].into_iter().chain(lower.into_iter().flatten()).map(|level| Self { level }).collect();
        all.dedup_by_key(|kernels| kernels.name());
        all
    }

    /// The level that every CPU of the target has. Calls that take no `Kernels` use it for what
    /// they store, so that their results do not depend on the machine.
    pub(crate) fn baseline() -> Self {
        Self { level: Level::baseline() }
    }

    /// The level with this [`name`](Self::name), if this machine has it.
    pub fn named(name: &str) -> Result<Self, Error> {
        let all = Self::available();
        let found = all.iter().find(|kernels| kernels.name().eq_ignore_ascii_case(name)).copied();
        found.ok_or_else(|| Error::unknown_name("SIMD level of this machine", name, all.iter().map(|k| k.name())))
    }

    /// `avx512`, `avx2`, `sse4.2`, `sse2`, `neon`, `simd128` or `scalar`.
    pub fn name(self) -> &'static str {
        match self.level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "sse4.2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Level::WasmSimd128(_) => "simd128",
            _ => "scalar",
        }
    }
}

impl Default for Kernels {
    fn default() -> Self {
        Self { level: Level::new() }
    }
}
