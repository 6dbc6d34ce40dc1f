//! A prompt for trying things out.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use serde_json::json;
use specc::{Error, File, Result};
use specc_lang::Module;

use crate::arguments::Repl;
use crate::report::{Report, Style, say};
use crate::running::evaluate;
use crate::sources::open;

const HELP: &str = "\
Type an expression to see its value and its steps, or a definition to add or replace it.
  :reload  read the file again, and forget what was defined here
  :help    show this
  :quit    leave, as Ctrl-D does
Ctrl-C stops an evaluation.";

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

struct Scope {
    file: Module,
    /// The definitions from the prompt.
    typed: Vec<String>,
    /// Both together.
    module: Module,
}

pub fn repl(command: &Repl, style: Style) -> Result<Report> {
    let load = || {
        let file = command.file.as_ref().map_or_else(|| File::parse("prompt", ""), |path| open(path, style))?;
        Ok::<_, Error>(Scope { file: file.module().clone(), typed: Vec::new(), module: file.module().clone() })
    };
    let mut scope = load()?;
    let mut editor = DefaultEditor::new().map_err(|reason| Error::new(format!("cannot use the terminal: {reason}")))?;
    let interactive = std::io::stdin().is_terminal();
    // History is a convenience: without it, the prompt works all the same.
    let history = specc::Store::usual().filter(|_| interactive).map(|store| store.folder().join("history"));
    history.iter().for_each(|path| _ = editor.load_history(path));
    if interactive {
        say("specc: type :help for help");
        ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed)).map_err(|reason| Error::new(reason.to_string()))?;
    }

    while let Some(entry) = read_entry(&mut editor, interactive) {
        let outcome = match entry.trim() {
            "" => continue,
            remark if remark.starts_with("//") && !remark.contains('\n') => continue,
            ":quit" | ":q" => break,
            word @ ("quit" | "exit") if !scope.module.defines(word) => break,
            ":reload" | ":r" => load().map(|fresh| scope = fresh).map(|()| Report::default()),
            ":help" | ":h" | ":?" => Ok(Report::new(json!({ "status": "ok" })).with_text(HELP)),
            other if other.starts_with(':') => {
                Err(Error::with_help(format!("there is no command `{other}`"), "try :help"))
            }
            text if is_definition(text) => scope.define(text).map(|()| Report::default()),
            expression => {
                INTERRUPTED.store(false, Relaxed);
                let mut reading = command.machine.reading(false);
                reading.limits.interrupt = Some(&INTERRUPTED);
                evaluate(&scope.module, expression, None, &reading, style)
            }
        };
        if INTERRUPTED.swap(false, Relaxed) {
            say("interrupted");
        } else {
            outcome.unwrap_or_else(Report::from).print(Style { json: false, ..style });
        }
    }
    if let Some(path) = history {
        _ = path.parent().map(std::fs::create_dir_all);
        _ = editor.append_history(&path);
    }
    Ok(Report::new(json!({ "status": "done" })))
}

fn is_definition(entry: &str) -> bool {
    let mut words = entry.split_whitespace();
    match words.next() {
        // `let` is none, and is told what to write instead.
        Some("fn" | "spec" | "type" | "const" | "lemma" | "let") => true,
        Some("alias") => words.next().is_some_and(|name| name.starts_with(char::is_uppercase)),
        _ => false,
    }
}

impl Scope {
    /// Takes the place of an earlier definition of the same name, also in those that use it.
    fn define(&mut self, text: &str) -> Result<()> {
        fn name(definition: &str) -> Option<&str> {
            definition.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty()).nth(1)
        }
        // It goes first, so that its errors have the line numbers as typed.
        let kept = self.typed.iter().filter(|earlier| name(earlier) != name(text)).cloned();
        let typed: Vec<_> = [text.to_owned()].into_iter().chain(kept).collect();
        (self.module, self.typed) = (self.file.extended(&typed.join("\n"))?, typed);
        Ok(())
    }
}

/// One line, or more while a bracket is open.
fn read_entry(editor: &mut DefaultEditor, interactive: bool) -> Option<String> {
    let mut entry = String::new();
    loop {
        let prompt = if entry.is_empty() { "> " } else { ". " };
        match editor.readline(if interactive { prompt } else { "" }) {
            Ok(line) => entry += &(line + "\n"),
            Err(ReadlineError::Interrupted) => return Some(String::new()),
            Err(_) => return Some(entry).filter(|entry| !entry.is_empty()),
        }
        if !specc_lang::has_open_bracket(&entry) {
            _ = editor.add_history_entry(entry.trim_end());
            return Some(entry);
        }
    }
}
