//! Chains of maps: matching outputs to sources, following, and refining.

use std::path::Path;

use proptest::prelude::*;
use reweave_formats::{
    Chain, CommentStyle, Error, ErrorKind, Export, Links, MapFile, Mapping, Query, ReadOptions, SourceEntry,
    SourceMapBuilder,
};
use reweave_map::ColumnUnit::Utf16;
use reweave_map::{Labels, LineCol, MapBuilder, Origin, Source, SourceId};
use serde_json::json;

use crate::support::Piece::{Copy, Invent, Rename};
use crate::support::{at, byte_map, folder, listed, seeded, span};

/// Files by name, on a disk of our own.
#[derive(Clone, Default)]
struct Disk(Vec<(String, String)>);

impl Disk {
    fn with(mut self, name: &str, text: impl Into<String>) -> Self {
        self.0.insert(0, (name.to_owned(), text.into()));
        self
    }

    /// Adds a map whose line `n` comes from the start of source `n`.
    fn with_map(self, name: &str, sources: &[&str], contents: &[&str]) -> Self {
        let mappings = format!("AAAA{}", ";ACAA".repeat(sources.len() - 1));
        let map = json!({"version": 3, "sources": sources, "sourcesContent": contents, "mappings": mappings});
        self.with(name, map.to_string())
    }

    fn chain(&self, maps: &[&str], follow: Option<ReadOptions>) -> Result<Chain, Error> {
        let files: Vec<_> = self.0.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
        let open = |map| MapFile::open(map, &ReadOptions::lenient(), folder(&files)).unwrap();
        let chain = Chain::new(maps.iter().map(open))?;
        match follow {
            Some(options) => chain.follow(&options, folder(&files), Path::to_owned),
            None => Ok(chain),
        }
    }

    /// The sources of the joined map and its number of warnings.
    fn composed(&self, maps: &[&str]) -> Result<(String, usize), ErrorKind> {
        let whole = self.chain(maps, None).and_then(Chain::join).map_err(|error| error.kind())?;
        Ok((names(&whole), whole.warnings().len()))
    }

    fn followed(&self, map: &str) -> MapFile {
        self.chain(&[map], Some(ReadOptions::lenient())).unwrap().join().unwrap()
    }

    fn refined(&self, maps: &[&str]) -> MapFile {
        self.chain(maps, None).unwrap().refine().join().unwrap()
    }
}

fn names(file: &MapFile) -> String {
    file.sources().iter().map(Source::name).collect::<Vec<_>>().join(" ")
}

