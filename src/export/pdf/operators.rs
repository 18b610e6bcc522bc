//! A page's drawing operators (ISO 32000-1, 8.5 and 9.4), as text.
//!
//! printpdf turns each of its own operations into several allocated objects before it writes them, which for a page of
//! tables takes longer than all the layout. So the plain ones are written here, and handed to it in one piece.

use printpdf::Op;

use crate::export::graphics::marks::Color;

/// A length in hundredths of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hundredths(pub i64);

impl Hundredths {
    pub fn of(points: f32) -> Self {
        Self((points * 100.0).round() as i64)
    }

    pub fn points(self) -> f32 {
        self.0 as f32 / 100.0
    }
}

/// The operations of one page, in order.
#[derive(Default)]
pub struct Operators {
    ops: Vec<Op>,
    /// What has been written since the last of `ops`.
    text: String,
}

impl Operators {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { ops: Vec::new(), text: String::with_capacity(bytes) }
    }

    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Writes each length and then the operator.
    pub fn operator(&mut self, lengths: &[Hundredths], operator: &str) {
        for length in lengths {
            self.decimal::<100>(length.0);
        }
        self.text.push_str(operator);
        self.text.push('\n');
    }

    pub fn color(&mut self, Color(hex): Color, operator: &str) {
        for shift in [16, 8, 0] {
            self.decimal::<1000>(((hex >> shift & 0xFF) as f32 / 0.255).round() as i64);
        }
        self.operator(&[], operator);
    }

    pub fn integer(&mut self, number: i64) {
        self.text.push_str(itoa::Buffer::new().format(number));
    }

    /// Writes `number` divided by `SCALE`, which is a power of ten, without trailing zeros; and then a space.
    fn decimal<const SCALE: u64>(&mut self, number: i64) {
        if number < 0 {
            self.text.push('-');
        }
        self.text.push_str(itoa::Buffer::new().format(number.unsigned_abs() / SCALE));
        let mut rest = number.unsigned_abs() % SCALE;
        if rest > 0 {
            self.text.push('.');
        }
        while rest > 0 {
            self.text.push(char::from(b'0' + (rest * 10 / SCALE) as u8));
            rest = rest * 10 % SCALE;
        }
        self.text.push(' ');
    }

    /// Writes a string of two-byte glyph ids.
    pub fn glyphs(&mut self, glyphs: impl Iterator<Item = u16>) {
        self.text.push('(');
        for glyph in glyphs {
            for byte in glyph.to_be_bytes() {
                match byte {
                    // A reader would take a bare carriage return for a line feed.
                    b'(' | b')' | b'\\' | b'\r' | 128.. => {
                        self.text.push('\\');
                        self.text.extend([6, 3, 0].map(|shift| char::from(b'0' + (byte >> shift & 7))));
                    }
                    _ => self.text.push(char::from(byte)),
                }
            }
        }
        self.text.push(')');
    }

    /// Adds an operation that printpdf writes itself.
    pub fn push(&mut self, op: Op) {
        self.flush();
        self.ops.push(op);
    }

    pub fn finish(mut self) -> Vec<Op> {
        self.flush();
        self.ops
    }

    /// printpdf copies the name of an operator that it does not know into the page as it is.
    fn flush(&mut self) {
        if !self.text.is_empty() {
            self.ops.push(Op::Unknown { key: std::mem::take(&mut self.text), value: Vec::new() });
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn lopdf_reads_back_what_is_written(
            length in -300_000..300_000i64,
            glyphs in prop::collection::vec(prop_oneof![0..128u16, any::<u16>()], 0..40),
        ) {
            let mut operators = Operators::default();
            operators.operator(&[Hundredths(length)], "w");
            operators.glyphs(glyphs.iter().copied());
            operators.write(" Tj");
            let read = lopdf::content::Content::decode(operators.text.as_bytes()).unwrap().operations;
            prop_assert_eq!(read[0].operands[0].as_float().unwrap(), length as f32 / 100.0);
            let pairs: Vec<u8> = glyphs.iter().flat_map(|glyph| glyph.to_be_bytes()).collect();
            prop_assert_eq!(read[1].operands[0].as_str().unwrap(), pairs);
        }
    }
}
