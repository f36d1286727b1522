//! The lengths of the edges that a parser finds.

use itertools::Itertools;
use rust_decimal::Decimal;

use super::attributes::attribute;
use crate::base::error::{Fault, Parsed};
use crate::base::interface::{flag, option};
use crate::base::number::{is_number, parse_decimal};
use crate::base::wording::{counted, quoted, suggestion};
use crate::io::options::ZeroLength;

#[derive(Default)]
pub(super) struct Lengths {
    /// One for each edge, if lengths are asked for. A zero stands for the shortest.
    pub values: Vec<Decimal>,
    pub zeros: usize,
    pub doubts_commas: bool,
    fittings: usize,
    /// The first lengths written with a decimal comma, and with a point that could group thousands.
    comma_line: Option<usize>,
    grouping_point_line: Option<usize>,
    /// Names of values that could have been lengths.
    unused: Vec<String>,
}

impl Lengths {
    /// A pump or a valve is short but cannot be free: at length zero its two ends would be one place.
    pub fn add_fitting(&mut self) {
        self.fittings += 1;
        self.values.push(Decimal::ZERO);
    }

    pub fn take(
        &mut self,
        name: &str,
        attributes: &[(impl AsRef<str>, impl AsRef<str>)],
        zero: ZeroLength,
        line: usize,
    ) -> Parsed<()> {
        let Some(text) = attribute(attributes, name).map(str::trim).filter(|text| !text.is_empty()) else {
            let others = attributes
                .iter()
                .filter(|(_, value)| is_number(value.as_ref()))
                .map(|(name, _)| name.as_ref())
                .collect_vec();
            let mut hint = suggestion(name, others.iter().copied());
            if hint.is_empty() && !others.is_empty() {
                hint = format!("; it has {}", others.into_iter().take(5).map(quoted).join(", "));
            }
            return Err(Fault::at(line, format!("the edge's length {} is missing{hint}", quoted(name))));
        };
        let length = parse_decimal(text).ok_or_else(|| {
            Fault::at(line, format!("the length {} is not a decimal number of at most 28 digits", quoted(text)))
        })?;
        if self.doubts_commas && text.split_once(',').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3) {
            return Err(Fault::at(
                line,
                format!("the comma in {} may be decimal or group thousands: write a number", quoted(text)),
            ));
        }
        if length < Decimal::ZERO {
            return Err(Fault::at(line, format!("the length {text} is negative; lengths must be positive")));
        }
        if length.is_zero() && zero == ZeroLength::Refuse {
            let cause = format!(
                "the length {text} is zero, so its ends are one place; {} gives such edges the shortest length",
                option("zero_length").set_to("shortest")
            );
            return Err(Fault::at(line, cause));
        }
        self.zeros += usize::from(length.is_zero());
        if text.contains(',') {
            self.comma_line.get_or_insert(line);
        } else if text.split_once('.').is_some_and(|(whole, rest)| whole.len() <= 3 && whole != "0" && rest.len() == 3)
        {
            self.grouping_point_line.get_or_insert(line);
        }
        if let (Some(comma), Some(point)) = (self.comma_line, self.grouping_point_line) {
            let cause = format!(
                "line {comma} has a comma in its length and line {point} a point, so one may group thousands: write lengths without grouping"
            );
            return Err(Fault::at(line, cause));
        }
        self.values.push(length);
        Ok(())
    }

    pub fn notice_unused(&mut self, attributes: &[(impl AsRef<str>, impl AsRef<str>)]) {
        const MAX_NAMED: usize = 3;
        for (name, value) in attributes.iter().map(|(name, value)| (name.as_ref(), value.as_ref())) {
            let is_new = self.unused.len() < MAX_NAMED && !self.unused.iter().any(|known| known == name);
            let is_identifier = || ["id", "key", "label", "name"].iter().any(|other| name.eq_ignore_ascii_case(other));
            if is_new && value != "1" && !is_identifier() && is_number(value) {
                self.unused.push(name.to_owned());
            }
        }
    }

    /// Replaces the zeros, and gives the notes.
    pub fn settle(&mut self) -> Vec<String> {
        let shortest = self.values.iter().copied().filter(|length| !length.is_zero()).min().unwrap_or(Decimal::ONE);
        for length in self.values.iter_mut().filter(|length| length.is_zero()) {
            *length = shortest;
        }
        let mut notes = Vec::new();
        if self.fittings > 0 {
            let count = counted(self.fittings, "such link");
            notes.push(format!(
                "pumps, valves and weirs have no length: gave {count} the length of the shortest pipe, {shortest}"
            ));
        }
        if self.zeros > 0 {
            notes.push(format!("gave {} of length zero the shortest length, {shortest}", counted(self.zeros, "edge")));
        }
        if !self.unused.is_empty() {
            let names = self.unused.iter().map(|name| quoted(name)).join(", ");
            notes.push(format!(
                "ignored the edge values {names}; {} takes one as lengths",
                flag("weight").set_to("NAME")
            ));
        }
        notes
    }
}
