//! Takes a document from printpdf uncompressed, and compresses it. lopdf's own compression is fixed at its slowest level.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use printpdf::{PdfDocument, PdfSaveOptions};

/// The document's objects, with its operators and its fonts just as they were given.
pub fn unpacked(pdf: &PdfDocument) -> lopdf::Document {
    let options = PdfSaveOptions { optimize: false, subset_fonts: false, secure: false, ..PdfSaveOptions::default() };
    pdf.to_lopdf_document(&options, &mut Vec::new())
}

/// Compresses each stream that is not compressed yet.
pub fn compress_streams(file: &mut lopdf::Document) -> io::Result<()> {
    let mut compressor = ZlibEncoder::new(Vec::new(), Compression::fast());
    let streams = file.objects.values_mut().filter_map(|object| object.as_stream_mut().ok());
    for stream in streams.filter(|stream| !stream.dict.has(b"Filter")) {
        compressor.write_all(&stream.content)?;
        stream.set_content(compressor.reset(Vec::new())?);
        stream.dict.set("Filter", "FlateDecode");
    }
    Ok(())
}
