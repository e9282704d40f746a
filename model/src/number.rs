//! Numbers, from their digits to decimals, with no float between.

mod power;

use rust_decimal::{Decimal, RoundingStrategy};

pub use power::power;

/// The decimal places kept of each quantity and each line's amount. Sums of those are exact.
pub const PLACES: u32 = 10;

const MAX_MANTISSA: u128 = (1 << 96) - 1;

/// Why text is not a decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// Not digits with an optional sign, point and exponent.
    #[error("not a number")]
    Malformed,
    /// Beyond 7.9e28.
    #[error("too large for exact arithmetic")]
    Overflow,
}

/// Reads `12`, `-1.`, `.5` or `1.E-05`. Digits beyond what a decimal holds are rounded.
#[inline]
pub fn parse(text: impl AsRef<[u8]>) -> Result<Decimal, NumberError> {
    parse_short(text.as_ref()).map_or_else(|| parse_any(text.as_ref()), Ok)
}

/// The usual number: no sign, no exponent, and few enough digits for 64 bits.
#[inline]
fn parse_short(text: &[u8]) -> Option<Decimal> {
    if text.len() > 19 {
        return None;
    }
    let (mut mantissa, mut scale) = (0u64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => mantissa = mantissa * 10 + u64::from(byte - b'0'),
            b'.' if scale.is_none() => scale = Some((text.len() - at - 1) as u32),
            _ => return None,
        }
    }
    let (low, high) = (mantissa as u32, (mantissa >> 32) as u32);
    (mantissa > 0).then(|| Decimal::from_parts(low, high, 0, false, scale.unwrap_or(0)))
}

fn parse_any(text: &[u8]) -> Result<Decimal, NumberError> {
    let (negative, text) = split_sign(text);
    let (digits, exponent) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&text[..at], parse_exponent(&text[at + 1..])?),
        None => (text, 0),
    };
    let (mantissa, scale) = parse_digits(digits)?;
    let mut number = fit(mantissa, scale - exponent)?;
    number.set_sign_negative(negative && !number.is_zero());
    Ok(number)
}

/// The 8 of `8%` or `=8%`. A markup's rate is a percentage already, so there these do not mean 0.08.
pub fn percentage(text: &str) -> Option<Decimal> {
    parse(text.trim().trim_start_matches('=').strip_suffix('%')?.trim()).ok()
}

/// Rounds half away from zero, as bills do.
#[inline]
pub fn round(number: Decimal, places: u32) -> Decimal {
    if number.scale() <= places {
        return number;
    }
    number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero)
}

/// Whether an amount that a file stored is the derived one, as far as the file's digits go.
///
/// Programs store cents, or all the noise of a float, so two to six places are compared.
pub fn agrees(stored: Decimal, derived: Decimal) -> bool {
    let half_a_digit = Decimal::new(5, stored.normalize().scale().clamp(2, 6) + 1);
    stored.checked_sub(derived).is_some_and(|difference| difference.abs() <= half_a_digit)
}

/// A hundredth of `number`, as when a percentage becomes a factor.
pub fn hundredth(number: Decimal) -> Decimal {
    // Only a divisor below one can overflow.
    number.checked_div(Decimal::ONE_HUNDRED).unwrap_or_default()
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn parse_exponent(text: &[u8]) -> Result<i64, NumberError> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(NumberError::Malformed);
    }
    let size =
        digits.iter().fold(0, |size, digit| (size * 10 + i64::from(digit - b'0')).min(1 << 40));
    Ok(if negative { -size } else { size })
}

/// The leading digits as an integer, and how many of them stand after the point.
fn parse_digits(text: &[u8]) -> Result<(u128, i64), NumberError> {
    let (mut mantissa, mut scale, mut after_point) = (0u128, 0, false);
    for &byte in text {
        match byte {
            b'0'..=b'9' if mantissa < 10u128.pow(36) => {
                mantissa = mantissa * 10 + u128::from(byte - b'0');
                scale += i64::from(after_point);
            }
            b'0'..=b'9' => scale -= i64::from(!after_point),
            b'.' if !after_point => after_point = true,
            _ => return Err(NumberError::Malformed),
        }
    }
    if text.len() == usize::from(after_point) {
        return Err(NumberError::Malformed);
    }
    Ok((mantissa, scale))
}

