//! The firm's logo. It is read with the two decoders alone, because the `image` crate around them is slow to build.

use std::io::Cursor;
use std::ops::Range;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::error::{Error, Result};
use super::orientation::Orientation;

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
    orientation: Orientation,
}

/// The error is the cause, to go in the middle of a sentence.
type Decoded<T> = std::result::Result<T, String>;

impl Logo {
    pub fn decode(file: &LogoFile) -> Result<Self> {
        let picture = match file.bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => read_png(&file.bytes),
            [0xFF, 0xD8, ..] => read_jpeg(&file.bytes),
            [] => Err("it is empty".into()),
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
    let orientation = reader.info().exif_metadata.as_deref().map(Orientation::from_exif).unwrap_or_default();
    Ok(Picture { width: frame.width as usize, height: frame.height as usize, samples, orientation })
}

fn read_jpeg(bytes: &[u8]) -> Decoded<Picture> {
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options.set_strict_mode(false));
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    check_size(width, height)?;
    if !has_its_end(bytes) {
        return Err("it is cut short".into());
    }
    let orientation = decoder.exif().map(|exif| Orientation::from_exif(exif)).unwrap_or_default();
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(ColorSpace::RGB));
    Ok(Picture { width, height, samples: decoder.decode().map_err(damaged)?, orientation })
}

/// Whether a JPEG's end marker is there. The decoder would fill the rest of a short file with gray, and its strict mode
/// also refuses files that other programs show whole.
fn has_its_end(jpeg: &[u8]) -> bool {
    // The segments before the first scan are passed over, since a thumbnail in them has an end of its own.
    let mut rest = &jpeg[2..];
    while let [0xFF, 0xC0..=0xD9 | 0xDB..=0xFE, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    rest.windows(2).any(|pair| pair == [0xFF, 0xD9])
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
    /// Upright, on white, and no larger than a logo may be.
    fn fitted(&self) -> Logo {
        let turned = |[a, b]: [usize; 2]| if self.orientation.is_transposed { [b, a] } else { [a, b] };
        let upright = turned([self.width, self.height]).map(|side| side as f64);
        let scale = (MAX_WIDTH as f64 / upright[0]).min(MAX_HEIGHT as f64 / upright[1]).min(1.0);
        let [width, height] = upright.map(|side| ((side * scale).round() as usize).max(1));
        let [across, down] = turned([width, height]);
        let mut pixels = Vec::with_capacity(3 * width * height);
        for index in 0..width * height {
            let [x, y] = self.orientation.saved_at([index % width, index / width], [width, height]);
            let columns = x * self.width / across..(x + 1) * self.width / across;
            pixels.extend(self.average(columns, y * self.height / down..(y + 1) * self.height / down));
        }
        Logo { width: width as u32, height: height as u32, pixels }
    }

    /// The color of a block of pixels on white.
    fn average(&self, columns: Range<usize>, rows: Range<usize>) -> [u8; 3] {
        let channels = self.samples.len() / (self.width * self.height);
        let divisor = 255 * (rows.len() * columns.len()) as u64;
        let mut sums = [0; 3];
        for row in rows {
            let start = (row * self.width + columns.start) * channels;
            for pixel in self.samples[start..][..columns.len() * channels].chunks_exact(channels) {
                let color = on_white(pixel);
                sums = std::array::from_fn(|channel| sums[channel] + color[channel]);
            }
        }
        sums.map(|sum: u64| ((sum + divisor / 2) / divisor) as u8)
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
    fn a_picture_is_turned_as_its_exif_data_says() {
        let files: Vec<_> = LOGOS.get_dir("turned").unwrap().files().collect();
        assert_eq!(files.len(), 8);
        for file in files {
            let logo = decode(file.contents()).unwrap();
            let red_corners = [0, 47, 15 * 48, 15 * 48 + 47].map(|pixel| logo.pixels[3 * pixel + 1] < 128);
            assert_eq!(
                (logo.width, logo.height, red_corners),
                (48, 16, [true, false, false, false]),
                "{:?}",
                file.path()
            );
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
        assert!(cause(b"").contains("it is empty"));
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
        fn a_jpeg_that_is_cut_short_is_refused(kept in 0.0..1.0f64) {
            for file in pictures().into_iter().filter(|file| file.path().extension().unwrap() == "jpg") {
                prop_assert!(decode(&file.contents()[..(file.contents().len() as f64 * kept) as usize]).is_err());
            }
        }

        #[test]
        fn any_exif_data_keeps_a_pixel_inside_the_picture(rest in prop::collection::vec(any::<u8>(), 0..40), value: u8) {
            let exif = [b"II*\0\x08\0\0\0\x02\0\x12\x01\x03\0\x01\0\0\0", &[value, 0][..], &rest].concat();
            for data in [&exif, &rest] {
                let orientation = Orientation::from_exif(data);
                let [x, y] = orientation.saved_at([4, 1], [5, 2]);
                let is_inside = if orientation.is_transposed { x < 2 && y < 5 } else { x < 5 && y < 2 };
                prop_assert!(is_inside);
            }
        }
    }
}
