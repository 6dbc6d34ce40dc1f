//! Keeps the attempt that came nearest to a faster program, and puts it into the user's words.

use specc_logic::Result;
use specc_program::{Decline, Workspace};
use specc_verify::{Shortfall, Stage};
use specc_vm::FuncId;

const CANDIDATE: &str = Shortfall::LAST_RESORT;
pub const NO_BOUND: &str = "it is proved equal, but no bound on its steps was proved";

pub enum Miss {
    /// With the reason.
    Halting(String),
    Declined {
        method: &'static str,
        host: FuncId,
        reason: Decline,
    },
    /// With the note that says so.
    Candidate(String),
    /// With the steps that led to the program.
    Bound(Vec<String>),
}

/// Of two misses that got equally far, that with more of this is the nearer.
pub type Weight = (bool, u64);

#[derive(Default)]
pub struct Nearest(Option<((Stage, u8, Weight), Miss)>);

impl Nearest {
    pub fn offer(&mut self, miss: Miss, weight: Weight) {
        let nearness = if let Miss::Declined { reason, .. } = &miss { reason.nearness() } else { u8::MAX };
        let rank = (miss.stage(), nearness, weight);
        if self.0.as_ref().is_none_or(|(best, _)| *best < rank) {
            self.0 = Some((rank, miss));
        }
    }

    pub fn in_words(self, workspace: &Workspace) -> Result<Shortfall> {
        let Some(((stage, ..), miss)) = self.0 else {
            let (obstacle, advice) = ("no transformation was tried".to_owned(), CANDIDATE.to_owned());
            return Ok(Shortfall { stage: Stage::Proposal, nearest: None, obstacle, advice });
        };
        let (nearest, [obstacle, advice]) = match miss {
            Miss::Halting(reason) => {
                (None, [reason, "narrow the inputs with `requires`, or name what falls with `decreases`".into()])
            }
            Miss::Candidate(note) => {
                (None, [note, "run `specc prove`, which shows a counterexample or the case that it is stuck on".into()])
            }
            Miss::Bound(steps) => return Ok(Shortfall::of_program(stage, &steps, NO_BOUND)),
            Miss::Declined { method, host, reason } => {
                let is_library = workspace.program()[host].name.starts_with("prelude::");
                let place = format!("{}`{}`", if is_library { "a call of " } else { "" }, workspace.stem(host));
                (Some(format!("{method} of {place}")), explained(workspace, &reason)?)
            }
        };
        Ok(Shortfall { stage, nearest, obstacle, advice })
    }
}

impl Miss {
    fn stage(&self) -> Stage {
        match self {
            Miss::Halting(_) => Stage::Halting,
            Miss::Declined { reason: Decline::Unproved(_), .. } | Miss::Candidate(_) => Stage::Proof,
            Miss::Declined { .. } => Stage::Proposal,
            Miss::Bound(_) => Stage::Bound,
        }
    }
}

/// What stopped a transformation, and what to try.
fn explained(workspace: &Workspace, reason: &Decline) -> Result<[String; 2]> {
    let quoted = |term: &_| workspace.phrase(*term).map(|text| format!("`{text}`"));
    let obstacle = match reason {
        Decline::Needs(form) => format!("it needs {form}"),
        Decline::NoGain => "it would save nothing".to_owned(),
        Decline::IsNot(term, wanted) => format!("{} is not {wanted}", quoted(term)?),
        Decline::NoUpdate(term) => format!("nothing cheap gives {} from the step before", quoted(term)?),
        Decline::Unlimited(term) => format!("nothing is shown to limit {}", quoted(term)?),
        Decline::Unmet(formula) => format!("it needs {}, which is not shown to hold", quoted(formula)?),
        Decline::Refuted => "its program failed a test".to_owned(),
        Decline::Unproved(claim) => format!("it passed its tests, but this was not proved: {claim}"),
        Decline::GaveUp(limit) => limit.clone(),
        Decline::Stopped(_) => unreachable!("a stop ends the search, and is no miss"),
    };
    let advice = match reason {
        Decline::Unlimited(term) => format!("limit {} with a `requires`; {CANDIDATE}", quoted(term)?),
        Decline::Unmet(_) => format!("if that is true of your inputs, say so with a `requires`; {CANDIDATE}"),
        Decline::Unproved(_) => format!("state what that rests on as a `lemma`; {CANDIDATE}"),
        _ => CANDIDATE.to_owned(),
    };
    Ok([obstacle, advice])
}
