//! The branches that need water hammer arresters: the working for their lines of the schedule.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde_json::json;

use crate::design::Design;
use crate::design::advice::equipment::{Arrester, MAX_HEIGHT_DIFFERENCE, MAX_SPACING};
use crate::export::json_object::{JsonObject, array, pipe_system_name};
use crate::export::table::Table;
use crate::model::text::list;
use crate::project::Project;
use crate::tables::ARRESTER_SIZES;

/// A branch, and how many like it the copies of its typical have.
struct LikeBranches<'a> {
    arrester: &'a Arrester,
    count: u32,
}

fn like_branches<'a>(project: &Project, arresters: &'a [Arrester]) -> Vec<LikeBranches<'a>> {
    let mut rows: Vec<LikeBranches> = Vec::new();
    let mut positions = FxHashMap::default();
    for arrester in arresters {
        let key = (project.network.pipes[arrester.pipe].row, &arrester.fixtures);
        let position = *positions.entry(key).or_insert(rows.len());
        if position == rows.len() {
            rows.push(LikeBranches { arrester, count: 0 });
        }
        rows[position].count += 1;
    }
    rows
}

pub fn branches(design: &Design, arresters: &[Arrester]) -> Table {
    let project = &design.project;
    Table::of(project.settings.units, like_branches(project, arresters))
        .text("segment", "Branch", |row| project.segment(row.arrester.pipe).title())
        .text("system", "System", |row| project.network.pipes[row.arrester.pipe].system_label())
        .text("fixtures", "Fixtures", |row| describe_fixtures(project, row.arrester))
        .quantity("load", "Load", |row| row.arrester.load)
        .text("size", "Size", |row| describe_size(project, row.arrester))
        .number("count", "Branches", 0, |row| Some(f64::from(row.count)))
        .done()
}

/// How many fixtures have each tag.
fn counts_by_tag<'a>(project: &'a Project, arrester: &Arrester) -> BTreeMap<&'a str, u64> {
    let mut counts = BTreeMap::new();
    for (&row, &count) in &arrester.fixtures {
        *counts.entry(project.rows.fixtures[row].tag.as_str()).or_default() += u64::from(count);
    }
    counts
}

fn tags_without_units<'a>(project: &'a Project, arrester: &Arrester) -> BTreeSet<&'a str> {
    arrester.without_units.iter().map(|&row| project.rows.fixtures[row].tag.as_str()).collect()
}

/// Such as `2 × UR-1; 5 × WC-1`.
fn describe_fixtures(project: &Project, arrester: &Arrester) -> String {
    /// Keeps a row within a page.
    const MAX_TAGS: usize = 40;
    let counts = counts_by_tag(project, arrester);
    let mut terms: Vec<String> = counts.iter().take(MAX_TAGS).map(|(tag, count)| format!("{count} × {tag}")).collect();
    if counts.len() > MAX_TAGS {
        terms.push(format!("{} more tags", counts.len() - MAX_TAGS));
    }
    terms.join("; ")
}

fn describe_size(project: &Project, arrester: &Arrester) -> String {
    let Some(letter) = arrester.size else { return "by flow".into() };
    let size = if arrester.quantity > 1 { format!("{} × {letter}", arrester.quantity) } else { letter.into() };
    if arrester.without_units.is_empty() {
        return size;
    }
    format!("{size}; check {} by flow", list(tags_without_units(project, arrester)))
}

pub fn remark(design: &Design, arresters: &[Arrester]) -> Option<String> {
    if arresters.is_empty() {
        return None;
    }
    let settings = &design.project.settings;
    let sizes = list(ARRESTER_SIZES.rows().map(|row| format!("{} {}", row.text("size"), row.text("wsfu_to"))));
    Some(format!(
        "A branch is a run of cold or of hot fixtures within {} in height, each within {} of pipe of the next, not \
         counting a drop of up to that length to one fixture. A new one starts at a device, at a typical of several \
         fixtures, and where the pipe divides toward two groups that need arresters. Its load is that of its own \
         fixtures in the plumbing code's units, not PDI's own weights. {} sizes, by the most that each takes: {sizes} \
         WSFU; past that, several of the largest. {} Branch length and pressure are not allowed for: follow the \
         manufacturer on those and on placement.",
        settings.units.show(MAX_HEIGHT_DIFFERENCE),
        settings.units.show(MAX_SPACING),
        ARRESTER_SIZES.source,
        settings.code.wording.arresters,
    ))
}

pub fn add_json(design: &Design, arresters: &[Arrester], object: &mut JsonObject) {
    let project = &design.project;
    let pipes = &project.network.pipes;
    let items = array(arresters, |arrester| {
        json!({
            "segment": pipes[arrester.pipe].id,
            "system": pipe_system_name(&pipes[arrester.pipe]),
            "wsfu": arrester.load,
            "size": arrester.size,
            "quantity": arrester.quantity,
            "fixtures": array(counts_by_tag(project, arrester), |(tag, count)| json!({ "tag": tag, "count": count })),
            "fixture_segments": array(&arrester.fixture_pipes, |&pipe| json!(pipes[pipe].id)),
            "without_units": tags_without_units(project, arrester),
        })
    });
    object.add_unless_empty("arresters", items);
}
