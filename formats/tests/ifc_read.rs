//! IFC4 costs, from small STEP texts to the model.
use std::fmt::Write;
use std::ops::ControlFlow;

use costgraph_formats::{Progress, ReadError, Stage, ifc};
use costgraph_model::{Estimate, Id, ItemId, MAX_INLINE_DEPTH, Quantity, ScheduleKind, Value};

/// A whole file, whose records start on line 7. Short forms stand for the common records:
/// `S1` a schedule, `I2 values quantities` an item, `V3 amount` a value, `F4 operator components`
/// a formula, `Q5 amount unit` an area, `N6 parent children` and `A7 control members`.
fn file(records: &str) -> String {
    let mut text =
        "ISO-10303-21;\nHEADER;\nFILE_NAME('','2026-03-01T09:00:00',(''),(''),'','','');\n\
        FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
            .to_owned();
    for record in records.split(['|', '\n']).map(str::trim) {
        let words: Vec<_> = record.split(' ').collect();
        let (letter, n) = words[0].split_at(1);
        let [a, b] = [1, 2].map(|at| words.get(at).copied().unwrap_or("$"));
        let list = |ids: &str| {
            if ids == "$" { "$".into() } else { format!("(#{})", ids.replace(',', ",#")) }
        };
        let (listed_a, listed_b) = (list(a), list(b));
        match letter {
            "S" => writeln!(text, "#{n}=IFCCOSTSCHEDULE('g{n}',$,'S{n}',$,$,$,{a},$,$,$);"),
            "I" => {
                writeln!(text, "#{n}=IFCCOSTITEM('g{n}',$,$,$,$,'I{n}',$,{listed_a},{listed_b});")
            }
            "V" => writeln!(text, "#{n}=IFCCOSTVALUE($,$,{a},{b},$,$,$,$,$,$);"),
            "F" => writeln!(text, "#{n}=IFCCOSTVALUE($,$,$,$,$,$,$,$,.{a}.,{listed_b});"),
            "Q" => writeln!(text, "#{n}=IFCQUANTITYAREA('Area',$,{b},{a},$);"),
            "N" => writeln!(text, "#{n}=IFCRELNESTS('g{n}',$,$,$,#{a},{listed_b});"),
            "A" => writeln!(text, "#{n}=IFCRELASSIGNSTOCONTROL('g{n}',$,$,$,{listed_b},$,#{a});"),
            _ => writeln!(text, "{record}"),
        }
        .unwrap();
    }
    text + "ENDSEC;\nEND-ISO-10303-21;\n"
}

fn try_read(text: &str) -> Result<Estimate, ReadError> {
    ifc::read(text.into(), &Progress::default()).map(|(estimate, _)| estimate)
}

fn read(records: &str) -> Estimate {
    try_read(&file(records)).unwrap()
}

fn value(estimate: &Estimate, value: &Value) -> String {
    let terms = value.terms();
    if let Some(shared) = &terms.shared {
        return estimate.shared_values.get(shared.id().unwrap()).unwrap().key.to_string();
    }
    let components: Vec<_> = terms.components.iter().map(|it| self::value(estimate, it)).collect();
    let parts = [
        terms.fault.as_ref().map(|fault| format!("!{}", fault.code())),
        value.amount().map(|amount| amount.to_string()),
        terms.ratio.then(|| "x".to_owned()),
        terms.currency.as_ref().map(|code| code.to_string()),
        terms.basis.as_ref().map(|basis| format!("/{basis}")),
        terms.operator.map(|operator| format!("{operator:?}")),
        (!components.is_empty()).then(|| format!("({})", components.join(","))),
    ];
    parts.into_iter().flatten().collect()
}

fn quantity(estimate: &Estimate, quantity: &Quantity) -> String {
    let terms = quantity.terms();
    match (&terms.shared, &terms.fault) {
        (Some(id), _) => estimate.shared_quantities.get(id.id().unwrap()).unwrap().key.to_string(),
        (_, Some(fault)) => format!("!{}", fault.code()),
        _ => format!("{}{}", quantity.amount().unwrap(), terms.unit),
    }
}

