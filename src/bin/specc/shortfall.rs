//! What `optimize` tells a user when it has found nothing.

use serde_json::json;
use specc::{CostlyLine, Shortfall, Stage};

use crate::report::Report;

/// The characters of a line of source that a note shows.
const SHOWN: usize = 90;

/// Adds the fields and the notes that say where the steps go, what came nearest, what stopped it and what to try.
pub fn explain(report: &mut Report, notes: &mut Vec<String>, line: Option<CostlyLine>, shortfall: Option<Shortfall>) {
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
        format!("{file}:{line} costs the most, with {percent}% of the steps: {text}")
    }));
    let Some(Shortfall { stage, nearest, obstacle, advice }) = shortfall else { return };
    notes.retain(|note| !note.ends_with(&obstacle));
    notes.push(nearest.map_or(obstacle.clone(), |nearest| format!("{nearest} came nearest: {obstacle}")));
    // The reason why a spec is not proved to halt already names the clause that is missing.
    notes.extend((stage != Stage::Halting).then(|| format!("to go on, {advice}")));
}

fn name(stage: Stage) -> &'static str {
    match stage {
        Stage::Halting => "halting",
        Stage::Proposal => "proposal",
        Stage::Proof => "proof",
        Stage::Bound => "bound",
    }
}
