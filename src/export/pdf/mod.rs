//! The submittal. Tera turns the design into a small XML markup, which is laid out here and drawn by printpdf.

mod attributes;
mod blocks;
mod context;
mod date;
mod draw;
mod embedded_font;
mod error;
mod file;
mod font_objects;
mod font_subset;
mod frame;
mod logo;
mod markup;
mod metadata;
mod operators;
mod orientation;
mod page_breaks;
mod pages;
mod pressure_profile;
mod riser_figure;
mod streams;
mod strip;
mod submittal;
mod table;
mod table_breaks;
mod templates;
mod text;

pub use error::Error;
pub use logo::LogoFile;
pub use pressure_profile::pressure_profile_svg;
pub use submittal::{warm_up, write};
pub use templates::{BUILT_IN as TEMPLATE_FILES, Templates};
