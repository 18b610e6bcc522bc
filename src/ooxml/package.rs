//! An xlsx file as a package: a zip of parts, linked by relationships (the Open Packaging Conventions).

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::error::{Error, MAX_PART_BYTES, Result};
use super::xml::Element;

/// The part that gives the content type of every other part.
pub const CONTENT_TYPES_PART: &str = "[Content_Types].xml";

/// A part up to this size is kept once it is unpacked. These are the lists that are read again and again.
const MAX_KEPT_BYTES: usize = 16 << 10;

/// A package being read, and perhaps edited. Part names ignore case, and `\` matches `/`.
pub struct Package<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The position of each part in the zip, by normalized name.
    index: FxHashMap<String, usize>,
    /// The parts written or removed since the package was opened, by normalized name.
    changes: BTreeMap<String, Change>,
    /// The small parts that have been unpacked, by normalized name.
    unpacked: FxHashMap<String, Rc<String>>,
    /// Each list of relationships that has been parsed and not changed since, by its normalized name.
    parsed_lists: FxHashMap<String, Vec<Relationship>>,
}

struct Change {
    /// The part's name as it was given.
    name: String,
    /// The new text; `None` removes the part.
    text: Option<Rc<String>>,
}

/// A link from one part to another.
#[derive(Clone, Debug)]
pub struct Relationship {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    /// The name of the part that it points at.
    pub part: String,
}

/// A sheet's tab name, and the workbook's link to its part.
#[derive(Clone, Debug)]
pub struct SheetPart {
    pub name: String,
    pub relationship: Relationship,
}

