//! Quotes with substitutions.

use std::ops::Range;

use expect_test::expect;
use proptest::prelude::*;
use reweave::{
    EditErrorKind, Edits, Label, Limits, Need, Origin, Source, Template, TrackedBuffer, quote, template,
};

use crate::support::{check, edited, hull, range, refused, seeded, span, then};

/// A language of one-letter names. `f(xy)=BODY;` defines a macro, and `f(a,b)` calls one.
struct Macro {
    name: u8,
    parameters: Range<usize>,
    body: Range<usize>,
}

fn macros(text: &str) -> (Vec<Macro>, usize) {
    let (mut all, mut at) = (Vec::new(), 0);
    while let Some(end) = text[at..].find(';').map(|len| at + len) {
        let sign = at + text[at..].find('=').unwrap();
        all.push(Macro { name: text.as_bytes()[at], parameters: at + 2..sign - 1, body: sign + 1..end });
        at = end + 1;
    }
    (all, at)
}

/// The arguments of the call whose name is at `name`, and its end.
fn arguments(text: &[u8], name: usize) -> (Vec<Range<usize>>, usize) {
    let (mut all, mut start, mut depth) = (Vec::new(), name + 2, 0);
    for (at, byte) in text.iter().enumerate().skip(name + 2) {
        match byte {
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b',' | b')' if depth == 0 => {
                all.push(std::mem::replace(&mut start, at + 1)..at);
                if *byte == b')' {
                    return (all, at + 1);
                }
            }
            _ => {}
        }
    }
    panic!("a call is not closed")
}

fn expand(text: &str, edits: &mut Edits) {
    let (bytes, (macros, main)) = (text.as_bytes(), macros(text));
    edits.delete(0..main);
    for at in macros.iter().flat_map(|it| it.body.clone()).chain(main..text.len()) {
        let Some(called) = macros.iter().find(|it| it.name == bytes[at]) else { continue };
        let (arguments, end) = arguments(bytes, at);
        let substitute = |body: Template, (parameter, argument): (usize, Range<usize>)| {
            let uses = called.body.clone().filter(|&at| bytes[at] == bytes[parameter]);
            body.substituting(uses.map(|at| at..at + 1), argument)
        };
        edits
            .replace(at..end, called.parameters.clone().zip(arguments).fold(quote(&called.body), substitute));
    }
}

fn expanded(text: &str) -> TrackedBuffer {
    edited(text, |edits| expand(text, edits))
}

/// For each byte of the expansion, its offset and where its sites start.
type Bytes = Vec<(usize, Vec<usize>)>;

#[derive(Clone, Default)]
struct Scope<'a> {
    arguments: Vec<(u8, Range<usize>)>,
    caller: Option<&'a Scope<'a>>,
}

fn interpret(text: &str, range: Range<usize>, scope: &Scope, sites: &[usize], out: &mut Bytes) {
    let (bytes, (macros, _), mut at) = (text.as_bytes(), macros(text), range.start);
    while at < range.end {
        let inner = [sites, &[at]].concat();
        if let Some(called) = macros.iter().find(|it| it.name == bytes[at]) {
            let (given, end) = arguments(bytes, at);
            let arguments = bytes[called.parameters.clone()].iter().copied().zip(given).collect();
            interpret(text, called.body.clone(), &Scope { arguments, caller: Some(scope) }, &inner, out);
            at = end;
            continue;
        }
        match scope.arguments.iter().find(|(name, _)| *name == bytes[at]) {
            Some((_, argument)) => interpret(text, argument.clone(), scope.caller.unwrap(), &inner, out),
            None => out.push((at, sites.to_vec())),
        }
        at += 1;
    }
}

