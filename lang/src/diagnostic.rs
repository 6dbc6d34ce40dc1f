//! Errors and warnings, as values.

use std::fmt;
use std::sync::Arc;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};

use crate::source::{Source, Span};

/// A line longer than this is not worth quoting.
const LONGEST_QUOTED_LINE: usize = 400;

/// The reader has enough to go on after this many.
const MOST_RENDERED: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    place: Option<(Arc<Source>, Span)>,
}

/// Where a diagnostic points. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

impl Diagnostic {
    /// An error that belongs to no place in the source.
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), help: None, place: None }
    }

    /// An error at a byte of some text other than source, such as a data file.
    pub fn in_text(name: &str, text: &str, offset: usize, message: impl Into<String>) -> Diagnostic {
        let source = Arc::new(Source { name: name.to_owned(), text: text.to_owned() });
        Diagnostic::at(&source, Span::new(offset, text.ceil_char_boundary(offset + 1)), message)
    }

    pub(crate) fn at(source: &Arc<Source>, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { place: Some((source.clone(), span)), ..Diagnostic::new(message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.place.as_ref().map(|(_, span)| *span)
    }

    pub fn location(&self) -> Option<Location<'_>> {
        let (source, span) = self.place.as_ref()?;
        let (line, column) = source.position(span.start);
        Some(Location { file: &source.name, line, column })
    }

    /// For a terminal: the message, the source it is about and the help. Ends in a newline.
    pub fn render(&self, color: bool) -> String {
        let (title, tint) = match self.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
        };
        let mut text =
            match self.place.as_ref().and_then(|(source, span)| self.quote(source, *span, title, tint, color)) {
                Some(quoted) => quoted,
                None => match self.location() {
                    Some(Location { file, line, column }) => {
                        format!("{title}: {file}:{line}:{column}: {}\n", self.message)
                    }
                    None => format!("{title}: {}\n", self.message),
                },
            };
        if let Some(help) = &self.help {
            text += &format!("  help: {help}\n");
        }
        text
    }

    fn quote(&self, source: &Source, span: Span, title: &str, tint: Color, color: bool) -> Option<String> {
        let line_start = source.text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = source.text[span.start..].find('\n').map_or(source.text.len(), |newline| span.start + newline);
        if !(1..=LONGEST_QUOTED_LINE).contains(&(line_end - line_start)) {
            return None;
        }
        let place = (source.name.as_str(), span.start..span.end.min(line_end));
        // A file must not be able to steer the terminal. Each character keeps its length, and so its place.
        let is_unsafe = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
        let mut shown = source.text[..line_start].to_owned();
        shown.extend(source.text[line_start..line_end].chars().map(|it| match it {
            _ if !is_unsafe(it) => it,
            ..='\x7f' => '?',
            _ => '¿',
        }));
        let mut rendered = Vec::new();
        let kind = if color { ReportKind::Custom(title, tint) } else { ReportKind::Error };
        Report::build(kind, place.clone())
            .with_config(Config::new().with_index_type(IndexType::Byte).with_color(color))
            .with_message(&self.message)
            .with_label(Label::new(place).with_color(tint).with_message("here"))
            .finish()
            .write((source.name.as_str(), ariadne::Source::from(shown)), &mut rendered)
            .ok()?;
        // A custom kind of report is always coloured, so without colour the title is put in afterwards.
        let rendered = String::from_utf8(rendered).ok()?;
        let rendered = rendered.strip_prefix("Error").map_or_else(|| rendered.clone(), |rest| format!("{title}{rest}"));
        Some(rendered.lines().map(|line| format!("{}\n", line.trim_end())).collect())
    }
}

/// All that one run of the front end has to say.
#[derive(Clone, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.0.iter()
    }

    pub fn render(&self, color: bool) -> String {
        let mut parts: Vec<_> = self.iter().take(MOST_RENDERED).map(|diagnostic| diagnostic.render(color)).collect();
        if self.0.len() > MOST_RENDERED {
            parts.push(format!("and {} more\n", self.0.len() - MOST_RENDERED));
        }
        parts.join("\n")
    }

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) -> &mut Diagnostic {
        self.0.push_mut(diagnostic)
    }

    pub fn append(&mut self, more: Diagnostics) {
        self.0.extend(more.0);
    }

    pub(crate) fn after(&mut self, count: usize) -> std::slice::IterMut<'_, Diagnostic> {
        self.0[count..].iter_mut()
    }

    pub(crate) fn error_count(&self) -> usize {
        self.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
    }

    /// Fails with the errors in the order of the source, or gives the warnings if there are none.
    pub(crate) fn into_warnings(mut self) -> Result<Diagnostics, Diagnostics> {
        self.0.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        if self.error_count() == 0 {
            return Ok(self);
        }
        self.0.retain(|diagnostic| diagnostic.severity == Severity::Error);
        Err(self)
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}

/// Asks after the known name that `written` is most likely a misspelling of.
pub(crate) fn did_you_mean<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    // Comparing two names takes the product of their lengths.
    const LONGEST: usize = 100;
    let lowercase = (written.len() <= LONGEST).then(|| written.to_lowercase())?;
    let (distance, nearest) =
        known.into_iter().map(|name| (strsim::osa_distance(&lowercase, &name.to_lowercase()), name)).min()?;
    (distance <= (written.len() + 1) / 3 && nearest != written).then(|| format!("did you mean `{nearest}`?"))
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
