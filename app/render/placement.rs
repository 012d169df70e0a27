//! Where each label goes.

use egui::{Align2, Pos2, Rect, Vec2, vec2};

use super::Label;

/// In points: the gaps that are tried between a joint and its name, and the room left round every joint.
const GAPS: [f32; 2] = [7.0, 20.0];
const CLEARANCE: f32 = 3.0;
/// How far a name may move up or down, in lines.
const SHIFTS: [f32; 11] = [0.0, -0.9, 0.9, -1.9, 1.9, -2.9, 2.9, -3.9, 3.9, -4.9, 4.9];

/// A box for each label of these sizes, or `None` where there is no room. Earlier labels choose first.
/// A name covers no joint and no other label, and stays within its span and the picture.
pub fn arrange(labels: &[Label], sizes: &[Vec2], picture: Rect) -> Vec<Option<Rect>> {
    let joints = labels.iter().filter(|label| !label.caption);
    let mut taken: Vec<Rect> = Vec::new();
    let joints: Vec<Rect> = joints.map(|label| Rect::from_pos(anchor(label)).expand(CLEARANCE)).collect();
    let place = |(label, &size): (&Label, &Vec2)| {
        let at = anchor(label);
        let is_free = |rect: &Rect, others: &[Rect]| others.iter().all(|other| !other.intersects(*rect));
        let rect = if label.caption {
            let choices = [0.0, size.y + 2.0].map(|drop| Align2::CENTER_TOP.anchor_size(at + vec2(0.0, drop), size));
            choices.into_iter().find(|rect| is_free(rect, &taken))
        } else {
            let room = picture.intersect(Rect::from_x_y_ranges(label.span[0]..=label.span[1], picture.y_range()));
            let reach = Rect::from_pos(at).expand2(vec2(size.x + GAPS[1], 7.0 * size.y));
            let near: Vec<Rect> = taken.iter().chain(&joints).copied().filter(|rect| rect.intersects(reach)).collect();
            let mut choices = around(at, size, room).filter(|_| picture.contains(at));
            choices.find(|rect| room.contains_rect(*rect) && is_free(rect, &near) && !passes_joint(at, *rect, &joints))
        };
        taken.extend(rect);
        rect
    };
    labels.iter().zip(sizes).map(place).collect()
}

pub(super) fn anchor(label: &Label) -> Pos2 {
    Pos2::new(label.at.x, label.at.y)
}

/// Whether the line from `at` to its name runs through a joint well away from it, which would seem to own the name.
fn passes_joint(at: Pos2, name: Rect, joints: &[Rect]) -> bool {
    let line = name.clamp(at) - at;
    joints.iter().map(|joint| joint.center() - at).any(|joint| {
        let along = joint.dot(line.normalized());
        (GAPS[1]..line.length()).contains(&along) && (joint - along * line.normalized()).length() < GAPS[0]
    })
}

/// The places for a name, nearest first.
fn around(at: Pos2, size: Vec2, room: Rect) -> impl Iterator<Item = Rect> {
    // Above or below the joint, a name slides along until it is in its room.
    let slide = at.x.max(room.left() + size.x / 2.0 + 0.1).min(room.right() - size.x / 2.0 - 0.1) - at.x;
    SHIFTS.into_iter().flat_map(move |lines| {
        let beside = GAPS.into_iter().flat_map(|gap| [(Align2::LEFT_CENTER, gap), (Align2::RIGHT_CENTER, -gap)]);
        let sides = beside.chain([(Align2::CENTER_CENTER, slide.clamp(-size.x / 2.0, size.x / 2.0))]);
        sides.map(move |(side, gap)| side.anchor_size(at + vec2(gap, lines * (size.y + 2.0)), size))
    })
}
