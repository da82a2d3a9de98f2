//! An author's files, cut loose from their disk. It holds no path of the machine.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use strat_analysis::{FileId, FileSystem, Index, Memory, Source, Workspace};
use strat_syntax::Decoded;

use crate::offer::modules;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bundle {
    files: Vec<File>,
    /// What is on offer, each with the name of its module.
    offered: Vec<(Place, String)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct File {
    name: String,
    text: String,
    /// The index of the file that each path in it leads to.
    imports: BTreeMap<String, usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
enum Place {
    Own(usize),
    Builtin(String),
}

/// Each file has a folder of its own, so no two imports look alike, whatever links they led through.
struct Unpacked {
    texts: Memory,
    links: HashMap<PathBuf, PathBuf>,
}

impl FileSystem for Unpacked {
    fn read(&self, path: &Path) -> Result<Decoded, String> {
        self.texts.read(path)
    }

    fn list(&self, _: &Path) -> Vec<String> {
        Vec::new()
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        self.links.get(path).map_or(path, PathBuf::as_path).into()
    }
}

impl Bundle {
    /// The `offered` files and all that they import, as the index has them now.
    pub fn new(index: &Index, offered: &[(FileId, String)]) -> Self {
        let mut own = IndexSet::<FileId>::new();
        let mut place = |(file, module)| match index.source(file) {
            Source::Builtin(name) => (Place::Builtin((*name).into()), module),
            _ => (Place::Own(own.insert_full(file).0), module),
        };
        let offered = modules(index, offered).into_iter().map(&mut place).collect();
        let mut files = Vec::new();
        while let Some(&file) = own.get_index(files.len()) {
            let document = index.document(file);
            let paths = document.declarations().iter().filter_map(|it| it.item.path());
            let imports = paths.filter_map(|path| {
                let source = index.source_for(&index.import_target(file, &path.value)?);
                Some((path.value.clone(), own.insert_full(index.find(&source)?).0))
            });
            let source = index.source(file).to_string();
            files.push(File {
                name: source.rsplit(['/', '\\', ':']).next().unwrap_or_default().into(),
                text: document.rope().to_string(),
                imports: imports.collect(),
            });
        }
        Self { files, offered }
    }

    /// A workspace that has nothing checked yet, and the files to offer.
    pub fn unpack(&self) -> Result<(Workspace, Vec<(FileId, String)>), String> {
        let folder = |number: usize| PathBuf::from(format!("/{number}"));
        let path = |number| Some(folder(number).join(&self.files.get(number)?.name));
        let mut system = Unpacked { texts: Memory::default(), links: HashMap::new() };
        for (number, file) in self.files.iter().enumerate() {
            system.texts.0.extend(path(number).map(|path| (path, file.text.clone())));
            let link = |(written, &to)| Some((folder(number).join::<&String>(written), path(to)?));
            system.links.extend(file.imports.iter().filter_map(link));
        }
        let mut workspace = Workspace::new(system);
        let load = |(place, module): &(Place, String)| {
            let source = match place {
                Place::Own(number) => path(*number).map(Source::Path),
                Place::Builtin(name) => Source::builtin(name),
            };
            let source = source.ok_or_else(|| format!("the files lack `{module}`"))?;
            Ok((workspace.load(&source)?, module.clone()))
        };
        let files = self.offered.iter().map(load).collect::<Result<_, String>>()?;
        Ok((workspace, files))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Offer;

    #[test]
    fn imports_lead_where_they_did_and_no_folder_is_named() {
        let files = [
            (
                "/home/secret/a/main.strat",
                "import \"../rules.strat\"\nimport \"deep/er/more.strat\"\nexercise e\n strategy: A <*> B",
            ),
            ("/home/secret/rules.strat", "rule A: 1 => 2"),
            (
                "/home/secret/a/deep/er/more.strat",
                "import \"../rules.strat\"\nrule B: 2 => three()",
            ),
            ("/home/secret/a/deep/rules.strat", "fn three() = 3"),
        ];
        let mut workspace = Workspace::new(Memory(
            files.iter().map(|&(path, text)| (path.into(), text.into())).collect(),
        ));
        let main = workspace.load(&Source::Path(files[0].0.into())).unwrap();
        let json =
            serde_json::to_string(&Bundle::new(&workspace, &[(main, files[0].0.into())])).unwrap();
        assert!(!json.contains("secret"), "{json}");

        let (workspace, offered) = serde_json::from_str::<Bundle>(&json).unwrap().unpack().unwrap();
        let offer = Offer::new(workspace, &offered);
        let exercise = &offer.listing().exercises[0];
        assert_eq!((&*exercise.module, exercise.rules.len()), ("main", 2));
    }
}
