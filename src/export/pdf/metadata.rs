//! What the file says about itself: its title, author, date and identifier.

use lopdf::{Dictionary, Object, StringFormat, text_string};
use md5::{Digest, Md5};

use super::date::Date;
use crate::project::{Setting, Settings};

const SUBJECT: &str = "Domestic water pipe sizing";

pub struct Metadata {
    title: String,
    author: Option<String>,
    date: Option<Date>,
}

impl Metadata {
    /// `title` is the template's, and may be empty.
    pub fn new(title: &str, settings: &Settings) -> Self {
        let setting = |setting| one_line(settings.words.get(&setting)?);
        Self {
            title: one_line(title).or_else(|| setting(Setting::ProjectName)).unwrap_or_else(|| SUBJECT.into()),
            author: setting(Setting::Engineer).or_else(|| setting(Setting::Firm)),
            date: setting(Setting::Date).and_then(|text| Date::parse(&text)),
        }
    }

    /// The document information dictionary, with no entry for what is not known.
    pub fn dictionary(&self) -> Dictionary {
        let mut info = Dictionary::new();
        info.set("Title", text_string(&self.title));
        if let Some(author) = &self.author {
            info.set("Author", text_string(author));
        }
        info.set("Producer", text_string("Pipewright"));
        if let Some(Date { year, month, day }) = self.date {
            // Readers show local time, and noon UTC is the same day throughout the Americas.
            let date = Object::string_literal(format!("D:{year}{month:02}{day:02}120000Z"));
            info.set("CreationDate", date.clone());
            info.set("ModDate", date);
        }
        info
    }
}

/// The text with single spaces between its words; `None` if it has none.
fn one_line(text: &str) -> Option<String> {
    let words = text.split(|character: char| character.is_whitespace() || character.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    (!line.is_empty()).then_some(line)
}

/// The trailer's `ID` (ISO 32000-1, 14.4): a digest of `info` and of the checksums of the streams, which hold all that
/// is drawn.
pub fn file_id(file: &lopdf::Document, info: &Dictionary) -> Object {
    let mut digest = Md5::new();
    for stream in file.objects.values().filter_map(|object| object.as_stream().ok()) {
        let mut checksum = flate2::Crc::new();
        checksum.update(&stream.content);
        digest.update(checksum.sum().to_be_bytes());
    }
    for entry in info.iter().filter_map(|(_, value)| value.as_str().ok()) {
        digest.update(entry);
    }
    let id = Object::String(digest.finalize().to_vec(), StringFormat::Hexadecimal);
    Object::Array(vec![id.clone(), id])
}
