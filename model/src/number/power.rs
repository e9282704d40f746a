//! Powers, in decimal digits throughout and in bounded time.

use rust_decimal::Decimal;

use super::{fit, parse_digits};
use crate::{Code, Fault};

/// The significant digits kept of a power with a fractional exponent. The series give four more.
const ROOT_DIGITS: u32 = 22;

const LN_10: Decimal = Decimal::from_parts(2_678_495_027, 336_900_640, 1_248_233_880, false, 28);

/// `base` raised to `exponent`. Anything to the power of zero is one.
///
/// A whole exponent gives as many digits as a decimal holds, and any other gives 22.
pub fn power(base: Decimal, exponent: Decimal) -> Result<Decimal, Fault> {
    if exponent.is_zero() {
        return Ok(Decimal::ONE);
    }
    if base.is_zero() {
        let cause = "its formula raises zero to a negative power";
        let is_defined = exponent.is_sign_positive();
        return is_defined.then_some(base).ok_or_else(|| Fault::new(Code::DivisionByZero, cause));
    }
    let (count, fraction) = (exponent.trunc().mantissa().unsigned_abs(), exponent.fract());
    if base.is_sign_negative() && !fraction.is_zero() {
        let cause = "its formula raises a negative number to a power that is not whole";
        return Err(Fault::new(Code::NegativeRoot, cause));
    }
    let factor = match ratio_of(base) {
        (digits, one) if exponent.is_sign_negative() => Wide::ratio(one, digits),
        (digits, one) => Wide::ratio(digits, one),
    };
    let whole = factor.raised(count);
    let size = match fraction.is_zero() {
        true => whole.to_decimal(None),
        false => root(base, fraction).and_then(|it| whole.times(it).to_decimal(Some(ROOT_DIGITS))),
    };
    let size = size.ok_or_else(Fault::overflow)?;
    Ok(if base.is_sign_negative() && count % 2 == 1 { -size } else { size }.normalize())
}

fn ratio_of(number: Decimal) -> (u128, u128) {
    (number.mantissa().unsigned_abs(), 10u128.pow(number.scale()))
}

/// A positive `base` to a power between -1 and 1, by way of its logarithm. Powers of ten are kept
/// apart, so that both series work near one, where a decimal has all its digits.
fn root(base: Decimal, fraction: Decimal) -> Option<Wide> {
    let digits = base.mantissa();
    let places = (digits * 3).ilog10();
    let leading = Decimal::try_from_i128_with_scale(digits, places.min(28)).ok()?;
    let tens = Decimal::from(i64::from(places.min(28)) - i64::from(base.scale()));
    let tens = tens.checked_mul(fraction)?;
    let rest = ln(leading)?.checked_mul(fraction)?.checked_add(tens.fract().checked_mul(LN_10)?)?;
    let (digits, one) = ratio_of(exp(rest.abs())?);
    let (rest, ten) = (
        if rest.is_sign_negative() { Wide::ratio(one, digits) } else { Wide::ratio(digits, one) },
        if tens.is_sign_negative() { Wide::ratio(1, 10) } else { Wide::ratio(10, 1) },
    );
    Some(rest.times(ten.raised(tens.trunc().mantissa().unsigned_abs())))
}

/// For a number from a third to eight: twice the sum of z^n / n over odd n.
fn ln(number: Decimal) -> Option<Decimal> {
    let z = number.checked_sub(Decimal::ONE)?.checked_div(number.checked_add(Decimal::ONE)?)?;
    let (square, mut odd_power, mut sum) = (z.checked_mul(z)?, z.checked_add(z)?, Decimal::ZERO);
    for n in (1..300).step_by(2) {
        match odd_power.checked_div(n.into())? {
            term if term.is_zero() => break,
            term => sum = sum.checked_add(term)?,
        }
        odd_power = odd_power.checked_mul(square)?;
    }
    Some(sum)
}

/// For a number from zero to five: the sum of x^n / n!.
fn exp(number: Decimal) -> Option<Decimal> {
    let (mut term, mut sum) = (Decimal::ONE, Decimal::ONE);
    for n in 1..60 {
        term = term.checked_mul(number)?.checked_div(n.into())?;
        sum = sum.checked_add(term)?;
    }
    Some(sum)
}

const GROUPS: usize = 8;
const GROUP: u64 = 1_000_000_000;

/// A positive number to at least 64 digits. Each squaring doubles the error, and an exponent asks
/// for up to 96 of them, which still leaves more good digits than a decimal holds.
#[derive(Clone, Copy)]
struct Wide {
    /// Groups of nine digits. The first is the highest, and is not zero.
    groups: [u64; GROUPS],
    /// How many groups stand before the point.
    point: i64,
}

