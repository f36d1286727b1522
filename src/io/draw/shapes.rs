//! The SVG shapes that a picture and its legend share.

use super::layout::Point;
use super::{Mark, Picture};

pub(super) fn shape(picture: &Picture, mark: &Mark, [x, y]: Point, radius: f64) -> String {
    let radius = if mark.class.is_some() { radius.max(7.0) } else { radius };
    let fill = picture.fill(mark);
    let stroke = match (picture.is_small(), mark.is_landmark) {
        (true, _) => r##" stroke="#222""##,
        (false, true) => r#" stroke="white""#,
        (false, false) => "",
    };
    let side = 2.3 * radius;
    let mut shape = if mark.is_landmark {
        format!(
            r#"<rect x="{:.1}" y="{:.1}" width="{side:.1}" height="{side:.1}" fill="{fill}"{stroke}/>"#,
            x - side / 2.0,
            y - side / 2.0
        )
    } else {
        format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}"{stroke}/>"#)
    };
    if let Some(letter) = mark.letter() {
        let ink = if fill == "#ffffff" { "black" } else { "white" };
        shape += &format!(
            r#"<text x="{x:.1}" y="{:.1}" text-anchor="middle" font-size="9" font-weight="bold" fill="{ink}">{letter}</text>"#,
            y + 3.2
        );
    }
    shape
}

pub(super) fn cross([x, y]: Point, radius: f64) -> String {
    let reach = 1.3 * radius;
    let lines =
        format!("M{:.1} {y:.1}h{across:.1}M{x:.1} {:.1}v{across:.1}", x - reach, y - reach, across = 2.0 * reach);
    format!(
        r#"<g fill="none" stroke="black" stroke-width="1.5"><circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/><path d="{lines}"/></g>"#
    )
}
