//! The sun's camera.

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Vec3};

pub(super) const SHADOW_PIXELS: u32 = 2048;

/// The shadow map's matrix for casters within a sphere, and the size of its texels in the world.
///
/// The map is resized in steps and moved by whole texels, so that shadows' edges do not crawl in a video.
pub(super) fn shadow_from_world((centre, radius): (Vec3, f32), toward_sun: Vec3) -> (Mat4, f32) {
    let radius = ((2.0 * radius.log2()).ceil() / 2.0).exp2();
    let texel = 2.0 * radius / SHADOW_PIXELS as f32;
    let turn = view::look_to_mat4(Vec3::ZERO, -toward_sun, toward_sun.any_orthonormal_vector());
    let snapped = (turn.transform_point3(centre) / texel).round() * texel;
    // Near and far are swapped, because the shadow map uses reversed Z too.
    let projection = directx::orthographic(-radius, radius, -radius, radius, radius, -radius);
    (projection * Mat4::from_translation(-snapped) * turn, texel)
}

#[test]
fn a_point_keeps_its_place_in_a_texel_as_the_casters_move() {
    let texels = |step: u8| {
        let casters = (Vec3::new(0.0137, 0.0, 0.31) * f32::from(step), 1.1 + 0.01 * f32::from(step));
        let (matrix, _) = shadow_from_world(casters, Vec3::new(-0.3, 0.8, 0.5).normalize());
        matrix.transform_point3(Vec3::X).truncate() * SHADOW_PIXELS as f32 / 2.0
    };
    for moved in (1..9).map(|step| texels(step) - texels(0)) {
        assert!(moved.length() > 10.0 && moved.abs_diff_eq(moved.round(), 0.01), "{moved}");
    }
}
