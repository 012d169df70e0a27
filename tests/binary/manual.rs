//! The manual, tried as it is written.

use super::*;

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["", "assets", "docs", "docs/formats"].map(|folder| root.join(folder).read_dir().unwrap());
    let pages = files.into_iter().flatten().map(|file| file.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_command_works() {
    let mut tried = 0;
    for (_, text) in pages() {
        let folder = Folder::new();
        folder.copy_assets("assets");
        let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for arguments in blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("sinew ")) {
            folder.run(arguments);
            tried += 1;
        }
    }
    assert!(tried > 10);
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |line: &str| line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-").replace('`', "");
    for (page, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            let found =
                target.exists() && (heading.is_empty() || std::fs::read_to_string(target).is_ok_and(has_heading));
            assert!(found, "{link} in {page:?}");
        }
    }
}

#[test]
fn every_page_with_rust_in_it_is_compiled() {
    let (root, compiled) = (Path::new(env!("CARGO_MANIFEST_DIR")), include_str!("../../engine/src/lib.rs"));
    for (page, text) in pages().into_iter().filter(|(_, text)| text.contains("```rust")) {
        let name = page.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
        assert!(compiled.contains(&format!("include_str!(\"../../{name}\")")), "engine/src/lib.rs lacks {name}");
        assert!(!text.contains("ignore\n"), "{name} has a snippet that is not compiled");
    }
}
