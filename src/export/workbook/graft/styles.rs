//! Adds the scion's cell formats to the host's. What the host already has is not added again.

use super::{Graft, Result, Scion};
use crate::ooxml::{Edits, Element, escape};

/// The children of a style sheet, in the order that Excel insists on.
const ORDER: [&str; 6] = ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs"];
/// Excel will not open a workbook with more than 65,490.
const MOST_FORMATS: usize = 65_489;
/// Ids under this belong to Excel's own number formats.
const FIRST_CUSTOM_FORMAT: usize = 164;

/// One of the host's lists, as it grows.
struct List<'a> {
    name: &'static str,
    element: Option<Element<'a>>,
    entries: Vec<String>,
    had: usize,
}

impl<'a> List<'a> {
    fn of(root: &Element<'a>, name: &'static str) -> Self {
        let entries: Vec<String> = root.list(name).iter().map(|entry| entry.text().into()).collect();
        Self { name, element: root.child(name), had: entries.len(), entries }
    }

    fn index_of(&mut self, entry: String) -> usize {
        self.entries.iter().position(|other| *other == entry).unwrap_or_else(|| {
            self.entries.push(entry);
            self.entries.len() - 1
        })
    }

    fn store(self, root: &Element, edits: &mut Edits) {
        let count = self.entries.len().to_string();
        let entries = self.entries.concat();
        let name = format!("{}{}", root.prefix(), self.name);
        match self.element {
            _ if self.entries.len() == self.had => {}
            Some(element) => edits.replace(&element, element.rewritten(&[("count", Some(&count))], &entries)),
            None => {
                let earlier = root
                    .children()
                    .into_iter()
                    .rfind(|child| ORDER.iter().take_while(|name| **name != self.name).any(|name| child.is(name)));
                edits.insert(
                    earlier.map_or(root.inner.start, |child| child.outer.end),
                    format!("<{name} count=\"{count}\">{entries}</{name}>"),
                );
            }
        }
    }
}

impl Graft<'_> {
    /// Opens the scion, and gives the host every format that its cells use.
    pub fn take_styles<'s>(&mut self, bytes: &'s [u8]) -> Result<Scion<'s>> {
        let mut scion = Scion::open(bytes)?;
        let own = scion.package.read("xl/styles.xml")?;
        let own_root = Element::root(&own)?;
        let Some(part) = self.host.related(&self.workbook, "styles")?.filter(|part| self.host.has(part)) else {
            let stale: Vec<String> = self
                .host
                .relationships(&self.workbook)?
                .into_iter()
                .filter(|found| found.kind == "styles")
                .map(|found| found.id)
                .collect();
            self.remove_related(&self.workbook.clone(), &stale)?;
            scion.formats = (0..own_root.list("cellXfs").len()).map(|index| index.to_string()).collect();
            let workbook = self.workbook.clone();
            let part = self.free_part("styles").replace("styles/pipewright1", "styles");
            self.add_part(&workbook, "styles", "spreadsheetml.styles", &part, own.clone())?;
            return Ok(scion);
        };
        let mut xml = self.host.read(&part)?;
        let bare = Element::root(&xml)?;
        if bare.inner.is_empty() {
            let mut edits = Edits::default();
            edits.replace(&bare, bare.rewritten(&[], " "));
            xml = edits.apply(&xml);
        }
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let adopted = |entry: &str| root.adopt(&self.in_host_form(entry.into())).into_owned();
        let number_formats = number_formats(&xml, &root, &own_root, &mut edits);
        let mut indices: Vec<Vec<usize>> = Vec::new();
        for name in ["fonts", "fills", "borders", "cellStyleXfs"] {
            let mut list = List::of(&root, name);
            let wanted =
                own_root.list(name).into_iter().filter(|_| name != "cellStyleXfs" || list.had == 0).collect::<Vec<_>>();
            indices.push(wanted.iter().map(|entry| list.index_of(adopted(entry.text()))).collect());
            list.store(&root, &mut edits);
        }
        let (mut list, mut is_full) = (List::of(&root, "cellXfs"), false);
        for format in own_root.list("cellXfs") {
            let own_id = |name: &str| format.number::<usize>(name).unwrap_or(0);
            let [font, fill, border] = [(0, "fontId"), (1, "fillId"), (2, "borderId")]
                .map(|(list, name)| indices[list][own_id(name)].to_string());
            let number = number_formats
                .iter()
                .find(|ids| ids.0 == own_id("numFmtId"))
                .map_or(own_id("numFmtId"), |ids| ids.1)
                .to_string();
            let changes = [
                ("fontId", Some(&*font)),
                ("fillId", Some(&*fill)),
                ("borderId", Some(&*border)),
                ("numFmtId", Some(&*number)),
            ];
            let entry = adopted(&format.with(&changes));
            let has_room = list.entries.len() < MOST_FORMATS || list.entries.contains(&entry);
            is_full |= !has_room;
            scion.formats.push(if has_room { list.index_of(entry) } else { 0 }.to_string());
        }
        if is_full {
            self.warnings
                .push("The workbook has as many cell formats as Excel allows, so some results are unformatted.".into());
        }
        list.store(&root, &mut edits);
        let edited = edits.apply(&xml);
        self.host.write(&part, edited);
        Ok(scion)
    }
}

/// Gives each of the scion's number formats an id in the host, as (its own, the host's).
fn number_formats(xml: &str, root: &Element, own_root: &Element, edits: &mut Edits) -> Vec<(usize, usize)> {
    // Conditional formats define ids of their own, outside the list.
    let ids =
        xml.split("numFmtId=").skip(1).filter_map(|rest| rest.get(1..)?.split(['"', '\'']).next()?.parse::<u32>().ok());
    let mut next = ids.map(|id| id as usize + 1).fold(FIRST_CUSTOM_FORMAT, usize::max);
    let mut list = List::of(root, "numFmts");
    let existing = root.list("numFmts");
    let mut pairs = Vec::new();
    for format in own_root.list("numFmts") {
        let code = format.get("formatCode").unwrap_or_default();
        let known = existing
            .iter()
            .find(|other| other.get("formatCode").as_ref() == Some(&code))
            .and_then(|other| other.number("numFmtId"));
        let id = known.unwrap_or_else(|| {
            list.index_of(
                root.adopt(&format!("<numFmt numFmtId=\"{next}\" formatCode=\"{}\"/>", escape(&code))).into_owned(),
            );
            next += 1;
            next - 1
        });
        pairs.push((format.number("numFmtId").unwrap_or(0), id));
    }
    list.store(root, edits);
    pairs
}
