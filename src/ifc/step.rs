//! The entities of a STEP file. `ifc-lite-core` scans and parses them, and only this file uses it.
//!
//! Nearly all of a model is geometry that is never looked at, so an entity is parsed only when it is asked for.

use ifc_lite_core::step_encoding::decode_ifc_string;
use ifc_lite_core::{EntityScanner, Token, find_keyword, parse_entity};
use rustc_hash::FxHashMap;

/// The number after `#`.
pub type EntityId = u32;

/// How often progress is reported, in entities.
const REPORT_EVERY: usize = 1 << 14;

pub struct StepFile<'a> {
    bytes: &'a [u8],
    /// In order of id.
    spans: Vec<Span>,
    /// Each entity class in the file, in capitals.
    classes: Vec<String>,
}

#[derive(Clone, Copy)]
struct Span {
    id: EntityId,
    class: usize,
    start: usize,
    end: usize,
}

pub struct Entity<'a> {
    pub id: EntityId,
    /// Such as `IFCPIPESEGMENT`.
    pub class: &'a str,
    attributes: Vec<Token<'a>>,
}

impl<'a> StepFile<'a> {
    /// `progress` is given the share of the file that has been scanned. The error is a sentence.
    pub fn new(bytes: &'a [u8], progress: &dyn Fn(f64)) -> Result<Self, String> {
        check_frame(bytes)?;
        let mut file = Self { bytes, spans: Vec::new(), classes: Vec::new() };
        let mut class_numbers: FxHashMap<&str, usize> = FxHashMap::default();
        let mut scanner = EntityScanner::new(bytes);
        while let Some((id, name, start, end)) = scanner.next_entity() {
            let class = *class_numbers.entry(name).or_insert_with(|| {
                file.classes.push(name.to_ascii_uppercase());
                file.classes.len() - 1
            });
            file.spans.push(Span { id, class, start, end });
            if file.spans.len().is_multiple_of(REPORT_EVERY) {
                progress(end as f64 / bytes.len() as f64);
            }
        }
        if scanner.malformed_record_start().is_some() {
            return Err(DAMAGED.into());
        }
        file.spans.sort_by_key(|span| span.id);
        if file.spans.windows(2).any(|pair| pair[0].id == pair[1].id) {
            return Err(DAMAGED.into());
        }
        Ok(file)
    }

