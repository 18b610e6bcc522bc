//! Lays out a `<table>`. Columns fit their contents, numbers align right, and a column with nothing in it is left out.

use std::rc::Rc;

use super::attributes::{ALIGNS, tone};
use super::error::Result;
use super::frame::Frame;
use super::markup::{Node, RowCell};
use super::strip::{Strip, TablePart};
use super::table_breaks::keep_rows_together;
use super::text::{Line, Text};
use crate::export::graphics::marks::{Align, Color, Mark, Stroke, Style};
use crate::model::bisect;

/// On each side of a cell's text.
const PADDING: f32 = 2.6;
/// A word wider than this is broken rather than left to squeeze the other columns.
const MAX_WORD_WIDTH: f32 = 96.0;
/// A row taller than this many lines may be split between pages.
const MAX_LINES_PER_STRIP: usize = 24;

struct TableRow {
    cells: Vec<Text>,
    is_heading: bool,
    fill: Option<Color>,
}

/// What the cells of a column need, gathered while the rows are read.
#[derive(Clone)]
struct ColumnContent {
    /// The width of its widest word.
    min_width: f32,
    /// The width at which no body cell wraps.
    max_width: f32,
    /// Whether any body cell has text.
    has_content: bool,
    is_numeric: bool,
    /// As given in the markup.
    align: Option<Align>,
}

impl ColumnContent {
    fn align(&self) -> Align {
        self.align.unwrap_or(if self.is_numeric { Align::Right } else { Align::Left })
    }
}

/// Where a column's text goes.
struct ColumnLayout {
    width: f32,
    align: Align,
    right_indent: f32,
}

impl ColumnLayout {
    fn room(&self) -> f32 {
        self.width - 2.0 * PADDING - self.right_indent
    }
}

pub fn lay_out(node: &Node, frame: &Frame) -> Result<Vec<Strip>> {
    node.check_attributes(&["size", "lines", "whole"])?;
    node.check_no_loose_text()?;
    let style = Style::sized(node.number("size", 7.5)?);
    let ruled = node.flag("lines", true)?;
    let whole = node.flag("whole", false)?;
    let mut columns: Vec<ColumnContent> = Vec::new();
    let mut rows: Vec<TableRow> =
        node.children().map(|row| read_row(row, style, frame, &mut columns)).collect::<Result<_>>()?;
    if rows.iter().all(|row| row.is_heading) {
        return Ok(Vec::new());
    }
    for row in &mut rows {
        let mut has_content = columns.iter().map(|column| column.has_content);
        row.cells.retain(|_| has_content.next().unwrap_or(false));
    }
    columns.retain(|column| column.has_content);
    let layouts = lay_out_columns(&columns, frame.width);
    let mut strips = Vec::<Strip>::new();
    let mut heading = None;
    for row in rows {
        let is_heading = row.is_heading;
        for strip in row_strips(row, &layouts, style, ruled) {
            if is_heading {
                heading = Some(Rc::new(strip.clone()));
                strips.push(strip);
            } else {
                strips.push(Strip { heading: heading.clone(), table_part: Some(TablePart::Row), ..strip });
            }
        }
    }
    let is_whole = whole && strips.iter().map(|strip| strip.height).sum::<f32>() <= frame.height;
    keep_rows_together(&mut strips, is_whole);
    strips.push(Strip::gap(6.0));
    Ok(strips)
}

/// Reads a `<tr>`, and updates `columns` with what its cells need.
fn read_row(node: &Node, style: Style, frame: &Frame, columns: &mut Vec<ColumnContent>) -> Result<TableRow> {
    if node.name != "tr" {
        return Err(node.unexpected(&["tr"]));
    }
    node.check_attributes(&["tone"])?;
    node.check_no_loose_text()?;
    let is_heading = node.cells().next().is_some_and(|cell| matches!(cell, RowCell::Element(Node { name: "th", .. })));
    let (fill, style) = if is_heading {
        (Some(frame.accent), Style { bold: true, color: Color::WHITE, ..style })
    } else {
        tone(node, style)?
    };
    let mut cells = Vec::with_capacity(columns.len());
    for (index, cell) in node.cells().enumerate() {
        let (text, align) = match cell {
            RowCell::Plain(text) => (Text::plain(text, style), None),
            RowCell::Element(cell) => read_cell(cell, style, frame)?,
        };
        if index == columns.len() {
            columns.push(ColumnContent {
                min_width: 0.0,
                max_width: 0.0,
                has_content: false,
                is_numeric: true,
                align: None,
            });
        }
        let column = &mut columns[index];
        column.min_width = column.min_width.max(text.widest_word().min(MAX_WORD_WIDTH));
        column.max_width = column.max_width.max(column.min_width);
        column.align = align.or(column.align);
        if !is_heading && !text.is_empty() {
            column.max_width = column.max_width.max(text.width());
            column.has_content = true;
            column.is_numeric = column.is_numeric && text.is_numeric();
        }
        cells.push(text);
    }
    Ok(TableRow { cells, is_heading, fill })
}

