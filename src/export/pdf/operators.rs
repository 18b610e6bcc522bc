//! A page's drawing operators (ISO 32000-1, 8.5 and 9.4), as text.
//!
//! printpdf turns each of its own operations into several allocated objects before it writes them, which for a page of
//! tables takes longer than all the layout. So the plain ones are written here, and handed to it in one piece.

use printpdf::Op;

use crate::export::graphics::marks::{Color, circle};

/// A length in hundredths of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hundredths(pub i64);

impl Hundredths {
    pub fn of(points: f32) -> Self {
        // `round` is a call into the C library on processors that have no instruction for it.
        let hundredths = f64::from(points * 100.0);
        Self((hundredths + 0.5f64.copysign(hundredths)) as i64)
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
    /// Its radius and its path.
    last_circle: Option<(Hundredths, String)>,
}

impl Operators {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), ..Self::default() }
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

    /// Paints a circle with the operator `paint`. It is drawn about the origin and moved, so that circles of one size have
    /// the same path, which is written once and compresses to almost nothing.
    pub fn circle(&mut self, center: [Hundredths; 2], radius: Hundredths, paint: &str) {
        self.write("q 1 0 0 1 ");
        self.operator(&center, "cm");
        if let Some((_, path)) = self.last_circle.as_ref().filter(|(last, _)| *last == radius) {
            self.text.push_str(path);
        } else {
            let start = self.text.len();
            let points = circle((0.0, 0.0), radius.points()).points;
            let lengths: Vec<Hundredths> = points.into_iter().flat_map(|(x, y)| [x, -y]).map(Hundredths::of).collect();
            self.operator(&lengths[..2], "m");
            for curve in lengths[2..].chunks(6) {
                self.operator(curve, "c");
            }
            self.last_circle = Some((radius, self.text[start..].into()));
        }
        self.text.extend([paint, " Q\n"]);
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

    #[test]
    fn each_circle_has_its_own_center_and_radius() {
        let mut operators = Operators::default();
        for (x, radius) in [(100, 200), (300, 200), (500, 150)] {
            operators.circle([Hundredths(x), Hundredths(700)], Hundredths(radius), "f");
        }
        let read = lopdf::content::Content::decode(operators.text.as_bytes()).unwrap().operations;
        let last_two = |name: &str| -> Vec<Vec<f32>> {
            let operands = read.iter().filter(|operation| operation.operator == name).map(|found| &found.operands);
            operands.map(|all| all[all.len() - 2..].iter().map(|each| each.as_float().unwrap()).collect()).collect()
        };
        assert_eq!(last_two("cm"), [[1.0, 7.0], [3.0, 7.0], [5.0, 7.0]]);
        assert_eq!(last_two("m"), [[2.0, 0.0], [2.0, 0.0], [1.5, 0.0]]);
        assert_eq!(last_two("c")[8..], [[0.0, -1.5], [-1.5, 0.0], [0.0, 1.5], [1.5, 0.0]]);
    }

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
