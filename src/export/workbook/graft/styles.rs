//! Adds the results' cell formats to the host's style sheet. What the host already has is not added again.

use rustc_hash::FxHashMap;

use super::cell_markup::HostFormats;
use super::host::Graft;
use super::results_workbook::{NewSheet, ResultsWorkbook, SavedFormats};
use crate::export::workbook::error::Result;
use crate::ooxml::{Edits, Element, escape};

/// The children of a style sheet, in the order that Excel insists on.
const ORDER: [&str; 6] = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"];
/// Excel will not open a workbook with more than 65,490.
const MAX_CELL_FORMATS: usize = 65_489;
/// Ids under this belong to Excel's own number formats.
const FIRST_CUSTOM_FORMAT: usize = 164;

/// One of the lists in the host's style sheet, such as `fonts`, while entries are added to it.
struct StyleList<'a> {
    name: &'static str,
    /// `None` if the host has no such list yet.
    element: Option<Element<'a>>,
    entries: Vec<String>,
    original_count: usize,
}

impl<'a> StyleList<'a> {
    fn of(root: &Element<'a>, name: &'static str) -> Self {
        let entries: Vec<String> = root.list(name).iter().map(|entry| entry.text().into()).collect();
        Self { name, element: root.child(name), original_count: entries.len(), entries }
    }

    fn find_or_add(&mut self, entry: String) -> usize {
        self.entries.iter().position(|other| *other == entry).unwrap_or_else(|| {
            self.entries.push(entry);
            self.entries.len() - 1
        })
    }

    /// Adds the edit that writes the list back, if it has grown.
    fn store(self, root: &Element, edits: &mut Edits) {
        if self.entries.len() == self.original_count {
            return;
        }
        let count = self.entries.len().to_string();
        let entries = self.entries.concat();
        let name = format!("{}{}", root.prefix(), self.name);
        match self.element {
            Some(element) => edits.replace(&element, element.rebuild(&[("count", Some(&count))], &entries)),
            None => {
                let earlier_lists: Vec<&str> = ORDER.into_iter().take_while(|name| *name != self.name).collect();
                let position = root.end_of_last(&earlier_lists).unwrap_or(root.inner.start);
                edits.insert(position, format!("<{name} count=\"{count}\">{entries}</{name}>"));
            }
        }
    }
}

/// The host's id for each thing that a cell format of the results refers to.
struct HostIds {
    /// These three are indexed by the id in the results workbook.
    fonts: Vec<usize>,
    fills: Vec<usize>,
    borders: Vec<usize>,
    /// Custom number formats only. Built-in ones have the same id in every workbook.
    number_formats: FxHashMap<usize, usize>,
}

impl HostIds {
    /// An `<xf>` element of the results workbook, with the host's ids.
    fn convert(&self, format: &Element) -> String {
        let id = |name: &str| format.number::<usize>(name).unwrap_or(0);
        let number_format = self.number_formats.get(&id("numFmtId")).copied().unwrap_or(id("numFmtId"));
        format.with_attributes(&[
            ("fontId", Some(&self.fonts[id("fontId")].to_string())),
            ("fillId", Some(&self.fills[id("fillId")].to_string())),
            ("borderId", Some(&self.borders[id("borderId")].to_string())),
            ("numFmtId", Some(&number_format.to_string())),
        ])
    }
}

