//! Scopes that follow from declarations and edits.

use std::ops::Range;

use proptest::prelude::*;
use reweave::scopes::{Frame, Scope, ScopesError};
use reweave::{EditErrorKind, Edits, ProvenanceMap, Source, SourceId, TrackedBuffer, quote, template};

use crate::support::{buffer, edited, refused, seeded, then};

const PROGRAM: &str = "fn f(x) { x + k } fn g(y) { f(y) - f(7) }";

/// The range of `needle` in the first `context` of `text`.
fn find(text: &str, context: &str, needle: &str) -> Range<usize> {
    let start = text.find(context).unwrap() + context.find(needle).unwrap();
    start..start + needle.len()
}

fn at(context: &str, needle: &str) -> Range<usize> {
    find(PROGRAM, context, needle)
}

fn whole(needle: &str) -> Range<usize> {
    at(needle, needle)
}

fn declare(edits: &mut Edits) {
    edits.declare_scope(whole(PROGRAM), Scope::new("Module").variables(["f", "k"]));
    edits.declare_scope(whole("fn f(x) { x + k }"), Scope::function("f").variable("x"));
    edits.declare_scope(whole("fn g(y) { f(y) - f(7) }"), Scope::function("g").variable("y"));
}

fn declared(edit: impl FnOnce(&mut Edits)) -> TrackedBuffer {
    edited(PROGRAM, |edits| {
        declare(edits);
        edit(edits);
    })
}

fn inline_both_calls(edits: &mut Edits) {
    for (call, argument) in [("f(y)", "y"), ("f(7)", "7")] {
        edits.replace(whole(call), template!["(", at(call, argument), at("x + k", " + k"), ")"]);
        edits.declare_call(whole(call), [("x", Some(argument))]);
    }
    edits.delete(whole("fn f(x) { x + k } "));
}

/// Renames every `old` in the buffer's text, in a phase of its own.
fn renamed(buffer: TrackedBuffer, old: &str, new: &str) -> TrackedBuffer {
    let starts: Vec<_> = buffer.text().match_indices(old).map(|(start, _)| start).collect();
    then(buffer, "rename", |edits| {
        starts.into_iter().for_each(|start| _ = edits.rename(start..start + old.len(), new))
    })
}

/// The frames at `needle` in the first `context` of the output, as `name@offset variables`.
fn stack(map: &ProvenanceMap, context: &str, needle: &str) -> Vec<String> {
    let offset = find(map.output().text().unwrap(), context, needle).start as u32;
    let show = |frame: Frame<'_>| {
        let mut shown =
            format!("{}@{:?}", frame.name().unwrap_or("top"), frame.location().unwrap().position());
        shown += if frame.is_inlined() { " inlined" } else { "" };
        shown += if frame.is_hidden() { " hidden" } else { "" };
        shown
            .extend(frame.variables().map(|it| format!(" {}={}", it.name(), it.expression().unwrap_or("-"))));
        shown
    };
    map.frames(offset.into()).into_iter().map(show).collect()
}

#[test]
fn a_map_without_declarations_has_no_scopes() {
    let buffer = edited(PROGRAM, |edits| _ = edits.rename(at("(x)", "x"), "z"));
    assert_eq!((buffer.map().scopes(), buffer.map().frames(0.into()).len()), (None, 0));
}

#[test]
fn a_variable_is_bound_to_its_latest_name() {
    let buffer = renamed(renamed(renamed(declared(|_| {}), "x", "x1"), "x1", "self.a"), "k", "K");
    assert_eq!(buffer.text(), "fn f(self.a) { self.a + K } fn g(y) { f(y) - f(7) }");
    assert_eq!(stack(buffer.map(), "+", "+"), ["f@12 x=self.a f=f k=K"]);
}

#[test]
fn a_rename_belongs_to_the_scope_that_declares_the_variable() {
    let buffer = edited("x; { x; } { x; }", |edits| {
        for range in [0..16, 3..9, 10..16] {
            edits.declare_scope(range, Scope::new("Block").variable("x"));
        }
        edits.rename(0..1, "a");
        edits.rename(12..13, "b");
    });
    assert_eq!(stack(buffer.map(), "{ x", "x"), ["top@5 x=x x=a"]);
    assert_eq!(stack(buffer.map(), "{ b", "b"), ["top@12 x=b x=a"]);
}

