//! Imports point one way: between the layers of each crate, and between the engine's files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Lowest first. A folder may import from earlier rows, and not from others of its own row.
const ENGINE: &[&[&str]] = &[&["model"], &["runtime"], &["tools"], &["formats"]];
const APP: &[&[&str]] = &[
    &["paths"],
    &["interrupt", "script"],
    &["document", "render", "video"],
    &["compose"],
    &["export"],
    &["ui"],
    &["window"],
    &["cli"],
];

/// A path from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Name>,
    re_exports: Vec<Name>,
}

/// Every module but the crate's root.
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(folder: &str) -> Self {
        fn visit(folder: &Path, name: &[String], files: &mut Vec<(String, String)>) {
            for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                let stem = path.file_stem().unwrap().to_str().unwrap();
                let inner = if stem == "mod" { name.to_vec() } else { [name, &[stem.to_owned()]].concat() };
                if path.is_dir() {
                    visit(&path, &inner, files);
                } else if !["lib", "main"].contains(&stem) && !inner.iter().any(|part| part == "tests") {
                    files.push((inner.join("::"), std::fs::read_to_string(path).unwrap()));
                }
            }
        }
        let mut files = Vec::new();
        visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[], &mut files);
        Self::of(&files)
    }

    fn of(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        let split = |name: &str| name.split("::").map(str::to_owned).collect::<Name>();
        let names: BTreeSet<Name> = files.iter().map(|(name, _)| split(name.as_ref())).collect();
        let modules = files.iter().map(|(name, text)| {
            let (name, mut module) = (split(name.as_ref()), Module::default());
            scan(text.as_ref().parse().unwrap(), &name, &names, &mut module);
            (name, module)
        });
        Self(modules.collect())
    }

    /// The file that defines an item, following re-exports. `None` for what comes from the crate's root.
    fn home(&self, item: &[String]) -> Option<&Name> {
        let (name, module) = (1..=item.len()).rev().find_map(|length| self.0.get_key_value(&item[..length]))?;
        let re_export = module.re_exports.iter().find(|path| path.last() == item.get(name.len()));
        re_export.map_or(Some(name), |path| self.home(path))
    }

    fn upward_imports(&self, layers: &[&[&str]]) -> Vec<String> {
        let row = |name: &Name| layers.iter().position(|row| row.contains(&name[0].as_str()));
        let mut found = Vec::new();
        for (name, module) in &self.0 {
            let own = row(name).unwrap_or_else(|| panic!("{} is in no layer", name[0]));
            for item in module.imports.iter().chain(&module.re_exports) {
                if item[0] != name[0] && row(item).is_none_or(|other| other >= own) {
                    found.push(format!("{} imports {}", name.join("::"), item.join("::")));
                }
            }
        }
        found
    }

    /// The files that lie on a cycle of imports, or between two cycles.
    fn cyclic_files(&self) -> Vec<String> {
        let mut edges: BTreeSet<(&Name, &Name)> = BTreeSet::new();
        for (name, module) in &self.0 {
            edges.extend(module.imports.iter().filter_map(|item| Some((name, self.home(item)?))));
        }
        edges.retain(|(from, to)| from != to);
        loop {
            let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().copied().unzip();
            if importers == imported {
                return edges.iter().map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect();
            }
            edges.retain(|(from, to)| imported.contains(from) && importers.contains(to));
        }
    }
}

/// Finds every path that starts with `crate`, `super`, `self` or a child module, in macros too.
fn scan(stream: TokenStream, here: &Name, modules: &BTreeSet<Name>, module: &mut Module) {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let word = |at: usize| tokens.get(at).map(TokenTree::to_string).unwrap_or_default();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let back = |steps: usize| word(at.wrapping_sub(steps));
        match token {
            TokenTree::Group(group) if back(2) == "mod" => {
                scan(group.stream(), &[here.clone(), vec![back(1)]].concat(), modules, module);
            }
            // `pub(in crate::formats)` names a module without using it.
            TokenTree::Group(group) if back(1) != "pub" => scan(group.stream(), here, modules, module),
            TokenTree::Ident(first) if word(at + 1) == ":" && word(at + 2) == ":" => {
                let is_child = modules.contains(&[here.clone(), vec![first.to_string()]].concat());
                let is_ours = is_child || ["crate", "super", "self"].iter().any(|start| first == start);
                let is_re_export = back(1) == "use" && (back(2) == "pub" || back(3) == "pub");
                let mut paths = Vec::new();
                at += expand(&tokens[at..], here.clone(), &mut paths);
                let list = if is_re_export { &mut module.re_exports } else { &mut module.imports };
                list.extend(paths.into_iter().filter(|_| is_ours));
                continue;
            }
            _ => {}
        }
        at += 1;
    }
}

/// Reads one path, with any braces at its end, and returns how many tokens it took.
fn expand(tokens: &[TokenTree], mut path: Name, paths: &mut Vec<Name>) -> usize {
    let is = |token: &TokenTree, mark: char| matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark);
    let mut at = 0;
    loop {
        match tokens.get(at) {
            Some(TokenTree::Ident(word)) if word == "crate" => path.clear(),
            Some(TokenTree::Ident(word)) if word == "super" => drop(path.pop()),
            Some(TokenTree::Ident(word)) if word == "self" => {}
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                for part in inner.split(|token| is(token, ',')).filter(|part| !part.is_empty()) {
                    expand(part, path.clone(), paths);
                }
                return at + 1;
            }
            other => path.extend(other.map(TokenTree::to_string)),
        }
        if !tokens.get(at + 1..at + 3).is_some_and(|pair| pair.iter().all(|token| is(token, ':'))) {
            paths.push(path);
            return at + 1;
        }
        at += 3;
    }
}

#[test]
fn the_engine_imports_from_lower_layers_and_never_from_its_root() {
    assert_eq!(Crate::read("engine/src").upward_imports(ENGINE), [""; 0]);
}

#[test]
fn the_engine_has_no_import_cycle() {
    assert_eq!(Crate::read("engine/src").cyclic_files(), [""; 0]);
}

#[test]
fn the_app_imports_from_lower_layers() {
    assert_eq!(Crate::read("app").upward_imports(APP), [""; 0]);
}

#[test]
fn each_way_to_import_upward_is_found() {
    for (text, item) in [
        ("use crate::{model::b::B, runtime::{Kernels}};", "runtime::Kernels"),
        ("use crate::Error;", "Error"),
        ("fn f() { assert!(super::super::tools::g()) }", "tools::g"),
        ("pub use crate::formats::*;", "formats::*"),
    ] {
        assert_eq!(Crate::of(&[("model::a", text)]).upward_imports(ENGINE), [format!("model::a imports {item}")]);
    }
}

#[test]
fn a_cycle_is_found_through_a_re_export() {
    let files = [
        ("model", "pub(crate) use a::A;"),
        ("model::a", "use super::b::B;"),
        ("model::b", "use crate::model::A;"),
        ("model::c", "use super::b::B;"),
    ];
    assert_eq!(Crate::of(&files).cyclic_files(), ["model::a -> model::b", "model::b -> model::a"]);
}
