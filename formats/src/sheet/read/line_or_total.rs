//! Whether a row is a line or a total, by its label and by what its figures add up.

use costgraph_model::Decimal;

use super::Skip;
use super::bill::{Shape, Sorter};
use super::line::{Entry, Line};
use super::words::{self, fold};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Guess {
    Line,
    LikelyLine,
    LikelyTotal,
    Total,
}

/// What a label says beside its word for a total, if it has one.
pub fn beside_total(label: &str) -> Option<&str> {
    words::after(words::TOTALS, label).or_else(|| words::before(words::TOTALS, label))
}

/// Whether a word only says which total it is.
pub fn is_qualifier(word: &str) -> bool {
    word.len() < 2 || word.contains(char::is_numeric) || words::is(words::QUALIFIERS, word)
}

/// Whether nothing but a total is called so: "Total excl. VAT" is, and "Total station" is not.
fn names_total(label: &str, rest: &str) -> bool {
    let word = label.strip_suffix(rest).map(str::trim_end);
    word.is_some_and(|it| !words::is(words::LOOSE_TOTALS, it)) || rest.split(' ').all(is_qualifier)
}

impl Sorter<'_> {
    /// Whether a row with a quantity and a rate needs a second look: a total may sum those too.
    #[inline]
    pub fn may_be_total(&self, line: &Line<'_>) -> bool {
        let is_sparse = || line.code.is_empty() || line.unit.is_empty();
        let is_hinted =
            || self.totals.sums_columns(line) || beside_total(&fold(line.name)).is_some();
        self.bill.schedule.is_priced()
            && (line.multiplies() == Some(false) || is_sparse() && is_hinted())
    }

    /// Whether the row stands below a total and says how that is paid. It is then dealt with.
    pub fn take_payment(&mut self, line: &Line<'_>, label: &str) -> bool {
        let is_payment = self.totals.is_closed()
            && line.code.is_empty()
            && !line.is_only_text()
            && (line.has_percent() || line.name.contains('%'))
            && words::mentions(words::PAYMENTS, label);
        if is_payment {
            self.skip(line.row.number, Skip::Payment);
        }
        is_payment
    }

    /// Whether the row adds up others. It is then dealt with.
    pub fn take_total(&mut self, line: &Line<'_>, label: &str) -> bool {
        let has_sum = line.entries().any(|it| it != Entry::Empty);
        self.totals.in_summary |= !has_sum && words::mentions(words::SUMMARIES, label);
        if line.refers() || line.has_percent() || words::mentions(words::LUMP_SUMS, label) {
            return false;
        }
        if self.is_carried(line, label) {
            self.take_carried(line);
            return true;
        }
        let is_named = |rest| self.level_named(line, rest).is_some();
        // "Total VAT" is the tax itself.
        let is_tax = |rest| {
            words::after(words::MARKUPS, rest).is_some() && !words::mentions(words::WITH_TAX, rest)
        };
        let guess = match beside_total(label).filter(|rest| !is_tax(rest) || is_named(rest)) {
            Some(rest) => self.judge_labelled(line, label, rest),
            None if line.is_bare() && self.take_recap(line, label) => return true,
            None => self.judge_unlabelled(line, label),
        };
        if matches!(guess, Guess::LikelyLine | Guess::LikelyTotal) {
            self.defer(line, label, guess == Guess::LikelyLine);
        }
        let is_total = matches!(guess, Guess::Total | Guess::LikelyTotal);
        if is_total {
            self.close(line, label, guess == Guess::Total);
        }
        is_total
    }

    fn is_carried(&self, line: &Line<'_>, label: &str) -> bool {
        let is_page = |rest: &str| rest.bytes().all(|it| it.is_ascii_digit() || it == b' ');
        let is_called_so = words::mentions(words::CARRIED, label)
            || words::after(words::PAGES, label).is_some_and(is_page);
        is_called_so
            && line.unit.is_empty()
            && (line.quantity.is_void()
                || line.multiplies() == Some(false)
                || self.lines_summed(line) > 0)
            && (line.code.is_empty() || self.level_named(line, label).is_some())
    }

    fn judge_labelled(&self, line: &Line<'_>, label: &str, rest: &str) -> Guess {
        let (summed, is_named) = (self.lines_summed(line), self.level_named(line, rest).is_some());
        let is_priced =
            !line.is_bare() && line.rate().is_some() && line.multiplies() != Some(false);
        let sums_columns = self.totals.sums_columns(line);
        match () {
            () if rest.is_empty() || sums_columns && line.unit.is_empty() => Guess::Total,
            () if is_priced && summed < 2 => Guess::Line,
            () if is_named || names_total(label, rest) && (line.code.is_empty() || summed > 0) => {
                Guess::Total
            }
            () if summed > 1 || summed > 0 && line.code.is_empty() && line.unit.is_empty() => {
                Guess::Total
            }
            () if summed > 0 && line.is_bare() => Guess::LikelyTotal,
            () if !line.code.is_empty() || !line.unit.is_empty() => Guess::Line,
            () => match line.sum() {
                None => Guess::Total,
                Some((figure, _)) if self.resembles_total(figure) => Guess::LikelyTotal,
                Some(_) => Guess::LikelyLine,
            },
        }
    }

    fn judge_unlabelled(&self, line: &Line<'_>, label: &str) -> Guess {
        if !line.code.is_empty() || !line.unit.is_empty() || line.multiplies() == Some(true) {
            return Guess::Line;
        }
        let (summed, is_blank) = (self.lines_summed(line), label.is_empty());
        let adds_up = summed > 1 || self.totals.sums_columns(line);
        let follows = |shape| self.bill.drafts.last().is_some_and(|it| it.shape == shape);
        // A bare amount below a row of text is the amount of that text.
        let follows_text = self.nesting.last_held().is_some() || follows(Shape::Heading);
        match () {
            () if is_blank && line.is_bare() && line.sum().is_some() && follows_text => Guess::Line,
            () if is_blank && (adds_up || line.is_bare() && line.sum().is_some()) => Guess::Total,
            () if adds_up
                && (line.multiplies() == Some(false)
                    || self.level_named(line, label).is_some()) =>
            {
                Guess::Total
            }
            // Among lump sums it is one more.
            () if adds_up && line.is_bare() && follows(Shape::Sum) => Guess::LikelyLine,
            () if adds_up => Guess::LikelyTotal,
            () if summed > 0 && line.is_bare() && follows(Shape::Measured) => Guess::LikelyLine,
            () => Guess::Line,
        }
    }

    /// How many lines the row's amount adds up, counted no further than two.
    fn lines_summed(&self, line: &Line<'_>) -> usize {
        let found = line.sum().and_then(|(figure, _)| self.run_that_makes(figure, false));
        let drafts = found.map_or(&[][..], |(run, _)| &self.bill.drafts[run]);
        drafts.iter().rev().filter(|it| !it.worth.is_zero()).take(2).count()
    }

    /// Whether `figure` could be a total that is out of date, or holds a line that is broken.
    fn resembles_total(&self, figure: Decimal) -> bool {
        let is_close =
            |sum: Decimal| figure.saturating_sub(sum).abs().saturating_mul(4.into()) < sum.abs();
        self.totals.has_broken_line || self.runs(false).any(|(_, sum, _)| is_close(sum))
    }
}
