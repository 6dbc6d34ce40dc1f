//! The timings of docs/figures.md. `cargo bench -- NAME...` runs some of them, and fails if one misses its target.

mod measure;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use measure::{Desk, median, project};

/// It prints its figures, and tells whether they meet its target.
type Benchmark = fn(&Desk) -> bool;

const BENCHMARKS: [(&str, Benchmark); 8] = [
    ("engines", engines),
    ("trivial", trivial),
    ("hopeless", hopeless),
    ("warm", warm),
    ("scaling", scaling),
    ("forgetful", forgetful),
    ("loading", loading),
    ("jobs", jobs),
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut missed = Vec::new();
    for (name, benchmark) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            missed.extend((!benchmark(&Desk::new())).then_some(name));
        }
    }
    if missed.is_empty() {
        return ExitCode::SUCCESS;
    }
    println!("\nmissed: {}", missed.join(", "));
    ExitCode::FAILURE
}

/// Prints a figure beside the most that it should be.
fn at_most(most: f64, figure: f64, unit: &str, subject: &str) -> bool {
    println!("  {subject:64}{figure:7.2} {unit:6}{} {most}", if figure <= most { "within" } else { "OVER" });
    figure <= most
}

fn all(verdicts: impl IntoIterator<Item = bool>) -> bool {
    verdicts.into_iter().filter(|&is_met| !is_met).count() == 0
}

fn large_inputs() -> impl Iterator<Item = (&'static str, String, &'static str)> {
    let lines = include_str!("../large_inputs.txt").lines().filter(|line| !line.starts_with('#'));
    let cases = lines.filter_map(|line| line.split_once(' '));
    cases.map(|(name, args)| (name, project(&format!("examples/{name}.spec")), args))
}

fn engines(desk: &Desk) -> bool {
    let kernels = ["fib 38", "loop 200000000", "tak 30 20 10", "queens 12", "msort 1000000", "trees 20 20"];
    all(kernels.map(|kernel| {
        let line = format!("run {} --plain --fn {kernel}", project("benches/kernels.spec"));
        let lines = ["interp", "jit"].map(|engine| format!("{line} --engine {engine}"));
        let [steps, native_steps] = lines.each_ref().map(|line| desk.json(line)["steps"].as_u64().unwrap());
        let [interp, jit] = desk.compare(lines).map(|cost| cost.seconds);
        println!("  {kernel:16}{steps:12} steps, interp {interp:.2} s, jit {jit:.2} s");
        steps == native_steps
    }))
}

fn trivial(desk: &Desk) -> bool {
    let [cost] = desk.compare([format!("run {} 10", project("examples/fib.spec"))]);
    at_most(10.0, cost.seconds * 1e3, "ms", "a run that is over at once")
}

/// There is nothing to find, so the search must cost next to nothing.
fn hopeless(desk: &Desk) -> bool {
    all([50_000, 1_000_000, 10_000_000].map(|length| {
        let line = format!("run {} '[i * i % 2001 for i in 0..{length}]'", project("examples/already_linear.spec"));
        let [searching, plain] = desk.compare(["--no-store", "--plain"].map(|flag| format!("{line} {flag}")));
        let subject = format!("{length} elements: {:.1} ms with --plain", plain.seconds * 1e3);
        at_most(1.15, searching.seconds / plain.seconds, "times", &subject)
    }))
}

/// A run of the spec with its proof in the store, against a plain run of the derived program.
fn warm(desk: &Desk) -> bool {
    let mut ratios = Vec::new();
    let is_met = all(large_inputs().map(|(name, spec, args)| {
        desk.run(&format!("optimize {spec} -o fast.spec"));
        let [warm, plain] = desk.compare([format!("run {spec} {args}"), format!("run fast.spec {args} --plain")]);
        ratios.push(warm.seconds / plain.seconds);
        let subject = format!("{name}: {:.1} ms against {:.1} ms", warm.seconds * 1e3, plain.seconds * 1e3);
        at_most(1.2, warm.seconds / plain.seconds, "times", &subject)
    }));
    println!("  median {:.2}", median(ratios));
    is_met
}

fn scaling(desk: &Desk) -> bool {
    let programs =
        [("total", "0.."), ("deep", ""), ("mapped", "0.."), ("printed", "0.."), ("spine", ""), ("large", "")];
    all(programs.into_iter().flat_map(|(name, start)| {
        let sizes = [100_000, 1_000_000, 10_000_000];
        let line = |size| format!("run {} --plain --fn {name} {start}{size}", project("benches/linear.spec"));
        let costs = desk.compare(sizes.map(line));
        [1, 2].into_iter().flat_map(move |step| {
            let (small, large, size) = (costs[step - 1], costs[step], sizes[step]);
            [("s", small.seconds, large.seconds), ("MiB", small.mebibytes, large.mebibytes)].map(
                |(unit, small, large)| {
                    at_most(
                        12.0,
                        large / small,
                        "times",
                        &format!("{name} at {size} against a tenth: {large:.2} {unit}"),
                    )
                },
            )
        })
    }))
}

