//! The cactus plot and the scatter plots of a report.

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::report::{Report, Score};
use crate::base::error::{Error, Result};
use crate::base::escape::printable;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours. Lines also differ in their marks.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
];
const GRID: RGBColor = RGBColor(225, 225, 225);
const LIMIT: RGBColor = RGBColor(110, 110, 110);
const VIRTUAL_BEST: RGBColor = RGBColor(190, 190, 190);
const FONT: (&str, u32) = ("sans-serif", 15);

fn render(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present()).map_err(Error::usage)?;
    drop(area);
    Ok(svg)
}

/// From the power of ten below the fastest run to a little past the limit.
fn seconds_axis(report: &Report) -> std::ops::Range<f64> {
    let fastest = report
        .scores
        .iter()
        .flat_map(|score| score.seconds.iter().flatten())
        .fold(report.time_limit / 10.0, |least, &seconds| least.min(seconds));
    10_f64.powf(fastest.log10().floor())..report.time_limit * 1.6
}

fn seconds_label(seconds: &f64) -> String {
    format!("{seconds:.6}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A polygon around the origin, another for each of four lines in turn.
fn mark(line: usize) -> Vec<(i32, i32)> {
    match line % 4 {
        0 => vec![(-3, -3), (3, -3), (3, 3), (-3, 3)],
        1 => vec![(0, -5), (4, 3), (-4, 3)],
        2 => vec![(0, -5), (4, 0), (0, 5), (-4, 0)],
        _ => vec![(0, 5), (4, -3), (-4, -3)],
    }
}

/// The time on each graph of whoever was fastest there.
fn virtual_best(report: &Report) -> Vec<Option<f64>> {
    let fastest = |graph: usize| report.scores.iter().filter_map(|score| score.seconds[graph]).min_by(f64::total_cmp);
    (0..report.graphs.len()).map(fastest).collect()
}

fn solved_in_order(seconds: &[Option<f64>]) -> Vec<(usize, f64)> {
    let solved = seconds.iter().flatten().copied().filter(|seconds| seconds.is_finite());
    (1..).zip(solved.sorted_by(f64::total_cmp)).collect()
}

fn limit_line<X: Clone, Y: Clone>(ends: [(X, Y); 2]) -> DashedLineSeries<std::array::IntoIter<(X, Y), 2>, i32> {
    DashedLineSeries::new(ends, 6, 4, LIMIT.into())
}

/// Each contender's solved graphs, from its fastest to its slowest.
pub(super) fn cactus(report: &Report) -> Result<String> {
    render((900, 480.max(104 + 22 * report.scores.len() as u32)), |area| {
        let (plot, legend) = area.split_horizontally(680);
        let mut builder = ChartBuilder::on(&plot);
        let builder = builder.margin(16).x_label_area_size(44).y_label_area_size(70);
        let mut chart = builder.build_cartesian_2d(0..report.graphs.len() + 1, seconds_axis(report).log_scale())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("graphs solved")
            .y_desc("seconds")
            .y_label_formatter(&seconds_label)
            .label_style(FONT)
            .light_line_style(TRANSPARENT)
            .max_light_lines(1)
            .bold_line_style(GRID)
            .draw()?;
        let key_at = |line: usize| EmptyElement::at((16, 28 + 22 * line as i32));
        let limit = report.time_limit;
        chart.draw_series(limit_line([(0, limit), (report.graphs.len() + 1, limit)]))?;
        let words = format!("time limit, {} s", seconds_label(&limit));
        let dashes = DashedPathElement::new([(-12, 0), (12, 0)], 6, 4, LIMIT);
        legend.draw(&(key_at(report.scores.len()) + dashes + Text::new(words, (20, -6), FONT)))?;
        if report.scores.len() > 1 {
            // Wide and beneath the others, since it often runs along one of them.
            let band = VIRTUAL_BEST.stroke_width(8);
            let points = solved_in_order(&virtual_best(report));
            chart.draw_series(LineSeries::new(points, band).point_size(3))?;
            let key = key_at(report.scores.len() + 1) + PathElement::new([(-12, 0), (12, 0)], band);
            legend.draw(&(key + Text::new("virtual best solver", (20, -6), FONT)))?;
        }
        for (line, score) in report.scores.iter().sorted_by(|a, b| a.par2.total_cmp(&b.par2)).enumerate() {
            let colour = COLOURS[line % COLOURS.len()];
            let points = solved_in_order(&score.seconds);
            chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
            chart.draw_series(
                points.into_iter().map(|point| EmptyElement::at(point) + Polygon::new(mark(line), colour)),
            )?;
            let key = key_at(line) + PathElement::new([(-12, 0), (12, 0)], colour.stroke_width(2));
            legend.draw(
                &(key + Polygon::new(mark(line), colour) + Text::new(printable(&score.contender), (20, -6), FONT)),
            )?;
        }
        Ok(())
    })
}

/// Each other contender against the best, a point for each graph. An unsolved graph is a cross at the limit.
pub(super) fn scatter(report: &Report) -> Result<String> {
    let ranked = report.scores.iter().sorted_by(|a, b| a.par2.total_cmp(&b.par2)).collect_vec();
    let others = &ranked[usize::from(ranked.len() > 1)..];
    let (columns, rows) = (others.len().min(3), others.len().div_ceil(3));
    render((400 * columns as u32, 380 * rows as u32), |area| {
        area.split_evenly((rows, columns))
            .iter()
            .zip(others)
            .try_for_each(|(panel, other)| pair(panel, report, ranked[0], other))
    })
}

fn pair(panel: &Area, report: &Report, best: &Score, other: &Score) -> Drawn {
    let axis = seconds_axis(report);
    let limit = report.time_limit;
    let mut builder = ChartBuilder::on(panel);
    let mut chart = builder
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(70)
        .build_cartesian_2d(axis.clone().log_scale(), axis.clone().log_scale())?;
    let title = |score: &Score| format!("{}, seconds", printable(&score.contender));
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(title(best)).y_desc(title(other)).x_label_formatter(&seconds_label).y_label_formatter(&seconds_label);
    mesh.label_style(FONT).light_line_style(TRANSPARENT).max_light_lines(1).bold_line_style(GRID).draw()?;
    chart.draw_series(LineSeries::new([(axis.start, axis.start), (limit, limit)], BLACK))?;
    chart.draw_series(limit_line([(axis.start, limit), (limit, limit)]))?;
    chart.draw_series(limit_line([(limit, axis.start), (limit, limit)]))?;
    chart.draw_series([EmptyElement::at((axis.start, limit)) + Text::new("time limit", (6, 4), FONT)])?;
    let points = best.seconds.iter().zip(&other.seconds).filter_map(|(&x, &y)| x.zip(y));
    let (solved, unsolved): (Vec<_>, Vec<_>) = points.partition(|(x, y)| x.is_finite() && y.is_finite());
    chart.draw_series(solved.into_iter().map(|point| Circle::new(point, 4, COLOURS[0].filled())))?;
    chart.draw_series(
        unsolved.into_iter().map(|(x, y)| Cross::new((x.min(limit), y.min(limit)), 4, COLOURS[1].stroke_width(2))),
    )?;
    Ok(())
}
