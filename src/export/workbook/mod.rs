//! Workbooks: the annotated one, a new project, and the summaries of a batch or a sweep.

mod beside;
mod checksum;
mod copy;
mod critical_path;
mod graft;
mod help;
mod overview;
mod own_columns;
mod pen;
mod results;
mod starter;

pub use overview::{summary, sweep};
#[cfg(test)]
pub use pen::new_workbook;
pub use starter::{STARTER, starter};

use std::path::Path;

use self::graft::Graft;
use self::results::{Names, Results};
use crate::design::Design;
use crate::input::{Files, Source};

pub const COPY_NOTE: &str =
    "The input is not an xlsx or xlsm, so the annotated workbook has its values, without formats or formulas.";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Package(#[from] crate::ooxml::Error),
    #[error(transparent)]
    Writer(#[from] rust_xlsxwriter::XlsxError),
    #[error("sheet {0} has no room for the result columns")]
    NoRoom(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// The engineer's own file with the results grafted on. A file that cannot take a graft is first copied, as values.
///
/// It is for the folder `out`, and comes with any warnings about the grafting.
pub fn annotate(source: &Source, files: &Files, design: &Design, out: &Path) -> Result<(Vec<u8>, Vec<String>)> {
    let copied = source.package.is_none().then(|| copy::values(&source.book)).transpose()?;
    let (bytes, names) = match &copied {
        Some((bytes, names)) => (bytes.as_slice(), names.clone()),
        None => (
            source.package.as_deref().unwrap_or_default(),
            source.book.sheets.iter().map(|sheet| sheet.name.to_string()).collect(),
        ),
    };
    let sheets = || source.book.sheets.iter().zip(&names);
    let mut graft = Graft::onto(bytes)?;
    let headed: Vec<(&str, &str)> =
        sheets().filter_map(|(sheet, name)| Some((&**name, sheet.result_title()?))).collect();
    let own = graft.own_sheets(&headed)?;
    let referred_to = graft.referred_to(&own)?;
    let tabs = Names { taken: &graft.sheet_names()?, earlier: &own, referred_to: &referred_to };
    let results = Results::write(design, files, source, &tabs, out)?;
    let mut scion = graft.take_styles(&results.bytes)?;
    graft.follow_references(&own, &referred_to, &mut scion)?;
    graft.retire_sheets(&own)?;
    for (index, beside) in results.beside.iter().enumerate() {
        if let Some((_, name)) = sheets().find(|(sheet, _)| sheet.name == beside.spot.sheet) {
            graft.add_columns(name, &mut scion, index, beside)?;
        }
    }
    graft.add_sheets(&mut scion, results.beside.len(), &results.titles)?;
    graft.finish()
}

/// `xlsm` for a workbook with macros, else `xlsx`. Excel refuses a file whose extension and contents disagree.
pub fn extension(source: &Source) -> &'static str {
    let types = source
        .package
        .as_deref()
        .and_then(|bytes| crate::ooxml::Package::open(bytes).ok()?.read("[Content_Types].xml").ok());
    if types.is_some_and(|types| {
        ["sheet", "template"].iter().any(|kind| types.contains(&format!("{kind}.macroEnabled.main")))
    }) {
        "xlsm"
    } else {
        "xlsx"
    }
}
