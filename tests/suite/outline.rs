//! Writes a workbook from plain text: `## Name` begins a sheet and `|` parts its cells.

use std::path::Path;

use rust_xlsxwriter::Workbook;

pub fn workbook(outline: &str) -> Workbook {
    let mut workbook = Workbook::new();
    for text in outline.split("## ").skip(1) {
        let mut lines = text.lines();
        let sheet = workbook.add_worksheet().set_name(lines.next().unwrap().trim()).unwrap();
        for (row, line) in (0..).zip(lines) {
            for (column, cell) in (0..).zip(line.split('|').map(str::trim)).filter(|(_, cell)| !cell.is_empty()) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number).unwrap(),
                    Err(_) => sheet.write_string(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook
}

pub fn save(outline: &str, path: &Path) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    workbook(outline).save(path).unwrap();
}
