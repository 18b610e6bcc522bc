//! Reads an ods (OpenDocument 1.3, Part 3, chapter 9).
//!
//! calamine is not used for it, because it gives no formats or merged cells, and it fills in every empty cell up to the
//! farthest one.

use std::collections::HashMap;

use super::MOST_CELLS;
use super::appearance::{CellStyle, TextRun, apply};
use super::spreadsheet::{PASSWORD, iso_date};
use crate::input::book::{Book, COLUMNS_ON_A_SHEET, ROWS_ON_A_SHEET, Sheet, Value};
use crate::model::Area;
use crate::ooxml::{Element, Package};

/// How deep groups of rows, spans of text and styles that extend one another are followed.
const MOST_DEPTH: usize = 16;
/// The most text that repeated cells may come to.
const MOST_TEXT_BYTES: usize = 256 << 20;

pub fn read(package: &mut Package) -> Result<Book, String> {
    if package.read("META-INF/manifest.xml").is_ok_and(|manifest| manifest.contains("encryption-data")) {
        return Err(PASSWORD.into());
    }
    let content = package.read("content.xml").map_err(|error| error.to_string())?;
    let mut book = parse(&content, &package.read("styles.xml").unwrap_or_default())?;
    let settings = package.read("settings.xml").unwrap_or_default();
    if !settings.contains("\"AutoCalculate\" config:type=\"boolean\">false") {
        book.sheets.iter_mut().for_each(|sheet| sheet.stale.clear());
    }
    Ok(book)
}

/// Every formula comes out marked as stale.
pub fn parse(content: &str, common_styles: &str) -> Result<Book, String> {
    let root = Element::root(content).map_err(|error| error.to_string())?;
    let mut styles = Styles::default();
    for document in Element::root(common_styles).iter().chain([&root]) {
        styles.read(document);
    }
    let tables = root.child("body").and_then(|body| body.child("spreadsheet")).ok_or("it is not a spreadsheet")?;
    let mut book = Book::default();
    let mut used = Used::default();
    for table in tables.children().iter().filter(|child| child.is("table")) {
        let mut sheet = Sheet::new(&table.get("name").unwrap_or_default());
        sheet.is_hidden = table.get("style-name").is_some_and(|name| styles.hidden_tables.contains(&name.into()));
        let mut reader = TableReader { styles: &styles, sheet, columns: Vec::new(), row: 0, merges: Vec::new(), used };
        reader.read_group(table, 0)?;
        reader.sheet.merge_all(reader.merges);
        used = reader.used;
        book.sheets.push(reader.sheet);
    }
    Ok(book)
}

#[derive(Default)]
struct Style {
    parent: Option<String>,
    data_style: Option<String>,
    is_struck: Option<bool>,
}

#[derive(Default)]
struct Styles {
    by_name: HashMap<String, Style>,
    /// Each data style, as the number format that Excel would have for it.
    formats: HashMap<String, String>,
    hidden_tables: Vec<String>,
}

impl Styles {
    fn read(&mut self, document: &Element) {
        for style in document.list("styles").iter().chain(&document.list("automatic-styles")) {
            let text = |name: &str| style.get(name).map(String::from);
            let Some(name) = text("name") else { continue };
            if style.is("number-style") || style.is("currency-style") {
                // A style with several sections is the last of them, and maps to the first.
                let positive = style.child("map").and_then(|map| self.formats.get(&*map.get("apply-style-name")?));
                self.formats.insert(name, positive.cloned().unwrap_or_else(|| number_format(style)));
            } else if style.child("table-properties").is_some_and(|own| own.get("display").as_deref() == Some("false"))
            {
                self.hidden_tables.push(name);
            } else if style.is("style") {
                let font = style.child("text-properties");
                let lines = ["text-line-through-style", "text-line-through-type"].map(|name| font.as_ref()?.get(name));
                let is_struck = lines.into_iter().flatten().map(|line| line != "none").min();
                let parent = text("parent-style-name");
                self.by_name.insert(name, Style { parent, data_style: text("data-style-name"), is_struck });
            }
        }
    }

    /// A style, and then those that it extends.
    fn lineage(&self, name: &str) -> impl Iterator<Item = &Style> {
        std::iter::successors(self.by_name.get(name), |style| self.by_name.get(style.parent.as_ref()?)).take(MOST_DEPTH)
    }

    fn is_struck(&self, name: &str) -> Option<bool> {
        self.lineage(name).find_map(|style| style.is_struck)
    }

    fn cell_style(&self, name: &str) -> CellStyle {
        let format = self.lineage(name).find_map(|style| self.formats.get(style.data_style.as_ref()?));
        CellStyle { number_format: format.cloned().unwrap_or_default(), is_struck: self.is_struck(name) == Some(true) }
    }
}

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
struct Used {
    cells: usize,
    text_bytes: usize,
}

struct TableReader<'a> {
    styles: &'a Styles,
    sheet: Sheet,
    /// For each stretch of columns, the column after it and the style of its cells.
    columns: Vec<(u32, String)>,
    row: u32,
    merges: Vec<Area>,
    used: Used,
}

