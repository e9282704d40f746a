//! Amounts in other currencies.

use costgraph_model::{Code, Decimal, ExchangeRate, Fault, Text};

use super::{Pricer, exact};

/// The exchange rate that brings an amount to the estimate's currency.
#[derive(Clone, Copy, Debug)]
pub struct Conversion<'a> {
    /// The rate.
    pub rate: &'a ExchangeRate,
    /// It is quoted the other way round, so it divides.
    pub inverse: bool,
}

impl<'a> Pricer<'a> {
    /// The latest rate from `currency` on or before the valuation date. `None` if none is needed.
    pub fn conversion(&self, currency: &Text) -> Result<Option<Conversion<'a>>, Fault> {
        let (home, rates) = self.inputs.exchange();
        let Some(home) = home else {
            let cause = format!("it is priced in {currency}, and the estimate names no currency");
            return Err(Fault::new(Code::CurrencyMismatch, cause));
        };
        let same = |left: &Text, right: &Text| left.eq_ignore_ascii_case(right);
        if same(home, currency) {
            return Ok(None);
        }
        let day = self.inputs.valuation_date();
        let usable = rates.iter().filter(|rate| rate.rate > Decimal::ZERO);
        let latest = usable
            .filter(|rate| day.is_none() || rate.date <= day)
            .filter_map(|rate| {
                let direct = same(&rate.from, currency) && same(&rate.to, home);
                let inverse = same(&rate.from, home) && same(&rate.to, currency);
                (direct || inverse).then_some(Conversion { rate, inverse })
            })
            .max_by_key(|conversion| (conversion.rate.date, !conversion.inverse));
        latest.map(Some).ok_or_else(|| {
            let when = day.map(|day| format!(" on or before {day}")).unwrap_or_default();
            let cause =
                format!("it is priced in {currency}, with no exchange rate to {home}{when}");
            Fault::new(Code::CurrencyMismatch, cause)
        })
    }

    /// `amount` of `currency` in the estimate's currency. Other measures have none.
    #[inline]
    pub fn convert(&self, amount: Decimal, currency: Option<&Text>) -> Result<Decimal, Fault> {
        let Some(currency) = currency.filter(|_| self.measure.is_none()) else { return Ok(amount) };
        match self.conversion(currency)? {
            None => Ok(amount),
            Some(Conversion { rate, inverse: false }) => exact::multiply(amount, rate.rate),
            Some(Conversion { rate, inverse: true }) => exact::divide(amount, rate.rate),
        }
    }
}
