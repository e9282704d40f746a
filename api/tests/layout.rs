//! No two modules import each other, directly or by way of others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path within its crate.
type Module = Vec<String>;

type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The code of each module, without its comments, its tests and what only its docs import.
fn sources(folder: &Path, parent: &[String]) -> BTreeMap<Module, String> {
    let mut found = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = Some(name).filter(|name| name != "mod" && name != "lib");
        let module = Vec::from_iter(parent.iter().cloned().chain(own));
        if path.is_dir() {
            found.extend(sources(&path, &module));
            continue;
        }
        let text = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let text = text.replace("#[cfg(doc)]\n", "//");
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        found.insert(module, lines.filter_map(|it| it.split("//").next()).collect());
    }
    found
}

/// The paths that begin `text`: `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths(text: &str) -> Vec<Module> {
    let (mut found, mut path, mut groups) = (Vec::new(), Module::new(), Vec::new());
    for part in text.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_') {
        let (word, mark) = part.split_at(part.floor_char_boundary(part.len() - 1));
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        match (mark, groups.last()) {
            (":", _) | (" ", Some(_)) => {}
            ("{", _) => groups.push(path.len()),
            (_, None) => {
                found.push(path);
                break;
            }
            (_, Some(&shared)) => {
                found.extend((path.len() > shared).then(|| path.clone()));
                path.truncate(shared);
                if mark == "}" && groups.pop().is_some() && groups.is_empty() {
                    break;
                }
                path.truncate(groups.last().copied().unwrap_or_default());
            }
        }
    }
    found
}

/// The modules that each one names by `crate::`, `super::` or `self::`, cut to `depth` names.
fn imports(sources: &BTreeMap<Module, String>, depth: usize) -> Imports {
    let mut all = Imports::new();
    for (module, code) in sources.iter().filter(|it| !it.0.is_empty()) {
        let starts = [("crate::", 0), ("super::", module.len() - 1), ("self::", module.len())];
        for (start, kept) in starts {
            for path in code.split(start).skip(1).flat_map(paths) {
                let mut target = [&module[..kept], &path].concat();
                while !sources.contains_key(&target) {
                    target.pop();
                }
                assert!(!target.is_empty(), "{module:?} imports {path:?} through lib.rs");
                let [from, to] = [module, &target].map(|it| it[..it.len().min(depth)].to_vec());
                all.entry(from.clone()).or_default().extend((to != from).then_some(to));
            }
        }
    }
    all
}

/// What is left once every module that imports none, or that none imports, has been struck off.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        imports.values_mut().for_each(|used| used.retain(|it| before.contains_key(it)));
        imports.retain(|it, used| !used.is_empty() && before.values().any(|by| by.contains(it)));
        if imports == before {
            return imports;
        }
    }
}

fn sources_of(folder: &str) -> BTreeMap<Module, String> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join("src"), &[])
}

#[test]
fn the_modules_of_api_form_no_circle() {
    let sources = sources_of("api");
    for depth in [1, usize::MAX] {
        assert_eq!(circles(imports(&sources, depth)), Imports::new());
    }
}

#[test]
fn the_top_modules_of_the_engine_form_no_circle() {
    assert_eq!(circles(imports(&sources_of("engine"), 1)), Imports::new());
}

#[test]
fn no_job_knows_the_document() {
    let imports = imports(&sources_of("api"), 1);
    let users = imports.iter().filter(|it| it.1.contains(&vec!["document".to_owned()]));
    assert_eq!(Vec::from_iter(users.map(|it| &it.0[0])), ["builder", "requests"]);
}

#[test]
fn a_circle_by_way_of_a_third_module_is_found() {
    let files = [
        ("", ""),
        ("a", "use crate::{b::{One, Two}, d::Three};"),
        ("b", "fn f() { crate::c::g(); }"),
        ("c", "use super::a::Four;"),
        ("d", ""),
    ];
    let module = |name: &str| name.split_terminator("::").map(str::to_owned).collect();
    let sources = files.into_iter().map(|(name, code)| (module(name), code.to_owned())).collect();
    assert!(circles(imports(&sources, 1)).into_keys().flatten().eq(["a", "b", "c"]));
}
