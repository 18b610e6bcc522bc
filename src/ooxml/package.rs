//! The zip of parts that an xlsx file is, and the relationships that tie them together.

use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::{Element, Error, MOST_PART_BYTES, Result};

/// A package being read, and perhaps edited. Part names are matched without regard to case or the lean of a slash.
pub struct Package<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    index: HashMap<String, usize>,
    /// Each changed part's name and new text; `None` removes it.
    changes: BTreeMap<String, (String, Option<String>)>,
}

#[derive(Clone, Debug)]
pub struct Relationship {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    /// The name of the part that it points at.
    pub part: String,
}

#[derive(Clone, Debug)]
pub struct SheetPart {
    pub name: String,
    pub relationship: Relationship,
}

fn normal(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// The name of the part that lists the relationships of `part`.
pub fn relationships_part(part: &str) -> String {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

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
        let index = names.map(|(index, name)| (normal(&String::from_utf8_lossy(name)), index)).collect();
        Ok(Self { zip, index, changes: BTreeMap::new() })
    }

    /// Refuses a package with a part that says it is over the limit.
    pub fn check_sizes(&mut self) -> Result<()> {
        for (name, &index) in &self.index {
            if self.zip.by_index_raw(index).map_err(Error::damaged)?.size() > MOST_PART_BYTES {
                return Err(Error::TooLarge(name.clone()));
            }
        }
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        let name = normal(name);
        self.changes.get(&name).map_or(self.index.contains_key(&name), |change| change.1.is_some())
    }

    pub fn read(&mut self, name: &str) -> Result<String> {
        String::from_utf8(self.read_bytes(name)?).map_err(Error::damaged)
    }

    pub fn read_bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let missing = || Error::damaged(format!("it has no part {name}"));
        if let Some((_, text)) = self.changes.get(&normal(name)) {
            return text.clone().map(String::into_bytes).ok_or_else(missing);
        }
        let file = self.zip.by_index(*self.index.get(&normal(name)).ok_or_else(missing)?).map_err(Error::damaged)?;
        let mut bytes = Vec::with_capacity(file.size().min(MOST_PART_BYTES) as usize);
        file.take(MOST_PART_BYTES + 1).read_to_end(&mut bytes).map_err(Error::damaged)?;
        if bytes.len() as u64 > MOST_PART_BYTES { Err(Error::TooLarge(name.into())) } else { Ok(bytes) }
    }

    pub fn write(&mut self, name: &str, text: String) {
        self.changes.insert(normal(name), (name.into(), Some(text)));
    }

    pub fn remove(&mut self, name: &str) {
        self.changes.insert(normal(name), (name.into(), None));
    }

    /// The parts that `part` points at. The package's own are those of the empty name.
    pub fn relationships(&mut self, part: &str) -> Result<Vec<Relationship>> {
        let list = relationships_part(part);
        if !self.has(&list) {
            return Ok(Vec::new());
        }
        let text = self.read(&list)?;
        let relationship = |element: Element| {
            let kind = element.get("Type")?.rsplit('/').next()?.to_string();
            let found =
                Relationship { id: element.get("Id")?.into(), kind, part: resolve(part, &element.get("Target")?) };
            (element.get("TargetMode").as_deref() != Some("External")).then_some(found)
        };
        Ok(Element::root(&text)?.children().into_iter().filter_map(relationship).collect())
    }

    /// The first part of that kind that `part` points at.
    pub fn related(&mut self, part: &str, kind: &str) -> Result<Option<String>> {
        Ok(self.relationships(part)?.into_iter().find(|found| found.kind == kind).map(|found| found.part))
    }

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
        let add = |out: &mut ZipWriter<_>, name: &str, text: Option<String>| match text {
            Some(text) => {
                out.start_file(name, options).map_err(Error::damaged)?;
                out.write_all(text.as_bytes()).map_err(Error::damaged)
            }
            None => Ok(()),
        };
        for index in 0..self.zip.len() {
            let file = self.zip.by_index_raw(index).map_err(Error::damaged)?;
            let name = String::from_utf8_lossy(file.name_raw()).into_owned();
            match self.changes.remove(&normal(&name)) {
                Some((_, text)) => add(&mut out, &name, text)?,
                None => out.raw_copy_file(file).map_err(Error::damaged)?,
            }
        }
        for (name, text) in self.changes.into_values() {
            add(&mut out, &name, text)?;
        }
        Ok(out.finish().map_err(Error::damaged)?.into_inner())
    }
}
