//! Reads the XML that the templates write.
//!
//! The tree is built from quick-xml's events, and not with roxmltree, for the sake of error messages. A firm's template
//! may write malformed XML, and the message must name the template's file and line. Those are in the `at` attribute of
//! the element that is open at the mistake, whereas roxmltree gives only a position in the rendered text.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};

use super::error::{Error, Result};
use crate::model::text::{did_you_mean, either, nearest};

/// Deeper than any page needs, and shallow enough to lay out by recursion.
const MAX_DEPTH: usize = 40;

#[derive(Clone, Debug)]
pub enum Content<'a> {
    Text(Cow<'a, str>),
    Node(Box<Node<'a>>),
    /// The text of a `<td>` in a `<tr>`, if it has no attribute, child or entity. Most of the markup is these.
    PlainCell(&'a str),
}

/// A child of a `<tr>`.
pub enum RowCell<'a> {
    /// As [`Content::PlainCell`].
    Plain(&'a str),
    Element(&'a Node<'a>),
}

/// An element of the markup.
#[derive(Clone, Debug, Default)]
pub struct Node<'a> {
    pub name: &'a str,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
    /// The text before any child.
    pub leading_text: Cow<'a, str>,
    /// The rest, from the first child on.
    pub content: Vec<Content<'a>>,
}

impl<'a> Node<'a> {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }

    /// Of any element but a `<tr>`.
    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(|content| if let Content::Node(node) = content { Some(&**node) } else { None })
    }

    /// The children of a `<tr>`.
    pub fn cells(&self) -> impl Iterator<Item = RowCell<'_>> {
        self.content.iter().filter_map(|content| match content {
            Content::Text(_) => None,
            Content::Node(node) => Some(RowCell::Element(node)),
            Content::PlainCell(text) => Some(RowCell::Plain(text)),
        })
    }

    /// An error that names the template and line that this element came from.
    pub fn error(&self, message: impl AsRef<str>) -> Error {
        Error::Template(format!("template {}: {}", self.get("at").unwrap_or("submittal.xml"), message.as_ref()))
    }

    /// The error for an element that is not one of those `allowed` where it is.
    pub fn unexpected(&self, allowed: &[&str]) -> Error {
        let near = nearest(self.name, allowed.iter().copied());
        let hint = if near.is_empty() { format!(" Use {}.", either(allowed)) } else { did_you_mean(&near) };
        self.error(format!("<{}> cannot stand here.{hint}", self.name))
    }

    /// Fails on any attribute but these, so that a misspelled one is not ignored.
    pub fn check_attributes(&self, names: &[&str]) -> Result<()> {
        match self.attributes.iter().find(|(name, _)| *name != "at" && !names.contains(name)) {
            Some((name, _)) => Err(self.error(format!(
                "<{}> has no attribute {name}.{}",
                self.name,
                did_you_mean(&nearest(name, names.iter().copied()))
            ))),
            None => Ok(()),
        }
    }

    /// Fails on text that stands outside any element, which would not be printed.
    pub fn check_no_loose_text(&self) -> Result<()> {
        let later =
            self.content.iter().filter_map(|content| if let Content::Text(text) = content { Some(text) } else { None });
        for text in std::iter::once(&self.leading_text).chain(later) {
            if let Some(word) = text.split_whitespace().next() {
                return Err(self.error(format!(
                    "The text \"{word}\" in this <{}> needs an element of its own, such as <p>.",
                    self.name
                )));
            }
        }
        Ok(())
    }

    /// A numeric attribute: a size in points, or a relative width.
    pub fn number(&self, name: &str, default: f32) -> Result<f32> {
        let parse = |text: &str| text.trim().parse().ok().filter(|number| (0.0..=700.0).contains(number));
        self.get(name).map_or(Ok(default), |text| {
            parse(text).ok_or_else(|| self.error(format!("{name} is \"{text}\". Give a number from 0 to 700.")))
        })
    }

    /// The value that an attribute names; the first of `choices` when it is absent or empty.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let (default, _) = choices[0];
        let text = self.get(name).filter(|text| !text.is_empty()).unwrap_or(default);
        if let Some(&(_, value)) = choices.iter().find(|(word, _)| *word == text) {
            return Ok(value);
        }
        let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
        Err(self.error(format!("{name} is \"{text}\". Give {}.", either(&words))))
    }

    /// A `yes` or `no` attribute.
    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        if self.get(name).is_some() { self.choice(name, &[("yes", true), ("no", false)]) } else { Ok(default) }
    }

    /// An element from its start tag. `text` is the markup from the tag's name on, which it borrows from. An
    /// error is reported at `parent` if the tag has no `at` of its own.
    fn open(tag: &BytesStart, text: &'a str, parent: &Node) -> Result<Self> {
        let whole_tag = text.get(..tag.len()).unwrap_or_default();
        let (name, attributes) = whole_tag.split_at_checked(tag.name().0.len()).unwrap_or_default();
        let mut node = Self { name, ..Self::default() };
        if attributes.is_empty() {
            return Ok(node);
        }
        for attribute in Attributes::new(whole_tag, name.len()) {
            let located = if node.get("at").is_some() { &node } else { parent };
            let malformed =
                |error: &dyn std::fmt::Display| located.error(format!("<{}> is malformed: {error}.", node.name));
            let attribute = attribute.map_err(|error| malformed(&error))?;
            let value = if attribute.value.contains('&') {
                quick_xml::escape::unescape(&attribute.value).map_err(|error| malformed(&error))?.into_owned().into()
            } else {
                attribute.value
            };
            node.attributes.push((attribute.key.0, value));
        }
        Ok(node)
    }

    fn add_text(&mut self, text: Cow<'a, str>) {
        match self.content.last_mut() {
            None => self.leading_text += text,
            Some(Content::Text(last)) => *last += text,
            Some(_) => self.content.push(Content::Text(text)),
        }
    }
}

