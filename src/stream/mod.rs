//! A function whose input grows: a list by an element at a time, or a number by one.

mod incremental;

use specc_jit::Executable;
use specc_lang::{Diagnostic, Interface, Shape};
use specc_vm::Value;

use crate::data::Feed;
use crate::schedule::{Follower, Growing};
use crate::search;
use crate::{Error, Format, Function, Limits, Options, Progress, Result, Speedup, Steps, Writer, data};
pub(crate) use incremental::Incremental;

/// M on a stream. Algorithm A goes on from one result to the next.
pub struct Stream<'f> {
    function: &'f Function,
    input: Growing,
    /// Reads the elements, if it takes any.
    feed: Option<Feed<'f>>,
    results: Follower,
    /// The `requires` is followed like the function itself, so that it too may become incremental.
    domain: Option<Follower>,
}

impl Function {
    /// For a function of one list or of one `Int`.
    pub fn stream(&self, options: &Options) -> Result<Stream<'_>> {
        let Interface { shapes, params, .. } = &self.interface;
        let (input, feed) = match params[..] {
            [only] if matches!(shapes[only], Shape::Int | Shape::Date | Shape::Cents) => (Growing::Count(0), None),
            [only] if let Shape::List(element) = shapes[only] => {
                (Growing::Elements(Vec::new()), Some(Feed::new(shapes, element)))
            }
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
        Ok(Stream { function: self, feed, results: follow(self, options)?, domain, input })
    }
}

impl<'f> Stream<'f> {
    /// Whether it is a stream of elements, and not of the values at 0, 1, 2 and so on.
    pub fn takes_elements(&self) -> bool {
        matches!(self.input, Growing::Elements(_))
    }

    /// What writes the results in this format, one after another. It fails if the format cannot hold them.
    pub fn writer(&self, format: Format) -> Result<Writer<'f>> {
        Writer::new(&self.function.interface.shapes, self.function.interface.result, format, true)
    }

    /// Takes the next line of the named input, without its line end. Lines count from 1.
    ///
    /// Gives the result for the list so far, unless no element ends on this line, as with a header or a comment.
    ///
    /// # Panics
    /// Unless it [takes elements](Stream::takes_elements).
    pub fn read_line(
        &mut self,
        (name, number): (&str, usize),
        line: &str,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Option<Value>> {
        let (Growing::Elements(elements), Some(feed)) = (&mut self.input, &mut self.feed) else {
            panic!("the stream takes no input")
        };
        let Some(element) = feed.take((name, number), line)? else { return Ok(None) };
        elements.push(element);
        self.result(progress)?.map(Some).ok_or_else(|| {
            let error = self.function.outside_domain(&format!("the input up to line {number}"));
            data::blame((name, number), line, error).into()
        })
    }

    /// As [`Stream::read_line`], for a line that must hold an element.
    pub fn after_line(
        &mut self,
        (name, number): (&str, usize),
        line: &str,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Value> {
        let result = self.read_line((name, number), line, progress)?;
        self.end(name)?;
        let nothing = || Diagnostic::new(format!("line {number}: a value is missing here"));
        result.ok_or_else(|| data::blame((name, number), line, nothing()).into())
    }

    /// Ends the input. Fails if that is within a row, or if there were only words.
    pub fn end(&mut self, name: &str) -> Result<()> {
        Ok(self.feed.as_mut().map_or(Ok(()), |feed| feed.end(name))?)
    }

    /// What has been left out of the named input since this was last asked, such as a header.
    pub fn notes(&mut self, name: &str) -> Vec<String> {
        self.feed.as_mut().map_or(Vec::new(), |feed| feed.notes(name))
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