fn forgetful(desk: &Desk) -> bool {
    let line = |turns| format!("run {} --plain --fn forgetful {turns}", project("benches/linear.spec"));
    let [short, long] = [100_000, 10_000_000].map(|turns| desk.run(&line(turns)).mebibytes);
    at_most(1.1, long / short, "times", &format!("a loop with 100 times the turns: {long:.1} MiB"))
}

fn loading(desk: &Desk) -> bool {
    all([numbers(desk), records(desk)])
}

/// Ten million numbers, which should take about a second.
fn numbers(desk: &Desk) -> bool {
    let forms = [
        ("one to a line", "total", ["", "\n", "\n", ""]),
        ("on one line", "total", ["", ",", ",", ""]),
        ("JSON", "total", ["[", ", ", ", ", "]"]),
        ("two to a row", "total_of_pairs", ["a,b\r\n", ",", "\r\n", ""]),
    ];
    all(forms.map(|(form, function, [start, within, between, end])| {
        let mut file = BufWriter::new(File::create(desk.path("data")).unwrap());
        for index in 0..5_000_000_i64 {
            let (first, second) = (index * index % 1_000_003 - 500_000, index * 7_919 % 1_000_003 + 1_000);
            write!(file, "{}{first}{within}{second}", if index == 0 { start } else { between }).unwrap();
        }
        writeln!(file, "{end}").and_then(|()| file.flush()).unwrap();
        let [cost] = desk.compare([format!("run {} --plain --fn {function} @data", project("benches/linear.spec"))]);
        at_most(1.5, cost.seconds, "s", &format!("{form}: {:.0} MiB", cost.mebibytes))
    }))
}

/// Ten million cells of every kind, which should take about two seconds, and a table that is read and written again.
fn records(desk: &Desk) -> bool {
    let line = |rest: &str| format!("run {} --plain --fn {rest}", project("benches/tables.spec"));
    for (name, rows) in [("small", 300_000), ("large", 2_000_000_u64)] {
        let [mut csv, mut json] =
            ["csv", "json"].map(|form| BufWriter::new(File::create(desk.path(&format!("{name}.{form}"))).unwrap()));
        writeln!(csv, "id,shop,sold,amount,units").unwrap();
        for id in 0..rows {
            let (shop, sold) = (id % 97, format!("2026-{:02}-{:02}", id % 12 + 1, id % 28 + 1));
            let (amount, units) = (format!("{}.{:02}", id * 7_919 % 10_007, id % 100), id % 50);
            writeln!(csv, "{id},shop {shop},{sold},{amount},{units}").unwrap();
            writeln!(json, r#"{{"id":{id},"shop":"shop {shop}","sold":"{sold}","amount":{amount},"units":{units}}}"#)
                .unwrap();
        }
    }
    all(["csv", "json"].into_iter().flat_map(|form| {
        let [small, large, copied] = desk.compare([
            line(&format!("takings @small.{form}")),
            line(&format!("takings @large.{form}")),
            line(&format!("same @small.{form} --format {form}")),
        ]);
        let growth = (large.mebibytes / 2_000_000.0) / (small.mebibytes / 300_000.0);
        [
            at_most(2.0, large.seconds, "s", &format!("records in {form}: {:.0} MiB", large.mebibytes)),
            at_most(1.2, growth, "times", "its memory for each row, over that at 300,000 rows"),
            at_most(1.0, copied.seconds, "s", "300,000 rows read and written again"),
        ]
    }))
}

/// All cores against one. The target is that the reports are the same.
fn jobs(desk: &Desk) -> bool {
    let guided = large_inputs().map(|(_, spec, _)| format!("optimize {spec} --no-store")).collect();
    let exhaustive = vec![format!("optimize {} --no-store --search exhaustive", project("benches/enumerated.spec"))];
    all([("the examples", guided), ("the exhaustive lane", exhaustive)].map(|(subject, lines): (_, Vec<String>)| {
        let (mut seconds, mut agreeing) = ([0.0; 2], 0);
        for line in &lines {
            let lines = [format!("{line} --jobs 1"), line.clone()];
            let [one, all] = lines.each_ref().map(|line| {
                let mut report = desk.json(line);
                report["seconds"].take();
                report
            });
            agreeing += usize::from(one == all);
            seconds.iter_mut().zip(desk.compare(lines)).for_each(|(sum, cost)| *sum += cost.seconds);
        }
        let [one, all] = seconds;
        println!("  {subject}: {one:.2} s on one core, {all:.2} s on all; {agreeing} of {} agree", lines.len());
        agreeing == lines.len()
    }))
}
