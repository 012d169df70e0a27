//! The HIERARCHY section.

use glam::Vec3;

use super::cursor::Cursor;
use crate::formats::error::Fault;
use crate::model::limits;

/// What one column of a row sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Position,
    Rotation,
    Scale,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Channel {
    pub quantity: Quantity,
    /// 0 is x.
    pub axis: usize,
}

#[derive(Default)]
pub(super) struct Joint {
    pub name: String,
    pub parent: Option<usize>,
    pub offset: Vec3,
    pub channels: Vec<Channel>,
}

/// The joints in the order written, and the order in which they declared their channels.
/// Leaves the cursor after `MOTION`, or at the end.
pub(super) fn parse(cursor: &mut Cursor<'_>) -> Result<(Vec<Joint>, Vec<usize>), Fault> {
    let (mut joints, mut columns) = (Vec::<Joint>::new(), Vec::new());
    // The innermost open joint. Parent links serve as the stack, so deep nesting needs no recursion.
    let mut open = None;
    loop {
        let word = cursor.word();
        match (word.map(str::to_ascii_lowercase).as_deref(), open) {
            (Some(comment), _) if comment.starts_with('#') => cursor.skip_line(),
            (Some("hierarchy"), None) => {}
            (Some("motion") | None, None) if !joints.is_empty() => return Ok((joints, columns)),
            (Some("root" | "joint"), _) => {
                let name = cursor.phrase().to_owned();
                open = Some(begin(cursor, &mut joints, name, open)?);
            }
            (Some("end" | "endsite"), Some(parent)) => {
                cursor.phrase();
                let name = format!("{}_end", joints[parent].name);
                open = Some(begin(cursor, &mut joints, name, open)?);
            }
            (Some("offset"), Some(joint)) => {
                for axis in 0..3 {
                    joints[joint].offset[axis] = cursor.finite("three finite numbers after OFFSET")? as f32;
                }
            }
            (Some("channels"), Some(joint)) if joints[joint].channels.is_empty() => {
                joints[joint].channels = channels(cursor)?;
                columns.extend((!joints[joint].channels.is_empty()).then_some(joint));
            }
            (Some("}"), Some(joint)) => open = joints[joint].parent,
            (_, Some(joint)) => {
                let wanted = format!("JOINT, End Site or the }} that closes {:?}", joints[joint].name);
                return Err(cursor.unexpected(word, &wanted));
            }
            (_, None) if joints.is_empty() => return Err(cursor.unexpected(word, "HIERARCHY and a ROOT")),
            (_, None) => return Err(cursor.unexpected(word, "ROOT or MOTION")),
        }
    }
}

fn begin(
    cursor: &mut Cursor<'_>,
    joints: &mut Vec<Joint>,
    name: String,
    parent: Option<usize>,
) -> Result<usize, Fault> {
    let brace = cursor.word();
    if brace != Some("{") {
        return Err(cursor.unexpected(brace, &format!("the {{ that opens {name:?}")));
    }
    limits::check("nodes", joints.len() + 1, limits::NODES)?;
    joints.push(Joint { name, parent, ..Joint::default() });
    Ok(joints.len() - 1)
}

fn channels(cursor: &mut Cursor<'_>) -> Result<Vec<Channel>, Fault> {
    let word = cursor.word();
    let count = word.and_then(|word| word.parse::<usize>().ok()).filter(|&count| count <= 9);
    let count = count.ok_or_else(|| cursor.unexpected(word, "a number of channels from 0 to 9"))?;
    let next = |_| {
        let word = cursor.word();
        word.and_then(channel).ok_or_else(|| cursor.unexpected(word, &format!("{count} channels such as Xrotation")))
    };
    (0..count).map(next).collect()
}

fn channel(word: &str) -> Option<Channel> {
    let word = word.to_ascii_lowercase();
    let (axis, quantity) = word.split_at_checked(1)?;
    let quantity = match quantity {
        "position" => Quantity::Position,
        "rotation" => Quantity::Rotation,
        "scale" => Quantity::Scale,
        _ => return None,
    };
    Some(Channel { quantity, axis: "xyz".find(axis)? })
}