fn fit(mut mantissa: u128, mut scale: i64) -> Result<Decimal, NumberError> {
    let mut rounds_up = false;
    while mantissa != 0 && (scale > 28 || mantissa + u128::from(rounds_up) > MAX_MANTISSA) {
        rounds_up = mantissa % 10 >= 5;
        mantissa /= 10;
        scale -= 1;
    }
    mantissa += u128::from(rounds_up && scale <= 28);
    if mantissa == 0 {
        return Ok(Decimal::ZERO);
    }
    while scale < 0 && mantissa <= MAX_MANTISSA {
        mantissa *= 10;
        scale += 1;
    }
    let scale = u32::try_from(scale).map_err(|_| NumberError::Overflow)?;
    Decimal::try_from_i128_with_scale(mantissa as i128, scale).map_err(|_| NumberError::Overflow)
}

/// An optional decimal in the 16 bytes of a decimal: a bill holds millions of them.
#[derive(Clone, Copy)]
pub(crate) struct Packed(Decimal);

impl Packed {
    /// Absence is a zero of this scale. A real zero is stored with no scale.
    const ABSENT_SCALE: u32 = 28;

    #[inline]
    pub fn new(number: Option<Decimal>) -> Self {
        Self(match number {
            None => Decimal::from_parts(0, 0, 0, false, Self::ABSENT_SCALE),
            Some(number) if number.is_zero() => Decimal::ZERO,
            Some(number) => number,
        })
    }

    #[inline]
    pub fn get(self) -> Option<Decimal> {
        (self.0.scale() != Self::ABSENT_SCALE || !self.0.is_zero()).then_some(self.0)
    }
}

impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl Eq for Packed {}

impl std::hash::Hash for Packed {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.get().hash(state);
    }
}

impl std::fmt::Debug for Packed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.get().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_become_decimals() {
        for (text, expected) in [
            ("12", "12"),
            ("-1.", "-1"),
            ("+.5", "0.5"),
            ("12.50", "12.50"),
            ("9999999999999999999", "9999999999999999999"),
            ("99999999999999999999", "99999999999999999999"),
            (".000000000000000010", "0.000000000000000010"),
            ("0.00", "0"),
            ("1.E-05", "0.00001"),
            ("1.5e3", "1500"),
            ("-0.0", "0"),
            ("0.E999999999999999999999", "0"),
            ("1.E-400", "0"),
            ("5E-29", "0.0000000000000000000000000001"),
            ("0.66666666666666666666666666666666666666666666", "0.6666666666666666666666666667"),
            ("79228162514264337593543950335", "79228162514264337593543950335"),
        ] {
            assert_eq!(parse(text).unwrap().to_string(), expected, "{text}");
        }
    }

    #[test]
    fn what_is_no_decimal_is_refused() {
        for text in ["", ".", "-", "1,5", "1.2.3", "1e", "e5", "1_000", " 1", "NaN"] {
            assert_eq!(parse(text), Err(NumberError::Malformed), "{text}");
        }
        for text in ["1E29", "79228162514264337593543950336", "1E99999999999999999999"] {
            assert_eq!(parse(text), Err(NumberError::Overflow), "{text}");
        }
    }

    #[test]
    fn a_stored_amount_agrees_to_its_own_digits() {
        let check = |stored, derived| agrees(parse(stored).unwrap(), parse(derived).unwrap());
        assert!(check("2057.68", "2057.6812"));
        assert!(check("0.30000000000000004", "0.3"));
        assert!(!check("99.", "99.4"));
        assert!(!check("1.2345", "1.2349"));
    }

    #[test]
    fn a_packed_zero_is_not_absent() {
        assert_eq!(Packed::new(None).get(), None);
        assert_eq!(Packed::new(Some(Decimal::new(0, 28))).get(), Some(Decimal::ZERO));
    }
}
