//! Powers, in whole numbers of any length and with no logarithm.

use costgraph_model::{Code, Decimal, number};
use num_bigint::BigUint;

use super::Outcome;

/// Everything here is counted in units of this decimal place.
const PLACES: u32 = 100;

/// `base` to the power of `exponent`.
pub fn raised(base: Decimal, exponent: Decimal) -> Outcome<Decimal> {
    let exponent = exponent.normalize();
    match (base.cmp(&Decimal::ZERO), exponent.cmp(&Decimal::ZERO)) {
        (_, to) if to.is_eq() => return Ok(Decimal::ONE),
        (of, to) if of.is_eq() && to.is_lt() => return Err(Code::DivisionByZero),
        (of, _) if of.is_eq() => return Ok(Decimal::ZERO),
        (of, _) if of.is_lt() && exponent.scale() > 0 => return Err(Code::NegativeRoot),
        _ => {}
    }
    let one = ten_to(PLACES);
    let mut factor = base.mantissa().unsigned_abs() * ten_to(PLACES - base.scale());
    if exponent < Decimal::ZERO {
        factor = &one * &one / factor;
    }
    let digits = exponent.mantissa().unsigned_abs();
    let (whole, mut result) = (digits / 10u128.pow(exponent.scale()), one.clone());
    for bit in (0..96).rev().filter(|bit| whole >> bit > 0) {
        result = &result * &result / &one;
        if (whole >> bit) % 2 == 1 {
            result = result * &factor / &one;
        }
        if result > ten_to(PLACES + 30) {
            return Err(Code::Overflow);
        }
    }
    // Each place after the point counts tenth roots of the place before.
    for place in (0..exponent.scale()).rev() {
        factor = (factor * one.pow(9)).nth_root(10);
        for _ in 0..digits / 10u128.pow(place) % 10 {
            result = result * &factor / &one;
        }
    }
    if exponent.scale() > 0 {
        let step = ten_to((result.to_string().len() as u32).saturating_sub(22));
        result = (result + &step / 2u8) / &step * step;
    }
    let sign = if base < Decimal::ZERO && whole % 2 == 1 { "-" } else { "" };
    let result = number::parse(format!("{sign}{result}e-{PLACES}"));
    result.map(|it| it.normalize()).map_err(|_| Code::Overflow)
}

fn ten_to(places: u32) -> BigUint {
    BigUint::from(10u8).pow(places)
}
