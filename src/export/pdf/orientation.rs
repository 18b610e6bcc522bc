//! Which way up a picture is. A camera saves it as the sensor lay, and notes in its Exif data how to turn it.

/// How the saved picture is turned to be seen: first its rows may become columns, and then it may be mirrored.
#[derive(Clone, Copy, Default)]
pub struct Orientation {
    pub is_transposed: bool,
    mirrors_across: bool,
    mirrors_down: bool,
}

impl Orientation {
    /// As saved, if the data does not say.
    pub fn from_exif(exif: &[u8]) -> Self {
        let value = orientation_field(exif).unwrap_or(1);
        Self {
            is_transposed: matches!(value, 5..=8),
            mirrors_across: matches!(value, 2 | 3 | 6 | 7),
            mirrors_down: matches!(value, 3 | 4 | 7 | 8),
        }
    }

    /// Where a pixel that is seen was saved. The size is that of the picture as seen.
    pub fn saved_at(self, [x, y]: [usize; 2], [width, height]: [usize; 2]) -> [usize; 2] {
        let x = if self.mirrors_across { width - 1 - x } else { x };
        let y = if self.mirrors_down { height - 1 - y } else { y };
        if self.is_transposed { [y, x] } else { [x, y] }
    }
}

/// The value of field 274 in the first directory (TIFF 6.0, sections 2 and 8).
fn orientation_field(exif: &[u8]) -> Option<usize> {
    const ORIENTATION: usize = 274;
    const FIELD_LENGTH: usize = 12;
    let number = |at: usize, length: usize| {
        let bytes = exif.get(at..)?.get(..length)?.iter();
        let add = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if exif.starts_with(b"II") { bytes.rev().fold(0, add) } else { bytes.fold(0, add) })
    };
    let directory = number(4, 4)?;
    let mut fields = (0..number(directory, 2)?).map(|index| directory + 2 + index * FIELD_LENGTH);
    number(fields.find(|&field| number(field, 2) == Some(ORIENTATION))? + 8, 2)
}
