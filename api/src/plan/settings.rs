//! What holds for the whole estimate: the date, conditions, currencies, units and rounding.

use costgraph_model::edit::{
    RemoveExchangeRate, SetCondition, SetCurrency, SetExchangeRate, SetProjectUnit, SetRounding,
    SetValuationDate,
};
use costgraph_model::number::PLACES;
use costgraph_model::{Change, Date, Decimal, Dimension, ExchangeRate, Settings, Text};

use super::fields::{altered, required};
use crate::batch::Batch;
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::references::{contents, entries};

impl Batch<'_> {
    pub(super) fn set_valuation_date(&mut self, edit: SetValuationDate) -> Result<()> {
        self.change_settings(|settings| settings.valuation_date = edit.date)
    }

    pub(super) fn set_condition(
        &mut self,
        SetCondition { condition, holds, .. }: SetCondition,
    ) -> Result<()> {
        // A misspelt condition would switch nothing, and nobody would be told.
        let estimate = self.estimate();
        let known = || {
            let values = entries(estimate).flat_map(|entry| contents(estimate, entry).0);
            let used =
                values.flat_map(|it| it.walk()).filter_map(|(_, it)| it.terms().condition.as_ref());
            estimate.settings.conditions_off.iter().chain(used).map(Text::as_str)
        };
        if !known().any(|name| condition == name) {
            return Err(unknown("condition", &condition, known()));
        }
        self.change_settings(|settings| match holds {
            true => _ = settings.conditions_off.remove(&condition),
            false => _ = settings.conditions_off.insert(condition),
        })
    }

    pub(super) fn set_currency(&mut self, edit: SetCurrency) -> Result<()> {
        let currency = edit.currency.and_then(|it| Text::non_empty(it.trim()));
        self.change_settings(|settings| settings.currency = currency)
    }

    pub(super) fn set_exchange_rate(&mut self, edit: SetExchangeRate) -> Result<()> {
        let (from, to) = (required(&edit.from, "a currency")?, required(&edit.to, "a currency")?);
        if edit.rate <= Decimal::ZERO {
            return Err(Error::refused(format!(
                "an exchange rate must be above zero, and {} is not",
                edit.rate
            )));
        }
        if from.eq_ignore_ascii_case(&to) {
            return Err(Error::refused(format!(
                "an exchange rate needs two currencies, not {from} twice"
            )));
        }
        self.change_settings(|Settings { exchange_rates, .. }| {
            match exchange_rates.iter_mut().rfind(|it| is_for(it, &from, &to, edit.date)) {
                Some(known) => known.rate = edit.rate,
                None => exchange_rates.push(ExchangeRate::new(&from, &to, edit.rate, edit.date)),
            }
        })
    }

    pub(super) fn remove_exchange_rate(&mut self, edit: RemoveExchangeRate) -> Result<()> {
        let RemoveExchangeRate { from, to, date, .. } = edit;
        let is_meant = |rate: &ExchangeRate| is_for(rate, from.trim(), to.trim(), date);
        if !self.estimate().settings.exchange_rates.iter().any(is_meant) {
            let when = date.map_or("without a date".to_owned(), |day| format!("dated {day}"));
            let cause = format!("there is no exchange rate from {from} to {to} {when}");
            return Err(Error::new(ErrorKind::NotFound, cause));
        }
        self.change_settings(|settings| settings.exchange_rates.retain(|rate| !is_meant(rate)))
    }

    pub(super) fn set_project_unit(
        &mut self,
        SetProjectUnit { unit, .. }: SetProjectUnit,
    ) -> Result<()> {
        if matches!(unit.dimension, Dimension::Count | Dimension::Other) {
            let cause =
                format!("{:?} is not a unit of length, area, volume, mass or time", unit.symbol);
            return Err(Error::refused(cause));
        }
        self.change_settings(|Settings { units, .. }| {
            match units.iter_mut().find(|it| it.dimension == unit.dimension) {
                Some(known) => *known = unit,
                None => units.push(unit),
            }
        })
    }

    pub(super) fn set_rounding(
        &mut self,
        SetRounding { item, rounding, .. }: SetRounding,
    ) -> Result<()> {
        let places =
            rounding.iter().flat_map(|it| [it.quantity, it.rate, it.amount]).flatten().max();
        if let Some(places) = places.filter(|&places| u32::from(places) > PLACES) {
            return Err(Error::refused(format!(
                "a bill has at most {PLACES} places, not {places}"
            )));
        }
        let Some(item) = item else {
            return self
                .change_settings(|settings| settings.rounding = rounding.unwrap_or_default());
        };
        let (id, mut item) = self.copy_of(&item)?;
        item.details_mut().rounding = rounding;
        self.replace(id, item);
        Ok(())
    }

    fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        if let Some(settings) = altered(Some(&*self.estimate().settings), change) {
            self.make(Change::Settings(Box::new(settings)));
        }
        Ok(())
    }
}

fn is_for(rate: &ExchangeRate, from: &str, to: &str, date: Option<Date>) -> bool {
    rate.from.eq_ignore_ascii_case(from) && rate.to.eq_ignore_ascii_case(to) && rate.date == date
}