/// `!` marks a fault, `=` a value, `*` a quantity, `@` a link and `+` what is also nested.
fn item(estimate: &Estimate, id: ItemId) -> String {
    let item = estimate.items.get(id).unwrap();
    let mut text = estimate.title(id).replace("Missing item ", "");
    text.extend(item.details().fault.as_ref().map(|_| "!"));
    text.extend(item.values.iter().map(|it| format!("={}", value(estimate, it))));
    text.extend(item.quantities.iter().map(|it| format!("*{}", quantity(estimate, it))));
    text.extend(item.link.map(|rate| format!("@{}", estimate.title(rate))));
    text.extend(item.details().also_nests.iter().map(|&it| format!("+{}", estimate.title(it))));
    let children: Vec<_> =
        estimate.outline.children(id).map(|it| self::item(estimate, it)).collect();
    if children.is_empty() { text } else { format!("{text}[{}]", children.join(" ")) }
}

/// Each schedule with its items (`&` is borrowed, `<` the parent), the shared values, the notes.
fn describe(estimate: &Estimate) -> String {
    let schedules = estimate.schedules.iter().map(|(id, schedule)| {
        let unscheduled = schedule.kind == ScheduleKind::Unscheduled;
        let mut text = if unscheduled { "-".to_owned() } else { schedule.name.to_string() };
        text.extend(
            schedule.parent.map(|it| format!("<{}", estimate.schedules.get(it).unwrap().name)),
        );
        text.extend(schedule.fault.as_ref().map(|_| "!"));
        let borrowed = schedule.borrowed.iter().map(|&it| format!("&{}", estimate.title(it)));
        let roots = estimate.outline.children(id).map(|it| item(estimate, it)).chain(borrowed);
        format!("{text}[{}]", roots.collect::<Vec<_>>().join(" "))
    });
    let shared = estimate.shared_values.iter();
    let shared = shared.map(|(_, it)| format!("{}={}", it.key, value(estimate, &it.content)));
    let notes = estimate.notes.iter().map(|note| note.code.to_string());
    schedules.chain(shared).chain(notes).collect::<Vec<_>>().join(" ")
}

fn check(cases: &[(&str, &str)]) {
    for (records, expected) in cases {
        assert_eq!(describe(&read(records)), *expected, "{records}");
    }
}

#[test]
fn values_are_inline_unless_shared() {
    check(&[
        ("S1|I2 3 4|V3 IFCMONETARYMEASURE(1.50)|Q4 2.|A5 1 2", "S1[I2=1.50*2m2]"),
        (
            "I1 2|F2 MULTIPLY 3,4|V3 IfcReal(1.E1)|V4 IFCRATIOMEASURE(1.1)",
            "-[I1=Multiply(10,1.1x)]",
        ),
        ("I1 3|I2 4|V3 7.|F4 add 3,5|V5 1", "-[I1=#3 I2=Add(#3,1)] #3=7"),
        ("I1 2,2|V2 7.", "-[I1=#2=#2] #2=7"),
        ("I1 2|F2 ADD 3|F3 ADD 4,5|F4 ADD 2|V5 1.", "-[I1=#2] #2=Add(#3) #3=Add(#4,1) #4=Add(#2)"),
        ("I1 2|V2 7.|F3 ADD 2", "-[I1=7]"),
        ("I1 $ 3|I2 $ 3|Q3 1.", "-[I1*#3 I2*#3]"),
        ("I1 $ 2,3|Q2 1.|Q3 2.|#4=IFCELEMENTQUANTITY('g',$,$,$,$,(#3));", "-[I1*1m2*#3]"),
        (
            "I1 $ 2|#2=IFCPHYSICALCOMPLEXQUANTITY('c',$,(#3,#4),'',$,$);|Q3 1.|Q4 -2.",
            "-[I1*1m2*-2m2]",
        ),
    ]);
}

