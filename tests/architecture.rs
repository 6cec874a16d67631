//! The rules on imports that docs/architecture.md states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// Each uses only those before it.
const LAYERS: [&str; 11] =
    ["yard", "forecast", "planner", "terminal", "import", "messages", "simulate", "store", "service", "http", "cli"];

/// A module or an item, from the crate's root.
type Name = Vec<String>;

/// What one file names outside its tests.
#[derive(Default)]
struct File {
    module: Name,
    imports: Vec<Name>,
    /// By any `use`, which lets other files reach them through this one.
    brought_in: Vec<Name>,
}

impl File {
    fn absolute(&self, path: &[String]) -> Name {
        let ups = path.iter().take_while(|part| *part == "super").count();
        match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            "self" => [&self.module, &path[1..]].concat(),
            _ => [&self.module[..self.module.len() - ups], &path[ups..]].concat(),
        }
    }
}

fn leaves(tree: &UseTree, prefix: &[String]) -> Vec<Name> {
    let with = |ident: &syn::Ident| [prefix, &[ident.to_string()]].concat();
    match tree {
        UseTree::Path(path) => leaves(&path.tree, &with(&path.ident)),
        UseTree::Name(name) => vec![with(&name.ident)],
        UseTree::Rename(rename) => vec![with(&rename.ident)],
        UseTree::Glob(_) => vec![prefix.to_vec()],
        UseTree::Group(group) => group.items.iter().flat_map(|tree| leaves(tree, prefix)).collect(),
    }
}

impl Visit<'_> for File {
    /// The only inline modules are tests, and the benchmarks' re-exports.
    fn visit_item_mod(&mut self, _: &ItemMod) {}

    fn visit_item_use(&mut self, item: &ItemUse) {
        let names: Vec<Name> = leaves(&item.tree, &[]).iter().map(|path| self.absolute(path)).collect();
        if matches!(item.vis, Visibility::Inherited) {
            self.imports.extend(names.clone());
        }
        self.brought_in.extend(names);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let parts: Name = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        if parts.len() > 1 {
            self.imports.push(self.absolute(&parts));
        }
        visit::visit_path(self, path);
    }
}

fn read(folder: &Path, parent: &[String], files: &mut BTreeMap<Name, File>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = if stem == "mod" { parent.to_vec() } else { [parent, std::slice::from_ref(&stem)].concat() };
        if ["tests", "testing", "lib", "main"].contains(&&*stem) {
            continue;
        } else if path.is_dir() {
            read(&path, &module, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let mut file = File { module: module.clone(), ..File::default() };
            file.visit_file(&syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap());
            files.insert(module, file);
        }
    }
}

/// The file that defines what `name` stands for, past any re-export.
fn home(name: &[String], files: &BTreeMap<Name, File>) -> Option<Name> {
    let depth = (1..=name.len()).rfind(|&depth| files.contains_key(&name[..depth]))?;
    let file = &files[&name[..depth]];
    // A bare module names nothing by itself.
    let item = name.get(depth).filter(|item| *item != "self")?;
    match file.brought_in.iter().find(|export| export.last() == Some(item) && !export.starts_with(&name[..=depth])) {
        Some(export) => home(&[export, &name[depth + 1..]].concat(), files),
        None => Some(file.module.clone()),
    }
}

/// Each file with another that it uses.
fn imports() -> BTreeSet<(Name, Name)> {
    let mut files = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut files);
    let pairs = files.values().flat_map(|file| file.imports.iter().map(move |name| (&file.module, name)));
    let imports: BTreeSet<_> = pairs.filter_map(|(user, name)| Some((user.clone(), home(name, &files)?))).collect();
    assert!(imports.len() > files.len(), "the sources were not understood");
    imports.into_iter().filter(|(user, used)| user != used).collect()
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let layer = |module: &Name| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    let upward: Vec<_> = imports().into_iter().filter(|(user, used)| layer(used) > layer(user)).collect();

    assert_eq!(upward, []);
}

#[test]
fn no_two_files_import_each_other() {
    let imports = imports();
    let mutual = imports.iter().filter(|(user, used)| user < used && imports.contains(&(used.clone(), user.clone())));
    let mutual: Vec<String> =
        mutual.map(|(one, other)| format!("{} and {}", one.join("::"), other.join("::"))).collect();

    assert!(mutual.is_empty(), "{}", mutual.join("\n"));
}
