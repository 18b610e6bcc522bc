//! The firm's logo. It is read with the two decoders alone, because the `image` crate around them is slow to build.

use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::error::{Error, Result};

/// In pixels. This is sharp at the size that a header prints the logo, and small in the file.
const MAX_WIDTH: usize = 720;
const MAX_HEIGHT: usize = 240;
/// The most that is decoded. At four bytes each, they take 512 MiB.
const MAX_PIXELS: usize = 1 << 27;

/// A PNG or JPEG, not yet decoded.
pub struct LogoFile {
    /// What error messages call it.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A decoded logo, scaled down if it was large.
pub struct Logo {
    pub width: u32,
    pub height: u32,
    /// Red, green and blue, row by row, on white.
    pub pixels: Vec<u8>,
}

/// A picture at its full size, row by row.
struct Picture {
    width: usize,
    height: usize,
    /// For each pixel: gray, or red, green and blue, and then perhaps opacity.
    samples: Vec<u8>,
}

/// The error is the cause, to go in the middle of a sentence.
type Decoded<T> = std::result::Result<T, String>;

impl Logo {
    pub fn decode(file: &LogoFile) -> Result<Self> {
        let picture = match file.bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => read_png(&file.bytes),
            [0xFF, 0xD8, ..] => read_jpeg(&file.bytes),
            _ => Err("it is another kind of file".into()),
        };
        picture.map(|picture| picture.fitted()).map_err(|cause| Error::Logo { name: file.name.clone(), cause })
    }
}

fn read_png(bytes: &[u8]) -> Decoded<Picture> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    check_size(reader.info().width as usize, reader.info().height as usize)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    samples.truncate(frame.buffer_size());
    Ok(Picture { width: frame.width as usize, height: frame.height as usize, samples })
}

fn read_jpeg(bytes: &[u8]) -> Decoded<Picture> {
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options.set_strict_mode(false));
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    check_size(width, height)?;
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(ColorSpace::RGB));
    Ok(Picture { width, height, samples: decoder.decode().map_err(damaged)? })
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("it is damaged ({})", error.to_string().trim().trim_end_matches('.'))
}

fn check_size(width: usize, height: usize) -> Decoded<()> {
    match width.saturating_mul(height) {
        0 => Err("it is empty".into()),
        1..=MAX_PIXELS => Ok(()),
        _ => Err(format!("it is too large, at {width} by {height} pixels")),
    }
}

impl Picture {
    /// On white, and no larger than a logo may be. Each pixel is the average of those that it replaces.
    fn fitted(&self) -> Logo {
        let scale = (MAX_WIDTH as f64 / self.width as f64).min(MAX_HEIGHT as f64 / self.height as f64).min(1.0);
        let [width, height] = [self.width, self.height].map(|side| ((side as f64 * scale).round() as usize).max(1));
        let channels = self.samples.len() / (self.width * self.height);
        let mut pixels = Vec::with_capacity(3 * width * height);
        for y in 0..height {
            let rows = y * self.height / height..(y + 1) * self.height / height;
            for x in 0..width {
                let columns = x * self.width / width..(x + 1) * self.width / width;
                let mut sums = [0u64; 3];
                for row in rows.clone() {
                    let start = (row * self.width + columns.start) * channels;
                    for pixel in self.samples[start..][..columns.len() * channels].chunks_exact(channels) {
                        let color = on_white(pixel);
                        sums = std::array::from_fn(|channel| sums[channel] + color[channel]);
                    }
                }
                let divisor = 255 * (rows.len() * columns.len()) as u64;
                pixels.extend(sums.map(|sum| ((sum + divisor / 2) / divisor) as u8));
            }
        }
        Logo { width: width as u32, height: height as u32, pixels }
    }
}

/// Red, green and blue, each from 0 to 255 × 255.
fn on_white(pixel: &[u8]) -> [u64; 3] {
    let (color, opacity) = match *pixel {
        [gray] => ([gray; 3], 255),
        [gray, opacity] => ([gray; 3], opacity),
        [red, green, blue] => ([red, green, blue], 255),
        [red, green, blue, opacity] => ([red, green, blue], opacity),
        _ => ([255; 3], 255),
    };
    let opacity = u64::from(opacity);
    color.map(|channel| u64::from(channel) * opacity + 255 * (255 - opacity))
}