fn expression(leaves: &'static str, callable: &'static str) -> impl Strategy<Value = String> {
    let letters = |text: &str| prop::sample::select(Vec::from_iter(text.chars().map(String::from)));
    letters(leaves).prop_recursive(3, 8, 2, move |inner| {
        (letters(callable), inner.clone(), inner).prop_map(|(name, a, b)| match &*name {
            "+" => format!("{a}+{b}"),
            _ => format!("{name}({a},{b})"),
        })
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_byte_has_the_origin_and_the_sites_that_an_interpreter_gives(
        f in expression("xy1", "+"),
        g in expression("xy2", "+f"),
        main in expression("xa", "+fg"),
    ) {
        let text = format!("f(xy)={f};g(yx)={g};{main}");
        let (mut wanted, mut found) = (Bytes::new(), Bytes::new());
        interpret(&text, macros(&text).1..text.len(), &Scope::default(), &[], &mut wanted);
        for segment in expanded(&text).map().segments() {
            let Origin::Copied(span) = segment.origin() else { panic!("{segment:?} is no copy") };
            let sites = Vec::from_iter(segment.sites().iter().map(|site| usize::from(site.range().start())));
            found.extend(Range::<usize>::from(span.range()).map(|at| (at, sites.clone())));
        }
        prop_assert_eq!(found, wanted);
    }
}

#[test]
fn each_call_has_its_own_arguments() {
    let buffer = expanded("f(x)=[x];f(a) f(f(b))");
    assert_eq!(buffer.text(), "[a] [[b]]");
    check(
        &buffer,
        expect![[r#"
        0..1 copied from 5..6, at 9..13: "["
        1..2 copied from 11..12, at 9..13, at 6..7: "a"
        2..3 copied from 7..8, at 9..13: "]"
        3..4 copied from 13..14: " "
        4..5 copied from 5..6, at 14..21: "["
        5..6 copied from 5..6, at 14..21, at 6..7, at 16..20: "["
        6..7 copied from 18..19, at 14..21, at 6..7, at 16..20, at 6..7: "b"
        7..8 copied from 7..8, at 14..21, at 6..7, at 16..20: "]"
        8..9 copied from 7..8, at 14..21: "]"
    "#]],
    );
}

#[test]
fn a_parameter_is_passed_on_and_never_captured() {
    assert_eq!(expanded("f(xy)=x-y;g(xy)=f(y,x+1);g(y,b)").text(), "b-y+1");
}

#[test]
fn part_of_an_expansion_stands_for_that_part_of_the_body() {
    let buffer = expanded("f(x)=[x+1];f(a)");
    assert_eq!(hull(&buffer, 1, 4).unwrap().0, span(6, 9));
    let label = Label::in_output(buffer.map(), range(1, 2));
    let chain = Vec::from_iter(label.chain().map(|(kind, site)| (kind.to_string(), site.range())));
    assert_eq!(label.range(), range(13, 14));
    assert_eq!(chain, [("expanded from".into(), range(6, 7)), ("expanded from".into(), range(11, 15))]);
}

#[test]
fn one_phase_gives_the_sites_that_two_would() {
    let first = edited("f(x)=[x];f(a)", |e| _ = e.replace(9..13, template![5..8, 10..12]));
    let second = then(first, "p", |e| {
        e.delete(0..9);
        e.replace(10..11, 13..14);
        e.delete(12..14);
    });
    assert_eq!(second.map(), expanded("f(x)=[x];f(a)").map());
}

#[test]
fn other_edits_apply_in_the_body_around_a_use_and_in_the_argument() {
    let text = "f(x)=[x];f(a)";
    let buffer = edited(text, |e| {
        e.replace(5..6, "<");
        e.wrap(6..7, "(", ")");
        expand(text, e);
        e.rename(11..12, "A");
    });
    assert_eq!(buffer.text(), "<(A)]");
}

#[test]
fn a_definition_that_stays_keeps_its_parameter() {
    let buffer = edited("[x] f", |e| _ = e.replace(4..5, quote(0..3).substituting([&(1..2)], "1")));
    assert_eq!(buffer.text(), "[x] [1]");
    assert_eq!(buffer.map().segment_at(5.into()).unwrap().origin(), Origin::Derived(span(4, 5)));
}

#[test]
fn a_default_from_the_definition_has_its_call_as_a_site_once() {
    let buffer = edited("d[x] f", |e| _ = e.replace(5..6, quote(1..4).substituting([&(2..3)], 0..1)));
    assert_eq!(buffer.map().segment_at(6.into()).unwrap().sites(), [span(5, 6), span(2, 3)]);
}

#[test]
fn an_expansion_is_indented_with_its_argument() {
    let call = quote(0..3).substituting([&(2..3)], "1\n2").indented("  ");
    assert_eq!(edited("a\nx|f", |e| _ = e.replace(4..5, &call)).text(), "a\nx|  a\n  1\n  2");
}

#[test]
fn a_use_that_another_edit_throws_away_is_refused() {
    let error = refused("f(x)=[x];f(a)", |buffer| {
        expand("f(x)=[x];f(a)", buffer.edit("macros"));
        buffer.edit("other").replace(5..8, "[]");
    });
    assert_eq!(error.kind(), EditErrorKind::LostEdit);
}

#[test]
fn bad_uses_are_refused() {
    for bad in [1..1, 2..9, Range { start: 2, end: 1 }] {
        let error =
            refused("[x] f", |it| _ = it.edit("p").replace(4..5, quote(0..3).substituting([&bad], "1")));
        assert_eq!(error.kind(), EditErrorKind::BadRange, "{bad:?}");
    }
}

#[test]
fn recursion_is_refused_by_name() {
    let text = "f(x)=g(x+1);g(y)=f(y);f(a)";
    let error = refused(text, |buffer| expand(text, buffer.edit("macros")));
    assert_eq!(error.kind(), EditErrorKind::Cycle);
    expect!["in:1:6: error: cycle: the replace by pass `macros` (bytes 5..11) ends up quoting itself, through the replace by pass `macros` (bytes 17..21), so `g(x+1)` would expand for ever"].assert_eq(&error.to_string());
}

#[test]
fn arguments_that_double_again_and_again_are_refused_at_a_limit() {
    let text = format!("f(x)=xx;{}a{}", "f(".repeat(60), ")".repeat(60));
    let large = "b".repeat(1 << 16);
    for limits in [Limits::new().with_expansion(100_000), Limits::new().with_text_len(1 << 20)] {
        let mut buffer = TrackedBuffer::new(Source::new("in", &*text)).with_limits(limits);
        expand(&text, buffer.edit("macros"));
        buffer.edit("grow").replace(128..129, &large);
        assert_eq!(buffer.commit().unwrap_err().kind(), EditErrorKind::TooLarge);
    }
}

fn any_range() -> impl Strategy<Value = Range<u32>> {
    (0..12_u32, 1..6_u32).prop_map(|(start, len)| start..(start + len).min(12))
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn substitutions_among_any_edits_are_refused_or_give_a_true_map(
        plan in prop::collection::vec((0..9_u8, any_range(), any_range(), 0..12_u32, any_range()), 1..5),
    ) {
        let mut buffer = TrackedBuffer::new(Source::new("in", "abc\ndef\nghij"));
        let edits = buffer.edit("p");
        for (kind, at, body, parameter, argument) in plan {
            let uses = [body.start..body.start + 1, parameter..parameter + 1];
            let call = quote(&body).substituting(&uses, template!["<", argument, ">"].marked(()));
            match kind {
                0 => _ = edits.overwrite(at, call),
                1 => _ = edits.replace(at, call.indented(" ").marked(())),
                2 => _ = edits.insert_after(at, call),
                3 => _ = edits.hoist_with(at, 0, call, "").key("k"),
                4 => _ = edits.wrap(at, Need::new("n", call), ")"),
                5 => _ = edits.replace(at, template!["abc ", call, " def"]).infer_origins(),
                6 => _ = edits.delete(at),
                7 => _ = edits.wrap(at, "(", ")"),
                _ => edits.mark(at, ()),
            }
        }
        if buffer.commit().is_ok() {
            buffer.map().verify().unwrap();
            let count = |sign| buffer.text().matches(sign).count();
            prop_assert_eq!(count('<'), count('>'));
        }
    }
}
