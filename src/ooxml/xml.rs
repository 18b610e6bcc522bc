//! Finds elements by their position in the text, so that an edit leaves every other byte as it was.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::{Error, Result};

/// An element of a document.
#[derive(Clone, Debug)]
pub struct Element<'a> {
    document: &'a str,
    spans: Rc<Vec<Span>>,
    /// Its own place among the spans.
    index: usize,
    /// With its prefix.
    pub name: &'a str,
    /// The text of its attributes.
    attributes: &'a str,
    pub outer: Range<usize>,
    /// Between its tags. For `<a/>` this is the empty range at its end.
    pub inner: Range<usize>,
}

pub fn escape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::escape(text)
}

/// Where one element lies. The spans of its descendants follow it.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    name_end: u32,
    attributes_end: u32,
    opened: u32,
    closing: u32,
    end: u32,
    /// The index of the first span that is not its descendant.
    next: u32,
}

/// Every element of the document, found in one pass.
fn spans(document: &str) -> Result<Vec<Span>> {
    let length = u32::try_from(document.len()).map_err(Error::damaged)?;
    // quick-xml passes over a byte-order mark without counting it.
    let text = document.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(text);
    let offset = length - text.len() as u32;
    let mut spans = Vec::<Span>::new();
    let mut open = Vec::new();
    let mut start = offset;
    loop {
        let event = reader.read_event().map_err(Error::damaged)?;
        let end = offset + reader.buffer_position() as u32;
        let count = spans.len() as u32;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                open.extend(matches!(event, Event::Start(_)).then_some(spans.len()));
                let [name_end, attributes_end] =
                    [tag.name().0.len(), tag.len()].map(|length| start + 1 + length as u32);
                if ![start + 1, name_end, attributes_end].into_iter().all(|at| document.is_char_boundary(at as usize)) {
                    return Err(Error::damaged("a malformed tag"));
                }
                spans.push(Span { start, name_end, attributes_end, opened: end, closing: end, end, next: count + 1 });
            }
            Event::End(_) => {
                let index = open.pop().ok_or_else(|| Error::damaged("an element ends that never began"))?;
                spans[index] = Span { closing: start, end, next: count, ..spans[index] };
            }
            Event::Eof if open.is_empty() => return Ok(spans),
            Event::Eof => return Err(Error::damaged("an element never ends")),
            _ => {}
        }
        start = end;
    }
}

impl<'a> Element<'a> {
    pub fn root(document: &'a str) -> Result<Self> {
        let spans = spans(document)?;
        if spans.is_empty() { Err(Error::damaged("an empty part")) } else { Ok(Self::at(document, Rc::new(spans), 0)) }
    }

    fn at(document: &'a str, spans: Rc<Vec<Span>>, index: usize) -> Self {
        let span = spans[index];
        let range = |from: u32, to: u32| from as usize..to as usize;
        Self {
            document,
            spans,
            index,
            name: &document[range(span.start + 1, span.name_end)],
            attributes: &document[range(span.name_end, span.attributes_end)],
            outer: range(span.start, span.end),
            inner: range(span.opened, span.closing),
        }
    }

    pub fn children(&self) -> Vec<Self> {
        let after = |index: usize| self.spans.get(index).map(|span| span.next as usize);
        std::iter::successors(Some(self.index + 1), |&child| after(child))
            .take_while(|&child| Some(child) < after(self.index))
            .map(|child| Self::at(self.document, self.spans.clone(), child))
            .collect()
    }

    pub fn child(&self, local_name: &str) -> Option<Self> {
        self.children().into_iter().find(|child| child.is(local_name))
    }

    /// The children of the first child called `local_name`.
    pub fn list(&self, local_name: &str) -> Vec<Self> {
        self.child(local_name).map(|list| list.children()).unwrap_or_default()
    }

    pub fn is(&self, local_name: &str) -> bool {
        &self.name[self.prefix().len()..] == local_name
    }

