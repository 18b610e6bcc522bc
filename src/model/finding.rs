//! What the engineer is told: problems in the input, and results of the checks.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::Order;
use super::cell_ref::CellRef;
use super::finding_code::FindingCode;
use super::message::Message;
use super::text::count;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used, or the design fails.
    Error,
    /// The design stands, but the engineer should look.
    Warning,
    /// For information.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// One thing that the engineer should know about an input or a design.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// A short name for its kind that stays the same between releases, such as `low-pressure`.
    pub code: &'static str,
    /// What was found and what would fix it.
    pub message: String,
    /// What was found, with no advice, flag or cell address.
    pub(crate) statement: String,
    /// `message` as the page shows it.
    pub(crate) page_text: Box<str>,
    /// `code` as an enum, for the program to match on.
    pub(crate) kind: FindingCode,
    /// The cell that it concerns, if any.
    pub(crate) place: Option<CellRef>,
    /// Whether it is a warning that some input may not have been read as it was meant.
    pub(crate) is_about_reading: bool,
}

impl Finding {
    pub(crate) fn error(code: FindingCode, place: Option<&CellRef>, message: impl Into<Message>) -> Self {
        let Message { text, statement, page_text } = message.into();
        Self {
            severity: Severity::Error,
            code: code.name(),
            kind: code,
            message: text,
            statement,
            page_text: page_text.into(),
            place: place.cloned(),
            is_about_reading: false,
        }
    }

    /// Every form of its words.
    pub(crate) fn wording(&self) -> Message {
        Message { text: self.message.clone(), statement: self.statement.clone(), page_text: self.page_text.to_string() }
    }

    /// The same finding, with every form of its words changed alike.
    pub(crate) fn reworded(&self, change: impl Fn(&str) -> String) -> Self {
        Self {
            message: change(&self.message),
            statement: change(&self.statement),
            page_text: change(&self.page_text).into(),
            ..self.clone()
        }
    }

    /// What the submittal says of it. It has every error and warning, but no note that only concerns the workbook.
    pub(crate) fn for_submittal(&self) -> Option<&str> {
        (self.severity != Severity::Note || !self.kind.concerns_typing()).then_some(&self.statement)
    }

    /// The cell it concerns, as `Segments!C5`.
    pub fn cell(&self) -> Option<String> {
        self.place.as_ref().map(CellRef::to_string)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            Some(place) => write!(out, "{}: {place}: {}", self.severity, self.message),
            None => write!(out, "{}: {}", self.severity, self.message),
        }
    }
}

/// Collects findings, each only once: copies of a typical raise the same ones again.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    all: FxHashSet<Finding>,
    /// Counts repeats too, so that a caller can tell whether a step raised an error.
    errors_raised: usize,
    refused_cells: FxHashSet<CellRef>,
}

impl Findings {
    pub fn add<'a>(
        &mut self,
        severity: Severity,
        code: FindingCode,
        place: impl Into<Option<&'a CellRef>>,
        message: impl Into<Message>,
    ) {
        self.extend([Finding { severity, ..Finding::error(code, place.into(), message) }]);
    }

    pub fn error<'a>(&mut self, code: FindingCode, place: impl Into<Option<&'a CellRef>>, message: impl Into<Message>) {
        self.add(Severity::Error, code, place, message);
    }

    pub fn warn<'a>(&mut self, code: FindingCode, place: impl Into<Option<&'a CellRef>>, message: impl Into<Message>) {
        self.add(Severity::Warning, code, place, message);
    }

    pub fn note<'a>(&mut self, code: FindingCode, place: impl Into<Option<&'a CellRef>>, message: impl Into<Message>) {
        self.add(Severity::Note, code, place, message);
    }

    /// In no particular order. See [`Self::into_sorted`].
    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        self.all.iter()
    }

    /// Whether a cell has been refused, so that what follows from its being unread need not be said.
    pub fn has_error_at(&self, place: &CellRef) -> bool {
        self.refused_cells.contains(place)
    }

    pub fn has_errors(&self) -> bool {
        self.errors_raised > 0
    }

    /// How many errors have been raised, counting those that repeat.
    pub fn error_count(&self) -> usize {
        self.errors_raised
    }

    /// Sets [`Finding::is_about_reading`] on every warning so far, except those with these codes.
    pub fn mark_as_reading(&mut self, except: &[FindingCode]) {
        let mark = |finding: Finding| Finding {
            is_about_reading: finding.severity == Severity::Warning && !except.contains(&finding.kind),
            ..finding
        };
        self.all = self.all.drain().map(mark).collect();
    }

    /// Adds an error if there is any warning about reading, as `--strict` asks.
    pub fn refuse_reading_warnings(&mut self) {
        let warnings = self.all.iter().filter(|finding| finding.is_about_reading).count();
        if warnings > 0 && !self.has_errors() {
            let message =
                format!("Stopped by --strict, for {} about how the input was read.", count(warnings, "warning"));
            self.error(FindingCode::Strict, None, message);
        }
    }

    /// Worst first; then those about the whole project; then in the order of the cells.
    pub fn into_sorted(self) -> Vec<Finding> {
        let mut sorted: Vec<Finding> = self.all.into_iter().collect();
        sorted.order_by(|a, b| {
            (a.severity, &a.place, a.code, &a.message).cmp(&(b.severity, &b.place, b.code, &b.message))
        });
        sorted
    }
}

impl Extend<Finding> for Findings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        for finding in findings {
            if finding.severity == Severity::Error {
                self.errors_raised += 1;
                self.refused_cells.extend(finding.place.clone());
            }
            self.all.insert(finding);
        }
    }
}
