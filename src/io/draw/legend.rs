//! What stands below the picture: its captions, its keys and its scale.

use std::fmt::Write;

use super::labels::text_width;
use super::layout::Layout;
use super::scale::ScaleBar;
use super::shapes::{cross, shape};
use super::{Mark, Picture, SEARCH_COLOUR};
use crate::base::escape::xml_text;
use crate::base::wording::length_text;

const LEFT: f64 = 20.0;
const LINE: f64 = 22.0;
/// Regular letters are narrower than those of a label.
const NARROWER: f64 = 0.85;

/// Its SVG starts at height 0.
pub(super) struct Legend {
    pub svg: String,
    pub height: f64,
    width: f64,
    /// Where the next key goes in its line.
    next: f64,
}

impl Legend {
    pub fn of(picture: &Picture, layout: &Layout, width: f64) -> Self {
        let mut legend = Self { svg: String::new(), height: 0.0, width, next: LEFT };
        for caption in &picture.captions {
            legend.new_line();
            _ = writeln!(
                legend.svg,
                r#"<text x="{LEFT}" y="{:.0}" font-size="13">{}</text>"#,
                legend.height,
                xml_text(caption)
            );
        }
        if !picture.captions.is_empty() {
            legend.add_keys(picture);
        }
        if let Some(bar) = ScaleBar::of(picture, layout) {
            legend.add_scale(bar);
        }
        legend.height += LINE / 2.0;
        legend
    }

    fn add_keys(&mut self, picture: &Picture) {
        self.new_line();
        self.add(12.0, "landmark", |at| shape(picture, &Mark { is_landmark: true, ..Mark::default() }, at, 5.0));
        if picture.marks.iter().any(|mark| mark.class.is_some()) {
            self.add(14.0, "confused with the same letter", |at| {
                shape(picture, &Mark { class: Some(0), ..Mark::default() }, at, 6.0)
            });
        }
        if picture.centre.is_some() {
            self.add(14.0, "go here", |at| cross(at, 6.0));
            self.add(14.0, "area to search", |[x, y]| {
                format!(r#"<circle cx="{x}" cy="{y}" r="7" fill="{SEARCH_COLOUR}" opacity="0.4"/>"#)
            });
        }
        let keys = picture.error_keys();
        if !keys.is_empty() {
            self.new_line();
            self.add(0.0, "Error:", |_| String::new());
        }
        for (colour, meaning) in keys {
            self.add(16.0, &meaning, |[x, y]| {
                format!(r#"<path d="M{} {y}h16" stroke="{colour}" stroke-width="6"/>"#, x - 8.0)
            });
        }
    }

    fn add_scale(&mut self, ScaleBar { length, pixels: bar, after }: ScaleBar) {
        self.new_line();
        let (y, after) = (self.height - 4.0, xml_text(&after));
        _ = writeln!(
            self.svg,
            r##"<path id="bar" d="M{LEFT} {}v4h{bar:.1}v-4" fill="none" stroke="#222" stroke-width="1.5"/>"##,
            y - 2.0
        );
        _ = writeln!(
            self.svg,
            r#"<text x="{:.0}" y="{}"><tspan id="scale" data-length="{length}">{}</tspan>{after}</text>"#,
            LEFT + bar + 8.0,
            self.height,
            length_text(length, None)
        );
    }

    fn new_line(&mut self) {
        self.height += LINE;
        self.next = LEFT;
    }

    /// `symbol` draws round a middle, within its width.
    fn add(&mut self, symbol_width: f64, meaning: &str, symbol: impl Fn([f64; 2]) -> String) {
        let width = symbol_width + 5.0 + NARROWER * text_width(meaning);
        if self.next + width > self.width {
            self.new_line();
        }
        let symbol = symbol([(self.next + symbol_width / 2.0).round(), self.height - 4.0]);
        let left = self.next + if symbol_width > 0.0 { symbol_width + 5.0 } else { 0.0 };
        _ = writeln!(self.svg, r#"{symbol}<text x="{left:.0}" y="{}">{}</text>"#, self.height, xml_text(meaning));
        self.next += width + 10.0;
    }
}
