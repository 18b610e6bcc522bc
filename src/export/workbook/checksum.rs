//! Checksums of cell values that stay the same whichever spreadsheet program saves the file.

use flate2::Crc;

/// The CRC-32 of the text.
pub fn of_text(text: &str) -> u32 {
    of_bytes(text.as_bytes())
}

pub fn of_bytes(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// Programs save 15 to 17 digits, so the number is first rounded to an `f32`, about 7 digits. Adding zero turns -0 into
/// 0, and the multiplier (Fibonacci hashing) mixes every bit into the high ones.
pub fn of_number(number: f64) -> u32 {
    (number as f32 + 0.0).to_bits().wrapping_mul(0x9E37_79B1)
}

/// Programs rewrite a formula's numbers, spaces, `$` signs and capitals, so those are normalized first.
pub fn of_formula(formula: &str) -> u32 {
    let plain = formula.to_uppercase().replace([' ', '$'], "");
    let pieces = plain.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '.');
    let normalized = pieces.map(|piece| {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        word.parse::<f32>().map_or(piece.into(), |number| format!("{number}{}", &piece[word.len()..]))
    });
    of_text(&normalized.collect::<String>())
}
