//! Lays out a `<table>`. Columns fit their contents, figures align right, and a column with nothing in it is left out.

use std::rc::Rc;

use super::Result;
use super::blocks::{ALIGNS, Frame, tone};
use super::marks::{Align, Colour, Mark, Strip, Stroke, Style};
use super::markup::Node;
use super::text::{Line, Text};
use crate::model::bisect;

/// On each side of a cell's text.
const PADDING: f32 = 2.6;
/// A word wider than this is broken rather than left to squeeze the other columns.
const WIDEST_WORD: f32 = 96.0;
/// A row taller than this many lines may be split between pages.
const LINES_IN_A_STRIP: usize = 24;

struct Row {
    cells: Vec<Text>,
    is_heading: bool,
    fill: Option<Colour>,
}

#[derive(Clone)]
struct Column {
    least: f32,
    most: f32,
    filled: bool,
    figures: bool,
    align: Option<Align>,
}

impl Column {
    fn align(&self) -> Align {
        self.align.unwrap_or(if self.figures { Align::Right } else { Align::Left })
    }
}

/// Where a column's text goes.
struct Slot {
    width: f32,
    align: Align,
    setback: f32,
}

impl Slot {
    fn room(&self) -> f32 {
        self.width - 2.0 * PADDING - self.setback
    }
}

pub fn lay_out(node: &Node, frame: &Frame) -> Result<Vec<Strip>> {
    node.allow(&["size", "lines", "whole"])?;
    node.no_loose_text()?;
    let style = Style::sized(node.number("size", 7.5)?);
    let ruled = node.flag("lines", true)?;
    let whole = node.flag("whole", false)?;
    let mut columns: Vec<Column> = Vec::new();
    let mut rows: Vec<Row> =
        node.children().map(|row| read_row(row, style, frame, &mut columns)).collect::<Result<_>>()?;
    if rows.iter().all(|row| row.is_heading) {
        return Ok(Vec::new());
    }
    for row in &mut rows {
        let mut filled = columns.iter().map(|column| column.filled);
        row.cells.retain(|_| filled.next().unwrap_or(false));
    }
    columns.retain(|column| column.filled);
    let widths = widths(&columns, frame.width);
    let aligns: Vec<Align> = columns.iter().map(Column::align).collect();
    // Figures that text follows stand back from it, as far as their column has room.
    let setback = |(index, column): (usize, &Column)| match (aligns[index], aligns.get(index + 1)) {
        (Align::Right, Some(Align::Left)) => ((widths[index] - 2.0 * PADDING - column.most) * 0.7).clamp(0.0, 14.0),
        _ => 0.0,
    };
    let slots: Vec<Slot> = columns
        .iter()
        .enumerate()
        .map(|column| Slot { width: widths[column.0], align: aligns[column.0], setback: setback(column) })
        .collect();
    let mut strips = Vec::<Strip>::new();
    let mut heading = None;
    let count = rows.len();
    for (index, row) in rows.into_iter().enumerate() {
        let is_heading = row.is_heading;
        for mut strip in row_strips(row, &slots, style, ruled) {
            // Neither the first row nor the last is left alone on a page.
            strip.keep = is_heading || (index + 1 < count && (whole || index <= 1 || index + 2 == count));
            if is_heading {
                heading = Some(Rc::new(strip.clone()))
            } else {
                strip.heading = heading.clone()
            }
            strips.push(strip);
        }
    }
    strips.push(Strip::gap(6.0));
    Ok(strips)
}

