//! `diff`: the lines that differ between two files, and what explains the change of each total.

use std::io::{self, Write};
use std::path::PathBuf;

use costgraph::{Decimal, Diff, Difference, LineDiff, LineState, ScheduleDiff};

use crate::failure::{Outcome, Status};
use crate::input::OpenFlags;
use crate::output::{self, TextOrJson};
use crate::style::{STRONG, WARNING};
use crate::table::{Cell, Column, Table};
use crate::text::safe;
use crate::{json, measures, number};

const EXAMPLES: &str = "\
Examples:
  costgraph edit house.ifc --set L2:rate=45 -o dearer.ifc
  costgraph diff house.ifc dearer.ifc
  costgraph diff house.ifc dearer.ifc --format json";

const LINE_COLUMNS: [Column; 6] = [
    Column::Text("Code"),
    Column::Wide("Item"),
    Column::Wide("What changed"),
    Column::Number("Before"),
    Column::Number("After"),
    Column::Number("Effect"),
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The earlier estimate
    old: PathBuf,
    /// The later one
    new: PathBuf,
    #[command(flatten)]
    flags: OpenFlags,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TextOrJson,
}

pub fn run(Args { old, new, flags, format }: Args) -> Outcome {
    let (old, new) = (flags.open(&old)?, flags.open(&new)?);
    let (diff, places) = (old.diff(new)?, number::amount_places(new));
    match format {
        TextOrJson::Json => json::print(&diff)?,
        TextOrJson::Text => output::text(|out| write(out, &diff, places))?,
    }
    Ok(if Status::of(old) == Status::Success { Status::of(new) } else { Status::Flawed })
}

fn write(out: &mut impl Write, diff: &Diff, places: u32) -> io::Result<()> {
    let differs = |it: &&ScheduleDiff| {
        !it.lines.is_empty()
            || !it.differences.is_empty()
            || it.before != it.after
            || it.measures.values().any(|it| it.before != it.after)
    };
    for schedule in diff.schedules.iter().filter(differs) {
        write_lines(out, schedule, places)?;
        write_effects(out, schedule, places)?;
        write_measures(out, schedule)?;
    }
    if !diff.schedules.iter().any(|it| differs(&it)) {
        writeln!(out, "No line and no total differs.")?;
    }
    diff.notes.iter().try_for_each(|note| writeln!(out, "note: {}", safe(note)))?;
    diff.warnings
        .iter()
        .try_for_each(|it| writeln!(out, "{WARNING}warning:{WARNING:#} {}", safe(it)))
}

fn write_lines(out: &mut impl Write, schedule: &ScheduleDiff, places: u32) -> io::Result<()> {
    let fate = match schedule.differences.first() {
        Some(Difference::Added) => " (added)",
        Some(Difference::Removed) => " (removed)",
        Some(_) => " (renamed)",
        None => "",
    };
    writeln!(out, "{STRONG}{}{fate}{STRONG:#}\n", safe(&schedule.name))?;
    if schedule.lines.is_empty() {
        return Ok(());
    }
    let mut table = Table::new(&LINE_COLUMNS);
    schedule.lines.iter().for_each(|line| table.measure(&cells(line, places)));
    table.fit();
    table.write_head(out)?;
    schedule.lines.iter().try_for_each(|line| table.write_row(out, &cells(line, places)))?;
    writeln!(out)
}

fn write_effects(out: &mut impl Write, schedule: &ScheduleDiff, places: u32) -> io::Result<()> {
    let Some(change) = schedule.change else { return Ok(()) };
    let total = |it: Option<Decimal>| number::amount(it.unwrap_or_default(), places);
    let effects = schedule.effects.parts().filter(|(_, amount)| !amount.is_zero());
    let effects = effects.map(|(name, amount)| {
        [Cell::new(effect_title(name)).indented(2), Cell::new(signed(amount, places))]
    });
    let after = if schedule.complete { "After" } else { "After (incomplete)" };
    let mut rows = vec![[Cell::new("Before"), Cell::new(total(schedule.before))]];
    rows.extend(effects);
    rows.push([Cell::new(after), Cell::new(total(schedule.after))]);
    rows.push(["Change".into(), signed(change, places)].map(|it| Cell::new(it).styled(STRONG)));
    Table::print(out, &[Column::Text("Total"), Column::Number("Amount")], &rows)?;
    writeln!(out)
}

