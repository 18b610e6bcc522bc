//! Reads an ods (OpenDocument 1.3, Part 3, chapter 9).
//!
//! calamine is not used for it, because it gives no formats or merged cells, and it fills in every empty cell up to the
//! farthest one.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::appearance::{CellStyle, TextRun, apply};
use super::common::{MAX_CELLS, PASSWORD_PROTECTED, iso_date};
use crate::input::book::{Book, CellValue, MAX_COLUMNS, MAX_ROWS, Sheet};
use crate::model::CellRange;
use crate::ooxml::{Element, Package};

/// How deep groups of rows, spans of text and styles that extend one another are followed.
const MAX_DEPTH: usize = 16;
/// The most text allowed once repeated cells are expanded.
const MAX_TEXT_BYTES: usize = 256 << 20;

pub fn read(package: &mut Package) -> Result<Book, String> {
    if package.read("META-INF/manifest.xml").is_ok_and(|manifest| manifest.contains("encryption-data")) {
        return Err(PASSWORD_PROTECTED.into());
    }
    let content = package.read("content.xml").map_err(|error| error.to_string())?;
    let mut book = parse(&content, &package.read("styles.xml").unwrap_or_default())?;
    let settings = package.read("settings.xml").unwrap_or_default();
    if !settings.contains("\"AutoCalculate\" config:type=\"boolean\">false") {
        book.sheets.iter_mut().for_each(|sheet| sheet.stale.clear());
    }
    Ok(book)
}

/// Parses `content.xml`, with the styles of `styles.xml`. Every formula is marked as stale, and [`read`] clears the
/// marks unless the workbook is set to manual calculation.
pub fn parse(content: &str, common_styles: &str) -> Result<Book, String> {
    let root = Element::root(content).map_err(|error| error.to_string())?;
    let mut styles = OdsStyles::default();
    for document in Element::root(common_styles).iter().chain([&root]) {
        styles.read(document);
    }
    let tables = root.child("body").and_then(|body| body.child("spreadsheet")).ok_or("it is not a spreadsheet")?;
    let mut book = Book::default();
    let mut size_so_far = ContentSize::default();
    for table in tables.children().iter().filter(|child| child.is("table")) {
        let mut sheet = Sheet::new(&table.get("name").unwrap_or_default());
        sheet.is_hidden = table.get("style-name").is_some_and(|name| styles.hidden_tables.contains(&name.into()));
        let mut reader =
            OdsSheetReader { styles: &styles, sheet, columns: Vec::new(), row: 0, merges: Vec::new(), size_so_far };
        reader.read_group(table, 0)?;
        reader.sheet.merge_all(reader.merges);
        size_so_far = reader.size_so_far;
        book.sheets.push(reader.sheet);
    }
    Ok(book)
}

#[derive(Default)]
struct OdsStyle {
    parent: Option<String>,
    /// The name of its number format.
    data_style: Option<String>,
    is_struck: Option<bool>,
}

#[derive(Default)]
struct OdsStyles {
    by_name: FxHashMap<String, OdsStyle>,
    /// Each data style, as the number format that Excel would have for it.
    formats: FxHashMap<String, String>,
    hidden_tables: Vec<String>,
}

impl OdsStyles {
    fn read(&mut self, document: &Element) {
        for style in document.list("styles").iter().chain(&document.list("automatic-styles")) {
            let text = |name: &str| style.get(name).map(String::from);
            let Some(name) = text("name") else { continue };
            if style.is("number-style") || style.is("currency-style") {
                // A format with several sections is stored as its last section, with a `map` to the first.
                let positive = style.child("map").and_then(|map| self.formats.get(&*map.get("apply-style-name")?));
                self.formats.insert(name, positive.cloned().unwrap_or_else(|| number_format(style)));
            } else if style
                .child("table-properties")
                .is_some_and(|properties| properties.get("display").as_deref() == Some("false"))
            {
                self.hidden_tables.push(name);
            } else if style.is("style") {
                let font = style.child("text-properties");
                let lines = ["text-line-through-style", "text-line-through-type"].map(|name| font.as_ref()?.get(name));
                let is_struck = lines.into_iter().flatten().map(|line| line != "none").min();
                let parent = text("parent-style-name");
                self.by_name.insert(name, OdsStyle { parent, data_style: text("data-style-name"), is_struck });
            }
        }
    }

    /// A style, and then those that it extends.
    fn with_ancestors(&self, name: &str) -> impl Iterator<Item = &OdsStyle> {
        std::iter::successors(self.by_name.get(name), |style| self.by_name.get(style.parent.as_ref()?)).take(MAX_DEPTH)
    }