#[test]
fn a_linked_line_has_no_values_of_its_own() {
    check(&[
        ("I1 3|I2 3|V3 7.|A4 1 2", "-[I1=7 I2@I1]"),
        ("I1 3|I2 5|V3 7.|A4 1 2|V5 8.", "-[I1=7 I2@I1] bad-record"),
        ("I1 4|I2|I3 4|V4 7.|A5 2 3|A6 1 2", "-[I1=7 I2@I1 I3@I2]"),
        ("I1|I2|I3|A4 1 3|A5 1 3|A6 2 3", "-[I1 I2 I3@I1] bad-record"),
        ("I1|I2|A3 1 2|A4 2 1", "-[I1@I2 I2@I1]"),
        ("I1|#2=IFCDOOR('g',$);|A3 1 2", "-[I1]"),
    ]);
}

#[test]
fn items_form_a_forest() {
    check(&[
        ("S1|I2|I3|I4|N5 2 4,3,4|A6 1 2,3,2", "S1[I2[I4 I3]]"),
        ("I1|I2|I3|N4 1 3|N5 2 3|N6 2 3", "-[I1[I3] I2+I3]"),
        ("I1|N2 1 1", "-[I1+I1]"),
        ("S1|I2|I3|I4|N5 2 3|N6 3 4|N7 4 2|A8 1 3", "S1[I3[I4[I2+I3]]]"),
        ("S1|I2|I3|I4|N5 3 4|N6 4 3|N7 2 4|A8 1 2", "S1[I2[I4[I3+I4]]]"),
        ("S1|S2|I3|I4|N5 3 4|A6 1 3|A7 2 4,3,3", "S1[I3[I4]] S2[&I3]"),
        ("S1|I2|I3|N4 2 3|A5 1 3", "S1[&I3] -[I2[I3]]"),
        ("S1|S2|I3|N4 1 2|A5 1 3|A6 2 3", "S1[] S2<S1[I3]"),
        ("S1|S2|S3|I4|N5 1 2,3|A6 2 4|A7 3 4", "S1[] S2<S1[I4] S3<S1[] two-schedules"),
        ("S1|S2 .SCHEDULEOFRATES.|I3|N4 1 2|A5 1 3|A6 2 3", "S1[I3] S2<S1[&I3]"),
        ("S1|S2|#3=IFCRELAGGREGATES('g',$,$,$,#2,(#1));|N4 1 2", "S1<S2![] S2[]"),
    ]);
}

