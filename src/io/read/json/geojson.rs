//! GeoJSON. Each line is an edge, whose ends are named by its properties, or are its first and last points.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::tree::{Item, Object};
use crate::base::error::{Fault, Parsed};
use crate::base::interface::{flag, option};
use crate::base::wording::{counted, quoted};
use crate::graph::Vertex;
use crate::io::read::attributes::attribute;
use crate::io::read::builder::{Builder, Direction};
use crate::io::read::table::headings::chosen_ends;

type Point = [f64; 2];

/// The name under which a line's own length is offered.
const GEOMETRY: &str = "geometry";
/// The mean radius, in metres.
const EARTH: f64 = 6_371_008.8;

struct Line<'a> {
    number: usize,
    properties: Object<'a>,
    /// One part, unless a MultiLineString has gaps.
    parts: Vec<Vec<Point>>,
}

#[derive(Default)]
struct Layer<'a> {
    lines: Vec<Line<'a>>,
    /// The names of the Point features.
    names: HashMap<String, String>,
    left_out: usize,
}

pub(super) fn parse(features: &[Item], crs: Option<Item>, builder: &mut Builder) -> Parsed<()> {
    let layer = Layer::of(features)?;
    if layer.lines.is_empty() {
        return Err(Fault::whole("this GeoJSON has no lines, and so no edges"));
    }
    let keys = layer.lines.iter().flat_map(|line| line.properties.0.keys()).unique().collect_vec();
    let end_keys = chosen_ends(&keys, builder.options).map(|ends| ends.map(|end| keys[end].as_str()));
    if end_keys.is_none() && builder.options.columns.is_some() {
        return Err(Fault::whole(format!("the lines have no properties of the names in {}", option("columns"))));
    }
    if let Some([from, to]) = end_keys.filter(|&keys| builder.options.columns.is_none() && layer.contradicts(keys)) {
        return Err(Fault::whole(format!(
            "the lines meet, but their properties {} and {} never do: rename those, or confirm them with {}",
            quoted(from),
            quoted(to),
            option("columns")
        )));
    }
    let weight = builder.options.weight.as_deref();
    let is_property = |name: &str| keys.iter().any(|key| key.eq_ignore_ascii_case(name));
    let measured = weight.filter(|&name| [GEOMETRY, "length"].contains(&name) && !is_property(name));
    builder.crs = crs.map(|crs| crs.text().into_owned());
    let is_in_degrees = layer.is_in_degrees(crs);

    for line in &layer.lines {
        let mut values = line.properties.values();
        values.retain(|(key, _)| !end_keys.is_some_and(|ends| ends.contains(key)));
        let edges = match end_keys {
            Some(_) => vec![&line.parts[..]],
            None if line.parts.len() != 1 && weight.is_some() && measured.is_none() => {
                return Err(Fault::at(
                    line.number,
                    format!(
                        "a line with gaps has one length for several edges: give {}",
                        option("weight").set_to("geometry")
                    ),
                ));
            }
            None if line.parts.is_empty() => return Err(Fault::at(line.number, "a line has no points")),
            None => line.parts.chunks(1).collect(),
        };
        for parts in edges {
            let points = [parts.first().and_then(|part| part.first()), parts.last().and_then(|part| part.last())];
            let mut end = |side: usize| layer.end(line, end_keys.map(|keys| keys[side]), points[side], builder);
            let ends = (end(0)?, end(1)?);
            // A later value of the same name wins.
            values.extend(measured.map(|name| (name, length(parts, is_in_degrees).into())));
            builder.edge_with(ends, Direction::AsWritten, &values, line.number)?;
            values.truncate(values.len() - usize::from(measured.is_some()));
        }
    }
    if measured.is_some() {
        builder.length_unit = is_in_degrees.then(|| "m".to_owned());
        let unit = if is_in_degrees { "metres, taking the coordinates for degrees" } else { "the coordinates' unit" };
        builder.note(format!("measured the lines in {unit}"));
    }
    if end_keys.is_none() {
        builder.note(format!(
            "joined the lines that share an end point exactly; {} names properties that hold the ends",
            flag("columns")
        ));
        layer.note_unjoined_ends(builder);
    }
    if layer.left_out > 0 {
        builder.note(format!("left out {} of other geometry", counted(layer.left_out, "feature")));
    }
    Ok(())
}