/// If the markup begins with a `<td>` that has no attribute, child or entity: its text, and what follows it.
fn plain_cell(markup: &str) -> Option<(&str, &str)> {
    let inner = markup.strip_prefix("<td>")?;
    let (text, rest) = inner.split_at(inner.bytes().position(|byte| byte == b'<' || byte == b'&')?);
    Some((text, rest.strip_prefix("</td>")?))
}

/// Parses the markup and returns its `<document>` element.
pub fn parse(markup: &str) -> Result<Node<'_>> {
    // quick-xml passes over a byte-order mark without counting it.
    let markup = markup.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(markup);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut ancestors = Vec::<Node>::new();
    let mut node = Node::default();
    // How many bytes the reader has not seen.
    let mut skipped = 0;
    let mut is_after_tag = false;
    loop {
        let rest = markup.get(markup.len() - reader.get_ref().len()..).unwrap_or_default();
        // Plain cells are much quicker to read here. They follow a tag, so the reader is left
        // in the state that it was in.
        if is_after_tag
            && node.name == "tr"
            && let Some((text, after)) = plain_cell(rest)
        {
            node.content.push(Content::PlainCell(text));
            *reader.get_mut() = after.as_bytes();
            skipped += rest.len() - after.len();
            continue;
        }
        let next = markup.get(skipped + reader.buffer_position() as usize + "<".len()..).unwrap_or_default();
        let event =
            reader.read_event().map_err(|error| node.error(format!("{error}. Write & as &amp; and < as &lt;.")))?;
        is_after_tag = matches!(event, Event::Start(_) | Event::End(_));
        match event {
            Event::Start(_) if ancestors.len() > MAX_DEPTH => return Err(node.error("Elements are nested too deeply.")),
            Event::Start(tag) => {
                let mut inner = Node::open(&tag, next, &node)?;
                // A row is as long as the one before it.
                if let (Some(Content::Node(before)), "tr") = (node.content.last(), inner.name) {
                    inner.content.reserve_exact(before.content.len());
                }
                ancestors.push(std::mem::replace(&mut node, inner));
            }
            Event::Empty(tag) => {
                let inner = Node::open(&tag, next, &node)?;
                node.content.push(Content::Node(inner.into()));
            }
            Event::End(tag) => {
                let parent = match ancestors.pop() {
                    Some(parent) if tag.name().0 == node.name => parent,
                    _ => return Err(node.error(format!("<{}> is not closed before </{}>.", node.name, tag.name().0))),
                };
                let inner = std::mem::replace(&mut node, parent);
                node.content.push(Content::Node(inner.into()));
            }
            Event::Text(text) => node.add_text(text.into_inner()),
            Event::CData(text) => node.add_text(text.into_inner()),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                let text = quick_xml::escape::unescape(&entity)
                    .map_err(|_| node.error(format!("{entity} is not known. Type the character itself.")))?;
                node.add_text(text.into_owned().into());
            }
            Event::Eof if !ancestors.is_empty() => return Err(node.error(format!("<{}> is never closed.", node.name))),
            Event::Eof => break,
            _ => {}
        }
    }
    let document = node.content.into_iter().find_map(|content| match content {
        Content::Node(found) if found.name == "document" => Some(*found),
        _ => None,
    });
    document.ok_or_else(|| Node::default().error("There is no <document> element."))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        /// A space in its tag sends a cell through quick-xml.
        #[test]
        fn a_plain_cell_is_read_as_any_other(
            row in "( ?<td>(é|1|>| |&amp;|<b x='1'>2</b>|<br/>){0,2}</td>){0,6}"
        ) {
            let markup = format!("<document><tr>{row}</tr><p a='b'>c</p></document>");
            let spaced = markup.replace("<td>", "<td >");
            let read = |markup: &str| {
                let document = parse(markup).unwrap();
                let describe = |cell: RowCell| match cell {
                    RowCell::Plain(text) => format!("{:?}", Node { name: "td", leading_text: text.into(), ..Node::default() }),
                    RowCell::Element(node) => format!("{node:?}"),
                };
                let row = |child: &Node| (child.name.to_string(), child.cells().map(describe).collect::<Vec<_>>());
                document.children().map(row).collect::<Vec<_>>()
            };
            prop_assert_eq!(read(&markup), read(&spaced));
        }
    }
}
