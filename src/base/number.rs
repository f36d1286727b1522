//! Exact numbers. Ties decide rankings, so no length or cost ever passes through a float.

use rust_decimal::Decimal;

/// Reads `1.5`, `1,5` or `15e-1`. `None` if it is no number or has more than 28 digits.
pub(crate) fn parse_decimal(text: &str) -> Option<Decimal> {
    let text = text.trim();
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE".contains(&byte)) {
        return None;
    }
    let text = text.replace(',', ".");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let digits = Decimal::from_str_exact(digits).ok()?.normalize();
    let scale = i64::from(digits.scale()) - i64::from(exponent.parse::<i32>().ok()?);
    let padding = 10_i128.checked_pow(u32::try_from((-scale).max(0)).ok()?)?;
    let mantissa = digits.mantissa().checked_mul(padding)?;
    let value = Decimal::try_from_i128_with_scale(mantissa, u32::try_from(scale.max(0)).ok()?);
    Some(value.ok()?.normalize())
}

/// Whether the text looks like a number, be it one that [`parse_decimal`] cannot hold.
pub(crate) fn is_number(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit()) && text.trim().replace(',', ".").parse::<f64>().is_ok()
}

/// Non-negative decimals as whole multiples of `10^-scale`: `(multiples, scale)`.
/// `None` if their sum would pass `most`.
pub(crate) fn to_whole_units(values: &[Decimal], most: u128) -> Option<(Vec<u128>, u32)> {
    let scale = values.iter().map(Decimal::scale).max().unwrap_or(0);
    let whole = |value: &Decimal| value.mantissa().unsigned_abs().checked_mul(10_u128.pow(scale - value.scale()));
    let units: Vec<u128> = values.iter().map(whole).collect::<Option<_>>()?;
    let total = units.iter().try_fold(0_u128, |sum, &unit| sum.checked_add(unit))?;
    (total <= most).then_some((units, scale))
}

/// The inverse of [`to_whole_units`], for at most 96 bits.
pub(crate) fn from_whole_units(units: u128, scale: u32) -> Decimal {
    Decimal::from_i128_with_scale(units as i128, scale).normalize()
}

/// `value` times `10^digits`, rounded down, or `u128::MAX` if that is more.
pub(crate) fn shifted(value: u128, digits: i32) -> u128 {
    let power = 10_u128.saturating_pow(digits.unsigned_abs());
    if digits >= 0 { value.saturating_mul(power) } else { value / power }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_exact_value() {
        for text in ["1.5", "1,5", "15e-1", "+0.015E2", " 1.500 ", "1.500000000000000000e+00"] {
            assert_eq!(parse_decimal(text), Some(Decimal::new(15, 1)), "{text}");
        }
        assert_eq!(parse_decimal("2e3"), Some(Decimal::new(2000, 0)));
    }

    #[test]
    fn what_cannot_be_held_exactly_is_refused() {
        for text in ["", ".", "-", "nan", "inf", "1_000", "1.2.3", "1,000.5", "1e", "1e99", "1e-99", "1e-2147483648"] {
            assert_eq!(parse_decimal(text), None, "{text}");
        }
    }
}
