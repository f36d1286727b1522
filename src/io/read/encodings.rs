//! Telling how text is encoded.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lines::line_at;
use crate::base::error::{Fault, Parsed};

/// The detector sees the lines that are not ASCII, up to this many bytes.
const MAX_SAMPLED: usize = 1 << 20;

/// The text, and a note if its encoding had to be guessed.
pub(super) fn decode(bytes: Vec<u8>) -> Parsed<(String, Option<String>)> {
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes)) {
        return Ok((strictly(encoding, &bytes[mark..])?, None));
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error.into_bytes(),
    };
    if let Some(encoding) = declared_by_xml(&bytes) {
        return Ok((strictly(encoding, &bytes)?, None));
    }
    let encoding = likeliest(&bytes);
    let name = encoding.name().replace("windows", "Windows");
    let note = format!("not UTF-8, so read as {name}; if the names look wrong, save it as UTF-8");
    Ok((strictly(encoding, &bytes)?, Some(note)))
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

/// A file that was saved again keeps its old declaration, so one of Unicode says nothing of bytes that are not.
fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    Some(encoding).filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii()) {
        if sample.len() < MAX_SAMPLED {
            sample.extend_from_slice(line);
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if is_damaged_utf8(&sample, guess) {
        UTF_8
    } else if is_western(&sample) {
        WINDOWS_1252
    } else {
        guess
    }
}

/// Read in another encoding, one name would become two. But GBK and its kin are valid UTF-8 here and there by chance.
fn is_damaged_utf8(sample: &[u8], guess: &'static Encoding) -> bool {
    let valid = sample.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    let has_valid_latin = valid.clone().any(|letter| ('À'..='ÿ').contains(&letter));
    let invalid = sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let valid = valid.count();
    valid > 2 * invalid || valid >= invalid && (guess.is_single_byte() || has_valid_latin)
}

/// A few short names are too little for the detector. Western ones have their accents apart, or in pairs inside a word.
fn is_western(sample: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(sample).0;
    let is_usual = |letter: char| letter.is_alphabetic() && letter >= 'À' || "°²§€£–—’\u{a0}".contains(letter);
    text.split(|letter: char| letter.is_ascii() && !letter.is_ascii_alphabetic()).all(|word| {
        let accents = word.chars().filter(|letter| !letter.is_ascii());
        let count = accents.clone().count();
        accents.clone().all(is_usual) && (count <= 1 || 2 * count <= word.chars().count())
    })
}
