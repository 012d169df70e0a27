//! Conversions between ufbx's types and ours.

use glam::{Affine3A, DVec3, Vec3, Vec4};
use ufbx::ErrorType;

use crate::formats::error::Fault;

/// A node's index in the scene's list, in which parents come first.
pub(super) fn id(node: &ufbx::Node) -> usize {
    node.element.typed_id as usize
}

pub(super) fn allocator(memory_limit: usize) -> ufbx::AllocatorOpts {
    ufbx::AllocatorOpts { memory_limit, ..Default::default() }
}

pub(super) fn fault(error: ufbx::Error) -> Fault {
    Fault::new(match error.type_ {
        ErrorType::TruncatedFile => "the file is cut off".to_owned(),
        ErrorType::MemoryLimit => "it promises far more data than the file has bytes for".to_owned(),
        ErrorType::Unknown => {
            "is not sound FBX: it is cut off, damaged or nested over 32 deep, or a node is its own ancestor".to_owned()
        }
        _ => format!("is not sound FBX: {}", error.description),
    })
}

pub(super) fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> Vec3 {
    DVec3::new(x, y, z).as_vec3()
}

pub(super) fn quaternion(ufbx::Quat { x, y, z, w }: ufbx::Quat) -> Vec4 {
    [x, y, z, w].map(|part| part as f32).into()
}

pub(super) fn affine(m: &ufbx::Matrix) -> Affine3A {
    let columns = [m.m00, m.m10, m.m20, m.m01, m.m11, m.m21, m.m02, m.m12, m.m22, m.m03, m.m13, m.m23];
    Affine3A::from_cols_array(&columns.map(|part| part as f32))
}
