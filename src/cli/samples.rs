//! The sample workbooks that `new --like` starts from.

use include_dir::{Dir, include_dir};

use crate::model::Order;
use crate::model::text::{did_you_mean, either, key, nearest};

/// Every workbook in this folder is a sample.
static FOLDER: Dir = include_dir!("$CARGO_MANIFEST_DIR/samples");

struct Sample {
    name: &'static str,
    workbook: &'static [u8],
}

/// The samples, in the order of their names.
fn all() -> Vec<Sample> {
    let mut samples = Vec::new();
    for file in FOLDER.files() {
        let name = file.path().to_str().and_then(|path| path.strip_suffix(".xlsx"));
        // Excel keeps a lock file, `~$NAME.xlsx`, beside an open workbook.
        if let Some(name) = name.filter(|name| !name.starts_with('~')) {
            samples.push(Sample { name, workbook: file.contents() });
        }
    }
    samples.order_by_key(|sample| sample.name);
    samples
}

pub fn names() -> Vec<&'static str> {
    all().iter().map(|sample| sample.name).collect()
}

/// The workbook of the sample that `typed` names, or of the only one whose name it begins. Case, spaces, punctuation
/// and a plural are ignored.
pub fn named(typed: &str) -> Result<&'static [u8], String> {
    let samples = all();
    let wanted = key(typed.to_lowercase().trim_end_matches(".xlsx"));
    let is_same = |sample: &&Sample| key(sample.name).trim_end_matches('s') == wanted.trim_end_matches('s');
    if let Some(sample) = samples.iter().find(is_same) {
        return Ok(sample.workbook);
    }
    if let [only] = samples.iter().filter(|sample| key(sample.name).starts_with(&wanted)).collect::<Vec<_>>()[..] {
        return Ok(only.workbook);
    }
    let names: Vec<&str> = names();
    let suggestion = did_you_mean(&nearest(typed, names.iter().copied()));
    Err(format!("There is no sample \"{typed}\".{suggestion} Give {}.", either(&names)))
}