    fn is_struck(&self, name: &str) -> Option<bool> {
        self.with_ancestors(name).find_map(|style| style.is_struck)
    }

    fn cell_style(&self, name: &str) -> CellStyle {
        let format = self.with_ancestors(name).find_map(|style| self.formats.get(style.data_style.as_ref()?));
        CellStyle { number_format: format.cloned().unwrap_or_default(), is_struck: self.is_struck(name) == Some(true) }
    }
}

/// Translates a data style into an Excel number format, as far as its text and scaling go.
fn number_format(style: &Element) -> String {
    let mut format = String::new();
    for part in style.children() {
        if part.is("text") || part.is("currency-symbol") {
            format.extend(part.plain_text().chars().take(40).flat_map(|character| ['\\', character]));
        } else if part.is("number") || part.is("fraction") || part.is("scientific-number") {
            let thousands =
                part.number::<f64>("display-factor").map_or(0, |factor| (factor.log10() / 3.0).round() as u8);
            format += &format!("0{}", ",".repeat(thousands.into()));
        }
    }
    format
}

/// How much the sheets read so far hold.
#[derive(Clone, Copy, Default)]
struct ContentSize {
    cells: usize,
    text_bytes: usize,
}

/// Adjacent columns that share a default cell style.
struct ColumnRange {
    /// The column after the last.
    end: u32,
    cell_style: String,
}

/// Reads one `table` element as a sheet.
struct OdsSheetReader<'a> {
    styles: &'a OdsStyles,
    sheet: Sheet,
    columns: Vec<ColumnRange>,
    /// The number of the next row.
    row: u32,
    merges: Vec<CellRange>,
    size_so_far: ContentSize,
}

/// An attribute that counts repeats or spanned cells. It is at least 1.
fn count_attribute(element: &Element, attribute: &str) -> u32 {
    element.number::<u64>(attribute).map_or(1, |count| count.clamp(1, MAX_ROWS.into()) as u32)
}

fn is_hidden(element: &Element) -> bool {
    element.get("visibility").is_some_and(|visibility| visibility != "visible")
}