#[test]
fn damage_spoils_only_what_it_could_concern() {
    check(&[
        ("I1 9|I2 3 8|V3 7.", "-[I1=!missing-entity I2=7*!missing-entity]"),
        ("I1 2 3|Q2 1.|V3 1.", "-[I1=!missing-entity*!missing-entity]"),
        ("I1 2 3|V2 1.E40|Q3 1,5", "-[I1=!overflow*!missing-entity]"),
        ("I1 2 3|V2 IFCLABEL('7')|Q3 $", "-[I1=!missing-entity*!missing-entity]"),
        ("I1 2 3|F2 POWER 9|Q3 1. #9", "-[I1=!missing-entity*!missing-entity]"),
        ("I1 2|#2=IFCCOSTVALUE($,$,1.,$,'03/04/2026',$,$,$,$,$);", "-[I1=!missing-entity]"),
        ("I1 $ 2|#2=IFCPHYSICALCOMPLEXQUANTITY('c',$,(#2),'',$,$);", "-[I1*!missing-entity]"),
        ("#1=IFCCOSTITEM('g',$,$,$,$,'I1,$,$,$);|I2 3|V3 7.", "-[g! I2=7]"),
        ("I1 2|V2 7.|V2 8.", "-[I1=!missing-entity] bad-record"),
        ("I1 2|V2 7.|V2 7.|I1 2", "-[I1=7] bad-record bad-record"),
        ("S1|I2|N3 2 9|A4 1 2,8", "S1[I2[#9!] #8!]"),
        ("S1|I2|I3|N4 2 9|N5 9 3|A6 1 2", "S1[I2[#9![I3]]]"),
        ("S1|I2|I3|N4 9 3|A5 1 2", "S1![I2] -[#9![I3]]"),
        ("S1|I2|I3|A4 1 2,3|A5 9 3", "S1[I2 I3!]"),
        ("S1|I2|I3|A4 1 2|#5=IFCRELNESTS('g,$,$,$,#2,(#3));", "S1[I2!] -[I3!]"),
        ("S1|I2|I3|A4 1 2|#5 IFCRELNESTS('g',$,$,$,#2,(#3));", "S1[I2!] -[I3!]"),
        ("S1|I2|I3|A4 1 2|#5=IFCRELNEST('g',$,$,$,#2,(#3));", "S1[I2!] -[I3!]"),
        ("S1|I2|I3|A4 1 2|#5=IF'RELNESTS('g',$,$,$,#2,(#3));", "S1[I2!] -[I3!]"),
        ("S1|I2|#3=IFCRELASSIGNSTOCONTROL('g',$,$,$,(#2),$,1);", "S1![] -[I2!]"),
        ("S1|I2|A3 1 2|#4=IFCWALL('g,$);|#5=(A()B());", "S1[I2] bad-record"),
    ]);
}

#[test]
fn a_fault_names_the_record_and_its_line() {
    let estimate = read("V2 7.|I1 9");
    let value = &estimate.items.get(ItemId::from_index(0)).unwrap().values[0];
    let expected = "record #1 (line 8) names in its CostValues #9, which is not in the file";
    assert_eq!(value.terms().fault.as_ref().unwrap().cause(), expected);
}

#[test]
fn units_have_their_dimension_and_size() {
    let known = "#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);|#11=IFCMEASUREWITHUNIT(IFCREAL(0.3048),#10);
        #12=IFCCONVERSIONBASEDUNIT(*,.LENGTHUNIT.,'FOOT',#11);|#13=IFCMEASUREWITHUNIT(IFCREAL(3.),#12);
        #14=IFCDERIVEDUNITELEMENT(#12,2);|#15=IFCDERIVEDUNITELEMENT(#16,-1);
        #16=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);|#17=IFCMEASUREWITHUNIT(IFCREAL(2.),#3);";
    let cases = [
        ("IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.)", "mm2 Area 0.000001"),
        ("ifcsiunit(*,.volumeunit.,.deci.,.cubic_metre.)", "dm3 Volume 0.001"),
        ("IFCSIUNIT(*,.MASSUNIT.,.MEGA.,.GRAM.)", "t Mass 1000"),
        ("IFCSIUNIT(*,.POWERUNIT.,.KILO.,.WATT.)", "kwatt Other 1000"),
        ("IFCCONVERSIONBASEDUNIT(*,.LENGTHUNIT.,'yard',#13)", "yd Length 0.9144"),
        ("IFCCONTEXTDEPENDENTUNIT(*,.USERDEFINED.,'sack')", "sack Count 1"),
        ("IFCCONTEXTDEPENDENTUNIT(*,.USERDEFINED.,'m2')", "m2 Area 1"),
        ("IFCDERIVEDUNIT((#14),.USERDEFINED.,$)", "ft2 Area 0.09290304"),
        ("IFCDERIVEDUNIT((#14,#15),.USERDEFINED.,$)", "ft^2·s^-1 Other 0.09290304"),
        ("IFCCONVERSIONBASEDUNIT(*,.LENGTHUNIT.,'itself',#17)", "fault"),
        ("IFCCONVERSIONBASEDUNIT(*,.MASSUNIT.,'drum',#13)", "fault"),
        ("IFCSIUNIT(*,.LENGTHUNIT.,.MILI.,.METRE.)", "fault"),
    ];
    for (unit, expected) in cases {
        let estimate = read(&format!("I1 $ 2|Q2 1. #3|#3={unit};|{known}"));
        let terms = estimate.items.get(ItemId::from_index(0)).unwrap().quantities[0].terms();
        let found = format!("{} {:?} {}", terms.unit, terms.unit.dimension, terms.unit.factor);
        assert_eq!(if terms.fault.is_some() { "fault" } else { &found }, expected, "{unit}");
    }
}

