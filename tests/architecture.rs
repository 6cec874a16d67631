//! The rules on imports that docs/architecture.md states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use syn::visit::{self, Visit};
use syn::{Expr, ExprMethodCall, ImplItem, ItemImpl, ItemMod, ItemUse, Member, Type, UseTree, Visibility};

/// Each uses only those before it.
const LAYERS: [&str; 11] =
    ["yard", "forecast", "planner", "terminal", "import", "messages", "simulate", "store", "service", "http", "cli"];

/// A module or an item, from the crate's root.
type Name = Vec<String>;

/// A type's name in lower case, and one of its methods.
type Method = (String, String);

/// A file, and another that it uses.
type Import = (Name, Name);

/// What one file names outside its tests.
#[derive(Default)]
struct File {
    module: Name,
    imports: Vec<Name>,
    /// By any `use`, which lets other files reach them through this one.
    brought_in: Vec<Name>,
    /// The types that it declares, in lower case.
    types: BTreeSet<String>,
    methods: BTreeSet<Method>,
    /// Those made on `self`, or on a variable or a field that is named after its type.
    calls: BTreeSet<Method>,
    /// The type of the `impl` that is being read.
    within: String,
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

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        self.types.insert(item.ident.to_string().to_lowercase());
        visit::visit_item_struct(self, item);
    }

    fn visit_item_impl(&mut self, item: &ItemImpl) {
        if let Type::Path(named) = &*item.self_ty {
            self.within = named.path.segments.last().unwrap().ident.to_string().to_lowercase();
        }
        for part in item.items.iter().filter(|_| item.trait_.is_none()) {
            if let ImplItem::Fn(method) = part {
                self.methods.insert((self.within.clone(), method.sig.ident.to_string()));
            }
        }
        visit::visit_item_impl(self, item);
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        let receiver = match &*call.receiver {
            Expr::Path(variable) if variable.path.is_ident("self") => Some(self.within.clone()),
            Expr::Path(variable) => variable.path.get_ident().map(ToString::to_string),
            Expr::Field(syn::ExprField { member: Member::Named(field), .. }) => Some(field.to_string()),
            _ => None,
        };
        self.calls.extend(receiver.map(|receiver| (receiver.replace('_', ""), call.method.to_string())));
        visit::visit_expr_method_call(self, call);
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

/// The other file that adds this method to a type which `user` names. Two types may share a name, but not a layer too.
fn home_of_method(user: &File, method: &Method, files: &BTreeMap<Name, File>) -> Option<Name> {
    let mut homes = files.values().filter(|file| file.module[0] == user.module[0] && file.methods.contains(method));
    let home = homes.next().filter(|_| homes.next().is_none())?;
    let is_named = user.imports.iter().flatten().any(|part| part.to_lowercase() == method.0);
    (is_named || user.types.contains(&method.0)).then(|| home.module.clone())
}

fn imports_in(folder: &Path) -> BTreeSet<Import> {
    let mut files = BTreeMap::new();
    read(folder, &[], &mut files);
    let mut imports = BTreeSet::new();
    for file in files.values() {
        let named = file.imports.iter().filter_map(|name| home(name, &files));
        let called = file.calls.iter().filter_map(|method| home_of_method(file, method, &files));
        let others = named.chain(called).filter(|used| *used != file.module);
        imports.extend(others.map(|used| (file.module.clone(), used)));
    }
    imports
}

fn imports() -> BTreeSet<Import> {
    let imports = imports_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(imports.len() > 1000, "the sources were not understood");
    imports
}

/// The two files or folders, side by side in one folder, that hold the ends of an import.
fn siblings((user, used): &Import) -> (&[String], &[String]) {
    let shared = user.iter().zip(used).take_while(|(one, other)| one == other).count();
    (&user[..user.len().min(shared + 1)], &used[..used.len().min(shared + 1)])
}

/// Each set of files and folders that use each other in a circle, as the imports that make it.
fn circles(imports: &BTreeSet<Import>) -> Vec<Vec<String>> {
    let graph = DiGraphMap::<_, ()>::from_edges(imports.iter().map(siblings));
    let mut circles = Vec::new();
    for members in tarjan_scc(&graph).into_iter().filter(|members| members.len() > 1) {
        let is_within = |import: &&Import| {
            let (user, used) = siblings(import);
            members.contains(&user) && members.contains(&used)
        };
        let worded = |(user, used): &Import| format!("{} uses {}", user.join("::"), used.join("::"));
        circles.push(imports.iter().filter(is_within).map(worded).collect());
    }
    circles
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let layer = |module: &Name| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    let upward: Vec<_> = imports().into_iter().filter(|(user, used)| layer(used) > layer(user)).collect();

    assert_eq!(upward, []);
}

#[test]
fn no_files_or_folders_use_each_other_in_a_circle() {
    let circles = circles(&imports());

    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn a_long_circle_is_found_through_imports_method_calls_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("yard/inner")).unwrap();
    for (path, source) in [
        ("state.rs", "pub struct Yard;"),
        ("first.rs", "use super::state::Yard; impl Yard { fn first(&self) { self.second() } } pub struct First;"),
        ("second.rs", "use super::state::Yard; impl Yard { fn second(&self) { super::inner::third::run() } }"),
        ("inner/third.rs", "pub fn run() {}"),
        ("inner/fourth.rs", "use crate::yard::first::First;"),
    ] {
        std::fs::write(folder.path().join("yard").join(path), source).unwrap();
    }

    let circle = [
        "yard::first uses yard::second",
        "yard::inner::fourth uses yard::first",
        "yard::second uses yard::inner::third",
    ];
    assert_eq!(circles(&imports_in(folder.path())), [circle]);
}
