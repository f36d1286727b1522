//! The bar that shows how long a length is drawn.

use itertools::Itertools;

use super::Picture;
use super::layout::Layout;
use super::shades::round_below;

const LONGEST_BAR: f64 = 160.0;

pub(super) struct ScaleBar {
    pub length: f64,
    pub pixels: f64,
    /// What follows the number.
    pub after: String,
}

impl ScaleBar {
    /// Coordinates seldom say their unit, so the bar goes by how long the middling edge is drawn.
    pub fn of(picture: &Picture, layout: &Layout) -> Option<Self> {
        let network = picture.network;
        let has_lengths = network.length_scale.is_some();
        if !picture.has_legend || picture.is_small() && !has_lengths {
            return None;
        }
        let per_pixel = network.edges.iter().map(|edge| {
            let ([x1, y1], [x2, y2]) = (layout.points[edge.from], layout.points[edge.to]);
            network.in_file_units(edge.length).as_f64() / (x2 - x1).hypot(y2 - y1)
        });
        let per_pixel = per_pixel.filter(|ratio| ratio.is_finite()).sorted_unstable_by(f64::total_cmp).collect_vec();
        let per_pixel = *per_pixel.get(per_pixel.len() / 2)?;
        let length = round_below(per_pixel * LONGEST_BAR);
        let unit = network.length_unit().unwrap_or(if has_lengths { "" } else { "× an edge" });
        let note = if layout.is_from_file && has_lengths { "" } else { ", roughly" };
        Some(Self { length, pixels: length / per_pixel, after: format!(" {unit}{note}") })
    }
}