impl Graft<'_> {
    /// Opens the results workbook, and gives the host every format that its cells use.
    pub fn import_styles<'r>(
        &mut self,
        formats: &'r SavedFormats,
        sheets: Vec<NewSheet>,
    ) -> Result<ResultsWorkbook<'r>> {
        let mut results = ResultsWorkbook::open(formats, sheets)?;
        let styles = results.package.read("xl/styles.xml")?;
        let host_formats = match self.host.related(&self.workbook, "styles")? {
            Some(part) if self.host.has(&part) => self.merge_styles(&part, &Element::root(&styles)?)?,
            _ => self.add_style_sheet(styles)?,
        };
        let in_host = |&(style, own): &(_, usize)| (style, host_formats.get(own).copied().unwrap_or(0));
        results.host_formats = HostFormats(results.own_formats.iter().map(in_host).collect());
        Ok(results)
    }

    /// Gives a host that has no style sheet that of the results. Returns the host's index for each cell format.
    fn add_style_sheet(&mut self, styles: String) -> Result<Vec<usize>> {
        let format_count = Element::root(&styles)?.list("cellXfs").len();
        let workbook = self.workbook.clone();
        let dangling = self.host.relationship_ids(&workbook, "styles")?;
        self.remove_related(&workbook, &dangling)?;
        let part = self.unused_part_name("styles").replace("styles/pipewright1", "styles");
        self.add_part(&workbook, "styles", "spreadsheetml.styles", &part, styles)?;
        Ok((0..format_count).collect())
    }

    /// Merges the style sheet `source` into the host's `part`. Returns the host's index for each cell format.
    fn merge_styles(&mut self, part: &str, source: &Element) -> Result<Vec<usize>> {
        let xml = with_open_root(self.host.read(part)?)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let for_host = |entry: &str| root.apply_prefix(&self.in_host_form(entry.into())).into_owned();
        let number_formats = merge_number_formats(&xml, &root, source, &mut edits);
        let mut merge_list = |name: &'static str| {
            let mut list = StyleList::of(&root, name);
            let ids: Vec<usize> =
                source.list(name).iter().map(|entry| list.find_or_add(for_host(entry.text()))).collect();
            list.store(&root, &mut edits);
            ids
        };
        let ids = HostIds {
            fonts: merge_list("fonts"),
            fills: merge_list("fills"),
            borders: merge_list("borders"),
            number_formats,
        };
        // Every cell format is based on the first named style, so the host must have one.
        if root.list("cellStyleXfs").is_empty() {
            merge_list("cellStyleXfs");
        }

        let mut formats = StyleList::of(&root, "cellXfs");
        let mut host_formats = Vec::new();
        let mut is_full = false;
        for format in source.list("cellXfs") {
            let entry = for_host(&ids.convert(&format));
            if formats.entries.len() < MAX_CELL_FORMATS || formats.entries.contains(&entry) {
                host_formats.push(formats.find_or_add(entry));
            } else {
                is_full = true;
                host_formats.push(0);
            }
        }
        if is_full {
            self.warnings
                .push("The workbook has as many cell formats as Excel allows, so some results are unformatted.".into());
        }
        formats.store(&root, &mut edits);
        self.host.write(part, edits.apply(&xml));
        Ok(host_formats)
    }
}

/// Turns an empty root, `<styleSheet/>`, into a pair of tags, so that children can be inserted.
fn with_open_root(xml: String) -> Result<String> {
    let root = Element::root(&xml)?;
    if !root.inner.is_empty() {
        return Ok(xml);
    }
    let mut edits = Edits::default();
    edits.replace(&root, root.rebuild(&[], " "));
    Ok(edits.apply(&xml))
}

/// Adds the custom number formats of `source` to the host's style sheet, `root`. Returns the host's id for each.
fn merge_number_formats(xml: &str, root: &Element, source: &Element, edits: &mut Edits) -> FxHashMap<usize, usize> {
    // Conditional formats define ids of their own, outside the list.
    let ids =
        xml.split("numFmtId=").skip(1).filter_map(|rest| rest.get(1..)?.split(['"', '\'']).next()?.parse::<u32>().ok());
    let mut next = ids.map(|id| id as usize + 1).fold(FIRST_CUSTOM_FORMAT, usize::max);
    let mut list = StyleList::of(root, "numFmts");
    let existing = root.list("numFmts");
    let mut host_ids = FxHashMap::default();
    for format in source.list("numFmts") {
        let code = format.get("formatCode").unwrap_or_default();
        let known = existing
            .iter()
            .find(|other| other.get("formatCode").as_ref() == Some(&code))
            .and_then(|other| other.number("numFmtId"));
        let id = known.unwrap_or_else(|| {
            list.find_or_add(
                root.apply_prefix(&format!("<numFmt numFmtId=\"{next}\" formatCode=\"{}\"/>", escape(&code)))
                    .into_owned(),
            );
            next += 1;
            next - 1
        });
        host_ids.insert(format.number("numFmtId").unwrap_or(0), id);
    }
    list.store(root, edits);
    host_ids
}