fn normalize(name: &str) -> String {
    if name.is_ascii() && !name.contains('\\') {
        return name.trim_start_matches('/').to_ascii_lowercase();
    }
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// The name of the part that lists the relationships of `part`.
pub fn relationships_part(part: &str) -> String {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

/// The part name that a relationship's `target` means, when the relationship belongs to the part `from`.
fn resolve(from: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut path: Vec<&str> = if target.starts_with('/') { Vec::new() } else { from.split('/').collect() };
    path.pop();
    for step in target.split('/').filter(|step| !matches!(*step, "" | ".")) {
        if step == ".." {
            path.pop();
        } else {
            path.push(step);
        }
    }
    path.join("/")
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(Error::damaged)?;
        let names = zip.file_names_raw().enumerate();
        let index = names.map(|(index, name)| (normalize(&String::from_utf8_lossy(name)), index)).collect();
        Ok(Self {
            zip,
            index,
            changes: BTreeMap::new(),
            unpacked: FxHashMap::default(),
            parsed_lists: FxHashMap::default(),
        })
    }

    /// Refuses a package with a part that says it is over the limit.
    pub fn check_sizes(&mut self) -> Result<()> {
        for (name, &index) in &self.index {
            if self.zip.by_index_raw(index).map_err(Error::damaged)?.size() > MAX_PART_BYTES {
                return Err(Error::TooLarge(name.clone()));
            }
        }
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        let name = normalize(name);
        self.changes.get(&name).map_or(self.index.contains_key(&name), |change| change.text.is_some())
    }

    /// A part's current text, including any change made to it.
    pub fn read(&mut self, name: &str) -> Result<String> {
        self.read_shared(name).map(Rc::unwrap_or_clone)
    }

    /// The same, without copying a part that is already in memory.
    pub fn read_shared(&mut self, name: &str) -> Result<Rc<String>> {
        let normalized = normalize(name);
        let known =
            self.changes.get(&normalized).map_or_else(|| self.unpacked.get(&normalized), |change| change.text.as_ref());
        if let Some(text) = known {
            return Ok(text.clone());
        }
        let text = Rc::new(String::from_utf8(self.read_bytes(name)?).map_err(Error::damaged)?);
        if text.len() <= MAX_KEPT_BYTES {
            self.unpacked.insert(normalized, text.clone());
        }
        Ok(text)
    }

    pub fn read_bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let missing = || Error::damaged(format!("it has no part {name}"));
        if let Some(Change { text, .. }) = self.changes.get(&normalize(name)) {
            return text.as_ref().map(|text| text.as_bytes().to_vec()).ok_or_else(missing);
        }
        let file = self.zip.by_index(*self.index.get(&normalize(name)).ok_or_else(missing)?).map_err(Error::damaged)?;
        let mut bytes = Vec::with_capacity(file.size().min(MAX_PART_BYTES) as usize);
        file.take(MAX_PART_BYTES + 1).read_to_end(&mut bytes).map_err(Error::damaged)?;
        if bytes.len() as u64 > MAX_PART_BYTES { Err(Error::TooLarge(name.into())) } else { Ok(bytes) }
    }

    /// Adds or replaces a part.
    pub fn write(&mut self, name: &str, text: String) {
        self.change(name, Some(Rc::new(text)));
    }

    pub fn remove(&mut self, name: &str) {
        self.change(name, None);
    }

    fn change(&mut self, name: &str, text: Option<Rc<String>>) {
        let normalized = normalize(name);
        self.parsed_lists.remove(&normalized);
        self.changes.insert(normalized, Change { name: name.into(), text });
    }

    /// The links from `part` to other parts. Pass `""` for those of the package itself.
    pub fn relationships(&mut self, part: &str) -> Result<Vec<Relationship>> {
        let list = relationships_part(part);
        if !self.has(&list) {
            return Ok(Vec::new());
        }
        if let Some(parsed) = self.parsed_lists.get(&normalize(&list)) {
            return Ok(parsed.clone());
        }
        let text = self.read(&list)?;
        let relationship = |element: Element| {
            let kind = element.get("Type")?.rsplit('/').next()?.to_string();
            let found =
                Relationship { id: element.get("Id")?.into(), kind, part: resolve(part, &element.get("Target")?) };
            (element.get("TargetMode").as_deref() != Some("External")).then_some(found)
        };
        let parsed: Vec<Relationship> = Element::root(&text)?.children().into_iter().filter_map(relationship).collect();
        self.parsed_lists.insert(normalize(&list), parsed.clone());
        Ok(parsed)
    }

    /// The ids of the relationships of that kind that `part` has.
    pub fn relationship_ids(&mut self, part: &str, kind: &str) -> Result<Vec<String>> {
        Ok(self.relationships(part)?.into_iter().filter(|found| found.kind == kind).map(|found| found.id).collect())
    }

    /// The first part of that kind that `part` points at.
    pub fn related(&mut self, part: &str, kind: &str) -> Result<Option<String>> {
        Ok(self.relationships(part)?.into_iter().find(|found| found.kind == kind).map(|found| found.part))
    }

    /// The name of the main part, which lists the sheets.
    pub fn workbook_part(&mut self) -> Result<String> {
        Ok(self.related("", "officeDocument")?.unwrap_or_else(|| "xl/workbook.xml".into()))
    }

    /// The sheets, in the order of their tabs.
    pub fn sheets(&mut self) -> Result<Vec<SheetPart>> {
        let part = self.workbook_part()?;
        let text = self.read(&part)?;
        let relationships = self.relationships(&part)?;
        let sheet = |element: Element| {
            let id = element.get("id")?;
            let relationship = relationships.iter().find(|found| found.id == id)?.clone();
            Some(SheetPart { name: element.get("name")?.into(), relationship })
        };
        Ok(Element::root(&text)?.list("sheets").into_iter().filter_map(sheet).collect())
    }

    /// The edited package. Parts that did not change are copied without being unpacked.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        let mut out = ZipWriter::new(Cursor::new(Vec::new()));
        let options =
            SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated).compression_level(Some(1));
        let add = |out: &mut ZipWriter<_>, name: &str, text: Option<Rc<String>>| match text {
            Some(text) => {
                out.start_file(name, options).map_err(Error::damaged)?;
                out.write_all(text.as_bytes()).map_err(Error::damaged)
            }
            None => Ok(()),
        };
        for index in 0..self.zip.len() {
            let file = self.zip.by_index_raw(index).map_err(Error::damaged)?;
            let name = String::from_utf8_lossy(file.name_raw()).into_owned();
            match self.changes.remove(&normalize(&name)) {
                Some(change) => add(&mut out, &name, change.text)?,
                None => out.raw_copy_file(file).map_err(Error::damaged)?,
            }
        }
        for Change { name, text } in self.changes.into_values() {
            add(&mut out, &name, text)?;
        }
        Ok(out.finish().map_err(Error::damaged)?.into_inner())
    }
}