#[test]
fn each_inlined_copy_has_its_call_site_and_arguments_through_later_phases() {
    let buffer = then(declared(inline_both_calls), "banner", |edits| _ = edits.prepend("// é\n"));
    let buffer = renamed(buffer, "y", "z");
    assert_eq!(buffer.text(), "// é\nfn g(z) { (z + k) - (7 + k) }");
    assert_eq!(stack(buffer.map(), "z +", "+"), ["f@12 inlined x=z f=f k=k", "g@28 y=z f=f k=k"]);
    assert_eq!(stack(buffer.map(), "7 +", "+"), ["f@12 inlined x=7 f=f k=k", "g@35 y=z f=f k=k"]);
    assert_eq!(stack(buffer.map(), "7 +", "7"), ["g@37 y=z f=f k=k"], "an argument is the caller's");
}

#[test]
fn a_call_that_is_expanded_with_substitutions_is_inlined_too() {
    let buffer = declared(|edits| {
        let body = quote(whole("x + k")).substituting([at("x + k", "x")], at("f(7)", "7"));
        edits.replace(whole("f(7)"), body);
        edits.declare_call(whole("f(7)"), [("x", Some("7"))]);
    });
    assert_eq!(stack(buffer.map(), "7 +", "+"), ["f@12 inlined x=7 f=f k=k", "g@35 y=y f=f k=k"]);
    assert_eq!(stack(buffer.map(), "7 +", "7"), ["g@37 y=y f=f k=k"], "an argument is the caller's");
}

#[test]
fn a_whole_function_that_is_quoted_elsewhere_is_still_a_function() {
    let buffer =
        declared(|edits| _ = edits.replace(at("f(7)", "f"), template!["(", whole("fn f(x) { x + k }"), ")"]));
    assert_eq!(stack(buffer.map(), "(fn f(x) { x +", "+"), ["f@12 x=x f=f k=k"]);
}

#[test]
fn a_quote_within_a_function_is_a_call_only_if_it_is_declared_one() {
    let unrolled = |is_call: bool| {
        let buffer = declared(|edits| {
            edits.replace(at("f(7)", "f(7)"), template!["[", whole("f(y)"), "]"]);
            if is_call {
                edits.declare_call(whole("f(7)"), [("y", None)]);
            }
        });
        stack(buffer.map(), "[f", "f")
    };
    assert_eq!(unrolled(false), ["g@28 y=y f=f k=k"]);
    assert_eq!(unrolled(true), ["g@28 inlined y=- f=f k=k", "g@35 y=y f=f k=k"]);
}

#[test]
fn text_that_is_hoisted_or_copied_out_of_a_function_has_left_it() {
    let hoisted = declared(|edits| _ = edits.hoist(whole("+ k"), 0));
    assert_eq!(stack(hoisted.map(), "+", "+"), ["top@12 f=f k=k"]);
    let copied = declared(|edits| _ = edits.insert_before(whole("fn f(x) { x + k } "), whole("+ k")));
    assert_eq!(stack(copied.map(), "+", "+"), ["top@12 f=f k=k"]);
    assert_eq!(stack(copied.map(), "x +", "+"), ["f@12 x=x f=f k=k"]);
}

#[test]
fn an_outlined_block_is_a_hidden_frame_and_the_call_to_it_is_not() {
    let buffer = declared(|edits| {
        edits.declare_scope(whole("x + k"), Scope::new("Block").outlined());
        edits.wrap(whole("x + k"), "(() => ", ")()");
    });
    assert_eq!(stack(buffer.map(), "+", "+"), ["f@12 hidden x=x f=f k=k"]);
    assert_eq!(stack(buffer.map(), "k)()", "()"), ["f@10 x=x f=f k=k"]);
}

#[test]
fn bindings_hold_within_their_ranges_and_follow_renames() {
    let buffer = declared(|edits| {
        edits.bind(whole("f(y) - f(7)"), "y", "y / 2");
        edits.bind(whole("-"), "y", None);
        edits.bind(whole("f(7)"), "seven", "7");
    });
    let buffer = renamed(buffer, "y", "z");
    let variables = |context, needle| stack(buffer.map(), context, needle).concat().replace(" f=f k=k", "");
    assert_eq!(variables("g(z)", "z"), "g@23 y=z");
    assert_eq!(variables("f(z)", "f"), "g@28 y=z / 2");
    assert_eq!(variables("-", "-"), "g@33 y=-");
    assert_eq!(variables("7", "7"), "g@37 seven=7 y=z / 2");
    assert_eq!(variables("7) }", "}"), "g@40 y=z");
}

