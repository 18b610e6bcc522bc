//! Checksums of cell values that stay the same whichever spreadsheet program saves the file.

use flate2::Crc;

pub fn of_text(text: &str) -> u32 {
    let mut crc = Crc::new();
    crc.update(text.as_bytes());
    crc.sum()
}

/// Programs save from 15 to 17 digits, so only about the first 7 count.
pub fn of_number(number: f64) -> u32 {
    (number as f32 + 0.0).to_bits().wrapping_mul(0x9E37_79B1)
}
