//! Skin weights for a bare mesh.
