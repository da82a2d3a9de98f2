//! The invariants of `docs/architecture.md` that can be read off the source.

use std::collections::{BTreeMap, BTreeSet};

use syn::visit::{self, Visit};

use crate::support::{read, root};

/// Each may use only those before it.
const CRATES: [&str; 11] = [
    "syntax",
    "server/term",
    "server/notation",
    "server/math",
    "server/engine",
    "server/analysis",
    "server/service",
    "server/ide",
    "server/page",
    "server/wasm",
    "server/strat",
];

type Path = Vec<String>;

/// What one file says, without its tests.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, with its path.
    imports: BTreeMap<String, Path>,
    paths: Vec<Path>,
    types: BTreeSet<String>,
    /// Each with its type.
    methods: BTreeSet<(String, String)>,
    calls_on_self: BTreeSet<(String, String)>,
    implementing: Option<String>,
}

impl Module {
    fn import(&mut self, tree: &syn::UseTree, mut path: Path) {
        let (last, name) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(&step.tree, path);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.import(item, path.clone()));
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            syn::UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
        };
        path.push(last.to_string());
        self.imports.insert(name.to_string(), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(&item.tree, Path::new());
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        self.types.insert(item.ident.to_string());
        visit::visit_item_struct(self, item);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        let syn::Type::Path(subject) = &*item.self_ty else {
            return visit::visit_item_impl(self, item);
        };
        let name = subject.path.segments.last().unwrap().ident.to_string();
        for member in item.items.iter().filter(|_| item.trait_.is_none()) {
            if let syn::ImplItem::Fn(method) = member {
                self.methods.insert((name.clone(), method.sig.ident.to_string()));
            }
        }
        self.implementing = Some(name);
        visit::visit_item_impl(self, item);
        self.implementing = None;
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if matches!(&*call.receiver, syn::Expr::Path(receiver) if receiver.path.is_ident("self")) {
            let subject = self.implementing.clone();
            self.calls_on_self.extend(subject.map(|name| (name, call.method.to_string())));
        }
        visit::visit_expr_method_call(self, call);
    }
}

struct Crate(BTreeMap<Path, Module>);

impl Crate {
    fn of(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let module = |(name, text): (String, String)| {
            let steps = name.trim_end_matches(".rs").split(['/', '\\']);
            let path =
                steps.filter(|step| !["mod", "lib", "main"].contains(step)).map(String::from);
            let mut module = Module::default();
            module.visit_file(&syn::parse_file(&text).unwrap());
            (path.collect(), module)
        };
        Self(
            files
                .into_iter()
                .filter(|file| file.0 != "testing.rs" && !file.0.ends_with("tests.rs"))
                .map(module)
                .collect(),
        )
    }

    fn at(folder: &str) -> Self {
        let source = root().join(folder).join("src");
        let files =
            walkdir::WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path());
        Self::of(files.filter(|path| path.is_file()).map(|path| {
            let name = path.strip_prefix(&source).unwrap().to_str().unwrap().into();
            (name, std::fs::read_to_string(path).unwrap())
        }))
    }

    /// The module that defines what a path means in `here`, through any re-exports.
    fn home(&self, here: &[String], path: &[String]) -> Path {
        let Some((first, rest)) = path.split_first() else { return here.into() };
        let child = [here, &path[..1]].concat();
        match (first.as_str(), self.0[here].imports.get(first)) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&here[..here.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            (_, Some(import)) if import[0] != *first => self.home(here, &[import, rest].concat()),
            _ => here.into(),
        }
    }

    /// Which modules use which, among those that have one parent.
    fn uses(&self) -> BTreeSet<(Path, Path)> {
        let mut uses = BTreeSet::new();
        for (here, module) in &self.0 {
            let named = module.paths.iter().map(|path| self.home(here, path));
            let is_called =
                |(_, other): &(_, &Module)| !other.methods.is_disjoint(&module.calls_on_self);
            let called = self.0.iter().filter(is_called).map(|(path, _)| path.clone());
            for there in named.chain(called) {
                if let Some(fork) = here.iter().zip(&there).position(|(one, other)| one != other) {
                    uses.insert((here[..=fork].into(), there[..=fork].into()));
                }
            }
        }
        uses
    }

    /// The uses that are left once all that lead into or out of no cycle are peeled off.
    fn cycles(&self) -> Vec<String> {
        let mut uses = self.uses();
        loop {
            let (users, used): (BTreeSet<_>, BTreeSet<_>) = uses.iter().cloned().unzip();
            let before = uses.len();
            uses.retain(|(from, to)| used.contains(from) && users.contains(to));
            if uses.len() == before {
                return uses
                    .iter()
                    .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
                    .collect();
            }
        }
    }

    /// A method outside its type's folder lets that folder be used without naming what it needs.
    fn stray_methods(&self) -> Vec<String> {
        let mut strays = Vec::new();
        for (here, module) in &self.0 {
            for (name, method) in
                module.methods.iter().filter(|each| !module.types.contains(&each.0))
            {
                let home = self.home(here, std::slice::from_ref(name));
                let folder =
                    if self.0.keys().any(|path| path.len() > home.len() && path.starts_with(&home))
                    {
                        &home[..]
                    } else {
                        &home[..home.len().saturating_sub(1).max(1)]
                    };
                strays.extend((!here.starts_with(folder)).then(|| format!("{name}::{method}")));
            }
        }
        strays
    }
}

#[test]
fn no_modules_form_a_cycle() {
    for folder in CRATES {
        let modules = Crate::at(folder);
        assert!(modules.uses().len() > 3 || ["server/page", "server/wasm"].contains(&folder));
        assert_eq!([modules.cycles(), modules.stray_methods()].concat(), [""; 0], "{folder}");
    }
}

#[test]
fn a_cycle_is_found_behind_a_re_export_and_in_a_split_impl() {
    let modules = Crate::of(
        [
            ("lib.rs", "pub use a::A; pub use b::B;"),
            ("a/mod.rs", "use crate::B; pub struct A;"),
            ("a/x.rs", "use super::A; impl A { fn x(&self) { self.y() } }"),
            ("a/y.rs", "use super::A; impl A { fn y(&self) { self.x() } }"),
            ("b.rs", "use crate::A; pub struct B; impl A { fn z(&self) {} }"),
        ]
        .map(|(name, text)| (name.into(), text.into())),
    );
    assert_eq!(modules.cycles(), ["a -> b", "a::x -> a::y", "a::y -> a::x", "b -> a"]);
    assert_eq!(modules.stray_methods(), ["A::z"]);
}

#[test]
fn a_crate_knows_only_those_before_it() {
    for (index, folder) in CRATES.iter().enumerate() {
        let manifest = read(&format!("{folder}/Cargo.toml"));
        for later in CRATES[index + 1..].iter().filter_map(|later| later.strip_prefix("server/")) {
            assert!(!manifest.contains(&format!("strat-{later}")), "{folder} knows {later}");
        }
    }
    assert!(!read("server/ide/Cargo.toml").contains("serde"), "`ide` has no wire format");
}

#[test]
fn only_the_binary_has_a_disk_a_clock_threads_or_chance() {
    let forbidden = "fs io env net process time thread RandomState rayon fastrand tokio";
    let is_forbidden = |step: &String| forbidden.split(' ').any(|word| word == step);
    let uses_any = |folder| {
        Crate::at(folder).0.values().flat_map(|module| &module.paths).flatten().any(is_forbidden)
    };
    assert_eq!(Vec::from_iter(CRATES.into_iter().filter(|&it| uses_any(it))), ["server/strat"]);
}