fn write_measures(out: &mut impl Write, schedule: &ScheduleDiff) -> io::Result<()> {
    if schedule.measures.is_empty() {
        return Ok(());
    }
    let rows = schedule.measures.iter().map(|(name, it)| {
        let total =
            |it: Option<_>| it.map_or("none".into(), |it| number::amount(it, measures::PLACES));
        let change = it.after.unwrap_or_default().checked_sub(it.before.unwrap_or_default());
        let name = if it.complete { name.clone() } else { format!("{name} (incomplete)") };
        let change = change.map(|it| signed(it, measures::PLACES)).unwrap_or_default();
        [name, total(it.before), total(it.after), change].map(Cell::new)
    });
    let [before, after, change] = ["Before", "After", "Change"].map(Column::Number);
    Table::print(
        out,
        &[Column::Text("Measure"), before, after, change],
        &rows.collect::<Vec<_>>(),
    )?;
    writeln!(out)
}

fn effect_title(name: &str) -> &'static str {
    match name {
        "quantity" => "Quantities",
        "rate" => "Rates",
        "added" => "Lines added",
        "removed" => "Lines removed",
        "moved" => "Moved between schedules",
        "markups" => "Markups",
        "parents" => "Parents' own factors",
        _ => "Broken lines, other units",
    }
}

fn cells(line: &LineDiff, places: u32) -> [Cell<'_>; 6] {
    let latest = line.after.as_ref().or(line.before.as_ref());
    let total = |state: &Option<LineState>| match state.as_ref().map(|state| state.total) {
        Some(Some(total)) => number::amount(total, places),
        Some(None) => "broken".to_owned(),
        None => String::new(),
    };
    let effect = line.effects.parts().try_fold(Decimal::ZERO, |sum, (_, it)| sum.checked_add(it));
    let words: Vec<_> = line.differences.iter().filter_map(|&it| words(it, line, places)).collect();
    [
        Cell::new(latest.and_then(|state| state.code.as_deref()).unwrap_or_default()),
        Cell::new(latest.map_or("", |state| state.name.as_str())),
        Cell::new(if words.is_empty() { "amount".to_owned() } else { words.join("; ") }),
        Cell::new(total(&line.before)),
        Cell::new(total(&line.after)),
        Cell::new(
            effect.filter(|it| !it.is_zero()).map(|it| signed(it, places)).unwrap_or_default(),
        ),
    ]
}

fn words(difference: Difference, line: &LineDiff, places: u32) -> Option<String> {
    let (Some(old), Some(new)) = (&line.before, &line.after) else {
        let words = match difference {
            Difference::Added => "added",
            Difference::Removed => "removed",
            _ if line.after.is_some() => "from another schedule",
            _ => "to another schedule",
        };
        return Some(words.to_owned());
    };
    let quantity = |it: &LineState| {
        let amount = it.quantity.map_or("none".to_owned(), number::quantity);
        format!("{amount} {}", it.unit.as_deref().unwrap_or_default()).trim_end().to_owned()
    };
    let rate = |it: &LineState| it.rate.map_or("none".to_owned(), |it| number::rate(it, places));
    Some(match difference {
        Difference::Moved => format!("moved from {} to {}", old.under, new.under),
        Difference::Renamed => {
            format!("was {}", [old.code.as_deref().unwrap_or_default(), &old.name].join(" ").trim())
        }
        Difference::Quantity => format!("quantity {} → {}", quantity(old), quantity(new)),
        Difference::Rate => format!("rate {} → {}", rate(old), rate(new)),
        Difference::Measure => {
            let all = new.measures.since(&old.measures);
            let moved = all.iter().filter(|(_, it)| it.before != it.after);
            let moved = moved.map(|(name, it)| measures::moved(name, it));
            moved.reduce(|all, next| all + "; " + &next).unwrap_or("another measure".to_owned())
        }
        _ => return None,
    })
}

fn signed(amount: Decimal, places: u32) -> String {
    format!("{}{}", if amount > Decimal::ZERO { "+" } else { "" }, number::amount(amount, places))
}