    /// `x:` for `<x:row>`; empty for `<row>`.
    pub fn prefix(&self) -> &'a str {
        &self.name[..self.name.find(':').map_or(0, |colon| colon + 1)]
    }

    pub fn text(&self) -> &'a str {
        &self.document[self.outer.clone()]
    }

    pub fn inner_text(&self) -> &'a str {
        &self.document[self.inner.clone()]
    }

    /// What lies between its tags: each stretch of text, unescaped, with the child that follows it.
    pub fn content(&self) -> Vec<(String, Option<Self>)> {
        let text = |range: Range<usize>| {
            let raw = &self.document[range];
            quick_xml::escape::unescape(raw).map_or_else(|_| raw.to_string(), String::from)
        };
        let mut content = Vec::new();
        let mut start = self.inner.start;
        for child in self.children() {
            let before = text(start..child.outer.start);
            start = child.outer.end;
            content.push((before, Some(child)));
        }
        content.push((text(start..self.inner.end), None));
        content
    }

    /// Its own text, unescaped, without its children's.
    pub fn plain_text(&self) -> String {
        self.content().into_iter().map(|(text, _)| text).collect()
    }

    /// Each attribute's name and its value, still escaped.
    pub fn attributes(&self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> + use<'a> {
        let mut attributes = Attributes::new(self.attributes, 0);
        attributes.with_checks(false);
        attributes.map_while(|attribute| attribute.ok()).map(|attribute| (attribute.key.0, attribute.value))
    }

    /// The value of the attribute with this name, whatever its prefix.
    pub fn get(&self, local_name: &str) -> Option<Cow<'a, str>> {
        let named = |name: &str| name.rsplit(':').next() == Some(local_name) && !name.starts_with("xmlns");
        let (_, value) = self.attributes().find(|(name, _)| named(name))?;
        Some(if value.contains('&') { quick_xml::escape::unescape(&value).ok()?.into_owned().into() } else { value })
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    /// The element written again around `inner`, with some attributes set or, for `None`, removed.
    pub fn rewritten(&self, changes: &[(&str, Option<&str>)], inner: &str) -> String {
        let mut out = format!("<{}", self.name);
        let mut write = |name: &str, value: &str| out.extend([" ", name, "=\"", &value.replace('"', "&quot;"), "\""]);
        for (name, value) in self.attributes() {
            match changes.iter().find(|change| change.0 == name) {
                Some((_, Some(new))) => write(name, &escape(new)),
                Some((_, None)) => {}
                None => write(name, &value),
            }
        }
        for (name, value) in changes.iter().filter(|change| self.attributes().all(|(name, _)| name != change.0)) {
            if let Some(value) = value {
                write(name, &escape(value));
            }
        }
        if inner.is_empty() { out + "/>" } else { format!("{out}>{inner}</{}>", self.name) }
    }

    /// The element with some attributes changed and its content kept.
    pub fn with(&self, changes: &[(&str, Option<&str>)]) -> String {
        self.rewritten(changes, self.inner_text())
    }

    /// Gives the elements of `fragment`, which has no prefixes, comments or CDATA, this element's prefix.
    pub fn adopt<'f>(&self, fragment: &'f str) -> Cow<'f, str> {
        match self.prefix() {
            "" => fragment.into(),
            prefix => fragment
                .replace('<', &format!("<{prefix}"))
                .replace(&format!("<{prefix}/"), &format!("</{prefix}"))
                .into(),
        }
    }
}

/// Replacements for parts of one document, which must not overlap.
#[derive(Default)]
pub struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, element: &Element, text: impl Into<String>) {
        self.0.push((element.outer.clone(), text.into()));
    }

    pub fn insert(&mut self, position: usize, text: impl Into<String>) {
        self.0.push((position..position, text.into()));
    }

    pub fn apply(mut self, document: &str) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let mut out = String::with_capacity(document.len());
        let mut copied = 0;
        for (range, text) in self.0 {
            out.extend([&document[copied..range.start.max(copied)], &text]);
            copied = range.end.max(copied);
        }
        out + &document[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_keeps_the_prefix_and_all_else() {
        let document = "\u{feff}<?xml version=\"1.0\"?>\n<x:a k='1'> <x:b n=\"R&amp;D\" m='\"'/><x:c>t</x:c></x:a>";
        let root = Element::root(document).unwrap();
        let b = root.child("b").unwrap();
        assert_eq!(b.get("n").unwrap(), "R&D");
        let mut edits = Edits::default();
        edits.replace(&b, b.rewritten(&[("n", None), ("z", Some("<"))], &root.adopt("<d>1</d>")));
        let edited = "\u{feff}<?xml version=\"1.0\"?>\n<x:a k='1'> <x:b m=\"&quot;\" z=\"&lt;\"><x:d>1</x:d></x:b><x:c>t</x:c></x:a>";
        assert_eq!(edits.apply(document), edited);
    }
}
