//! The riser segments of stacks. They have no row on a `Segments` sheet, so the workbook lists them on a sheet of their own.

use super::findings::FindingsByRow;
use super::report_section::{Part, ReportSection};
use super::segment_schedule::{self, Scheduled};
use crate::design::Design;
use crate::export::table::Titled;
use crate::model::Order;

pub const SECTION: ReportSection =
    ReportSection { default_layout_title: None, parts: &[Part::tables(risers).sheet("Stacks")], json: None };

/// The keys of the segment schedule's columns that are listed.
const COLUMNS: [&str; 19] = [
    "id",
    "from",
    "size",
    "was",
    "governed_by",
    "system",
    "material",
    "load",
    "flow",
    "velocity",
    "length",
    "equivalent",
    "rate",
    "friction",
    "devices",
    "static",
    "end",
    "copy",
    "findings",
];

/// One table for each stack.
fn risers(design: &Design) -> Vec<Titled> {
    let stack_cells = design.project.rows.stack_cells();
    let cell = |pipe| &design.project.segment(pipe).name.place;
    let mut pipes: Vec<_> =
        design.worst_case.pipes.iter().copied().filter(|&pipe| stack_cells.contains(cell(pipe))).collect();
    pipes.order_by_key(|&pipe| cell(pipe));
    let by_row = FindingsByRow::new(design);
    let mut tables = Vec::new();
    for stack in pipes.chunk_by(|&a, &b| cell(a) == cell(b)) {
        let lines = stack.iter().map(|&pipe| Scheduled::supply(design, pipe));
        let table = segment_schedule::segments(design, &by_row, lines).only(&COLUMNS);
        tables.push(table.titled(format!("Risers of the stack at {}", cell(stack[0]))));
    }
    tables
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::table::Tone;
    use crate::model::{Finding, FindingCode};
    use crate::test_support::design;
    use crate::test_support::samples::OUTLINES;

    #[test]
    fn every_riser_segment_is_listed_and_a_finding_marks_only_its_own() {
        let mut tower = design(OUTLINES[4].1);
        let riser = tower.project.rows.segments.iter().find(|row| row.name.value == "Low cold 2").unwrap();
        let message = "Low cold 2 runs faster than Low cold 10.";
        tower.findings = vec![Finding::error(FindingCode::HighVelocity, Some(&riser.name.place), message)];
        let tones: Vec<Tone> = risers(&tower).into_iter().flat_map(|table| table.rows.tones).collect();
        assert_eq!((tones.len(), tones.iter().filter(|&&tone| tone == Tone::Fail).count()), (40, 1));
    }
}
