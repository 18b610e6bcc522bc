//! Walks the rows and cells of a worksheet's `<sheetData>`.

use std::ops::Range;

use crate::model::CellRange;
use crate::ooxml::Element;

/// The rows of `sheetData` or the cells of a row, each with its index from zero. One without an `r` attribute follows
/// the one before it.
pub fn indexed_children<'a>(parent: &Element<'a>) -> Vec<(u32, Element<'a>)> {
    let mut indexed = Vec::with_capacity(parent.child_count());
    let mut next = 0;
    for child in parent.each_child() {
        if child.is("row") || child.is("c") {
            let index = stated_index(&child).unwrap_or(next);
            next = index.saturating_add(1);
            indexed.push((index, child));
        }
    }
    indexed
}

/// The row or cell at `index` among the children of `parent`.
pub fn child_at<'a>(parent: &Element<'a>, index: u32) -> Option<Element<'a>> {
    indexed_children(parent).into_iter().find(|(at, _)| *at == index).map(|(_, child)| child)
}

fn stated_index(element: &Element) -> Option<u32> {
    let reference = element.get("r")?;
    if element.is("row") {
        reference.trim().parse::<u32>().ok()?.checked_sub(1)
    } else {
        CellRange::parse_cell(&reference).map(|(_, column)| column)
    }
}

/// The range in an element's `ref` attribute.
pub fn range_of(element: &Element) -> Option<CellRange> {
    CellRange::parse(&element.get("ref")?)
}

/// The bytes of a worksheet's markup that are between the tags of its `<sheetData>`, found without parsing it. `None` if
/// that element is not written as two plain tags.
pub fn rows_range(sheet: &str) -> Option<Range<usize>> {
    const TAG_END: &str = "sheetData>";
    let start = sheet.find(TAG_END)? + TAG_END.len();
    let end = sheet[..sheet.rfind(TAG_END)?].rfind("</")?;
    (start <= end).then_some(start..end)
}