impl<'a> Layer<'a> {
    fn of(features: &[Item<'a>]) -> Parsed<Self> {
        let mut layer = Self::default();
        for item in features {
            let feature = item.object()?;
            let member = |key: &str| feature.get(key).map_or(Ok(Object::default()), |member| member.object());
            let (mut properties, geometry) = (member("properties")?, member("geometry")?);
            if let Some(id) = feature.get("id") {
                properties.0.entry("id".to_owned()).or_insert(id);
            }
            let kind = geometry.get("type").map(|kind| kind.text()).unwrap_or_default();
            let parts = match (&*kind, geometry.get("coordinates")) {
                ("LineString", Some(points)) => vec![points],
                ("MultiLineString", Some(parts)) => parts.items()?,
                ("", _) => Vec::new(),
                ("Point", Some(place)) => {
                    let values = properties.values();
                    if let Some(name) = ["name", "id", "label"].iter().find_map(|key| attribute(&values, key)) {
                        layer.names.insert(point_id(&point(&place)?), name.to_owned());
                    }
                    continue;
                }
                ("GeometryCollection", _) => {
                    return Err(Fault::at(item.line(), "a GeometryCollection may hide lines: split it into features"));
                }
                _ => {
                    layer.left_out += 1;
                    continue;
                }
            };
            layer.lines.push(Line { number: item.line(), properties, parts: joined(&parts)? });
        }
        Ok(layer)
    }

    fn parts(&self) -> impl Iterator<Item = &Vec<Point>> {
        self.lines.iter().flat_map(|line| &line.parts)
    }

    /// Whether lines share end points though no name stands twice, as with house numbers `from` and `to`.
    fn contradicts(&self, keys: [&str; 2]) -> bool {
        let mut names =
            self.lines.iter().flat_map(|line| keys.map(|key| line.properties.get(key).map(|name| name.text())));
        let mut ends = self.parts().flat_map(|part| [&part[0], &part[part.len() - 1]]).map(point_id);
        names.all_unique() && !ends.all_unique()
    }

    /// The standard says degrees, but many files are projected, and not all of those say so.
    fn is_in_degrees(&self, crs: Option<Item>) -> bool {
        const GEOGRAPHIC: [&str; 10] =
            ["CRS84", "CRS83", ":7844", ":6668", ":4490", ":4617", ":4326", ":4258", ":4269", ":4283"];
        let may_be = crs.is_none_or(|crs| GEOGRAPHIC.iter().any(|name| crs.text().contains(name)));
        may_be && self.parts().flatten().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0)
    }

    fn end(&self, line: &Line, key: Option<&str>, point: Option<&Point>, builder: &mut Builder) -> Parsed<Vertex> {
        let id = match key {
            Some(key) => line.properties.get(key).map(|name| name.text().trim().to_owned()),
            None => point.map(point_id),
        };
        let id =
            id.filter(|id| !id.is_empty()).ok_or_else(|| Fault::at(line.number, "a line lacks one of its two ends"))?;
        let vertex = builder.vertex(&id, line.number)?;
        if let Some(&point) = point {
            builder.place_at(vertex, point);
        }
        if let Some(name) = self.names.get(&id) {
            builder.label(vertex, name);
        }
        Ok(vertex)
    }

    fn note_unjoined_ends(&self, builder: &mut Builder) {
        let inner_points = self.parts().flat_map(|part| {
            let ends = [part[0], part[part.len() - 1]];
            part.iter().filter(move |point| !ends.contains(point))
        });
        let touched: HashSet<Vertex> = inner_points.filter_map(|point| builder.find(&point_id(point))).collect();
        if !touched.is_empty() {
            let count = counted(touched.len(), "end");
            builder
                .note(format!("did not join {count} to the middle of another line: split the lines where they meet"));
        }
    }
}

fn point(item: &Item) -> Parsed<Point> {
    match item.parsed::<Vec<f64>>("a point's coordinates")?[..] {
        // Adding zero makes one point of -0 and 0.
        [x, y, ..] => Ok([x + 0.0, y + 0.0]),
        _ => Err(Fault::at(item.line(), "a point needs two coordinates")),
    }
}

fn point_id([x, y]: &Point) -> String {
    format!("{x} {y}")
}

/// A part that starts where the last one ends goes on with it.
fn joined(parts: &[Item]) -> Parsed<Vec<Vec<Point>>> {
    let mut joined: Vec<Vec<Point>> = Vec::new();
    for part in parts {
        let points: Vec<Point> = part.items()?.iter().map(point).try_collect()?;
        match joined.last_mut() {
            _ if points.is_empty() => {}
            Some(last) if last.last() == points.first() => last.extend(points),
            _ => joined.push(points),
        }
    }
    Ok(joined)
}

/// Rounded, so that lines of one length tie: to millimetres on the globe, and else to six places.
fn length(parts: &[Vec<Point>], is_in_degrees: bool) -> String {
    let steps = parts.iter().flat_map(|part| part.iter().tuple_windows());
    if is_in_degrees {
        format!("{:.3}", steps.map(|(from, to)| great_circle(from, to)).sum::<f64>())
    } else {
        format!(
            "{:.6}",
            steps.map(|(from, to): (&Point, &Point)| (to[0] - from[0]).hypot(to[1] - from[1])).sum::<f64>()
        )
    }
}

fn great_circle(from: &Point, to: &Point) -> f64 {
    let haversine = |axis: usize| ((to[axis] - from[axis]).to_radians() / 2.0).sin().powi(2);
    let of_angle = haversine(1) + from[1].to_radians().cos() * to[1].to_radians().cos() * haversine(0);
    2.0 * EARTH * of_angle.sqrt().min(1.0).asin()
}
