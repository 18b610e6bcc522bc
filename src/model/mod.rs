//! The vocabulary that every stage shares: quantities, sizes, named choices, cell addresses and findings.

mod bisect;
mod cell_ref;
mod choice;
mod finding;
mod finding_code;
mod id;
mod message;
mod order;
mod size;
pub mod text;
mod units;

pub use bisect::bisect;
pub use cell_ref::{CellRange, CellRef, column_letters};
pub use choice::*;
pub use finding::{Finding, Findings, Severity};
pub use finding_code::FindingCode;
pub(crate) use id::id;
pub use message::{Message, Wording};
pub use order::Order;
pub use size::Size;
pub use units::*;
