//! Runs the examples of the README and the docs.

use super::*;

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([project("README.md")]).filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn source_compiles() {
    let pages = pages();
    let sources: Vec<_> = pages.iter().flat_map(|page| blocks(page, "spec")).collect();
    assert!(!sources.is_empty());
    for source in sources {
        assert_eq!(Sandbox::new().with("shown.spec", source).json(0, "check shown.spec")["diagnostics"], json!([]));
    }
}

/// The commands of a page share a folder. A result that is shown must be right; `...` stands for the rest of it.
#[test]
fn commands_succeed_and_give_the_results_shown() {
    for page in pages() {
        let sandbox = Sandbox::new();
        for shown in blocks(&page, "console").flat_map(|block| block.split("$ specc ").skip(1)) {
            let (line, output) = shown.split_once('\n').unwrap();
            let said = sandbox
                .specc(&line.replace("examples/", &shlex::try_quote(project("examples/").to_str().unwrap()).unwrap()));
            assert_eq!(said.exit, 0, "{line}: {said:?}");
            // A table of `bench` has times in it.
            if !output.is_empty() && !line.starts_with("bench ") {
                let is_right =
                    output.strip_suffix("...\n").map_or(said.out == output, |start| said.out.starts_with(start));
                assert!(is_right, "{line} prints:\n{:.2000}", said.out);
            }
        }
    }
}
