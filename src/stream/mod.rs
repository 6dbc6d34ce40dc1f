//! A function whose input grows: a list by an element at a time, or a number by one.

mod incremental;

use specc_jit::Executable;
use specc_vm::{Type, Value};

use crate::schedule::{Follower, Growing};
use crate::search;
use crate::{Error, Function, Limits, Options, Progress, Result, Speedup, Steps, data};
pub(crate) use incremental::Incremental;

/// M on a stream. Algorithm A goes on from one result to the next.
pub struct Stream<'f> {
    function: &'f Function,
    input: Growing,
    results: Follower,
    /// The `requires` is followed like the function itself, so that it too may become incremental.
    domain: Option<Follower>,
}

impl Function {
    /// For a function of one list or of one `Int`.
    pub fn stream(&self, options: &Options) -> Result<Stream<'_>> {
        let input = match *self.program[self.id].params() {
            [Type::Int] => Growing::Count(0),
            [list] if data::element_type(&self.program, list).is_some() => Growing::Elements(Vec::new()),
            _ => {
                let message = format!("`{}` cannot be streamed: it must take one list or one Int", self.name);
                return Err(Error::with_help(message, format!("it is `{}`", self.heading())));
            }
        };
        let follow = |function: &Function, options: &Options| {
            let plan = options.plan(matches!(input, Growing::Elements(_)));
            let executable = Executable::new(&function.program, function.id)?;
            Ok::<_, Error>(Follower::new(executable, search::job(function.clone(), plan), options))
        };
        let unmetered = Options { limits: Limits { fuel: u64::MAX, ..options.limits }, ..options.clone() };
        let domain = self.domain().map(|domain| follow(&domain, &unmetered)).transpose()?;
        Ok(Stream { function: self, results: follow(self, options)?, domain, input })
    }
}

impl Stream<'_> {
    /// Whether it is a stream of elements, and not of the values at 0, 1, 2 and so on.
    pub fn takes_elements(&self) -> bool {
        matches!(self.input, Growing::Elements(_))
    }

    /// The result for the list that ends in the element on this line of the named input. Lines count from 1.
    ///
    /// # Panics
    /// Unless it [takes elements](Stream::takes_elements).
    pub fn after_line(
        &mut self,
        (name, number): (&str, usize),
        line: &str,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Value> {
        let Growing::Elements(elements) = &mut self.input else { panic!("the stream takes no input") };
        let (program, list) = (&self.function.program, self.function.program[self.function.id].params()[0]);
        elements.push(data::element((name, number), line, program, list)?);
        self.result(progress)?.ok_or_else(|| {
            let error = self.function.outside_domain(&format!("the input up to line {number}"));
            data::on_line((name, number), line, error).into()
        })
    }

    /// The value at the next natural number.
    ///
    /// # Panics
    /// If it [takes elements](Stream::takes_elements).
    pub fn next_value(&mut self, progress: &mut dyn FnMut(Progress)) -> Result<Value> {
        let Growing::Count(count) = self.input else { panic!("the stream needs input") };
        let result = self.result(progress)?.ok_or_else(|| self.function.outside_domain(&count.to_string()))?;
        self.input = Growing::Count(count + 1);
        Ok(result)
    }

    pub fn steps(&self) -> Steps {
        self.results.steps()
    }

    /// The program that has taken over from the spec, and whether it is incremental.
    pub fn running(&self) -> Option<(&Speedup, bool)> {
        self.results.running()
    }

    /// There is none outside the domain.
    fn result(&mut self, progress: &mut dyn FnMut(Progress)) -> Result<Option<Value>> {
        if let Some(domain) = &mut self.domain
            && domain.result(&self.input, progress)? != Value::Bool(true)
        {
            return Ok(None);
        }
        Ok(Some(self.results.result(&self.input, progress)?))
    }
}
