//! Reads the name of a plumbing code.

use std::sync::Arc;

use crate::codes::{self, CodeProfile};
use crate::input::book::CellValue;
use crate::input::values::{ParseContext, Parsed, suggest_names};

/// A year in the name is the edition, and does not count.
pub fn code_named(value: &CellValue, _: ParseContext) -> Parsed<Arc<CodeProfile>> {
    let name = value.to_string().replace(|c: char| c.is_ascii_digit(), "");
    codes::named(&name).ok_or_else(|| suggest_names(&name, &codes::names()))
}