#[test]
fn a_scope_declared_in_a_later_phase_is_placed_in_the_source() {
    let buffer = edited(PROGRAM, |edits| _ = edits.prepend("use all; "));
    let buffer = then(buffer, "late", |edits| {
        edits.declare_scope(0..3, Scope::function("synthetic"));
        edits.declare_scope(9..26, Scope::function("f"));
        edits.declare_scope(9..26, Scope::function("f"));
    });
    let originals = buffer.map().scopes().unwrap().originals().iter();
    let found: Vec<_> = originals.map(|it| (it.name(), u32::from(it.start()), u32::from(it.end()))).collect();
    assert_eq!(found, [(Some("f"), 0, 17)]);
}

#[test]
fn a_declaration_outside_the_text_is_refused() {
    let error = refused("abc", |buffer| buffer.edit("scopes").declare_scope(1..9, Scope::new("Block")));
    assert_eq!(error.kind(), EditErrorKind::BadRange);
}

/// A later step that works on the output of `earlier`, and knows nothing of its past.
fn later_step(earlier: &TrackedBuffer) -> TrackedBuffer {
    renamed(TrackedBuffer::new(earlier.output().clone()), "y", "z")
}

#[test]
fn composition_an_applied_step_and_an_incoming_map_agree_with_one_pipeline() {
    let first = declared(inline_both_calls);
    let expected = renamed(first.clone(), "y", "z");
    let composed = first.map().compose(later_step(&first).map()).unwrap();
    let mut applied = first.clone();
    applied.apply_map(later_step(&first).map()).unwrap();
    let incoming = renamed(TrackedBuffer::from_map(first.map()).unwrap(), "y", "z");
    assert!(expected.map().scopes().is_some());
    for map in [&composed, applied.map(), incoming.map()] {
        assert_eq!(map.scopes(), expected.map().scopes());
    }
}

#[test]
fn a_function_of_an_incoming_map_can_be_inlined() {
    let first = renamed(declared(|_| {}), "k", "K");
    let second = then(TrackedBuffer::from_map(first.map()).unwrap(), "inline", inline_both_calls);
    assert_eq!(stack(second.map(), "7 +", "+"), ["f@12 inlined x=7 f=f k=K", "g@35 y=y f=f k=K"]);
}

#[test]
fn declared_calls_meet_the_scopes_of_each_of_several_incoming_maps() {
    let incoming = |name| {
        let mut first = TrackedBuffer::new(Source::new(name, PROGRAM));
        declare(first.edit("scopes"));
        first.commit().unwrap();
        let map = first.map().clone().with_output_name(format!("{name}.out"));
        then(TrackedBuffer::from_map(&map).unwrap(), "inline", inline_both_calls)
    };
    let bundle = edited("|", |edits| _ = edits.wrap(0..1, incoming("a"), incoming("b")));
    assert_eq!(stack(bundle.map(), "(7 + k) }|", "+")[0], "f@12 inlined x=7 f=f k=k");
    assert_eq!(stack(bundle.map(), "|fn g(y) { (y + k)", "+")[0], "f@12 inlined x=y f=f k=k");
}

#[test]
fn included_buffers_bring_their_scopes() {
    let mut other = TrackedBuffer::new(Source::new("other", "fn h(n) { n * n }"));
    other.edit("scopes").declare_scope(0..17, Scope::function("h").variable("n"));
    other.commit().unwrap();
    let inlined = declared(inline_both_calls);
    for first in [inlined.clone(), TrackedBuffer::from_map(inlined.map()).unwrap()] {
        let mut bundle = TrackedBuffer::new(Source::new("bundle", "|"));
        bundle.edit("bundle").wrap(0..1, &other, &first);
        bundle.commit().unwrap();
        let bundle = renamed(bundle, "y", "z");
        assert_eq!(stack(bundle.map(), "*", "*"), ["h@12 n=n"]);
        assert_eq!(stack(bundle.map(), "z +", "+"), ["f@12 inlined x=z f=f k=k", "g@28 y=z f=f k=k"]);
        let sources: Vec<_> =
            bundle.map().scopes().unwrap().originals().iter().map(|it| it.source()).collect();
        assert_eq!(sources, [1, 2, 2, 2]);
    }
}

