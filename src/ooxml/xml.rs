//! Finds elements by their position in the text, so that an edit leaves every other byte as it was.
//!
//! This is an index over quick-xml's events. roxmltree also gives byte ranges, but suits splicing less well:
//!
//! - An edit needs the range between an element's tags, and its attributes as they were written. roxmltree gives the
//!   outer range, and attribute values that are unescaped and normalized.
//! - roxmltree refuses a whole part for an undeclared prefix or a repeated attribute. Here those are copied through.
//! - The index takes 28 bytes an element and decodes nothing until asked. It is built without recursion and expands no
//!   entities, so memory is bounded by the size of the part however the part is nested.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::error::{Error, Result};
use crate::model::Order;

/// An element of a document.
#[derive(Clone, Debug)]
pub struct Element<'a> {
    document: &'a str,
    spans: Rc<Vec<Span>>,
    /// The position of this element in `spans`.
    index: usize,
    /// The tag name, with its prefix.
    pub name: &'a str,
    /// The text of its attributes.
    attributes: &'a str,
    /// The byte range of the whole element, tags included.
    pub outer: Range<usize>,
    /// The byte range between its tags. For `<a/>` this is the empty range at its end.
    pub inner: Range<usize>,
}

/// Escapes text for use in XML content or an attribute value.
pub fn escape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::escape(text)
}

/// The byte offsets of one element. Spans are in document order, so those of its descendants follow it.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    name_end: u32,
    attributes_end: u32,
    inner_start: u32,
    inner_end: u32,
    end: u32,
    /// The index of the first span that is not its descendant.
    next: u32,
}

/// Every element of the document, found in one pass.
fn index_elements(document: &str) -> Result<Vec<Span>> {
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
                if matches!(event, Event::Start(_)) {
                    open.push(spans.len());
                }
                let [name_end, attributes_end] =
                    [tag.name().0.len(), tag.len()].map(|length| start + 1 + length as u32);
                if ![start + 1, name_end, attributes_end].into_iter().all(|at| document.is_char_boundary(at as usize)) {
                    return Err(Error::damaged("a malformed tag"));
                }
                spans.push(Span {
                    start,
                    name_end,
                    attributes_end,
                    inner_start: end,
                    inner_end: end,
                    end,
                    next: count + 1,
                });
            }
            Event::End(_) => {
                let index = open.pop().ok_or_else(|| Error::damaged("an element ends that never began"))?;
                spans[index] = Span { inner_end: start, end, next: count, ..spans[index] };
            }
            Event::Eof if open.is_empty() => return Ok(spans),
            Event::Eof => return Err(Error::damaged("an element never ends")),
            _ => {}
        }
        start = end;
    }
}

