//! Text and shapes, as the PDF and the drawings share them.

pub mod fonts;
pub mod glyphs;
pub mod marks;
pub mod svg;