#[test]
fn the_project_gives_units_and_currency() {
    let project = |assigned: &str, more: &str| {
        read(&format!(
            "#1=IFCPROJECT('p',$,$,$,$,$,$,$,#2);|#2=IFCUNITASSIGNMENT(({assigned}));
            #3=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);|#4=IFCMONETARYUNIT('gbp');
            #5=IFCMEASUREWITHUNIT(IFCREAL(5.),#4);|#6=IFCMEASUREWITHUNIT(IFCREAL(10.),#3);
            I7 8 9|V8 #5 #6|Q9 2.{more}"
        ))
    };
    let euro =
        "|#10=IFCMONETARYUNIT('EUR');|#11=IFCCURRENCYRELATIONSHIP($,$,#4,#10,1.2,'2026-01-01',$);";
    let undated = format!("{euro}|#12=IFCCURRENCYRELATIONSHIP($,$,#10,#4,0.9,'soon',$);");
    let cases = [
        ("#3", "", Some("GBP"), 0, "-[I7=5/10 cm2*2cm2]"),
        ("#3,#10", euro, Some("EUR"), 1, "-[I7=5GBP/10 cm2*2cm2]"),
        ("#10", &undated, Some("EUR"), 0, "-[I7=5GBP/10 cm2*2m2] bad-record"),
        ("#99", "", None, 0, "-[I7=5GBP/10 cm2*!missing-entity] bad-record"),
    ];
    for (assigned, more, currency, rates, expected) in cases {
        let estimate = project(assigned, more);
        assert_eq!(describe(&estimate), expected);
        let settings = &estimate.settings;
        assert_eq!(
            (settings.currency.as_deref(), settings.exchange_rates.len()),
            (currency, rates)
        );
    }
}

#[test]
fn the_header_gives_the_date_and_the_schema() {
    let changed = |from: &str, to: &str| try_read(&file("I1").replace(from, to));
    let dated = |from, to| {
        let estimate = changed(from, to).unwrap();
        (estimate.settings.valuation_date.map(|date| date.to_string()), estimate.notes.len())
    };
    assert_eq!(dated("(''),('')", "('O'Brien'),('')"), (Some("2026-03-01".into()), 0));
    assert_eq!(dated("2026-03-01T09:00:00", ""), (None, 0));
    assert_eq!(dated("2026-03-01T09:00:00", "01/03/2026"), (None, 1));
    for schema in ["ifc4", "IFC4X1", "IFC4X3_RC3", "IFC4X3_ADD2"] {
        assert_eq!(changed("IFC4", schema).unwrap().items.bound(), 1);
    }
    let unknown = changed("IFC4", "AUTOMOTIVE_DESIGN").unwrap_err();
    assert!(unknown.line == Some(4) && unknown.cause.contains("AUTOMOTIVE_DESIGN"));
    let old = try_read(&file("#1=IFCWALL('g');").replace("IFC4", "IFC2X3")).unwrap();
    assert_eq!(describe(&old), "");
}

#[test]
fn a_repeated_global_id_stays_with_its_first_holder() {
    let estimate = try_read(&file("I1|I2|S3").replace("g2", "g1").replace("g3", "g1")).unwrap();
    let ids: Vec<_> = estimate.items.iter().map(|(_, item)| item.label.id()).collect();
    assert_eq!(ids, ["g1", ""]);
    assert_eq!(describe(&estimate), "S3[] -[I1 I2] duplicate-id duplicate-id");
    assert!(estimate.schedules.iter().all(|(_, it)| it.id.as_deref() != Some("g1")));
}

