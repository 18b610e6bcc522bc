//! The firm's logo.

use std::path::Path;

use super::{Error, Result};

/// Sharp at the size that a header prints it, and small in the file.
const MOST_PIXELS: (u32, u32) = (720, 240);

pub struct Logo {
    pub width: u32,
    pub height: u32,
    /// Red, green and blue, row by row, on white.
    pub pixels: Vec<u8>,
}

impl Logo {
    pub fn read(path: &Path) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| Error::Logo(path.display().to_string(), cause.to_string());
        let bytes = std::fs::read(path).map_err(|error| failed(&error))?;
        let image = image::load_from_memory(&bytes).map_err(|error| failed(&error))?;
        let is_large = image.width() > MOST_PIXELS.0 || image.height() > MOST_PIXELS.1;
        let image = if is_large { image.thumbnail(MOST_PIXELS.0, MOST_PIXELS.1) } else { image }.into_rgba8();
        let on_white = |pixel: &image::Rgba<u8>| {
            let [red, green, blue, alpha] = pixel.0.map(u32::from);
            [red, green, blue].map(|channel| ((channel * alpha + 255 * (255 - alpha)) / 255) as u8)
        };
        Ok(Self { width: image.width(), height: image.height(), pixels: image.pixels().flat_map(on_white).collect() })
    }
}
