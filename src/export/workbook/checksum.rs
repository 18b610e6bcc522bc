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

/// Programs respell a formula's numbers, spaces and capitals, so those do not count.
pub fn of_formula(formula: &str) -> u32 {
    let plain = formula.to_uppercase().replace([' ', '$'], "");
    let pieces = plain.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '.');
    let respelled = pieces.map(|piece| {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        word.parse::<f32>().map_or(piece.into(), |number| format!("{number}{}", &piece[word.len()..]))
    });
    of_text(&respelled.collect::<String>())
}
