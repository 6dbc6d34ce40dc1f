//! Recognises a certified program as one that takes a list an element at a time.

use specc_kernel::{Op, Theory};
use specc_vm::FuncId;

use crate::Speedup;
use crate::runner::Runner;

/// The parts of a program that the kernel reads as `finish(feed(xs, start()))`, where `feed([], s)` is `s` and
/// `feed([x, ..rest], s)` is `feed(rest, step(s, x))`.
///
/// So the state that the program reaches on a list is one `step` from the state on that list without its last element,
/// and all that the certificate says of the program holds of a stream that keeps this state.
pub(crate) struct Incremental {
    pub start: Runner,
    pub step: Runner,
    pub finish: Runner,
}

impl Incremental {
    pub fn of(speedup: &Speedup) -> Option<Incremental> {
        let theory = Theory::new(speedup.certified.clone(), u64::MAX).ok()?;
        let body = |f: FuncId| Some(theory.equations(f).ok()?.value);
        let call = |term| if let Op::Value(f) = theory.op(term) { Some((f, theory.args(term).to_vec())) } else { None };

        let (finish, outer) = call(body(speedup.program)?)?;
        let (feed, inner) = call(*outer.first()?)?;
        let ([_], &[input, started]) = (&outer[..], &inner[..]) else { return None };
        let (start, _) =
            call(started).filter(|(_, args)| args.is_empty() && theory.parameters(speedup.program) == [input])?;

        let [list, state] = theory.parameters(feed)[..] else { return None };
        let (step, _) = call(*call(*theory.args(body(feed)?).get(2)?)?.1.get(1)?)?;
        let apply = |op, args: &[_]| theory.try_apply(op, args).ok();
        let (head, tail) = (apply(Op::Field(1, 0), &[list])?, apply(Op::Field(1, 1), &[list])?);
        let onward = apply(Op::Value(feed), &[tail, apply(Op::Value(step), &[state, head])?])?;
        let expected = apply(Op::Ite, &[apply(Op::Is(0), &[list])?, state, onward])?;
        (body(feed)? == expected).then(|| Incremental {
            start: Runner::new(start),
            step: Runner::new(step),
            finish: Runner::new(finish),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::File;

    #[test]
    fn only_the_exact_form_is_recognised() {
        const SOURCE: &str = "
            spec total(xs: List<Int>) -> Int { finish(feed(xs, start())) }
            fn start() -> Int { 0 }
            fn step(s: Int, x: Int) -> Int { s + x }
            fn finish(s: Int) -> Int { s }
            fn feed(xs: List<Int>, s: Int) -> Int { match xs { [] => s, [x, ..rest] => feed(rest, step(s, x)) } }";
        let is_recognised = |source: &str| {
            let function = File::parse("test", source).unwrap().function(None).unwrap();
            Incremental::of(&Speedup::unproved("", &function, &function)).is_some()
        };
        assert!(is_recognised(SOURCE));
        for (right, wrong) in [
            ("feed(xs, start())", "feed(reverse(xs), start())"),
            ("feed(xs, start())", "feed(xs, len(xs))"),
            ("[] => s", "[] => s + 1"),
            ("step(s, x))", "step(x, s))"),
            ("step(s, x))", "step(s, len(rest)))"),
            ("feed(rest, step", "feed(drop(rest, 1), step"),
        ] {
            assert!(!is_recognised(&SOURCE.replace(right, wrong)), "{wrong}");
        }
    }
}
