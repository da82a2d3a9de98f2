//! The student's page, as files. Its source is in `web`.

mod link;

use std::borrow::Cow;

macro_rules! modules {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../web/", $name)))),*] };
}

/// Each after those that it imports.
const MODULES: &[(&str, &str)] = modules![
    "elements.js",
    "words.js",
    "hash.js",
    "mathml.js",
    "changes.js",
    "formula.js",
    "store.js",
    "routes.js",
    "solver.js",
    "rows.js",
    "mathlive.js",
    "field.js",
    "signs.js",
    "reading.js",
    "screen.js",
    "saved.js",
    "assignment.js",
    "help.js",
    "sheet.js",
    "lists.js",
    "app.js",
    "suspend.js",
    "scorm.js",
    "runtime.js",
    "hosts.js",
    "main.js",
];

/// Who answers the page's requests.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Server,
    /// A server whose files are being edited. The page follows them, and has what authors need.
    Editor,
    /// The runtime in `runtime.js`, on the files in `exercises.js`.
    Export,
    /// The same inside a learning platform.
    Scorm,
}

#[derive(Debug, Clone)]
pub struct File {
    /// Relative, with `/` between its parts.
    pub path: String,
    pub contents: Cow<'static, [u8]>,
}

impl File {
    pub fn new(path: impl Into<String>, contents: impl Into<Vec<u8>>) -> Self {
        Self { path: path.into(), contents: contents.into().into() }
    }

    pub fn media_type(&self) -> &'static str {
        match self.path.rsplit('.').next() {
            Some("html") => "text/html; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("js" | "mjs") => "text/javascript; charset=utf-8",
            Some("woff2") => "font/woff2",
            _ => "text/plain; charset=utf-8",
        }
    }
}

/// `mathlive` is the address of that editor's script. It has nothing in it that HTML would read.
pub fn files(host: Host, mathlive: Option<&str>) -> Vec<File> {
    let name = format!("{host:?}").to_lowercase();
    let attributes =
        format!(r#"<body data-host="{name}" data-mathlive="{}">"#, mathlive.unwrap_or(""));
    let fixed =
        |path: &str, contents: &'static [u8]| File { path: path.into(), contents: contents.into() };
    vec![
        File::new("index.html", include_str!("../web/index.html").replace("<body>", &attributes)),
        File::new("page.js", link::script(MODULES)),
        fixed("page.css", include_bytes!("../web/page.css")),
        fixed("math.woff2", include_bytes!("../font/STIX2Math.woff2")),
        fixed("math-licence.txt", include_bytes!("../font/OFL.txt")),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_module_comes_after_those_that_it_imports() {
        for (index, (name, source)) in MODULES.iter().enumerate() {
            for line in source.lines().filter(|line| line.starts_with("import ")) {
                let (_, from) = link::import(line).unwrap();
                assert!(MODULES[..index].iter().any(|it| it.0 == from), "{name}: {line}");
            }
        }
    }
}
