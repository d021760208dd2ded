//! Other tools' output, through the filter of `reweave remap`.
//!
//! The filter opens the files that its input names, so inputs must stay in a scratch folder: one that could
//! spell a slash is dropped. The byte 1 stands for the folder's path, and the byte 2 for its URL.

#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use libfuzzer_sys::Corpus;
use reweave::{ColumnUnit, OneBased, Precision, ProvenanceMap, Source};
use reweave_by::{Options, transpile};
use reweave_formats::Export;
use reweave_fuzz::mutate_json;
use reweave_tools::remap::{Format, Remapper};
use serde_json::{Value, json};

const BY: &str = "\u{feff}let é = '😀', a ?? b\r\ndef f(p, q=['日']):\n\treturn (p?.x +\r\t\tq)\n\nprint(f(é), 'e\u{301}')";

static FILES: LazyLock<Files> = LazyLock::new(Files::write);

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
    mutate_json(data, size, max, seed)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| -> Corpus {
    let lossy = String::from_utf8_lossy(data);
    let plain = anstream::adapter::strip_str(&lossy).to_string();
    // UTF-16 can spell a slash too, and comes out as UTF-8.
    let is_wide = matches!(data, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    if is_wide
        || ["/", "%2f", "%2F", "u002"].iter().any(|slash| lossy.contains(slash) || plain.contains(slash))
    {
        return Corpus::Reject;
    }
    let named = Format::all().nth(data.len() % Format::all().count());
    for format in [None, named] {
        let (input, output) = filter(data, &FILES.empty, format);
        assert!(output == input, "without a map, it became {:?}", String::from_utf8_lossy(&output));

        let (input, output) = filter(data, &FILES.built, format);
        if let Ok(input) = str::from_utf8(&input) {
            let output = str::from_utf8(&output).unwrap();
            check_json(input, output);
            check_source_lines(&plain, output);
            if format.is_none() {
                check_first_position(input, output);
            }
        }
    }
    Corpus::Keep
});

/// The input with its paths spelled out, and what the filter makes of it in `folder`.
fn filter(data: &[u8], folder: &Path, format: Option<Format>) -> (Vec<u8>, Vec<u8>) {
    env::set_current_dir(folder).unwrap();
    let spelled = |&byte: &u8| match byte {
        1 => format!("{}/", folder.display()).into_bytes(),
        2 => format!("file://{}/", folder.display()).into_bytes(),
        _ => vec![byte],
    };
    let (input, mut output) = (data.iter().flat_map(spelled).collect::<Vec<_>>(), Vec::new());
    // Half of the inputs are also read as if they came from another machine.
    let remapper = Remapper::new().format(format);
    let remapper = if data.len().is_multiple_of(2) { remapper.maps(".") } else { remapper };
    remapper.run(&input[..], &mut output, drop).unwrap();
    (input, output)
}

/// A report in JSON stays one, with the same number of records. Only ESLint's are split.
fn check_json(input: &str, output: &str) {
    if let Ok(before @ (Value::Array(_) | Value::Object(_))) = serde_json::from_str(input) {
        let after: Value = serde_json::from_str(output).unwrap_or_else(|error| panic!("{error}: {output}"));
        let [before, after] = [before, after].map(|report| report.as_array().map(Vec::len));
        assert!(before == after || input.contains("filePath"), "{output}");
    }
}

/// The filter names no line that the source does not have.
fn check_source_lines(input: &str, output: &str) {
    let count = FILES.map.sources()[0].line_index().unwrap().line_count();
    for rest in output.split("a.by:").skip(1).filter(|_| !input.contains("a.by")) {
        let line = rest.split(|it: char| !it.is_ascii_digit()).next().unwrap_or_default();
        assert!(line.parse().is_ok_and(|line| (1..=count).contains(&line)), "{output}");
    }
}

/// If the input starts with a line of ruff's about copied text, it moves to where the map says.
fn check_first_position(input: &str, output: &str) -> Option<()> {
    let (line, column) = input.strip_prefix("a.py:")?.split_once(": F821 ")?.0.split_once(':')?;
    let number = |digits: &str| digits.parse().ok().filter(|_| !digits.starts_with('+'));
    let position = OneBased::new(number(line)?, number(column)?)?.zero_based();
    let found = FILES.map.to_source(FILES.map.output().line_index()?.offset(position, ColumnUnit::Chars)?);
    // The first line of the source has a byte order mark, which ruff does not count.
    let place = FILES.map.sources()[0].line_index()?.line_col(found.offset(), ColumnUnit::Chars);
    if found.precision() == Precision::Exact && place.line() > 0 && !input.contains(['\x1b', '\r']) {
        let is_bare = input.lines().next()?.ends_with(' ');
        assert!(is_bare || output.starts_with(&format!("a.by:{}: F821", place.one_based())), "{output}");
    }
    Some(())
}

struct Files {
    /// Holds `a.py` with our own map, `a.js` with another tool's, and `stale.py`.
    built: PathBuf,
    empty: PathBuf,
    /// That of `a.py`.
    map: ProvenanceMap,
}

impl Files {
    fn write() -> Self {
        let scratch = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/remap");
        let (built, empty) = (scratch.join("built"), scratch.join("empty"));
        [&built, &empty].iter().for_each(|folder| fs::create_dir_all(folder).unwrap());
        let python = transpile(Source::new("a.by", BY), &Options::new()).unwrap();
        let map = python.map().clone().with_output_name("a.py");
        let ours = Export::new(&map).to_json().unwrap();
        let foreign = json!({
            "version": 3,
            "sources": ["a.ts", "gone.ts"],
            "sourcesContent": ["twice = (n, m) =>\n  n + n\né(twice(21))"],
            "names": ["twice", "n", "m", "21"],
            "mappings": "AACE,MACF,E;AAFA,GCAA",
            "scopes": "BFAAA,DCC,CBH,A,ECAA,GEA,IACC,FF",
        });
        for (name, text) in [
            ("a.by", BY),
            ("a.py", python.text()),
            ("a.py.map", &ours),
            ("a.js", "21+21;é('😀')\u{2028}twice = 1"),
            ("a.js.map", &foreign.to_string()),
            ("stale.py", "changed\n"),
            ("stale.py.map", &ours.replace("a.py", "stale.py")),
        ] {
            fs::write(built.join(name), text).unwrap();
        }
        Self { built, empty, map }
    }
}
