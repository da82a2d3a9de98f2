//! Joining JavaScript modules into one script. A page that is opened from a disk may load no module,
//! and building Strat must need only Rust.
//!
//! It knows two forms, each at the start of a line: `import { a, b } from "./x.js";` and `export` before
//! a function, a class or a constant.

/// The names in braces, and the module that they come from.
pub(crate) fn import(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("import ")?.strip_suffix("\";")?.split_once(" from \"./")
}

fn exported(declaration: &str) -> Option<&str> {
    let mut words = declaration.split(|next: char| !next.is_alphanumeric() && next != '_');
    words.find(|word| !["async", "function", "class", "const"].contains(word))
}

pub(crate) fn script(modules: &[(&str, &str)]) -> String {
    let mut script = String::from("\"use strict\";\n{\nconst modules = {};\n");
    for (name, source) in modules {
        let mut exports = Vec::new();
        script += &format!("\nmodules[{name:?}] = (() => {{\n");
        for line in source.lines() {
            if let Some((names, from)) = import(line) {
                script += &format!("const {names} = modules[{from:?}];");
            } else if let Some(declaration) = line.strip_prefix("export ") {
                exports.extend(exported(declaration));
                script += declaration;
            } else {
                script += line;
            }
            script.push('\n');
        }
        script += &format!("return {{ {} }};\n}})();\n", exports.join(", "));
    }
    script + "}\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_module_becomes_a_scope_that_gives_its_exports() {
        let source =
            "import { a } from \"./a.js\";\nexport async function b() {}\nexport const C_1 = a;";
        let linked = super::script(&[("b.js", source)]);
        let expected = "const { a } = modules[\"a.js\"];\nasync function b() {}\nconst C_1 = a;\nreturn { b, C_1 };";
        assert!(linked.contains(expected), "{linked}");
    }
}