#[test]
fn deep_and_wide_programs_are_no_limit() {
    const COUNT: usize = 20_000;
    let mut buffer = buffer(&format!("{}{}", "x(".repeat(COUNT), ")".repeat(COUNT)));
    for level in 0..COUNT {
        let edits = buffer.edit("scopes");
        edits.declare_scope(2 * level..3 * COUNT - level, Scope::function("f").variable("x"));
        edits.rename(2 * level..2 * level + 1, "y");
    }
    buffer.commit().unwrap();
    let ranges = buffer.map().scopes().unwrap().ranges();
    assert_eq!(ranges.len(), COUNT);
    assert!(ranges.iter().all(|range| range.bindings()[0].initial() == Some("y")));
}

#[test]
fn declarations_that_give_way_to_an_incoming_map_are_reported() {
    let incoming = || TrackedBuffer::from_map(declared(|_| {}).map()).unwrap();
    let again = then(incoming(), "again", declare);
    let [warning] = again.warnings() else { panic!("{:?}", again.warnings()) };
    assert_eq!((warning.pass(), warning.labels()[0].range().len()), (Some("again"), again.len()));
    assert_eq!(again.map().scopes(), incoming().map().scopes());

    assert!(then(incoming(), "inline", inline_both_calls).warnings().is_empty());
    let bundle = edited("{ own }", |edits| _ = edits.append(incoming()));
    let bundle = then(bundle, "own", |edits| edits.declare_scope(0..7, Scope::function("own")));
    assert!(bundle.warnings().is_empty());
    assert_eq!(stack(bundle.map(), "own", "own"), ["own@2"]);
}

#[test]
fn scopes_past_the_limit_on_work_say_so() {
    const DEPTH: usize = 2_000;
    let nest = |edits: &mut Edits| {
        (0..DEPTH).for_each(|level| edits.declare_scope(level..2 * DEPTH - level, Scope::new("Block")));
    };
    // Each pair of quotes leaps into the innermost block and out of all.
    let leap = |edits: &mut Edits| {
        _ = edits.replace(0..2 * DEPTH + 1, vec![[DEPTH..DEPTH + 1, 2 * DEPTH..2 * DEPTH + 1]; DEPTH]);
    };
    let nested = edited(&format!("{}{};", "(".repeat(DEPTH), ")".repeat(DEPTH)), nest);
    assert_eq!(nested.map().scopes_error(), None);
    let inherited = then(TrackedBuffer::from_map(nested.map()).unwrap(), "leap", leap);
    let declared = then(nested, "leap", leap);
    assert_eq!(declared.map().scopes().unwrap().originals().len(), DEPTH);
    let later = then(TrackedBuffer::from_map(inherited.map()).unwrap(), "end", |edits| _ = edits.append("!"));
    for buffer in [declared, inherited, later] {
        assert_eq!(buffer.map().scopes_error(), Some(&ScopesError::TooLarge));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Whatever is moved, wrapped or deleted, each of the author's bytes stays in the scope that it was
    /// written in, unless it is now ahead of its function.
    #[test]
    fn copied_bytes_keep_their_scope(phases in prop::collection::vec((0..4u8, any::<[u8; 3]>()), 0..6)) {
        let mut buffer = declared(|_| {});
        for (operation, numbers) in phases {
            let [a, b, place] = numbers.map(|number| u32::from(number) % (u32::from(buffer.len()) + 1));
            let (range, edits) = (a.min(b)..a.max(b), buffer.edit("shuffle"));
            match operation {
                0 => edits.delete(range),
                1 => edits.wrap(range, "<", ">"),
                2 => edits.hoist(range, place),
                _ => edits.insert(place, range),
            };
            // A refused edit leaves the buffer as it was, which is a case like any other.
            _ = buffer.commit();
        }
        let (map, scopes) = (buffer.map(), buffer.map().scopes().unwrap());
        for segment in map.segments().filter(|segment| segment.origin().is_copied() && segment.sites().is_empty()) {
            for offset in u32::from(segment.output().start())..segment.output().end().into() {
                let origin = map.frames(offset.into())[0].location().unwrap();
                let range = &scopes.ranges()[scopes.range_at(offset.into()).unwrap()];
                let scope = scopes.scope_at(origin).unwrap();
                let start = scopes.originals()[scope].start();
                let is_hoisted = map.copies_of(SourceId::FIRST, start).next().is_some_and(|it| u32::from(it) > offset);
                prop_assert!(range.definition() == Some(scope) || is_hoisted && range.definition() == Some(0));
            }
        }
    }
}
