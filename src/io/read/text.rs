//! From bytes as people save them to clean text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use quick_xml::escape::unescape;

use super::ReadOptions;
use crate::base::error::{Error, Fault, Parsed, Result};
use crate::base::wording::quoted;

/// UTF-8 without a byte-order mark, every line ending in `\n` alone.
pub(crate) struct Text {
    pub content: String,
    pub note: Option<String>,
}

pub(crate) fn shown_name(name: &str) -> &str {
    if name == "-" { "standard input" } else { name }
}

/// Opens the file, or standard input for `-`, for a function that takes a reader.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Error::io(path.display(), error))?))
}

/// The bytes, unpacked if they are gzip.
pub(crate) fn unpacked<'a>(reader: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    Ok(match reader.fill_buf()? {
        [0x1f] | [0x1f, 0x8b, ..] => Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(reader))),
        _ => Box::new(reader),
    })
}

/// A small file beside the graph: a list, costs, a result.
pub(crate) fn read_file(path: &Path) -> Result<String> {
    read_whole(open(path)?, &path.to_string_lossy())
}

/// As [`read_file`], from bytes.
pub(crate) fn read_whole(reader: impl Read, name: &str) -> Result<String> {
    Ok(read(reader, shown_name(name), ReadOptions::default().max_bytes)?.content)
}

pub(crate) fn read(reader: impl Read, file: &str, max_bytes: u64) -> Result<Text> {
    let mut bytes = Vec::new();
    let read = unpacked(reader).and_then(|reader| reader.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes));
    read.map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => Fault::whole("the gzip data is cut short").in_file(file),
        _ => Error::io(file, error),
    })?;
    if bytes.len() as u64 > max_bytes {
        return Err(
            Fault::whole(format!("past the limit of {max_bytes} unpacked bytes; `max_bytes` raises it")).in_file(file)
        );
    }
    decode(bytes).map_err(|fault| fault.in_file(file))
}

fn decode(bytes: Vec<u8>) -> Parsed<Text> {
    const ARCHIVES: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "a zip archive or a spreadsheet"),
        (b"BZh91AY", "bzip2"),
        (b"\xfd7zXZ", "xz"),
        (b"\x28\xb5\x2f\xfd", "zstd"),
    ];
    if let Some((_, kind)) = ARCHIVES.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Fault::whole(format!("this is {kind}: unpack it, or save it as text")));
    }
    let mut note = None;
    let mut content = match Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        Some((encoding, mark)) => strictly(encoding, &bytes[mark..])?,
        None => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let valid = error.utf8_error().valid_up_to();
            // Text that has been UTF-8 so far is damaged, not in another encoding.
            if !bytes[..valid].is_ascii() {
                return strictly(UTF_8, bytes);
            }
            note = Some("not UTF-8, so read as Windows-1252".to_owned());
            strictly(WINDOWS_1252, bytes)
        })?,
    };
    if content.contains('\r') {
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS marks the end of a file, and joining files leaves marks in the middle.
    content.truncate(content.trim_end_matches('\x1a').len());
    if content.contains('\u{feff}') {
        content = content.replace('\u{feff}', "");
    }
    match content.find('\0') {
        Some(offset) => Err(Fault::at(line_at(&content, offset), "a zero byte: this is not a text file")),
        None => Ok(Text { content, note }),
    }
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Parsed<String> {
    match encoding.decode_without_bom_handling(bytes) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            let line = line_at(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
            Err(Fault::at(line, format!("not valid {}", encoding.name())))
        }
    }
}

/// Graph files are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero =
        |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some((UTF_16LE, 0)),
        (true, false) => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// The number of the line that holds this byte.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Line numbers for offsets that only grow, in linear time altogether.
#[derive(Default)]
pub(super) struct LineCounter {
    offset: usize,
    breaks: usize,
}

impl LineCounter {
    pub fn line_at(&mut self, text: &str, offset: usize) -> usize {
        let passed = text.as_bytes().get(self.offset..offset).unwrap_or_default();
        self.breaks += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset += passed.len();
        self.breaks + 1
    }
}

/// Trimmed lines with their numbers, without those that are blank or start with one of `comments`.
pub(crate) fn content_lines<'a>(text: &'a str, comments: &'a [char]) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(move |(_, line)| !line.is_empty() && !line.starts_with(comments))
}

/// A count or a vertex number.
pub(super) fn whole_number(word: Option<&str>, what: &str, line: usize) -> Parsed<usize> {
    let word = word.ok_or_else(|| Fault::at(line, format!("{what} is missing")))?;
    word.parse().map_err(|_| Fault::at(line, format!("expected {what}, found {}", quoted(word))))
}

/// Replaces `&amp;`, `&eacute;`, `&#233;` and their kin. Any other `&` is just that.
pub(super) fn decode_entities(text: &str) -> String {
    const LONGEST_ENTITY: usize = 12;
    let mut pieces = text.split('&');
    let mut decoded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let entity = piece.split_once(';').filter(|(name, _)| name.len() <= LONGEST_ENTITY);
        match entity.and_then(|(name, rest)| Some((unescape(&format!("&{name};")).ok()?.into_owned(), rest))) {
            Some((letter, rest)) => decoded.extend([&letter, rest]),
            None => decoded.extend(["&", piece]),
        }
    }
    decoded
}
