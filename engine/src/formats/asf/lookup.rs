//! Finds a take's skeleton among the .asf files beside it.

use std::path::Path;

use crate::formats::error::Fault;
use crate::formats::linked;
use crate::formats::reading::Reading;

/// The skeleton's file name. For `16_15.amc` it is `16_15.asf`, or `16.asf`, or the one that the take's
/// header names, or the folder's only .asf. Letter case is ignored, but an exact match comes first.
pub(super) fn skeleton_name(take: &str, reading: &mut Reading<'_>) -> Result<String, Fault> {
    let stem = reading.path.file_stem().unwrap_or_default().to_string_lossy();
    let ends = [stem.len()].into_iter().chain(stem.rmatch_indices('_').map(|(end, _)| end)).filter(|&end| end > 0);
    let mut wanted: Vec<String> = ends.map(|end| format!("{}.asf", &stem[..end])).collect();
    wanted.extend(named_in_header(take).filter(|&name| !wanted.iter().any(|other| other == name)).map(String::from));

    let present = skeletons_beside(reading.path);
    let find = |name: &String| {
        let in_any_case = || present.iter().find(|file| file.to_lowercase() == name.to_lowercase());
        present.iter().find(|&file| file == name).or_else(in_any_case)
    };
    match (wanted.iter().find_map(find), present.as_slice()) {
        (Some(name), _) => Ok(name.clone()),
        (None, [only]) => {
            reading.warn(format!("its skeleton was assumed to be {only:?}, the only .asf file beside it"));
            Ok(only.clone())
        }
        (None, _) => {
            let names = Vec::from_iter(wanted.iter().map(|name| format!("{name:?}"))).join(" or ");
            let others = match present.len() {
                0 => String::new(),
                count => format!("; none of the {count} .asf files there has such a name"),
            };
            Err(Fault::new(format!("is a take with no skeleton: it needs {names} in the same folder{others}")))
        }
    }
}

/// Vicon's software starts a take with the skeleton's path on its own machine.
fn named_in_header(take: &str) -> Option<&str> {
    let path = take.trim_start().split(['\n', '\r']).next()?.strip_prefix("#!OML:ASF")?;
    Some(linked::file_name(path.trim())).filter(|name| !name.is_empty())
}

/// Sorted. Hidden files, such as the `._` copies that macOS leaves in archives, do not count.
fn skeletons_beside(take: &Path) -> Vec<String> {
    let folder = take.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names =
        folder.read_dir().into_iter().flatten().flatten().filter_map(|file| file.file_name().into_string().ok());
    let is_skeleton = |name: &String| !name.starts_with('.') && name.to_ascii_lowercase().ends_with(".asf");
    let mut names: Vec<String> = names.filter(is_skeleton).collect();
    names.sort();
    names
}