fn repeats(element: &Element, attribute: &str) -> u32 {
    element.number::<u64>(attribute).map_or(1, |count| count.clamp(1, ROWS_ON_A_SHEET.into()) as u32)
}

fn is_hidden(element: &Element) -> bool {
    element.get("visibility").is_some_and(|visibility| visibility != "visible")
}

impl TableReader<'_> {
    fn read_group(&mut self, group: &Element, depth: usize) -> Result<(), String> {
        for child in group.children() {
            if child.is("table-row") {
                self.read_row(&child)?;
            } else if child.is("table-column") {
                let first = self.columns.last().map_or(0, |stretch| stretch.0);
                let end = first.saturating_add(repeats(&child, "number-columns-repeated"));
                self.columns.push((end, child.get("default-cell-style-name").unwrap_or_default().into()));
                self.sheet.hidden_columns.extend(is_hidden(&child).then_some((first, end - 1)));
            } else if child.name.contains("-row") || child.name.contains("-column") {
                if depth == MOST_DEPTH {
                    return Err(format!("its rows are grouped more than {MOST_DEPTH} deep"));
                }
                self.read_group(&child, depth + 1)?;
            }
        }
        Ok(())
    }

    fn read_row(&mut self, row: &Element) -> Result<(), String> {
        let rows = self.row..self.row.saturating_add(repeats(row, "number-rows-repeated"));
        self.row = rows.end;
        let mut next_column = 0u32;
        for cell in row.children() {
            let columns = next_column..next_column.saturating_add(repeats(&cell, "number-columns-repeated"));
            next_column = columns.end;
            // A covered cell lies under a merged one, and is not shown.
            if !cell.is("table-cell") {
                continue;
            }
            let runs = self.runs(&cell);
            let text: String = runs.iter().map(|run| run.text.as_str()).collect();
            let Some(value) = value(&cell, &text) else { continue };
            let count = rows.len().saturating_mul(columns.len());
            self.used.cells = self.used.cells.saturating_add(count);
            self.used.text_bytes = self.used.text_bytes.saturating_add(count.saturating_mul(text.len()));
            if self.used.cells > MOST_CELLS || self.used.text_bytes > MOST_TEXT_BYTES {
                return Err(format!("it holds more than the limit of {MOST_CELLS} cells or 256 MB of text"));
            }
            if rows.end > ROWS_ON_A_SHEET || columns.end > COLUMNS_ON_A_SHEET {
                let name = &self.sheet.name;
                return Err(format!("sheet {name} has a cell past row {ROWS_ON_A_SHEET} or column XFD, Excel's limit"));
            }
            let own_style = cell.get("style-name").or_else(|| row.get("default-cell-style-name"));
            let [down, across] = ["number-rows-spanned", "number-columns-spanned"].map(|name| repeats(&cell, name) - 1);
            let is_formula = cell.get("formula").is_some();
            let is_text = value.as_text().is_some();
            for column in columns {
                let stretch = self.columns.get(self.columns.partition_point(|stretch| stretch.0 <= column));
                let style = self.styles.cell_style(own_style.as_deref().or(stretch.map(|own| &*own.1)).unwrap_or(""));
                for at in rows.clone().map(|row| (row, column)) {
                    self.sheet.set(at.0, at.1, value.clone());
                    if is_text {
                        self.sheet.set_text(at.0, at.1, &text);
                    }
                    apply(&mut self.sheet, at, &style, if is_text { &runs } else { &[] });
                    self.sheet.stale.extend(is_formula.then_some(at));
                    self.merges
                        .extend((down + across > 0).then_some(Area { first: at, last: (at.0 + down, at.1 + across) }));
                }
            }
        }
        if is_hidden(row) && self.sheet.rows.contains_key(&rows.start) {
            self.sheet.hidden_rows.extend(rows);
        }
        Ok(())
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
            runs.extend((!runs.is_empty()).then(|| TextRun { text: "\n".into(), is_struck: Some(false) }));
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
                Some(span) if depth < MOST_DEPTH => self.add_runs(&span, is_struck, depth + 1, runs),
                _ => {}
            }
        }
    }
}

fn value(cell: &Element, text: &str) -> Option<Value> {
    // LibreOffice gives an error as text, and says what it is in an attribute of its own.
    if cell.attributes().any(|(name, kind)| name.ends_with("value-type") && kind == "error") {
        return Some(Value::Error(text.into()));
    }
    let number = cell.number::<f64>("value").filter(|number| number.is_finite());
    match (cell.get("value-type").as_deref(), number) {
        (Some("percentage"), Some(share)) => Some(Value::Percent(share)),
        (Some("float" | "currency"), Some(number)) => Some(Value::Number(number)),
        (Some("date"), _) => cell.get("date-value").and_then(|date| iso_date(&date)).or_else(|| Value::text(text)),
        (None, _) if text.is_empty() && cell.get("formula").is_some() && cell.children().is_empty() => {
            Some(Value::Uncalculated)
        }
        _ => Value::text(text),
    }
}