#[cfg(test)]
mod tests {
    use include_dir::{Dir, include_dir};
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    /// Its `README.md` says what each one shows.
    static LOGOS: Dir = include_dir!("$CARGO_MANIFEST_DIR/tests/logos");

    fn decode(bytes: &[u8]) -> Result<Logo> {
        Logo::decode(&LogoFile { name: "logo".into(), bytes: bytes.into() })
    }

    fn png(width: u32, height: u32, color: png::ColorType, samples: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(color);
        encoder.write_header().unwrap().write_image_data(samples).unwrap();
        bytes
    }

    fn pictures() -> Vec<&'static include_dir::File<'static>> {
        LOGOS.files().filter(|file| !file.path().ends_with("README.md")).collect()
    }

    #[test]
    fn every_kind_of_png_and_jpeg_gives_its_colors() {
        assert_eq!(pictures().len(), 10);
        for file in pictures() {
            let name = file.path().to_str().unwrap();
            let logo = decode(file.contents()).unwrap();
            assert_eq!((logo.width, logo.height), (48, 16), "{name}");
            let left = if name.starts_with("gray") { [64; 3] } else { [200, 0, 0] };
            let expected = left.into_iter().chain([255; 3]);
            let found = logo.pixels[..3].iter().chain(&logo.pixels[logo.pixels.len() - 3..]);
            let lost = if name.ends_with(".jpg") { 2 } else { 0 };
            assert!(found.clone().zip(expected).all(|(a, b)| a.abs_diff(b) <= lost), "{name}: {found:?}");
        }
    }

    #[test]
    fn a_large_logo_is_averaged_on_white_so_that_clear_pixels_leave_no_dark_edge() {
        // Columns of solid (101, 1, 255) and of clear black, so each new pixel is halfway from that color to white.
        let logo = decode(&png(1440, 2, png::ColorType::Rgba, &[101, 1, 255, 255, 0, 0, 0, 0].repeat(1440))).unwrap();
        assert_eq!((logo.width, logo.height), (720, 1));
        assert_eq!(logo.pixels, [178, 128, 255].repeat(720));
    }

    #[test]
    fn a_file_that_cannot_be_used_is_refused_with_the_cause() {
        let cause = |bytes: &[u8]| decode(bytes).err().unwrap().to_string();
        assert_eq!(cause(b"GIF89a"), "the logo logo cannot be used: it is another kind of file. Give a PNG or JPEG");
        assert!(cause(&LOGOS.get_file("color.png").unwrap().contents()[..50]).contains("it is damaged"));
        let mut huge = LOGOS.get_file("color.jpg").unwrap().contents().to_vec();
        let frame = huge.windows(2).position(|pair| pair == [0xFF, 0xC0]).unwrap();
        huge[frame + 5..frame + 9].fill(0xFF);
        assert!(cause(&huge).contains("too large, at 65535 by 65535 pixels"));
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn a_plain_picture_of_any_shape_fits_and_keeps_its_shade(long in 1..3000u32, short in 1..9u32, is_tall: bool, gray: u8) {
            let (width, height) = if is_tall { (short, long) } else { (long, short) };
            let logo = decode(&png(width, height, png::ColorType::Grayscale, &vec![gray; (long * short) as usize])).unwrap();
            prop_assert!((1..=720).contains(&logo.width) && (1..=240).contains(&logo.height));
            prop_assert_eq!(logo.pixels, vec![gray; (3 * logo.width * logo.height) as usize]);
        }

        #[test]
        fn a_file_that_is_cut_short_gives_a_whole_logo_or_an_error(kept in 0.0..1.0f64) {
            for file in pictures() {
                if let Ok(logo) = decode(&file.contents()[..(file.contents().len() as f64 * kept) as usize]) {
                    prop_assert_eq!(logo.pixels.len(), 3 * 48 * 16);
                }
            }
        }
    }
}