#[test]
fn a_long_chain_of_formulas_is_cut_into_shared_values() {
    let chain: Vec<_> = (2..20_000).map(|n| format!("F{n} ADD {}", n + 1)).collect();
    let estimate = read(&format!("I1 2|V20000 7.|{}", chain.join("|")));
    let own = estimate.items.iter().flat_map(|(_, item)| &item.values);
    let all = own.chain(estimate.shared_values.iter().map(|(_, shared)| &shared.content));
    let parts: Vec<_> = all.flat_map(Value::walk).collect();
    assert!(parts.iter().all(|(depth, _)| *depth < MAX_INLINE_DEPTH));
    assert_eq!(parts.iter().filter(|(_, part)| part.terms().shared.is_none()).count(), 19_999);
}

#[test]
fn a_record_reads_the_same_after_others_that_look_like_it() {
    let amounts =
        "7 -0.50 1.E-2 1.E99 $ 1,2 1.2.3 '1' /**/1 1) #9 IFCRATIOMEASURE(0.5) IFCREAL(2.)";
    for (usual, amount) in amounts.split(' ').flat_map(|it| [("1.", it), ("IFCREAL(1.)", it)]) {
        let line = |n: u32, amount: &str| {
            format!("I{n} {0} {1}|V{0} {amount}|Q{1} {amount}", n + 1, n + 2)
        };
        let last_after = |others: [&str; 3]| {
            let [a, b, c] = others;
            let lines = [line(10, a), line(20, b), line(30, c), line(40, amount), "S50".into()];
            read(&lines.join("|")).items.get(ItemId::from_index(3)).cloned().unwrap()
        };
        assert_eq!(last_after([usual; 3]), last_after(["$"; 3]), "{amount} after {usual}");
    }
}

#[test]
fn many_lines_share_their_terms_and_know_their_records() {
    let line = |n| format!("I{n} {}|V{} {n}.", n + 1, n + 1);
    let text = file(&(1..40_000).step_by(2).map(line).collect::<Vec<_>>().join("|"));
    let (estimate, source) = ifc::read(text.clone().into(), &Progress::default()).unwrap();
    let terms = estimate.items.iter().map(|(_, item)| std::ptr::from_ref(item.values[0].terms()));
    // The pool's copy, and one for each of three batches.
    assert_eq!(terms.collect::<std::collections::HashSet<_>>().len(), 4);
    for (id, item) in estimate.items.iter() {
        assert_eq!(item.values[0].amount(), Some(source.item(id).unwrap().id().into()));
    }
    let impatient = Progress::new(|stage, done, _| match stage {
        Stage::Decoding if done > 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert!(ifc::read(text.into(), &impatient).unwrap_err().is_cancelled());
}

#[test]
fn every_item_keeps_a_place_whatever_byte_is_damaged() {
    let text = file(
        "S1|S2|N3 1 2|I4 7 9|I5 8|I6|V7 1. #11|F8 ADD 7,8|Q9 1. #10|N12 4 5,6|A13 2 4|A14 5 6
        #10=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);|#11=IFCMEASUREWITHUNIT(IFCREAL(1.),#10);",
    );
    for at in 0..text.len() {
        for damage in ["", "'", "(", ")", ",", ";", "#", "=", "/*", "\\", "4", "\n"] {
            let damaged = format!("{}{damage}{}", &text[..at], &text[at + 1..]);
            let Ok(estimate) = try_read(&damaged) else { continue };
            let placed = estimate.schedules.ids().flat_map(|it| estimate.outline.descendants(it));
            assert_eq!(placed.count(), estimate.items.bound(), "{damaged}");
        }
    }
}
