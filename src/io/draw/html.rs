//! The SVG in a page of its own. Users' text gets into it only as the SVG's text, never into the script.

use std::io::{self, Write};

use super::{Picture, svg};
use crate::base::escape::xml_text;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub(super) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let label = picture.network.label();
    let title = xml_text(label.rsplit('/').next().filter(|name| !name.is_empty()).unwrap_or("Map"));
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}</style>
<header>
<input id="search" type="search" placeholder="Find by name" aria-label="Find by name">
<button id="in" aria-label="Zoom in">+</button>
<button id="out" aria-label="Zoom out">−</button>
<button id="all">Show all</button>
<output id="found"></output>
</header>
<div id="tip" hidden></div>
"#
    )?;
    svg::write(picture, out)?;
    write!(out, "<script>\n{SCRIPT}</script>\n</html>\n")
}
