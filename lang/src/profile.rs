//! Finds the line of the user's source on which a run spends the most steps.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use specc_vm::reference::{self, Limits};
use specc_vm::{Instr, Value};

use crate::compile::{self, Probe, Probing};
use crate::definitions::{FnId, View};

const LIMITS: Limits = Limits { fuel: 4_000_000, max_int_bits: 1 << 16 };

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CostlyLine {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    pub text: String,
    /// Its share of the steps.
    pub percent: u64,
}

/// A step counts for the latest call or loop of the user's that its frame, or else the nearest caller, has come to.
pub fn costliest_line(view: View, entry: FnId, args: &[Value]) -> Option<CostlyLine> {
    let (compiled, probes) = compile::with_probes(view, &[entry], Probing::Calls).ok()?;
    let places: FxHashMap<_, _> = probes.iter().enumerate().map(|(place, probe)| (probe.id, place)).collect();
    let (mut steps, mut total, mut frames, mut is_in_probe) = (vec![0; probes.len()], 0, vec![None], false);
    let count = |instr: &Instr| {
        let here = frames.last_mut().expect("a frame is running");
        match instr {
            _ if std::mem::take(&mut is_in_probe) => {}
            Instr::Call { callee, .. } if let Some(&place) = places.get(callee) => {
                (*here, is_in_probe) = (Some(place), true)
            }
            _ => {
                let here = *here;
                total += 1;
                here.into_iter().for_each(|place: usize| steps[place] += 1);
                match instr {
                    Instr::Call { .. } => frames.push(here),
                    Instr::Return { .. } => drop(frames.pop()),
                    _ => {}
                }
            }
        }
    };
    // A run that is cut short has still shown where its steps go.
    let _ = reference::run_watched(&compiled.program, compiled.entries[0], args, LIMITS, count);

    let mut lines = BTreeMap::new();
    for (&Probe { function, span, .. }, steps) in probes.iter().zip(steps).filter(|(_, steps)| *steps > 0) {
        let source = &view.defs[function].source;
        lines.entry((&source.name, source.position(span.start).0)).or_insert((0, source)).0 += steps;
    }
    let ((file, line), (steps, source)) = lines.into_iter().max_by_key(|(_, (steps, _))| *steps)?;
    let text = source.text.lines().nth(line - 1)?.trim().to_owned();
    Some(CostlyLine { file: file.clone(), line, text, percent: 100 * steps / total })
}