fn read_row(node: &Node, style: Style, frame: &Frame, columns: &mut Vec<Column>) -> Result<Row> {
    if node.name != "tr" {
        return Err(node.unknown(&["tr"]));
    }
    node.allow(&["tone"])?;
    node.no_loose_text()?;
    let is_heading = node.children().next().is_some_and(|cell| cell.name == "th");
    let (fill, style) = if is_heading {
        (Some(frame.accent), Style { bold: true, colour: Colour::WHITE, ..style })
    } else {
        tone(node, style)?
    };
    let mut cells = Vec::with_capacity(columns.len());
    for (index, cell) in node.children().enumerate() {
        if cell.name != "td" && cell.name != "th" {
            return Err(cell.unknown(&["td", "th"]));
        }
        cell.allow(&["align"])?;
        let text = Text::of(cell, style, frame.page)?;
        if index == columns.len() {
            columns.push(Column { least: 0.0, most: 0.0, filled: false, figures: true, align: None });
        }
        let column = &mut columns[index];
        column.least = column.least.max(text.widest_word().min(WIDEST_WORD));
        column.most = column.most.max(column.least);
        column.align = cell.get("align").map(|_| cell.choice("align", &ALIGNS)).transpose()?.or(column.align);
        if !is_heading && !text.is_empty() {
            (column.most, column.filled, column.figures) =
                (column.most.max(text.width()), true, column.figures && text.is_figure());
        }
        cells.push(text);
    }
    Ok(Row { cells, is_heading, fill })
}

/// Narrow columns get all that they want; the wide ones share what is left, and wrap.
fn widths(columns: &[Column], total: f32) -> Vec<f32> {
    let room = total - 2.0 * PADDING * columns.len() as f32;
    let capped = |cap: f32| columns.iter().map(move |column| column.most.min(cap).max(column.least));
    let largest = |least: f32, most: f32, fits: &dyn Fn(f32) -> bool| {
        bisect(least.into(), most.into(), 24, |cap| fits(cap as f32)) as f32
    };
    let fits = largest(0.0, total.max(1.0), &|cap| capped(cap).sum::<f32>() <= room);
    let used: f32 = capped(fits).sum();
    let spare = (room - used) / columns.len() as f32;
    if spare >= 0.0 {
        // Half of the spare room is shared equally, and half by width.
        let grown = |width: f32| width + spare / 2.0 + (room - used) / 2.0 * width / used.max(1.0);
        return capped(fits).map(|width| grown(width) + 2.0 * PADDING).collect();
    }
    // Too tight even so: the widest words break, and the figures are left whole if they can be.
    let fits =
        largest(1.0, WIDEST_WORD, &|cap| columns.iter().map(|column| column.least.min(cap)).sum::<f32>() <= room);
    columns.iter().map(|column| column.least.min(fits) + 2.0 * PADDING).collect()
}

fn row_strips(row: Row, slots: &[Slot], style: Style, ruled: bool) -> Vec<Strip> {
    let mut cells: Vec<std::vec::IntoIter<Line>> =
        row.cells.into_iter().zip(slots).map(|(text, slot)| text.wrap(slot.room()).into_iter()).collect();
    let total = slots.iter().map(|slot| slot.width).sum();
    let mut strips = Vec::new();
    while let Some(lines) = cells.iter().map(|lines| lines.len().min(LINES_IN_A_STRIP)).max().filter(|&lines| lines > 0)
    {
        let height = lines as f32 * style.leading() + 2.6;
        let mut marks = Vec::with_capacity(slots.len() + 2);
        marks.extend(row.fill.map(|fill| Mark::block((0.0, 0.0), (total, height), fill)));
        let mut left = 0.0;
        for (cell, slot) in cells.iter_mut().zip(slots) {
            // Headings stand on their bottom line.
            let first = if row.is_heading { lines - cell.len().min(lines) } else { 0 };
            for (number, line) in (first..lines).zip(cell) {
                let baseline = 1.3 + number as f32 * style.leading() + style.size * 0.95;
                marks.extend(line.marks((left + PADDING, baseline), slot.room(), slot.align));
            }
            left += slot.width;
        }
        marks.extend(
            (ruled && !row.is_heading)
                .then(|| Mark::line((0.0, height), (total, height), Stroke::solid(0.3, Colour::RULE))),
        );
        strips.push(Strip::new(height, marks));
    }
    strips
}
