//! `resource-totals`: how much of each resource a bill or one section takes.

use std::io::{self, Write};

use costgraph::{Decimal, Document, ErrorKind, Measures, ResourceTotals};

use crate::failure::{Outcome, Status};
use crate::fields::{MeasureFields, inert, io_error};
use crate::input::Input;
use crate::measures::{MeasureColumns, write_uncovered};
use crate::output::{self, Out, TableJsonOrCsv, warn};
use crate::progress::Progress;
use crate::style::{FAINT, PLAIN, STRONG};
use crate::table::Column::{Number, Text, Wide};
use crate::table::{Cell, Table};
use crate::text::safe;
use crate::{json, number};

const EXAMPLES: &str = "\
Examples:
  costgraph resource-totals house.ifc
  costgraph resource-totals house.ifc 3               In one section
  costgraph resource-totals caseta.bc3 --format csv";

const HEADER: [&str; 10] =
    ["kind", "id", "code", "name", "category", "unit", "quantity", "cost", "currency", "complete"];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// An item's code or id, or a schedule [default: the whole estimate]
    item: Option<String>,
    /// The form of the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: TableJsonOrCsv,
}

pub fn run(Args { input, item, format }: Args) -> Outcome {
    let document = input.open()?;
    let totals = Progress::during("Adding up", || totals(document, item.as_deref()))?;
    match format {
        TableJsonOrCsv::Table => output::text(|out| write_table(out, document, &totals))?,
        TableJsonOrCsv::Json => json::print(&totals)?,
        TableJsonOrCsv::Csv => output::data(|out| write_csv(out, document, &totals))?,
    }
    if format != TableJsonOrCsv::Json {
        totals.warnings.iter().for_each(|it| warn(it));
    }
    input.note_if_empty(document);
    Ok(Status::of(document))
}

fn totals(document: &Document, name: Option<&str>) -> costgraph::Result<ResourceTotals> {
    let Some(name) = name else { return document.resource_totals() };
    match (document.item(name), document.schedule(name)) {
        (Err(error), Ok(it)) if error.kind() == ErrorKind::NotFound => it.resource_totals(),
        (item, _) => item?.resource_totals(),
    }
}

/// The parts of the rest that there are, each with its kind and its title.
fn rest(totals: &ResourceTotals) -> impl Iterator<Item = (&'static str, &'static str, Decimal)> {
    let parts = [
        ("own_prices", "Lines with a price of their own", totals.rest.own_prices),
        ("lump_sums", "Lump sums", totals.rest.lump_sums),
        ("markups", "Markups", totals.rest.markups),
        ("rounding", "Rounding", totals.rest.rounding),
    ];
    parts.into_iter().filter(|it| !it.2.is_zero())
}

fn has_other_measures(totals: &ResourceTotals) -> bool {
    totals.rest.measures.totals.values().any(|it| *it != Some(Decimal::ZERO))
}

fn write_table(out: &mut Out, document: &Document, totals: &ResourceTotals) -> io::Result<()> {
    let (places, columns) = (number::amount_places(document), MeasureColumns::of(document));
    let row = |texts: [&str; 5], cost: String, measures: &Measures, style| {
        let cells = texts.map(str::to_owned).into_iter().chain([cost]);
        let cells = cells.map(|it| Cell::new(it).styled(style));
        cells.chain(columns.cells(measures, style, |it| it)).collect::<Vec<_>>()
    };
    let resources = totals.resources.iter().map(|it| {
        let [category, code, unit] =
            [&it.category, &it.code, &it.unit].map(|it| it.as_deref().unwrap_or_default());
        let texts = [category, code, &it.name, &number::quantity(it.quantity), unit];
        row(texts, number::amount(it.cost, places), &it.measures, PLAIN)
    });
    let named =
        |name, cost, measures: &_, style| row(["", "", name, "", ""], cost, measures, style);
    let none = Measures::default();
    let rest = rest(totals).map(|it| named(it.1, number::amount(it.2, places), &none, PLAIN));
    let others = has_other_measures(totals)
        .then(|| named("Not from resources", String::new(), &totals.rest.measures, PLAIN));
    let title = totals.currency.as_ref().map_or("Total".to_owned(), |it| format!("Total, {it}"));
    let mark = if totals.complete { "" } else { "*" };
    let total = totals.total.map_or("broken".to_owned(), |it| number::amount(it, places) + mark);
    let total = vec![named(&title, total, &totals.measures, STRONG)];
    let blocks = [resources.collect(), rest.chain(others).collect(), total];

    let heads = [
        Text("Category"),
        Text("Code"),
        Wide("Resource"),
        Number("Quantity"),
        Text("Unit"),
        Number("Cost"),
    ];
    let mut table = Table::new(&columns.after(&heads));
    blocks.iter().flatten().for_each(|row| table.measure(row));
    table.fit();
    writeln!(out, "{STRONG}{}{STRONG:#}\n", safe(&totals.name))?;
    table.write_head(out)?;
    for (index, block) in blocks.iter().filter(|it| !it.is_empty()).enumerate() {
        if index > 0 {
            table.write_rule(out)?;
        }
        block.iter().try_for_each(|row| table.write_row(out, row))?;
    }
    write_uncovered(out, &totals.uncovered)?;
    if !totals.complete || !totals.measures.incomplete.is_empty() {
        writeln!(
            out,
            "\n{FAINT}* Incomplete: broken lines, and what they take, are left out.{FAINT:#}"
        )?;
    }
    Ok(())
}

fn write_csv(out: &mut Out, document: &Document, totals: &ResourceTotals) -> io::Result<()> {
    let (fields, none) = (MeasureFields(document.measures()), Measures::default());
    let currency = inert(totals.currency.as_deref().unwrap_or_default());
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    writer.write_record(fields.header(&HEADER)).map_err(io_error)?;
    let mut write =
        |kind, texts: [&str; 5], numbers: [Option<Decimal>; 2], measures: Vec<String>| {
            let record = (kind, texts.map(inert), numbers, &currency, totals.complete, measures);
            writer.serialize(record).map_err(io_error)
        };
    for it in &totals.resources {
        let [code, category, unit] =
            [&it.code, &it.category, &it.unit].map(|it| it.as_deref().unwrap_or_default());
        let texts = [&it.id, code, &it.name, category, unit];
        write("resource", texts, [Some(it.quantity), Some(it.cost)], fields.of(&it.measures))?;
    }
    rest(totals).try_for_each(|it| write(it.0, [""; 5], [None, Some(it.2)], fields.of(&none)))?;
    if has_other_measures(totals) {
        write("other_measures", [""; 5], [None; 2], fields.of(&totals.rest.measures))?;
    }
    write(
        "total",
        ["", "", &totals.name, "", ""],
        [None, totals.total],
        fields.of(&totals.measures),
    )?;
    if !totals.uncovered.is_empty() {
        write("uncovered", [""; 5], [None; 2], fields.shares(&totals.uncovered))?;
    }
    writer.flush()
}
