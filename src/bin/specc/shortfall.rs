//! What `optimize` tells a user when it has found nothing.

use serde_json::json;
use specc::{CostlyLine, Shortfall, Stage};

use crate::report::Report;

const OUT_OF_TIME: &str = "not every transformation was tried";
const MORE_TIME: &str = "give it more time";

/// The characters of a line of source that a note shows.
const SHOWN: usize = 90;

/// Adds the fields and the notes that say where the steps go, what came nearest, what stopped it and what to try.
pub fn explain(
    report: &mut Report,
    notes: &mut Vec<String>,
    line: Option<CostlyLine>,
    shortfall: Option<Shortfall>,
    is_finished: bool,
) {
    // What came nearest so far says little if the right transformation has not had its turn.
    let shortfall = shortfall.map(|it| match it.stage {
        _ if is_finished => it,
        Stage::Proposal => {
            Shortfall { nearest: None, obstacle: OUT_OF_TIME.to_owned(), advice: MORE_TIME.to_owned(), ..it }
        }
        _ => Shortfall { advice: MORE_TIME.to_owned(), ..it },
    });
    let (json, known) = (&mut report.json, shortfall.as_ref());
    json["costliest_line"] = json!(
        line.as_ref().map(|it| json!({ "file": it.file, "line": it.line, "text": it.text, "percent": it.percent }))
    );
    json["stopped_at"] = json!(known.map(|it| name(it.stage)));
    json["nearest"] = json!(known.and_then(|it| it.nearest.as_ref()));
    json["obstacle"] = json!(known.map(|it| &it.obstacle));
    json["advice"] = json!(known.map(|it| &it.advice));

    notes.extend(line.map(|CostlyLine { file, line, text, percent, .. }| {
        let text = text.char_indices().nth(SHOWN).map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]));
        format!("{file}:{line} costs the most, with {percent}% of the steps of a trial run: {text}")
    }));
    // Another note says that the time ran out.
    let shortfall = shortfall.filter(|it| is_finished || it.stage != Stage::Proposal);
    let Some(Shortfall { stage, nearest, obstacle, advice }) = shortfall else { return };
    notes.retain(|note| !note.ends_with(&obstacle));
    notes.push(nearest.map_or(obstacle.clone(), |nearest| format!("{nearest} came nearest: {obstacle}")));
    // The reason why a spec is not proved to halt already names the clause that is missing.
    notes.extend((is_finished && stage != Stage::Halting).then_some(advice));
}

fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Halting => "halting",
        Stage::Proposal => "proposal",
        Stage::Proof => "proof",
        Stage::Bound => "bound",
    }
}
