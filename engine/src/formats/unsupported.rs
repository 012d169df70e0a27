//! Formats that are recognised but not read, so that the error can name them and a way round.

use super::error::Fault;
use super::text;

struct Unsupported {
    extensions: &'static [&'static str],
    has_signature: fn(&[u8]) -> bool,
    /// Follows "is".
    what: &'static str,
    advice: &'static str,
}

const ALL: [Unsupported; 3] = [
    Unsupported {
        extensions: &["c3d"],
        has_signature: is_c3d,
        what: "a C3D file",
        advice: "It holds marker positions and no skeleton. Solve it in capture software and export BVH or FBX; \
                 CMU's library has the same takes as ASF/AMC",
    },
    Unsupported {
        extensions: &["npz", "npy"],
        has_signature: is_numpy,
        what: "NumPy data (.npz or .npy)",
        advice: "SMPL and AMASS motions need their body model: import the file with the SMPL-X add-on for Blender, \
                 and export glTF, FBX or BVH",
    },
    Unsupported {
        extensions: &["dae", "zae"],
        has_signature: is_collada,
        what: "a Collada file",
        advice: "Export glTF or FBX from the program that made it, or convert it with `assimp export IN.dae OUT.glb`",
    },
];

pub(super) fn by_content(bytes: &[u8]) -> Option<Fault> {
    ALL.iter().find(|format| (format.has_signature)(bytes)).map(Unsupported::fault)
}

/// `extension` is in lower case.
pub(super) fn by_extension(extension: &str) -> Option<Fault> {
    ALL.iter().find(|format| format.extensions.contains(&extension)).map(Unsupported::fault)
}

impl Unsupported {
    fn fault(&self) -> Fault {
        Fault::new(format!("is {}, which Sinew does not read. {}", self.what, self.advice))
    }
}

/// The first byte is the number of a 512-byte block, whose fourth byte names one of three processor types.
fn is_c3d(bytes: &[u8]) -> bool {
    let [block @ 2..=255, 0x50, ..] = *bytes else { return false };
    matches!(bytes.get((usize::from(block) - 1) * 512 + 3), Some(84..=86)) && bytes[..512].contains(&0)
}

/// An array, or a ZIP archive whose first member is one.
fn is_numpy(bytes: &[u8]) -> bool {
    let first_member = || bytes.get(30..)?.get(..usize::from(u16::from_le_bytes([bytes[26], bytes[27]])));
    let is_archive = bytes.starts_with(b"PK\x03\x04") && first_member().is_some_and(|name| name.ends_with(b".npy"));
    is_archive || bytes.starts_with(b"\x93NUMPY")
}

fn is_collada(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    head.trim_start().starts_with('<') && head.contains("<COLLADA")
}