    fn parse(&'a self, span: &Span) -> Option<Entity<'a>> {
        let (_, _, attributes) = parse_entity(self.bytes.get(span.start..span.end)?).ok()?;
        Some(Entity { id: span.id, class: &self.classes[span.class], attributes })
    }

    fn span(&self, id: EntityId) -> Option<&Span> {
        self.spans.binary_search_by_key(&id, |span| span.id).ok().map(|index| &self.spans[index])
    }

    /// `None` if it is missing or cannot be parsed.
    pub fn get(&'a self, id: EntityId) -> Option<Entity<'a>> {
        self.parse(self.span(id)?)
    }

    /// Empty if it is missing.
    pub fn class_of(&self, id: EntityId) -> &str {
        self.span(id).map_or("", |span| &self.classes[span.class])
    }

    /// The entity that an attribute of another refers to.
    pub fn follow(&'a self, from: &Entity, attribute: usize) -> Option<Entity<'a>> {
        self.get(from.reference(attribute)?)
    }

    /// All the entities of these classes. One that cannot be parsed is an error, since piping could be lost with it.
    pub fn all(&'a self, classes: &[&str]) -> Result<Vec<Entity<'a>>, String> {
        let is_wanted: Vec<bool> = self.classes.iter().map(|class| classes.contains(&class.as_str())).collect();
        let parse = |span: &Span| {
            self.parse(span).ok_or_else(|| format!("Its entity #{} cannot be read. Export it again.", span.id))
        };
        self.spans.iter().filter(|span| is_wanted[span.class]).map(parse).collect()
    }
}

const DAMAGED: &str = "It is damaged: some of its entities cannot be told apart. Export it again.";

/// Whether it is a whole STEP file of an IFC schema that is known.
fn check_frame(bytes: &[u8]) -> Result<(), String> {
    let (head, tail) = (&bytes[..bytes.len().min(1 << 16)], &bytes[bytes.len().saturating_sub(4096)..]);
    if bytes.starts_with(b"PK") {
        return Err("It is a zip file. If it is an ifcZIP, unpack the .ifc file that is in it.".into());
    }
    if find_keyword(&head[..head.len().min(1024)], b"ISO-10303-21").is_none() {
        return Err("It is not an IFC file. Export the model as IFC 2x3 or IFC4, in the .ifc format.".into());
    }
    if find_keyword(tail, b"END-ISO-10303-21").is_none() {
        return Err("It is cut short: its last line is missing. Export or copy it again.".into());
    }
    let declared = find_keyword(head, b"FILE_SCHEMA").and_then(|at| head[at..].split(|&byte| byte == b'\'').nth(1));
    let schema = String::from_utf8_lossy(declared.unwrap_or_default()).to_ascii_uppercase();
    if schema.starts_with("IFC2X3") || schema.starts_with("IFC4") {
        return Ok(());
    }
    let named: String = schema.chars().filter(char::is_ascii_graphic).take(30).collect();
    Err(format!(
        "Its schema is {}, and only IFC2X3 and IFC4 are read.",
        if named.is_empty() { "not stated" } else { &named }
    ))
}

/// The value inside a typed one such as `IFCLABEL('x')`, or the first of a list.
fn innermost<'t, 'a>(token: &'t Token<'a>) -> &'t Token<'a> {
    match token {
        Token::TypedValue(_, inner) | Token::List(inner) => inner.first().map_or(token, innermost),
        _ => token,
    }
}

fn number(token: &Token) -> Option<f64> {
    match *token {
        Token::Float(number) => Some(number).filter(|number| number.is_finite()),
        Token::Integer(number) => Some(number as f64),
        _ => None,
    }
}

/// Attributes are counted from 0, and one that is missing or of another kind gives nothing.
impl Entity<'_> {
    pub fn reference(&self, attribute: usize) -> Option<EntityId> {
        if let Token::EntityRef(id) = self.attributes.get(attribute)? { Some(*id) } else { None }
    }

    /// Those in a list, or the one that stands alone.
    pub fn references(&self, attribute: usize) -> Vec<EntityId> {
        let tokens = match self.attributes.get(attribute) {
            Some(Token::List(tokens)) => &tokens[..],
            Some(token) => std::slice::from_ref(token),
            None => &[],
        };
        tokens.iter().filter_map(|token| if let Token::EntityRef(id) = token { Some(*id) } else { None }).collect()
    }

    /// A string or an enumeration's name; empty if it has neither.
    pub fn text(&self, attribute: usize) -> String {
        match self.attributes.get(attribute).map(innermost) {
            Some(Token::String(raw)) => {
                // The standard allows only ASCII, but some programs write Windows-1252.
                let text = str::from_utf8(raw).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(raw).0, Into::into);
                decode_ifc_string(&text.replace("''", "'")).into()
            }
            Some(Token::Enum(name)) => String::from_utf8_lossy(name).to_ascii_uppercase(),
            _ => String::new(),
        }
    }

    pub fn number(&self, attribute: usize) -> Option<f64> {
        number(innermost(self.attributes.get(attribute)?))
    }

    pub fn numbers(&self, attribute: usize) -> Vec<f64> {
        match self.attributes.get(attribute) {
            Some(Token::List(tokens)) => tokens.iter().filter_map(number).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether a value's type, such as `IFCPOSITIVELENGTHMEASURE`, says that it is a length.
    pub fn is_length(&self, attribute: usize) -> bool {
        let token = match self.attributes.get(attribute) {
            Some(Token::List(tokens)) => tokens.first(),
            other => other,
        };
        matches!(token, Some(Token::TypedValue(name, _)) if name.to_ascii_uppercase().ends_with(b"LENGTHMEASURE"))
    }
}
