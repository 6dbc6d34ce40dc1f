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

const HELP: &str = "\
Type an expression to see its value and its steps, or a definition to add it.
  :reload  read the file again, and forget what was defined here
  :help    show this
  :quit    leave, as Ctrl-D does
Ctrl-C stops an evaluation.";

const DEFINITIONS: [&str; 5] = ["fn", "spec", "type", "const", "lemma"];

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn repl(command: &Repl, style: Style) -> Result<Report> {
    let load = || {
        command.file.as_ref().map_or_else(|| File::parse("prompt", ""), File::open).map(|file| file.module().clone())
    };
    let mut module = load()?;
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
            ":quit" | ":q" => break,
            ":reload" | ":r" => load().map(|fresh| adopt(&mut module, fresh)),
            ":help" | ":h" | ":?" => Ok(Report::new(json!({ "status": "ok" })).with_text(HELP)),
            other if other.starts_with(':') => {
                Err(Error::with_help(format!("there is no command `{other}`"), "try :help"))
            }
            text if text.split_whitespace().next().is_some_and(|word| DEFINITIONS.contains(&word)) => {
                module.extended(text).map(|extended| adopt(&mut module, extended)).map_err(Error::from)
            }
            expression => {
                INTERRUPTED.store(false, Relaxed);
                let mut reading = command.machine.reading(false);
                reading.limits.interrupt = Some(&INTERRUPTED);
                evaluate(&module, expression, &reading, style)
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

fn adopt(module: &mut Module, new: Module) -> Report {
    *module = new;
    Report::default()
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