impl OdsSheetReader<'_> {
    fn read_group(&mut self, group: &Element, depth: usize) -> Result<(), String> {
        for child in group.children() {
            if child.is("table-row") {
                self.read_row(&child)?;
            } else if child.is("table-column") {
                let first = self.columns.last().map_or(0, |range| range.end);
                let end = first.saturating_add(count_attribute(&child, "number-columns-repeated"));
                let cell_style = child.get("default-cell-style-name").unwrap_or_default().into();
                self.columns.push(ColumnRange { end, cell_style });
                if is_hidden(&child) {
                    self.sheet.hidden_columns.push((first, end - 1));
                }
            } else if child.name.contains("-row") || child.name.contains("-column") {
                if depth == MAX_DEPTH {
                    return Err(format!("its rows are grouped more than {MAX_DEPTH} deep"));
                }
                self.read_group(&child, depth + 1)?;
            }
        }
        Ok(())
    }

    fn read_row(&mut self, row: &Element) -> Result<(), String> {
        let rows = self.row..self.row.saturating_add(count_attribute(row, "number-rows-repeated"));
        self.row = rows.end;
        let mut next_column = 0u32;
        for cell in row.children() {
            let columns = next_column..next_column.saturating_add(count_attribute(&cell, "number-columns-repeated"));
            next_column = columns.end;
            // A covered cell lies under a merged one, and is not shown.
            if cell.is("table-cell") {
                self.read_cell(&cell, row, &rows, columns)?;
            }
        }
        if is_hidden(row) && self.sheet.rows.contains_key(&rows.start) {
            self.sheet.hidden_rows.extend(rows);
        }
        Ok(())
    }

    /// Reads a cell of `row` that is repeated over these rows and columns.
    fn read_cell(
        &mut self,
        cell: &Element,
        row: &Element,
        rows: &Range<u32>,
        columns: Range<u32>,
    ) -> Result<(), String> {
        let runs = self.runs(cell);
        let text: String = runs.iter().map(|run| run.text.as_str()).collect();
        let Some(value) = value(cell, &text) else { return Ok(()) };
        self.check_limits(rows, &columns, text.len())?;
        let own_style = cell.get("style-name").or_else(|| row.get("default-cell-style-name"));
        let [down, across] =
            ["number-rows-spanned", "number-columns-spanned"].map(|name| count_attribute(cell, name) - 1);
        let is_formula = cell.get("formula").is_some();
        let is_text = value.as_text().is_some();
        for column in columns {
            let style = self.styles.cell_style(own_style.as_deref().unwrap_or_else(|| self.column_style(column)));
            for row in rows.clone() {
                self.sheet.set(row, column, value.clone());
                if is_text {
                    self.sheet.set_text(row, column, &text);
                }
                apply(&mut self.sheet, (row, column), &style, if is_text { &runs } else { &[] });
                if is_formula {
                    self.sheet.stale.insert((row, column));
                }
                if down + across > 0 {
                    self.merges.push(CellRange { first: (row, column), last: (row + down, column + across) });
                }
            }
        }
        Ok(())
    }

    /// Counts a repeated cell toward the workbook's size, and refuses one that goes past a limit.
    fn check_limits(&mut self, rows: &Range<u32>, columns: &Range<u32>, text_bytes: usize) -> Result<(), String> {
        let count = rows.len().saturating_mul(columns.len());
        let size = &mut self.size_so_far;
        size.cells = size.cells.saturating_add(count);
        size.text_bytes = size.text_bytes.saturating_add(count.saturating_mul(text_bytes));
        if size.cells > MAX_CELLS || size.text_bytes > MAX_TEXT_BYTES {
            return Err(format!("it holds more than the limit of {MAX_CELLS} cells or 256 MB of text"));
        }
        if rows.end > MAX_ROWS || columns.end > MAX_COLUMNS {
            let name = &self.sheet.name;
            return Err(format!("sheet {name} has a cell past row {MAX_ROWS} or column XFD, Excel's limit"));
        }
        Ok(())
    }

    /// The name of a column's default cell style; empty if it has none.
    fn column_style(&self, column: u32) -> &str {
        let index = self.columns.partition_point(|range| range.end <= column);
        self.columns.get(index).map_or("", |range| &range.cell_style)
    }

    /// The text of a cell, one paragraph a line.
    fn runs(&self, cell: &Element) -> Vec<TextRun> {
        if cell.get("boolean-value").is_some() {
            // What it shows is in the language of whoever saved it.
            let text = if cell.flag("boolean-value") { "TRUE" } else { "FALSE" };
            return vec![TextRun { text: text.into(), is_struck: None }];
        }
        let mut runs = Vec::new();
        for paragraph in cell.children().iter().filter(|child| child.is("p")) {
            if !runs.is_empty() {
                runs.push(TextRun { text: "\n".into(), is_struck: Some(false) });
            }
            self.add_runs(paragraph, None, 0, &mut runs);
        }
        if runs.is_empty() {
            runs.extend(cell.get("string-value").map(|text| TextRun { text: text.into(), is_struck: None }));
        }
        runs
    }

    fn add_runs(&self, element: &Element, inherited: Option<bool>, depth: usize, runs: &mut Vec<TextRun>) {
        let is_struck = element.get("style-name").and_then(|name| self.styles.is_struck(&name)).or(inherited);
        for (text, child) in element.content() {
            runs.push(TextRun { text, is_struck });
            match child {
                Some(gap) if gap.is("s") || gap.is("tab") => runs.push(TextRun { text: " ".into(), is_struck }),
                Some(gap) if gap.is("line-break") => runs.push(TextRun { text: "\n".into(), is_struck }),
                Some(span) if depth < MAX_DEPTH => self.add_runs(&span, is_struck, depth + 1, runs),
                _ => {}
            }
        }
    }
}

/// The value of a cell whose displayed text is `text`. `None` for an empty cell.
fn value(cell: &Element, text: &str) -> Option<CellValue> {
    // LibreOffice gives an error as text, and says what it is in an attribute of its own.
    if cell.attributes().any(|(name, kind)| name.ends_with("value-type") && kind == "error") {
        return Some(CellValue::Error(text.into()));
    }
    let number = cell.number::<f64>("value").filter(|number| number.is_finite());
    match (cell.get("value-type").as_deref(), number) {
        (Some("percentage"), Some(share)) => Some(CellValue::Percent(share)),
        (Some("float" | "currency"), Some(number)) => Some(CellValue::Number(number)),
        (Some("date"), _) => cell.get("date-value").and_then(|date| iso_date(&date)).or_else(|| CellValue::text(text)),
        (None, _) if text.is_empty() && cell.get("formula").is_some() && cell.children().is_empty() => {
            Some(CellValue::Uncalculated)
        }
        _ => CellValue::text(text),
    }
}
