//! Skinning, and the formats that hold meshes.

mod skinning;
