//! Log-log plots as SVG.

use std::ops::Range;

use specc::{Cost, Measurement};

use super::escaped;
use crate::report::abridged;

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 400.0;
const ACROSS: Range<f64> = 64.0..616.0;
const UPWARDS: Range<f64> = 352.0..72.0;
const MOST_TICKS: f64 = 10.0;

/// A name, a colour and a width.
type Look = (&'static str, &'static str, u8);

const SPEC: Look = ("spec as written", "#d55e00", 2);
const DERIVED: Look = ("derived program", "#0072b2", 2);
/// Wide, so that it shows behind a program that meets it exactly.
const BOUND: Look = ("proved bound", "#b4d9f0", 9);

pub fn steps(title: &str, rows: &[Measurement]) -> String {
    let of = |cost: Option<Cost>| Some(cost?.ok()?.0 as f64);
    let lines = [
        (SPEC, points(rows, |row| of(row.spec))),
        (BOUND, points(rows, |row| row.bound.as_ref()?.to_string().parse().ok())),
        (DERIVED, points(rows, |row| of(row.derived))),
    ];
    plot(title, "steps", &lines)
}

pub fn seconds(title: &str, rows: &[Measurement]) -> String {
    let of = |cost: Option<Cost>| Some(cost?.ok()?.1.as_secs_f64());
    let lines = [(SPEC, points(rows, |row| of(row.spec))), (DERIVED, points(rows, |row| of(row.derived)))];
    plot(title, "seconds", &lines)
}

/// The logarithms of those that have them.
fn points(rows: &[Measurement], figure: impl Fn(&Measurement) -> Option<f64>) -> Vec<(f64, f64)> {
    let all = rows.iter().filter_map(|row| Some(((row.n as f64).log10(), figure(row)?.log10())));
    all.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
}

/// Whole powers of ten, spread over some pixels.
struct Axis {
    powers: Range<f64>,
    pixels: Range<f64>,
}

impl Axis {
    fn around(logarithms: impl Iterator<Item = f64> + Clone, pixels: Range<f64>) -> Axis {
        let low = logarithms.clone().reduce(f64::min).unwrap_or(0.0).floor();
        Axis { powers: low..logarithms.fold(low + 1.0, f64::max).ceil(), pixels }
    }

    fn pixel(&self, logarithm: f64) -> f64 {
        let share = (logarithm - self.powers.start) / (self.powers.end - self.powers.start);
        self.pixels.start + share * (self.pixels.end - self.pixels.start)
    }

    /// The place and the label of each.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let stride = ((self.powers.end - self.powers.start) / MOST_TICKS).ceil() as usize;
        (self.powers.start as i32..=self.powers.end as i32).step_by(stride).map(|power| {
            let label = match power {
                0..=2 => 10i32.pow(power as u32).to_string(),
                _ => format!(r#"10<tspan dy="-6" font-size="10">{power}</tspan>"#),
            };
            (self.pixel(power.into()), label)
        })
    }
}

fn plot(title: &str, unit: &str, lines: &[(Look, Vec<(f64, f64)>)]) -> String {
    let all = lines.iter().flat_map(|(_, points)| points);
    let across = Axis::around(all.clone().map(|point| point.0), ACROSS);
    let upwards = Axis::around(all.map(|point| point.1), UPWARDS);
    let (title, left, right, bottom, top) =
        (escaped(&abridged(title)), ACROSS.start, ACROSS.end, UPWARDS.start, UPWARDS.end);
    let (centre, middle) = ((left + right) / 2.0, (top + bottom) / 2.0);

    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">"##
        ),
        format!("<title>The {unit} of {title} against n, on logarithmic axes</title>"),
        r#"<rect width="100%" height="100%" rx="6" fill="white"/>"#.to_owned(),
        format!(r#"<text x="{left}" y="26" font-size="15" font-weight="bold">{title}</text>"#),
        format!(r#"<text x="{centre}" y="{}" text-anchor="middle">n</text>"#, HEIGHT - 10.0),
        format!(r#"<text transform="translate(18 {middle}) rotate(-90)" text-anchor="middle">{unit}</text>"#),
    ];
    for (x, label) in across.ticks() {
        parts.push(format!(r##"<path d="M{x:.1} {top}V{bottom}" stroke="#e1e4e8"/>"##));
        parts.push(format!(r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, bottom + 22.0));
    }
    for (y, label) in upwards.ticks() {
        parts.push(format!(r##"<path d="M{left} {y:.1}H{right}" stroke="#e1e4e8"/>"##));
        parts.push(format!(r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#, left - 8.0, y + 4.0));
    }
    for (index, ((name, colour, width), points)) in lines.iter().filter(|(_, points)| !points.is_empty()).enumerate() {
        let stroke = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round""#);
        let pixels = points.iter().map(|&(x, y)| (across.pixel(x), upwards.pixel(y)));
        let path: Vec<_> = pixels.clone().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        parts.push(format!(r#"<polyline points="{}" {stroke}/>"#, path.join(" ")));
        parts.extend(pixels.map(|(x, y)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#)));
        let x = left + 160.0 * index as f64;
        parts.push(format!(r#"<path d="M{x} 48h23" {stroke}/><text x="{}" y="52">{name}</text>"#, x + 34.0));
    }
    parts.join("\n") + "\n</svg>\n"
}
