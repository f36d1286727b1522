//! The SVG of a picture.

use std::io::{self, Write};

use itertools::Itertools;

use super::layout::{Point, layout};
use super::{Mark, Picture};
use crate::base::escape::xml_text;

const MARGIN: f64 = 50.0;
const LEGEND_HEIGHT: f64 = 56.0;
const FONT_SIZE: f64 = 11.0;
/// In a larger network only landmarks are named; any name shows on hover.
const MOST_NAMED: usize = 70;
const LONGEST_LABEL: usize = 24;

pub(super) fn write(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let network = picture.network;
    let count = picture.marks.len() as f64;
    let (points, [wide, high]) = layout(network, (90.0 * count.sqrt()).clamp(320.0, 1400.0));
    let width = wide.max(340.0) + 2.0 * MARGIN;
    let height = high + 2.0 * MARGIN + LEGEND_HEIGHT;
    let points = points.into_iter().map(|[x, y]| [x + (width - wide) / 2.0, y + MARGIN]).collect_vec();
    let radius = (45.0 / count.sqrt()).clamp(3.5, 9.0);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" font-size="{FONT_SIZE}">"#
    )?;
    writeln!(
        out,
        r##"<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="#777"/></marker>"##
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(out, r##"<g stroke="#999"{}>"##, if network.is_directed() { r#" marker-end="url(#head)""# } else { "" })?;
    for ([x1, y1], [x2, y2]) in network.edges().map(|(from, to)| (points[from], points[to])) {
        // An edge ends at the rim, so that an arrow's head shows.
        let share = (1.0 - radius / (x2 - x1).hypot(y2 - y1)).max(0.0);
        writeln!(
            out,
            r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{:.1}" y2="{:.1}"/>"#,
            x1 + share * (x2 - x1),
            y1 + share * (y2 - y1)
        )?;
    }
    writeln!(out, "</g>")?;
    for (mark, &point) in
        picture.marks.iter().zip(&points).sorted_by_key(|(mark, _)| (mark.is_landmark, mark.class.is_some()))
    {
        writeln!(out, "<g><title>{}</title>{}</g>", xml_text(&mark.hover), shape(mark, point, radius))?;
    }
    write_labels(picture, &points, radius, width, out)?;
    write_legend(picture, height - LEGEND_HEIGHT + 10.0, out)?;
    writeln!(out, "</svg>")
}

fn shape(mark: &Mark, [x, y]: Point, radius: f64) -> String {
    let radius = if mark.class.is_some() { radius.max(7.0) } else { radius };
    let paint = format!(r##"fill="{}" stroke="#222""##, mark.fill());
    let side = 2.3 * radius;
    let outline = match mark.is_landmark {
        true => format!(
            r#"<rect x="{:.1}" y="{:.1}" width="{side:.1}" height="{side:.1}" {paint}/>"#,
            x - side / 2.0,
            y - side / 2.0
        ),
        false => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint}/>"#),
    };
    let letter = |letter: String| {
        format!(
            r#"<text x="{x:.1}" y="{:.1}" text-anchor="middle" font-size="9" font-weight="bold">{letter}</text>"#,
            y + 3.2
        )
    };
    outline + &mark.letter().map(letter).unwrap_or_default()
}

/// Each name goes on the first side where it covers no vertex and no other name, or is left to the hover.
fn write_labels(picture: &Picture, points: &[Point], radius: f64, width: f64, out: &mut dyn Write) -> io::Result<()> {
    const MOST_LABELS: usize = 600;
    let gap = 1.2 * radius + 2.0;
    let mut taken = points.iter().map(|[x, y]| [x - radius, y - radius, x + radius, y + radius]).collect_vec();
    let named = (0..points.len()).filter(|&vertex| points.len() <= MOST_NAMED || picture.marks[vertex].is_landmark);
    for vertex in named.sorted_by_key(|&vertex| !picture.marks[vertex].is_landmark).take(MOST_LABELS) {
        let name = picture.network.name(vertex);
        let [x, y] = points[vertex];
        let label: String =
            name.chars().take(LONGEST_LABEL).chain(name.chars().nth(LONGEST_LABEL).map(|_| '…')).collect();
        let length = 0.66 * FONT_SIZE * label.chars().count() as f64;
        let corners = [
            [x - length / 2.0, y - gap - FONT_SIZE],
            [x + gap, y - FONT_SIZE / 2.0],
            [x - gap - length, y - FONT_SIZE / 2.0],
            [x - length / 2.0, y + gap],
        ];
        let is_free = |own: &[f64; 4]| {
            own[0] > 0.0
                && own[2] < width
                && !taken
                    .iter()
                    .any(|other| own[0] < other[2] && other[0] < own[2] && own[1] < other[3] && other[1] < own[3])
        };
        let Some(place @ [left, _, _, bottom]) =
            corners.into_iter().map(|[left, top]| [left, top, left + length, top + FONT_SIZE]).find(is_free)
        else {
            continue;
        };
        let weight = if picture.marks[vertex].is_landmark { "bold" } else { "normal" };
        let halo = r#"stroke="white" stroke-width="3" paint-order="stroke" pointer-events="none""#;
        writeln!(
            out,
            r#"<text x="{:.1}" y="{:.1}" text-anchor="middle" font-weight="{weight}" {halo}>{}</text>"#,
            left + length / 2.0,
            bottom - 1.5,
            xml_text(&label)
        )?;
        taken.push(place);
    }
    Ok(())
}

fn write_legend(picture: &Picture, top: f64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<text x="20" y="{top:.0}" font-size="13">{}</text>"#, picture.caption)?;
    let keys =
        [(true, None, "landmark"), (false, None, "other vertex"), (false, Some(0), "confused with the same letter")];
    let key_count = if picture.caption.is_empty() {
        0
    } else {
        2 + usize::from(picture.marks.iter().any(|mark| mark.class.is_some()))
    };
    for (x, (is_landmark, class, meaning)) in (28..).step_by(104).zip(keys).take(key_count) {
        let key = shape(&Mark { is_landmark, class, ..Mark::default() }, [x.into(), top + 22.0], 6.0);
        writeln!(out, r#"{key}<text x="{}" y="{:.0}">{meaning}</text>"#, x + 13, top + 26.0)?;
    }
    Ok(())
}