/// The text of a `<td>` or `<th>`, and the alignment that it gives its column.
fn read_cell(cell: &Node, style: Style, frame: &Frame) -> Result<(Text, Option<Align>)> {
    if cell.name != "td" && cell.name != "th" {
        return Err(cell.unexpected(&["td", "th"]));
    }
    cell.check_attributes(&["align"])?;
    let text = Text::of(cell, style, frame.page)?;
    Ok((text, cell.get("align").map(|_| cell.choice("align", &ALIGNS)).transpose()?))
}

fn lay_out_columns(columns: &[ColumnContent], total_width: f32) -> Vec<ColumnLayout> {
    let mut layouts = Vec::with_capacity(columns.len());
    for (index, (column, width)) in columns.iter().zip(widths(columns, total_width)).enumerate() {
        let align = column.align();
        // Numbers are moved away from text in the next column, as far as their own column has room.
        let right_indent = match (align, columns.get(index + 1).map(ColumnContent::align)) {
            (Align::Right, Some(Align::Left)) => ((width - 2.0 * PADDING - column.max_width) * 0.7).clamp(0.0, 14.0),
            _ => 0.0,
        };
        layouts.push(ColumnLayout { width, align, right_indent });
    }
    layouts
}

/// The width of each column. Narrow columns get their full width; the wide ones share what is left, and wrap.
fn widths(columns: &[ColumnContent], total: f32) -> Vec<f32> {
    let room = total - 2.0 * PADDING * columns.len() as f32;
    let capped = |cap: f32| columns.iter().map(move |column| column.max_width.min(cap).max(column.min_width));
    let largest = |min_width: f32, max_width: f32, fits: &dyn Fn(f32) -> bool| {
        bisect(min_width.into(), max_width.into(), 24, |cap| fits(cap as f32)) as f32
    };
    let cap = largest(0.0, total.max(1.0), &|cap| capped(cap).sum::<f32>() <= room);
    let used: f32 = capped(cap).sum();
    let spare = (room - used) / columns.len() as f32;
    if spare >= 0.0 {
        // Half of the spare room is shared equally, and half by width.
        let grown = |width: f32| width + spare / 2.0 + (room - used) / 2.0 * width / used.max(1.0);
        return capped(cap).map(|width| grown(width) + 2.0 * PADDING).collect();
    }
    // Too tight even so: the widest words break, and numbers are left whole if they can be.
    let cap = largest(1.0, MAX_WORD_WIDTH, &|cap| {
        columns.iter().map(|column| column.min_width.min(cap)).sum::<f32>() <= room
    });
    columns.iter().map(|column| column.min_width.min(cap) + 2.0 * PADDING).collect()
}

fn row_strips(row: TableRow, layouts: &[ColumnLayout], style: Style, ruled: bool) -> Vec<Strip> {
    let mut cells: Vec<smallvec::IntoIter<[Line; 1]>> =
        row.cells.into_iter().zip(layouts).map(|(text, layout)| text.wrap(layout.room()).into_iter()).collect();
    let total = layouts.iter().map(|layout| layout.width).sum();
    let mut strips = Vec::new();
    while let Some(lines) =
        cells.iter().map(|lines| lines.len().min(MAX_LINES_PER_STRIP)).max().filter(|&lines| lines > 0)
    {
        let height = lines as f32 * style.leading() + 2.6;
        let mut marks = Vec::with_capacity(layouts.len() + 2);
        marks.extend(row.fill.map(|fill| Mark::block((0.0, 0.0), (total, height), fill)));
        let mut left = 0.0;
        for (cell, layout) in cells.iter_mut().zip(layouts) {
            // Headings are aligned to the bottom of the row.
            let first = if row.is_heading { lines - cell.len().min(lines) } else { 0 };
            for (number, line) in (first..lines).zip(cell) {
                let baseline = 1.3 + number as f32 * style.leading() + style.size * 0.95;
                marks.extend(line.marks((left + PADDING, baseline), layout.room(), layout.align));
            }
            left += layout.width;
        }
        if ruled && !row.is_heading {
            marks.push(Mark::line((0.0, height), (total, height), Stroke::solid(0.3, Color::RULE)));
        }
        strips.push(Strip::new(height, marks));
    }
    strips
}