impl<'a> Element<'a> {
    /// Parses `document` and returns its root element.
    pub fn root(document: &'a str) -> Result<Self> {
        let spans = index_elements(document)?;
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
            inner: range(span.inner_start, span.inner_end),
        }
    }

    pub fn children(&self) -> Vec<Self> {
        let mut children = Vec::with_capacity(self.child_count());
        children.extend(self.each_child());
        children
    }

    pub fn child_count(&self) -> usize {
        self.child_indices().count()
    }

    pub fn each_child(&self) -> impl Iterator<Item = Self> {
        self.child_indices().map(|child| Self::at(self.document, self.spans.clone(), child))
    }

    fn child_indices(&self) -> impl Iterator<Item = usize> {
        let within = |index: usize| (index < self.spans[self.index].next as usize).then_some(index);
        std::iter::successors(within(self.index + 1), move |&child| within(self.spans[child].next as usize))
    }

    /// The first child with this name, whatever its prefix.
    pub fn child(&self, local_name: &str) -> Option<Self> {
        self.each_child().find(|child| child.is(local_name))
    }

    /// The offset just after the last child that has one of these names. Schemas fix the order of children, so this is
    /// where a new child goes that must follow them.
    pub fn end_of_last(&self, local_names: &[&str]) -> Option<usize> {
        let last = self.children().into_iter().rfind(|child| local_names.iter().any(|name| child.is(name)))?;
        Some(last.outer.end)
    }

    /// The children of the first child called `local_name`.
    pub fn list(&self, local_name: &str) -> Vec<Self> {
        self.child(local_name).map(|list| list.children()).unwrap_or_default()
    }

    /// Whether the element has this name, whatever its prefix.
    pub fn is(&self, local_name: &str) -> bool {
        &self.name[self.prefix().len()..] == local_name
    }

    /// `x:` for `<x:row>`; empty for `<row>`.
    pub fn prefix(&self) -> &'a str {
        &self.name[..self.name.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1)]
    }

    /// The element's raw markup, tags included.
    pub fn text(&self) -> &'a str {
        &self.document[self.outer.clone()]
    }

    /// The raw markup between its tags.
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
        // A cell's address comes first, and is asked for far more than anything else.
        let first =
            self.attributes.strip_prefix(' ').and_then(|text| text.strip_prefix(local_name)?.strip_prefix("=\""));
        if let Some((value, _)) = first.and_then(|text| text.split_once('"')).filter(|(value, _)| !value.contains('&'))
        {
            return Some(value.into());
        }
        let named = |name: &str| {
            let prefix = name.strip_suffix(local_name);
            prefix.is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':')) && !name.starts_with("xmlns")
        };
        let (_, value) = self.attributes().find(|(name, _)| named(name))?;
        Some(if value.bytes().any(|byte| byte == b'&') {
            quick_xml::escape::unescape(&value).ok()?.into_owned().into()
        } else {
            value
        })
    }

    /// An attribute as a number; `None` if it is absent or not a number.
    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    /// Whether a Boolean attribute is present and true.
    pub fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value == "true")
    }

    /// New markup for this element, with `inner` as its content. Each of `changes` sets an attribute or, for `None`,
    /// removes it.
    pub fn rebuild(&self, changes: &[(&str, Option<&str>)], inner: &str) -> String {
        let mut out = String::with_capacity(2 * self.name.len() + self.attributes.len() + inner.len() + 8);
        out.extend(["<", self.name]);
        let mut write = |name: &str, value: &str| {
            let value: Cow<str> = if value.contains('"') { value.replace('"', "&quot;").into() } else { value.into() };
            out.extend([" ", name, "=\"", &value, "\""]);
        };
        for (name, value) in self.attributes() {
            match changes.iter().find(|(changed, _)| *changed == name) {
                Some((_, Some(new))) => write(name, &escape(new)),
                Some((_, None)) => {}
                None => write(name, &value),
            }
        }
        for (name, value) in changes {
            if let Some(value) = value
                && self.attributes().all(|(existing, _)| existing != *name)
            {
                write(name, &escape(value));
            }
        }
        if inner.is_empty() { out + "/>" } else { out + ">" + inner + "</" + self.name + ">" }
    }

    /// The element with some attributes changed and its content kept.
    pub fn with_attributes(&self, changes: &[(&str, Option<&str>)]) -> String {
        self.rebuild(changes, self.inner_text())
    }

    /// Gives the elements of `fragment`, which has no prefixes, comments or CDATA, this element's prefix.
    pub fn apply_prefix<'f>(&self, fragment: &'f str) -> Cow<'f, str> {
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

    /// The edited document in two pieces: before the offset `at`, which no edit may span, and from there on.
    pub fn apply_around(self, document: &str, at: usize) -> (String, String) {
        let (before, after): (Vec<_>, Vec<_>) = self.0.into_iter().partition(|(range, _)| range.start < at);
        let after = after.into_iter().map(|(range, text)| (range.start - at..range.end - at, text)).collect();
        (Self(before).apply(&document[..at]), Self(after).apply(&document[at..]))
    }

    /// The document with every edit made. It must be the text that the elements were parsed from.
    pub fn apply(mut self, document: &str) -> String {
        self.0.order_by_key(|(range, _)| (range.start, range.end));
        let mut out = String::with_capacity(document.len() + self.0.iter().map(|(_, text)| text.len()).sum::<usize>());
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
        edits.replace(&b, b.rebuild(&[("n", None), ("z", Some("<"))], &root.apply_prefix("<d>1</d>")));
        let edited = "\u{feff}<?xml version=\"1.0\"?>\n<x:a k='1'> <x:b m=\"&quot;\" z=\"&lt;\"><x:d>1</x:d></x:b><x:c>t</x:c></x:a>";
        assert_eq!(edits.apply(document), edited);
    }
}
