//! Arithmetic that gives the right digits or a fault.

use costgraph_model::number::{PLACES, round};
use costgraph_model::{Code, Decimal, Fault, Operator};

/// Ten to each power that a decimal's places can call for.
pub const POWERS: [i128; 29] = {
    let (mut powers, mut at) = ([1; 29], 1);
    while at < powers.len() {
        (powers[at], at) = (powers[at - 1] * 10, at + 1);
    }
    powers
};

/// A sum of numbers of up to ten places. No term is ever lost, so terms may come and go in any
/// order, and only the final result can overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExactSum {
    /// In units of the tenth place. Each term adds less than 2^97.
    pub(crate) fine: i128,
    /// The whole parts of terms too large for that.
    pub(crate) whole: i128,
}

impl ExactSum {
    /// The sum of one term.
    #[inline]
    pub(crate) fn of(number: Decimal) -> Self {
        let number = round(number, PLACES);
        let (digits, to_fine) = (number.mantissa(), POWERS[(PLACES - number.scale()) as usize]);
        if digits.unsigned_abs() < 1 << 63 || to_fine == 1 {
            return Self { fine: digits * to_fine, whole: 0 };
        }
        // By its value and not by its digits, so that a term comes and goes in the same parts.
        match digits.checked_mul(to_fine).filter(|fine| fine.unsigned_abs() < 1 << 97) {
            Some(fine) => Self { fine, whole: 0 },
            None => {
                let one = POWERS[number.scale() as usize];
                Self { fine: digits % one * to_fine, whole: digits / one }
            }
        }
    }

    /// Adds a term.
    #[inline]
    pub fn add(&mut self, number: Decimal) {
        self.merge(Self::of(number));
    }

    /// Adds all the terms of another sum.
    #[inline]
    pub fn merge(&mut self, other: Self) {
        self.fine += other.fine;
        self.whole += other.whole;
    }

    /// The sum, unless a decimal cannot hold all its digits.
    #[inline]
    pub fn total(self) -> Result<Decimal, Fault> {
        if self.whole == 0
            && let Ok(total) = Decimal::try_from_i128_with_scale(self.fine, PLACES)
        {
            return Ok(total);
        }
        self.large_total().ok_or_else(Fault::overflow)
    }

    #[cold]
    fn large_total(self) -> Option<Decimal> {
        let one = POWERS[PLACES as usize];
        let (mut fraction, mut scale) = (self.fine % one, PLACES);
        while scale > 0 && fraction % 10 == 0 {
            (fraction, scale) = (fraction / 10, scale - 1);
        }
        let whole = (self.whole + self.fine / one).checked_mul(POWERS[scale as usize])?;
        Decimal::try_from_i128_with_scale(whole.checked_add(fraction)?, scale).ok()
    }
}

impl FromIterator<Decimal> for ExactSum {
    fn from_iter<I: IntoIterator<Item = Decimal>>(numbers: I) -> Self {
        let mut sum = Self::default();
        numbers.into_iter().for_each(|number| sum.add(number));
        sum
    }
}

/// A decimal drops places to make room for a large sum. Dropping one of the first ten is a fault.
#[inline]
pub fn add(left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    if right.is_zero() {
        return Ok(left);
    }
    let sum = left.checked_add(right).ok_or_else(Fault::overflow)?;
    if sum.scale() >= left.scale().max(right.scale()).min(PLACES) {
        return Ok(sum);
    }
    ExactSum::from_iter([left, right]).total()
}

#[inline]
pub fn multiply(left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    left.checked_mul(right).ok_or_else(Fault::overflow)
}

pub fn divide(left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    left.checked_div(divisor(right)?).ok_or_else(Fault::overflow)
}

/// `percent` percent of `number`.
pub fn percent_of(percent: Decimal, number: Decimal) -> Result<Decimal, Fault> {
    divide(multiply(number, percent)?, Decimal::ONE_HUNDRED)
}

pub fn combine(operator: Operator, left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    match operator {
        Operator::Add => add(left, right),
        Operator::Subtract => add(left, -right),
        Operator::Multiply => multiply(left, right),
        Operator::Divide => divide(left, right),
        Operator::Modulo => left.checked_rem(divisor(right)?).ok_or_else(Fault::overflow),
        _ => Err(Fault::new(Code::MissingEntity, "this build does not know its operator")),
    }
}

fn divisor(number: Decimal) -> Result<Decimal, Fault> {
    if number.is_zero() {
        return Err(Fault::new(Code::DivisionByZero, "its formula divides by zero"));
    }
    Ok(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: &[&str]) -> Option<String> {
        let terms = terms.iter().map(|term| costgraph_model::number::parse(term).unwrap());
        Some(terms.collect::<ExactSum>().total().ok()?.normalize().to_string())
    }

    #[test]
    fn only_the_final_sum_can_overflow() {
        assert_eq!(sum(&["7E28", "7E28", "0.1", "-7E28", "-7E28"]).unwrap(), "0.1");
        assert_eq!(sum(&["1E20", "-0.25"]).unwrap(), "99999999999999999999.75");
        assert_eq!(sum(&["7E28", "7E28"]), None);
        assert_eq!(sum(&["1E20", "1E-10"]), None);
    }

    #[test]
    fn an_addition_that_drops_a_kept_place_overflows() {
        let large = Decimal::from(10_i128.pow(20));
        assert!(add(large, Decimal::new(1, 10)).is_err());
        assert_eq!(add(large, Decimal::new(0, 10)), Ok(large));
    }
}
