//! A value that is derived on first use.

use std::sync::OnceLock;

/// It is no part of its owner's value, so any two are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cached<T>(pub OnceLock<T>);

impl<T> PartialEq for Cached<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