impl Wide {
    /// Long division. Both are above zero and below 2^96.
    fn ratio(above: u128, below: u128) -> Self {
        let (group, mut rest, mut groups) = (u128::from(GROUP), 0, [0; 8 + GROUPS]);
        for (at, slot) in groups.iter_mut().enumerate() {
            let next = if at < 4 { above / group.pow(3 - at as u32) % group } else { 0 };
            rest = rest * group + next;
            (*slot, rest) = ((rest / below) as u64, rest % below);
        }
        Self::leading(&groups, 4)
    }

    fn leading(all: &[u64], point: i64) -> Self {
        let zeros = all.iter().take_while(|&&group| group == 0).count();
        let groups = std::array::from_fn(|at| all.get(zeros + at).copied().unwrap_or(0));
        // So far out it is zero or an overflow, whatever follows.
        Self { groups, point: (point - zeros as i64).clamp(-100, 100) }
    }

    fn times(self, other: Self) -> Self {
        let mut product = [0; 2 * GROUPS];
        for (high, left) in self.groups.iter().enumerate().rev() {
            for (low, right) in other.groups.iter().enumerate().rev() {
                let sum = product[high + low + 1] + left * right;
                product[high + low + 1] = sum % GROUP;
                product[high + low] += sum / GROUP;
            }
        }
        Self::leading(&product, self.point + other.point)
    }

    fn raised(mut self, mut count: u128) -> Self {
        let mut result = Self::leading(&[1], 1);
        while count > 0 {
            if count % 2 == 1 {
                result = result.times(self);
            }
            (self, count) = (self.times(self), count / 2);
        }
        result
    }

    fn to_decimal(self, significant: Option<u32>) -> Option<Decimal> {
        let digit = |at: usize| self.groups[at / 9] / 10u64.pow(8 - at as u32 % 9) % 10;
        let text: [u8; 9 * GROUPS] = std::array::from_fn(|at| b'0' + digit(at) as u8);
        let (mut digits, scale) = parse_digits(&text).ok()?;
        if let Some(significant) = significant {
            let step = 10u128.pow(digits.checked_ilog10()? + 1 - significant);
            digits = (digits + step / 2) / step * step;
        }
        fit(digits, scale + 9 * (GROUPS as i64 - self.point)).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::parse;

    fn raised(base: &str, exponent: &str) -> Result<String, Code> {
        let result = power(parse(base).unwrap(), parse(exponent).unwrap());
        result.map(|it| it.to_string()).map_err(|fault| fault.code())
    }

    #[test]
    fn powers_have_the_right_digits() {
        for (base, exponent, expected) in [
            ("0", "0", "1"),
            ("0", "2.5", "0"),
            ("1.1", "2", "1.21"),
            ("-2", "3", "-8"),
            ("-2", "-2", "0.25"),
            ("2", "95", "39614081257132168796771975168"),
            ("3", "-1", "0.3333333333333333333333333333"),
            ("1.03", "30", "2.4272624711896603386424798783"),
            ("1.03", "-30", "0.4119867595159066963854504454"),
            ("0.5", "-90", "1237940039285380274899124224"),
            ("0.1", "40", "0"),
            ("-1", "7e28", "1"),
            ("1.0000000000000000000000000001", "1e28", "2.7182818284590452353602874712"),
            ("4", "0.5", "2"),
            ("2", "0.5", "1.414213562373095048802"),
            ("1.03", "2.5", "1.076695906140633563429"),
            ("1.03", "-2.5", "0.9287673467473778417344"),
            ("8", "0.3333333333333333333333333333", "2"),
            ("1e-28", "0.75", "0.000000000000000000001"),
            ("79228162514264337593543950335", "0.99", "40727784670734515860660000000"),
        ] {
            assert_eq!(raised(base, exponent).as_deref(), Ok(expected), "{base} ^ {exponent}");
        }
    }

    #[test]
    fn a_power_without_a_result_is_a_fault() {
        for (base, exponent, code) in [
            ("0", "-1", Code::DivisionByZero),
            ("0", "-0.5", Code::DivisionByZero),
            ("-8", "0.5", Code::NegativeRoot),
            ("2", "96", Code::Overflow),
            ("10", "29.5", Code::Overflow),
            ("0.1", "-29", Code::Overflow),
            ("7e28", "7e28", Code::Overflow),
        ] {
            assert_eq!(raised(base, exponent), Err(code), "{base} ^ {exponent}");
        }
    }
}
