//! W1 to W3 and W8: edit a text, in one phase or five, and write its map.

pub(crate) mod ours;
mod plan;
mod rspack;
pub(crate) mod script;
mod wizard;

use std::cell::Cell;
use std::hint::black_box;

use reweave::{Source, TrackedBuffer};
use reweave_formats::{Export, RangesDialect};
use rspack_sources::{BoxSource, OriginalSource, SourceExt};

use self::script::{Action, Edit};
use crate::corpus::{Corpus, Random};
use crate::harness::{Bench, Contender, Deadline};

const NAME: &str = "corpus.py";
const SIZES: [(&str, usize); 3] = [("100 KB", 100_000), ("1 MB", 1_000_000), ("10 MB", 10_000_000)];

/// The text as each library holds it, made outside the timing.
struct Input {
    text: String,
    original: BoxSource,
}

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) {
    for (size, len) in SIZES.into_iter().take(if bench.is_smoke() { 1 } else { SIZES.len() }) {
        let text = corpus.text(len);
        let input = Input { original: OriginalSource::new(&*text, NAME).boxed(), text };
        let (source, in_order) = (Source::new(NAME, &*input.text), [script::plain(&input.text)]);
        let (mut shuffled, mixed) = (in_order.clone(), [script::mixed(&input.text)]);
        Random::default().shuffle(&mut shuffled[0]);
        for (title, script, peers) in
            [("W1 in order", &in_order, 2), ("W1 shuffled", &shuffled, 2), ("W1 mixed", &mixed, 1)]
        {
            bench.compare(&format!("{title}, {size}"), text_only(&input, &source, script, peers));
        }
        let title = format!("W1 with a few tangled edits, {size}");
        if bench.wants(&title) {
            compare_tangled(bench, &title, &source, &input.text);
        }
        for (title, phases, script, peers) in [
            ("W2 one phase and map", 1, script::plain as fn(&str) -> _, 2),
            ("W3 five phases and map", 5, script::plain, 2),
            ("W8 five real phases and map", 5, script::with_needs, 1),
        ] {
            let title = format!("{title}, {size}");
            if bench.wants(&title) {
                bench.compare(&title, with_map(&input, &scripts_for(&input.text, phases, script), peers));
            }
        }
        let title = format!("W10 five phases from a plan, {size}");
        if bench.wants(&title) {
            plan::compare(bench, &title, &input.text, &scripts_for(&input.text, 5, script::plain));
        }
    }
}

fn scripts_for(text: &str, phases: usize, script_for: fn(&str) -> Vec<Edit>) -> Vec<Vec<Edit>> {
    let mut text = text.to_owned();
    let next = |phase| {
        let script = script_for(&text);
        let preamble = if phase == 0 { script::preamble(&script) } else { String::new() };
        text = preamble + &script::splice(&text, &script);
        script
    };
    (0..phases).map(next).collect()
}

/// W1 beside itself with edits that must be planned. The texts differ, so each is held to the plain splice.
fn compare_tangled(bench: &mut Bench, title: &str, source: &Source, text: &str) {
    let (fresh, real) = (TrackedBuffer::new(source.clone()), script::with_needs(text));
    let mut keyed = fresh.clone();
    keyed.edit("earlier").append(script::import_of(0)).key("0");
    keyed.commit().expect("an append is valid");
    let one = |is_wanted: fn(&Edit) -> bool| script::plain_but_one(text, &real, is_wanted);
    let variants = [
        ("reweave, plain", &fresh, script::plain(text)),
        ("with one nested edit", &fresh, one(|edit| matches!(edit.action, Action::Nested { .. }))),
        ("with one hoist", &fresh, one(|edit| edit.action == Action::Hoist)),
        ("with one need", &fresh, one(|edit| edit.need.is_some())),
        ("after a phase that wrote a key", &keyed, script::plain(keyed.text())),
        ("mixed", &fresh, script::mixed(text)),
    ];
    let contenders = variants.into_iter().map(|(name, start, script)| {
        let (expected, script) =
            (script::preamble(&script) + &script::splice(start.text(), &script), [script]);
        let run = move || ours::into_text(ours::apply_to(start.clone(), &script));
        assert!(run() == expected, "{title}: {name} and the plain splice disagree");
        Contender::new(name, move || drop(black_box(run())))
    });
    bench.compare(title, contenders.collect());
}

fn text_only<'a>(
    input: &'a Input,
    source: &'a Source,
    script: &'a [Vec<Edit>; 1],
    peers: usize,
) -> Vec<Contender<'a, String>> {
    let mut contenders = vec![
        Contender::new("reweave", || ours::into_text(ours::apply(source, script)))
            .note(format!("{} edits", script[0].len())),
        Contender::new("plain splice, no map", || script::splice(&input.text, &script[0])),
        Contender::patient("string_wizard", |deadline| {
            Some(wizard::apply(&input.text, &script[0], deadline)?.to_string())
        }),
        Contender::patient("rspack_sources", |deadline| {
            Some(rspack::apply(&input.original, script, deadline)?.1)
        }),
    ];
    contenders.truncate(2 + peers);
    contenders
}

fn with_map<'a>(input: &'a Input, scripts: &'a [Vec<Edit>], peers: usize) -> Vec<Contender<'a, String>> {
    let ours = |name, configure: fn(Export<'_>) -> Export<'_>| {
        let text = Cell::new(input.text.clone());
        Contender::with_json(name, move |_| {
            // A source keeps its line index and digest, so each run gets a new one. No contender copies its input.
            let source = Source::new(NAME, text.take());
            let buffer = ours::apply(&source, scripts);
            let json = configure(Export::new(buffer.map())).to_json().expect("the texts are at hand");
            let output = ours::into_text(buffer);
            text.set(source.into_text()?);
            Some((output, json))
        })
    };
    let mut contenders = vec![
        ours("reweave, token map", |export| export.x_reweave(false)),
        ours("reweave, range map", |export| export.x_reweave(false).ranges_dialect(RangesDialect::Vlq0)),
        ours("reweave, token map with x_reweave", |export| export),
        Contender::with_json("string_wizard", |deadline| wizard::with_map(&input.text, scripts, deadline)),
    ];
    contenders.extend((peers > 1).then(|| {
        Contender::with_json("rspack_sources", |deadline| {
            rspack::with_map(&input.original, scripts, deadline)
        })
    }));
    contenders
}

impl<'a> Contender<'a, String> {
    /// The maps differ in how fine they are, so the texts are compared and the mappings counted.
    fn with_json(name: &'static str, run: impl Fn(Deadline) -> Option<(String, String)> + 'a) -> Self {
        let json = run(Deadline::from_now()).map(|(_, json)| json).unwrap_or_default();
        let mappings =
            oxc_sourcemap::SourceMap::from_json_string(&json).map_or(0, |map| map.get_tokens().count());
        let note = format!("{mappings} mappings, {:.1} MB of JSON", json.len() as f64 / 1e6);
        Self::patient(name, move |deadline| black_box(run(deadline)).map(|(text, _)| text)).note(note)
    }
}
