//! One HTML page that needs no other file and runs no script.

use specc::{Measurement, Speedup};

use super::{COLUMNS, cells, escaped, plot};
use crate::report::described;

const STYLE: &str = "
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2328; max-width: 82rem; margin: 2rem auto; padding: 0 1rem }
h1, code { overflow-wrap: anywhere }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(28rem, 100%), 1fr)); gap: 0 1.5rem }
svg { width: 100%; max-width: 640px; height: auto }
pre { background: #f6f8fa; padding: 1rem; border-radius: 6px }
pre, code { font-size: 13px }
pre, .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { text-align: right; padding: .15rem .8rem; border-bottom: 1px solid #e1e4e8 }
";

pub fn page(title: &str, source: &str, speedup: Option<&Speedup>, rows: &[Measurement]) -> String {
    let plots = plot::steps(title, rows) + &plot::seconds(title, rows);
    let heading = element("tr", &COLUMNS.map(|name| text("th", name)).concat());
    let rows: String = rows.iter().map(|row| element("tr", &cells(row).map(|it| text("td", &it)).concat())).collect();
    let program = |name, source| element("section", &(text("h2", name) + &text("pre", source)));
    let mut programs = program("As written", source);
    programs.extend(speedup.map(|it| program("Derived", &it.description.derived)));
    let summary = speedup.map_or("No faster program was found.".to_owned(), |speedup| {
        format!("specc found {}, and proved it equal to the spec and bounded in steps.", described(speedup))
    });
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{STYLE}</style>
<h1>{title}</h1>
<p>{summary}</p>
<div class="pair">{plots}</div>
<div class="wide"><table>{heading}{rows}</table></div>
<div class="pair">{programs}</div>
{proof}</html>
"#,
        title = escaped(title),
        summary = escaped(&summary),
        proof = speedup.map(proof).unwrap_or_default(),
    )
}

fn proof(speedup: &Speedup) -> String {
    let description = &speedup.description;
    let steps: String = description.derivation.iter().map(|step| text("li", step)).collect();
    let mut html = text("h2", "Derivation") + &element("ol", &steps);
    if !description.lemmas.is_empty() {
        html += &text("h2", "Lemmas");
        html += "<p>The proof shows these by induction. Functions have the names that the certificate gives them. \
                 <code>halts:f(a)</code> says that a call ends, <code>tm:f(a)</code> counts its steps, \
                 <code>is1(a)</code> tests for the second constructor, and <code>a.0</code> is a first field.</p>\n";
        html +=
            &element("ol", &description.lemmas.iter().map(|it| element("li", &text("code", it))).collect::<String>());
    }
    html
}

fn element(tag: &str, html: &str) -> String {
    format!("<{tag}>{html}</{tag}>\n")
}

fn text(tag: &str, text: &str) -> String {
    element(tag, &escaped(text))
}
