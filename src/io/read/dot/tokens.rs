//! The words and marks of the DOT language.

use crate::base::error::{Fault, Parsed};
use crate::io::read::lines::LineCounter;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// Unquoted, so possibly a keyword.
    Word(String),
    Quoted(String),
    /// With its tags.
    Html(String),
    Link {
        directed: bool,
    },
    Mark(char),
    End,
}

/// All tokens with their lines, ending in [`Token::End`].
pub(super) fn tokens(text: &str) -> Parsed<Vec<(Token, usize)>> {
    let mut tokens = Vec::new();
    let mut lines = LineCounter::default();
    let mut rest = text.trim_start();
    loop {
        let line = lines.line_at(text, text.len() - rest.len());
        let unclosed = |what: &str| Fault::at(line, format!("a {what} is opened and never closed"));
        let (token, length) = match rest.as_bytes() {
            [] => {
                tokens.push((Token::End, line));
                return Ok(tokens);
            }
            [b'#', ..] | [b'/', b'/', ..] => (None, rest.find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] => (None, rest[2..].find("*/").ok_or_else(|| unclosed("comment"))? + 4),
            [b'-', kind @ (b'-' | b'>'), ..] => (Some(Token::Link { directed: *kind == b'>' }), 2),
            [b'"', ..] => string(rest).ok_or_else(|| unclosed("quote"))?,
            [b'<', ..] => html(rest).ok_or_else(|| unclosed("\"<\""))?,
            [first, ..] if is_word_byte(*first) || *first == b'-' => {
                let length = 1 + rest.bytes().skip(1).take_while(|&byte| is_word_byte(byte)).count();
                (Some(Token::Word(rest[..length].to_owned())), length)
            }
            [mark, ..] => (Some(Token::Mark(char::from(*mark))), 1),
        };
        match (token, &mut tokens[..]) {
            (Some(Token::Quoted(more)), [.., (Token::Quoted(joined), _), (Token::Mark('+'), _)]) => {
                joined.push_str(&more);
                tokens.pop();
            }
            (token, _) => tokens.extend(token.map(|token| (token, line))),
        }
        rest = rest[length..].trim_start();
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.".contains(&byte) || !byte.is_ascii()
}

/// Only `\"` and a backslash before a line break are escapes here; labels have more of their own.
fn string(text: &str) -> Option<(Option<Token>, usize)> {
    let mut content = String::new();
    let mut letters = text.char_indices().skip(1);
    loop {
        match letters.next()? {
            (offset, '"') => return Some((Some(Token::Quoted(content)), offset + 1)),
            (_, '\\') => match letters.next()?.1 {
                '"' => content.push('"'),
                '\n' => {}
                other => content.extend(['\\', other]),
            },
            (_, letter) => content.push(letter),
        }
    }
}

fn html(text: &str) -> Option<(Option<Token>, usize)> {
    let mut depth = 0_usize;
    for (offset, letter) in text.char_indices() {
        match letter {
            '<' => depth += 1,
            '>' if depth == 1 => return Some((Some(Token::Html(text[1..offset].to_owned())), offset + 1)),
            '>' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The text of `<b>bold</b>`.
pub(super) fn without_tags(html: &str) -> String {
    html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect()
}
