//! Why a transformation has no program to offer.

use specc_kernel::Term;
use specc_logic::Stop;

use crate::Workspace;

/// A result, or the reason why there is none.
pub type Outcome<T> = Result<T, Decline>;

/// Users read these, so texts are in their words, and terms are over named variables.
#[derive(Debug)]
pub enum Decline {
    /// The function is not of the form that the method needs, such as "a loop along one list".
    Needs(&'static str),
    /// It has the form, but the method would save nothing.
    NoGain,
    /// The method needs this term to be something else, such as "linear in the counter".
    IsNot(Term, &'static str),
    /// Nothing cheap gives this term from what is known one step earlier.
    NoUpdate(Term),
    /// Nothing is shown to keep this term within limits.
    Unlimited(Term),
    /// The method needs this formula to hold, and it is not shown to.
    Unmet(Term),
    /// The proposal failed a test.
    Refuted,
    /// The proposal passed its tests, but this about it was not proved.
    Unproved(String),
    /// The attempt outgrew one of its own limits.
    GaveUp(String),
    /// What an enclosing attempt or the whole search has to stop for.
    Stopped(Stop),
}

impl From<Stop> for Decline {
    fn from(stop: Stop) -> Decline {
        Decline::Stopped(stop)
    }
}

impl From<specc_kernel::Rejection> for Decline {
    fn from(rejection: specc_kernel::Rejection) -> Decline {
        Decline::Stopped(rejection.into())
    }
}

impl Decline {
    /// How near the attempt came to a program.
    pub fn nearness(&self) -> u8 {
        match self {
            Decline::Needs(_) => 0,
            Decline::NoGain => 1,
            Decline::Refuted | Decline::GaveUp(_) | Decline::Stopped(_) => 2,
            Decline::IsNot(..) | Decline::NoUpdate(_) => 3,
            Decline::Unlimited(_) | Decline::Unmet(_) => 4,
            Decline::Unproved(_) => 5,
        }
    }

    /// Goes on only if the condition holds.
    pub fn unless(self, condition: bool) -> Outcome<()> {
        if condition { Ok(()) } else { Err(self) }
    }

    /// The first success among some options. Failing that, the reason that came nearest: theirs, or else this one.
    pub fn unless_any<I: IntoIterator, T>(
        self,
        options: I,
        mut attempt: impl FnMut(I::Item) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut reasons = Vec::new();
        for option in options {
            match attempt(option) {
                outcome @ (Ok(_) | Err(Decline::Stopped(_))) => return outcome,
                Err(reason) => reasons.push(reason),
            }
        }
        Err(reasons.into_iter().rfold(self, |later, it| if it.nearness() >= later.nearness() { it } else { later }))
    }
}

/// For a caller that can do without the result, and has no use for the reason.
pub fn optional<T>(outcome: Outcome<T>) -> specc_logic::Result<Option<T>> {
    match outcome {
        Err(Decline::Stopped(stop)) => Err(stop),
        outcome => Ok(outcome.ok()),
    }
}

/// Lets a refusal end one option, and not those after it. Unlike `trying`, it keeps what is redefined for now.
pub fn confined<T>(outcome: Outcome<T>) -> Outcome<T> {
    outcome.map_err(
        |reason| if let Decline::Stopped(Stop::Refused(limit)) = reason { Decline::GaveUp(limit) } else { reason },
    )
}

impl Workspace<'_> {
    /// Like [`attempt`](Self::attempt), but it keeps the reason.
    pub fn trying<T>(&mut self, ticks: u64, attempt: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let mut reason = Decline::GaveUp("it ran out of time".to_owned());
        let found = self.attempt(ticks, |workspace| {
            reason = match confined(attempt(workspace)) {
                Ok(found) => return Ok(Some(found)),
                Err(Decline::Stopped(stop)) => return Err(stop),
                Err(reason) => reason,
            };
            Ok(None)
        });
        found?.ok_or(reason)
    }

    /// Notes that a step passed its tests but not its proof. Users are told so even if another step succeeds.
    pub fn not_proved(&self, step: &str, claim: Term) -> Decline {
        self.phrase(claim).map_or_else(Decline::Stopped, |claim| {
            self.unproved.borrow_mut().push(format!("{step}: it passed its tests, but this was not proved: {claim}"));
            Decline::Unproved(claim)
        })
    }
}
