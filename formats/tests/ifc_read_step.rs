//! The STEP layer, on files as programs and people save them.
use std::ops::ControlFlow;

use costgraph_formats::step::{Encoding, File};
use costgraph_formats::{Progress, ReadError};

fn wrap(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn parse(bytes: impl Into<Vec<u8>>) -> Result<File, ReadError> {
    File::parse(bytes.into(), &Progress::default())
}

/// Each record as `id NAME a|b`, or `id NAME!` if it cannot be split; then each stray text.
fn describe(file: &File) -> String {
    let records = file.records().map(|record| {
        let Ok(attributes) = record.attributes() else {
            return format!("{} {}!", record.id(), record.name());
        };
        let raw = |index| String::from_utf8_lossy(&file.bytes()[attributes.get(index).span()]);
        let raw: Vec<_> = (0..attributes.len()).map(raw).collect();
        format!("{} {} {}", record.id(), record.name(), raw.join("|"))
    });
    let strays = file.strays().iter().map(|span| format!("stray at {}", file.line(span.start)));
    records.chain(strays).collect::<Vec<_>>().join(" / ")
}

#[test]
fn attributes_are_found_however_many_and_long() {
    for (count, length) in [(12, 1), (13, 1), (40, 3), (5, 30_000), (2, 70_000)] {
        let texts: Vec<_> = (0..count).map(|at| format!("'{at}{}'", "x".repeat(length))).collect();
        let file = parse(wrap(&format!("#1=A({});", texts.join(",")))).unwrap();
        assert_eq!(describe(&file), format!("1 A {}", texts.join("|")));
    }
}

#[test]
fn an_id_finds_its_record_in_any_numbering() {
    for ids in [[5, 6, 7], [7, 6, 5], [5, 7, 8], [1, 900, u64::MAX]] {
        let file = parse(wrap(&ids.map(|id| format!("#{id}=A();")).concat())).unwrap();
        for id in (0..10).chain([900, u64::MAX]) {
            assert_eq!(file.get(id).map(|it| it.id()), ids.contains(&id).then_some(id));
        }
    }
}

#[test]
fn a_large_file_is_preloaded_and_one_that_shrank_is_left_to_the_caller() {
    use std::io::Read;

    let content: Vec<u8> = (0..9_000_001u32).map(|at| (at % 251) as u8).collect();
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("preloaded");
    std::fs::write(&path, &content).unwrap();
    for stated in [100, 8_000_000, 9_000_001, 10_000_000] {
        let mut file = std::fs::File::open(&path).unwrap();
        let failed = |error: std::io::Error| ReadError::new(error.to_string());
        let mut bytes =
            costgraph_formats::preload(&file, stated, &Progress::default(), failed).unwrap();
        file.read_to_end(&mut bytes).unwrap();
        assert!(bytes == content, "{stated}");
    }
}

#[test]
fn records_are_found_and_damage_stays_local() {
    let cases = [
        ("#1=A($,*);#2=B();", "1 A $|* / 2 B "),
        ("#1 = IfcA (\r\n 1. ,\r (#2, #3) ) ;", "1 IFCA 1.|(#2, #3)"),
        ("/* #5=X(); */#1=/*;*/A(/*'*/1/*,*/,2);", "1 A 1|2"),
        ("#1=A('a);\n#2=B(''b'');/*');", "1 A 'a);\n#2=B(''b'');/*'"),
        (r"#1=A('\S\' 3',2);#2=B('');", r"1 A '\S\' 3'|2 / 2 B ''"),
        ("#1=A(1);\nENDSEC;\nDATA('b',('IFC4'));\n#2=B(2);", "1 A 1 / 2 B 2"),
        ("#1=(A(1)B('x'));#2=B(2);", "1  A(1)B('x') / 2 B 2"),
        ("#1=A('open,$);\n#2=B(2);\n#3=C('c');", "1 A! / 2 B 2 / 3 C 'c'"),
        ("#1=A('a,$);\n#2=B('/* b');\n#3=C(3);/**/", "1 A! / 2 B '/* b' / 3 C 3"),
        ("#1=A('a,'/* b');\n#2=B(2/**/);", "1 A! / 2 B 2"),
        ("#1=A('a'/* f(x); */,2);", "1 A 'a'|2"),
        ("#1=A('it's',$);#2=B('b');", "1 A! / 2 B 'b'"),
        ("#1=A(1)\n#2=B(2);", "1 A! / 2 B 2"),
        ("#1=A(1,#2=B(2);", "1 A! / 2 B 2"),
        ("#1=A((1);\n#2=B(2));\n#3=C(3);", "1 A! / 2 B! / 3 C 3"),
        ("#1=A(1);\n#2=B('last);", "1 A 1 / 2 B!"),
        ("#1=A(1);\n#2=B(2)", "1 A 1 / 2 B!"),
        ("#1=A(1);\n#2 B(2);\n#3=C(3);;", "1 A 1 / 3 C 3 / stray at 7"),
        ("#1=A(1);\r2=B(2);\r\n#3=C(3);", "1 A 1 / 3 C 3 / stray at 7"),
        ("#1=A(1);#1=A(1);#1=A(2);", "1 A 1 / 1 A 2"),
    ];
    for (data, expected) in cases {
        assert_eq!(describe(&parse(wrap(data)).unwrap()), expected, "{data}");
    }
}

#[test]
fn ids_are_found_whether_dense_or_sparse() {
    for far in [3, 1 << 40, (1 << 63) + 1, u64::MAX] {
        let file = parse(wrap(&format!("#{far}=B(1);#1=A();#{far}=C(2);"))).unwrap();
        assert_eq!(file.get(1).map(|record| record.is_ambiguous()), Some(false));
        assert_eq!(file.get(far).map(|it| (it.name(), it.is_ambiguous())), Some(("B", true)));
        assert!(file.get(2).is_none() && file.get(0).is_none());
        assert_eq!((file.highest_id(), file.duplicates().count()), (far, 1));
    }
}

#[test]
fn marks_and_utf16_read_like_plain_text() {
    let text = format!("\u{feff}{}", wrap("#1=A('Tür');"));
    let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for (bytes, encoding) in [
        (text.clone().into_bytes(), Encoding::Bytes),
        (wide(u16::to_le_bytes), Encoding::Utf16Le),
        (wide(u16::to_be_bytes), Encoding::Utf16Be),
    ] {
        let file = parse(bytes).unwrap();
        assert_eq!((describe(&file).as_str(), file.encoding()), ("1 A 'Tür'", encoding));
        assert!(file.bytes()[file.data_end()..].starts_with(b"ENDSEC;\nEND-ISO"));
    }
}

#[test]
fn unreadable_files_name_the_line_and_the_cause() {
    let whole = wrap("#1=A('x');");
    let cases = [
        (String::new(), "line 1: the file is empty"),
        ("\n\nCode;Name".into(), "line 3: this is not a STEP file"),
        (whole.replace("END-ISO-10303-21;", ""), "line 7: the file is cut short"),
        (wrap("#1=A();\n/* open"), "line 7: a comment is never closed"),
        (whole.repeat(2), "line 8: records follow the end of the file"),
    ];
    for (text, expected) in cases {
        let error = parse(text).unwrap_err();
        assert!(error.to_string().starts_with(expected) && error.hint.is_some(), "{error}");
    }
    let last_needed = whole.len() - ";\n".len();
    assert!((0..last_needed).all(|length| parse(&whole[..length]).is_err()));
}

#[test]
fn brackets_nest_without_limit() {
    let deep = format!("#1=A({}{},2);", "(".repeat(200_000), ")".repeat(200_000));
    let file = parse(wrap(&deep)).unwrap();
    assert_eq!(file.get(1).unwrap().attributes().unwrap().get(1).raw(), b"2");
}

#[test]
fn a_listener_can_cancel() {
    let progress = Progress::new(|_, _, _| ControlFlow::Break(()));
    assert!(File::parse(wrap("").into_bytes(), &progress).unwrap_err().is_cancelled());
}
