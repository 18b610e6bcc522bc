//! A folder to run the program in, and ways to read back what it wrote.

use std::path::{Path, PathBuf};
use std::process::Command;

use calamine::{Data, Reader};
use serde_json::Value;

pub const HOUSE: &str = include_str!("../../templates/starter.txt");
pub const FACTORY: &str = include_str!("../../samples/source/factory.txt");

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn in_repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into()
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `a.xlsx`, made from this outline.
    pub fn with(outline: &str) -> Self {
        let scratch = Self::new();
        scratch.save("a.xlsx", outline);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn save(&self, name: &str, outline: &str) {
        crate::outline::save(outline, &self.path(name));
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(folder)
            .read_dir()
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pipewright"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// Runs the program and insists on its exit status.
    #[track_caller]
    pub fn run(&self, status: i32, arguments: &[&str]) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let ran = Ran { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) };
        assert_eq!(ran.status, status, "{arguments:?}\n{}\n{}", ran.out, ran.err);
        ran
    }

    #[track_caller]
    pub fn json(&self, status: i32, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.run(status, &[arguments, &["--json"]].concat()).out).unwrap()
    }

    pub fn sheet_names(&self, file: &str) -> Vec<String> {
        calamine::open_workbook_auto(self.path(file)).unwrap().sheet_names()
    }

    /// A sheet's cells, counted from A1.
    pub fn sheet(&self, file: &str, name: &str) -> Vec<Vec<Data>> {
        let range = calamine::open_workbook_auto(self.path(file)).unwrap().worksheet_range(name).unwrap();
        range.end().map_or(Vec::new(), |end| range.range((0, 0), end).rows().map(<[Data]>::to_vec).collect())
    }

    /// The cells under a heading.
    pub fn column(&self, file: &str, sheet: &str, heading: &str) -> Vec<Data> {
        let rows = self.sheet(file, sheet);
        let found = rows
            .iter()
            .enumerate()
            .find_map(|(row, cells)| Some((row, cells.iter().position(|cell| *cell == *heading)?)));
        let (row, column) = found.unwrap_or_else(|| panic!("{sheet} has no {heading}"));
        rows[row + 1..].iter().map(|cells| cells[column].clone()).collect()
    }

    /// Each page's pieces of text.
    pub fn pages(&self, file: &str) -> Vec<Vec<String>> {
        let pdf = lopdf::Document::load_mem(&self.read(file)).unwrap();
        let page = |id: &lopdf::ObjectId| {
            let fonts = pdf.get_page_fonts(*id).unwrap();
            let mut encoding = None;
            let mut pieces = Vec::new();
            let encodings: std::collections::HashMap<_, _> =
                fonts.iter().map(|(name, font)| (name.clone(), font.get_font_encoding(&pdf).unwrap())).collect();
            for operation in pdf.get_and_decode_page_content(*id).unwrap().operations {
                match &*operation.operator {
                    "Tf" => encoding = encodings.get(operation.operands[0].as_name().unwrap()),
                    "Tj" | "TJ" => {
                        let operands = operation.operands[0].as_array().unwrap_or(&operation.operands);
                        let strings = operands.iter().filter_map(|operand| operand.as_str().ok());
                        pieces
                            .extend(strings.map(|text| lopdf::Document::decode_text(encoding.unwrap(), text).unwrap()));
                    }
                    _ => {}
                }
            }
            pieces
        };
        pdf.get_pages().values().map(page).collect()
    }

    pub fn pdf_text(&self, file: &str) -> String {
        self.pages(file).concat().iter().map(|piece| piece.trim()).collect::<Vec<_>>().join(" ")
    }
}

/// One key of each entry of a list.
pub fn each(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
}

/// What a design comes to, whatever its rows were called and wherever they stood.
pub fn answer(json: &Value) -> Value {
    let rounded = |key: &str| {
        each(&json["segments"], key).iter().map(|figure| format!("{:.6}", figure.as_f64().unwrap())).collect::<Vec<_>>()
    };
    serde_json::json!([json["status"], each(&json["segments"], "size"), rounded("wsfu"), rounded("end_pressure_psi")])
}

#[track_caller]
pub fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "no {piece:?} in:\n{text}");
    }
}
