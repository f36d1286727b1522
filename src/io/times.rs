//! Times as loggers write them, as seconds.

use jiff::civil::{DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rust_decimal::Decimal;

use crate::base::number::parse_decimal;

/// Times of two kinds cannot be compared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// Seconds since midnight.
    Clock,
    /// Seconds since 1970, in a zone that is not given.
    Local,
    Zoned,
}

pub(super) const HALF_A_DAY: u32 = 12 * 3600;

/// A number, `8:15:02.5`, `8:15 PM`, or a date and time of ISO 8601.
pub(super) fn parse(text: &str) -> Option<(Kind, Decimal)> {
    if !text.contains([':', 'T']) {
        return Some((Kind::Number, parse_decimal(text)?));
    }
    let (kind, since) = if let Ok(instant) = text.parse::<Timestamp>() {
        (Kind::Zoned, instant.as_duration())
    } else if let Ok(local) = text.parse::<DateTime>() {
        (Kind::Local, TimeZone::UTC.to_timestamp(local).ok()?.as_duration())
    } else {
        (Kind::Clock, since_midnight(text)?)
    };
    Some((kind, Decimal::try_from_i128_with_scale(since.as_nanos(), 9).ok()?.normalize()))
}

fn since_midnight(text: &str) -> Option<SignedDuration> {
    let text = text.replace(',', ".");
    let layouts = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%.f %p", "%I:%M %p"];
    let time = layouts.iter().find_map(|layout| Time::strptime(layout, &text).ok())?;
    Some(time.duration_since(Time::MIN))
}
