//! Editing a skeleton.