fn warnings(file: &MapFile) -> String {
    file.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

/// The maps of `a/index.js` and `b/index.js`, and that of a bundle with these sources.
fn bundle(sources: &[&str]) -> Disk {
    let modules = Disk::default().with_map("a/index.js.map", &["index.ts"], &[]);
    modules.with_map("b/index.js.map", &["index.ts"], &[]).with_map("dist/out.js.map", sources, &[])
}

const A: [&str; 2] = ["a/index.js.map", "dist/out.js.map"];
const A_AND_B: [&str; 3] = ["a/index.js.map", "b/index.js.map", "dist/out.js.map"];

#[test]
fn a_namesake_with_another_folder_or_text_is_never_taken() {
    for source in
        ["../b/index.js", "../index.js", "webpack://app/./b/index.js", "b/index.js", "/ci/b/index.js"]
    {
        assert_eq!(bundle(&[source]).composed(&A), Err(ErrorKind::Invalid), "{source}");
        assert_eq!(bundle(&[source, "../main.js"]).composed(&A), Err(ErrorKind::Invalid), "{source}");
    }
    let other_text = bundle(&["x"]).with("a/index.js", "a()");
    let other_text = other_text.with_map("dist/out.js.map", &["webpack:///./a/index.js"], &["b()"]);
    assert_eq!(other_text.composed(&A), Err(ErrorKind::Stale));
    let is_there_itself = bundle(&["index.js"]).with("dist/index.js", "b()");
    assert_eq!(is_there_itself.composed(&A), Err(ErrorKind::Invalid));
}

#[test]
fn bundlers_urls_and_paths_from_the_project_s_folder_are_understood() {
    let roots =
        ["webpack://app/./", "webpack:///", "webpack://@org/app/./", "turbopack:///[project]/", "", "..\\"];
    for (root, query) in roots.into_iter().map(|root| (root, "")).chain([("webpack:///../", "?1f")]) {
        let disk = bundle(&[&format!("{root}b/index.js{query}"), &format!("{root}a/index.js{query}")]);
        assert_eq!(disk.composed(&A_AND_B), Ok(("b/index.ts a/index.ts".into(), 0)), "{root}");
    }
    for elsewhere in ["/ci/work/a/index.js", "https://cdn.test/v2/a/index.js", "webpack:///./index.js"] {
        assert_eq!(bundle(&[elsewhere]).composed(&A), Ok(("a/index.ts".into(), 1)), "{elsewhere}");
    }
    // The match for `b` shows where the URLs start from, so `./index.js` is not that of `a`.
    let disk = bundle(&["webpack:///./index.js", "webpack:///./b/index.js"]);
    assert_eq!(disk.composed(&A_AND_B), Ok(("webpack:///./index.js b/index.ts".into(), 1)));
}

#[test]
fn paths_are_settled_before_texts() {
    let twins = bundle(&["../b/index.js", "../main.js"]).with("a/index.js", "f()").with("b/index.js", "f()");
    assert_eq!(twins.composed(&A_AND_B), Ok(("b/index.ts main.js".into(), 1)));
    // Alone, it may be a copy. That is said.
    assert_eq!(twins.composed(&A), Ok(("a/index.ts main.js".into(), 1)));
}

#[test]
fn a_map_that_nothing_uses_is_left_out_and_never_joined_to_its_neighbour() {
    for source in ["index.ts", "../src/b.js"] {
        let disk = bundle(&["../b/index.js", "../main.js"]).with_map("b/index.js.map", &[source], &[]);
        let whole = disk.chain(&A_AND_B, None).unwrap().join().unwrap();
        assert!(!names(&whole).contains("a/"), "{source}");
        let expected =
            "no map after `a/index.js.map` has its output, `a/index.js`, as a source; it is left out\n";
        assert_eq!(warnings(&whole), expected);
    }
}

#[test]
fn one_output_serves_every_step_that_reads_it() {
    let disk = bundle(&["../mid.js", "../a/index.js"]).with_map("mid.js.map", &["a/index.js"], &[]);
    let maps = ["a/index.js.map", "mid.js.map", "dist/out.js.map"];
    assert_eq!(disk.composed(&maps), Ok(("a/index.ts".into(), 0)));
    assert_eq!(listed(disk.followed("dist/out.js.map").source_map()), "0:0 -> 0@0:0, 1:0 -> 0@0:0");
}

#[test]
fn following_takes_comments_inline_maps_and_maps_beside() {
    let mut inline = "c()".to_owned();
    let map = r#"{"version": 3, "sources": ["c.ts"], "mappings": "AAAA"}"#;
    Links::new().with_inline_map(map).append_to(&mut inline, CommentStyle::JavaScript);
    let disk = bundle(&["x"])
        .with_map("dist/out.js.map", &["../c/c.js", "../a/index.js", "../d.js", "../plain.js"], &[&inline])
        .with("d.js", "d()\n//# sourceMappingURL=maps/d.map?v=2")
        .with_map("maps/d.map", &["../b/index.js"], &[]);
    let whole = disk.followed("dist/out.js.map");
    assert_eq!((&*names(&whole), &*warnings(&whole)), ("c/c.ts a/index.ts b/index.ts plain.js", ""));
}

#[test]
fn following_finds_the_file_of_a_bundler_s_url_by_its_text() {
    let disk = bundle(&["x"]).with("a/index.js", "a()").with("dist/a/index.js", "other()");
    let whole = disk
        .with_map("dist/out.js.map", &["webpack://app/./a/index.js"], &["a()"])
        .followed("dist/out.js.map");
    assert_eq!((&*names(&whole), &*warnings(&whole)), ("a/index.ts", ""));
    let guessed =
        bundle(&["webpack://app/./a/index.js"]).with("a/index.js", "a()").followed("dist/out.js.map");
    assert_eq!((&*names(&guessed), guessed.warnings()[0].kind()), ("a/index.ts", ErrorKind::Ambiguous));
}

#[test]
fn following_stops_with_a_warning_where_a_map_cannot_be_trusted() {
    let plain = bundle(&["../a/index.js", "../b/index.js"]);
    let changed = plain.clone().with_map("dist/out.js.map", &["../a/index.js", "../b/index.js"], &["old()"]);
    let cases = [
        (changed.with("a/index.js", "new()"), "it has changed since `dist/out.js.map` was made"),
        (plain.clone().with("a/index.js", "//# sourceMappingURL=gone.map"), "cannot read `a/gone.map`"),
        (
            plain.clone().with("a/index.js", "//# sourceMappingURL=https://a.test/a.map"),
            "is not a local file",
        ),
        (plain.clone().with("a/index.js.map", "{"), "a/index.js.map: "),
        (plain.with_map("a/index.js.map", &["index.js"], &[]), "`a/index.js.map` leads back to itself"),
    ];
    for (disk, reason) in cases {
        let whole = disk.followed("dist/out.js.map");
        assert_eq!(names(&whole), "a/index.js b/index.ts");
        let said = warnings(&whole);
        assert!(said.starts_with("`a/index.js` is not followed") && said.contains(reason), "{said}");
        assert!(disk.chain(&["dist/out.js.map"], Some(ReadOptions::strict())).is_err());
    }
}

#[test]
fn following_ends_on_a_cycle_and_does_not_recurse() {
    let step = |disk: Disk, n: usize| {
        disk.with_map(&format!("{n}.js.map"), &[&format!("{}.js", (n + 1) % 300)], &[])
    };
    let ring = (0..300).fold(Disk::default(), step);
    let follow = std::thread::Builder::new().stack_size(128 << 10).spawn(move || ring.followed("0.js.map"));
    let whole = follow.unwrap().join().unwrap();
    assert_eq!(
        (&*names(&whole), &*warnings(&whole)),
        ("0.js", "`0.js` is not followed: `0.js.map` leads back to itself\n")
    );
}

#[test]
fn a_map_named_after_its_source_is_not_that_source_s_own() {
    let map = json!({"version": 3, "file": "a.js", "sources": ["a.ts"], "mappings": "AAAA"}).to_string();
    let disk = Disk::default().with("a.ts.map", &map).with("a.js.map", &map);
    for start in ["a.ts.map", "a.js.map"] {
        let whole = disk.followed(start);
        assert_eq!((&*names(&whole), &*warnings(&whole)), ("a.ts", ""));
    }
}

#[test]
fn the_exact_maps_of_many_modules_give_an_exact_bundle() {
    let modules = ["a", "b"].map(|name| {
        let source = Source::new(format!("{name}.src"), format!("{name} = old"));
        byte_map(source, &format!("{name}.out"), &[Invent("#"), Copy(0, 4), Rename("new", 4, 7)])
    });
    let mut builder = MapBuilder::new();
    let ids = [0, 1].map(|index| builder.add_source(modules[index].output().clone()));
    let quoted_in_a = builder.add_labels(Labels::new().with_sites([span(ids[0], 1, 2)]));
    builder.push(8.into(), Origin::Copied(span(ids[1], 0, 8)), quoted_in_a);
    builder.push(1.into(), Origin::Derived(span(ids[0], 1, 8)), Default::default());
    let bundle = builder.finish(Source::new("all", "#b = new!")).unwrap();
    let save = |disk: Disk, map: &reweave_map::ProvenanceMap| {
        disk.with(&format!("{}.map", map.output().name()), Export::new(map).to_json().unwrap())
    };
    let whole = modules.iter().chain([&bundle]).fold(Disk::default(), save).followed("all.map");
    let map = whole.provenance().unwrap();
    let origins: Vec<_> = map.segments().map(|it| (it.origin(), it.name(), it.sites().to_vec())).collect();
    let (a, b) = (SourceId::new(0), SourceId::new(1));
    let expected = [
        (Origin::Synthetic, None, vec![]),
        (Origin::Copied(span(b, 0, 4)), None, vec![span(a, 0, 1)]),
        (Origin::Derived(span(b, 4, 7)), Some("old"), vec![span(a, 0, 1)]),
        (Origin::Derived(span(a, 0, 7)), None, vec![]),
    ];
    assert_eq!((whole.is_exact(), &*names(&whole), &origins[..]), (true, "a.src b.src", &expected[..]));
}

/// The column, from 0, and the precision of the origin of each column of a line.
fn columns(file: &MapFile, line: u32, columns: &[u32]) -> String {
    let origin = |&column: &u32| {
        let answer = file.to_source(Query::LineCol(LineCol::new(line, column)), Utf16).unwrap();
        format!("{} {}", answer.line_col().unwrap().column(), answer.precision().unwrap())
    };
    columns.iter().map(origin).collect::<Vec<_>>().join(", ")
}

#[test]
fn refining_proves_columns_past_blanks_and_up_to_the_first_difference() {
    let disk = Disk::default().with_map("out.js.map", &["in.js"], &["f('😀',  total); g(total)\r\nnext"]);
    let file = disk.with("out.js", "\t f('😀', total); g(t)\r\nnext").refined(&["out.js.map"]);
    assert_eq!(
        columns(&file, 0, &[2, 10, 12, 18, 20, 21]),
        "0 exact, 9 exact, 11 exact, 17 exact, 0 derived, 0 derived"
    );
    assert_eq!(columns(&file, 1, &[2]), "0 nearest");
}

#[test]
fn a_map_with_one_mapping_a_line_composes_without_loss() {
    let tokens = json!({"version": 3, "sources": ["a.ts"], "names": ["boom"], "mappings": "AAAA,GAAUA,KAAK"});
    // Only the later map has the text between the two.
    let coarse_last = Disk::default().with("a.js.map", tokens.to_string()).with("b.js", "  a; boom(x)");
    let whole =
        coarse_last.with_map("b.js.map", &["a.js"], &["a; boom(x)"]).refined(&["a.js.map", "b.js.map"]);
    assert_eq!(columns(&whole, 0, &[2, 5, 10]), "0 derived, 10 derived, 15 derived");
    assert!(warnings(&whole).contains("a.js.map: the text of `a.ts` is needed"), "{}", warnings(&whole));

    let minified =
        json!({"version": 3, "sources": ["a.js"], "sourcesContent": ["a; boom(x)"], "mappings": "AAAA,EAAG"});
    let coarse_first = Disk::default()
        .with_map("a.js.map", &["a.src"], &["a; boom(x)"])
        .with("b.js.map", minified.to_string());
    assert_eq!(
        listed(coarse_first.refined(&["a.js.map", "b.js.map"]).source_map()),
        "0:0 -> 0@0:0, 0:2 -> 0@0:3"
    );
}

const FILES: usize = 6;

/// For each of a few files, mappings as (column, how many files further on the source is, its column, named).
fn graphs() -> impl Strategy<Value = Vec<Vec<(u32, usize, u32, bool)>>> {
    let mapping = (0..12u32, 1..4usize, 0..12u32, any::<bool>());
    prop::collection::vec(prop::collection::vec(mapping, 0..10), FILES)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn following_agrees_with_tracing_step_by_step(graph in graphs()) {
        let map = |(file, mappings): (usize, &Vec<(u32, usize, u32, bool)>)| {
            let mut builder = SourceMapBuilder::new();
            let name = builder.add_name(&format!("name{file}"));
            for &(column, ahead, from, is_named) in mappings {
                let source = builder.add_source(SourceEntry::new(format!("../{}/x.js", file + ahead)));
                builder.add_mapping(Mapping::new(at(0, column), source, at(0, from)).with_name(is_named.then_some(name)));
            }
            builder.finish().unwrap()
        };
        let maps: Vec<_> = graph.iter().enumerate().map(map).collect();
        let save = |disk: Disk, (file, map): (usize, &reweave_formats::SourceMap)| disk.with(&format!("{file}/x.js.map"), map.to_json().unwrap());
        let whole = maps.iter().enumerate().fold(Disk::default(), save).followed("0/x.js.map");
        let step_by_step = |column| {
            let (mut file, mut position, mut name) = (0, at(0, column), None);
            while let Some(map) = maps.get(file) {
                let found = map.lookup(position)?;
                name = found.name().and_then(|index| map.name(index)).or(name);
                file = map.source_url(found.source())?.split('/').nth(1)?.parse().ok()?;
                position = found.position();
            }
            Some((format!("{file}/x.js"), position.column(), name))
        };
        for column in 0..13 {
            let answer = whole.to_source(Query::LineCol(LineCol::new(0, column)), Utf16).unwrap();
            let found = answer.source().zip(answer.line_col());
            let found = found.map(|(id, place)| (whole.sources()[id.index()].name().to_owned(), place.column(), answer.name()));
            prop_assert_eq!(found, step_by_step(column));
        }
    }
}
