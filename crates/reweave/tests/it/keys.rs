//! Keys, needs, lists and the preamble.

use expect_test::expect;
use reweave::{Edits, List, Need, Place, Preamble, ProvenanceMap, Source, TrackedBuffer, quote, template};

use crate::support::{check, edited, then};

#[test]
fn a_need_is_written_only_if_its_edit_is() {
    let out = edited("a b", |e| {
        e.replace(0..1, template![Need::new("x", "use x;"), "x"]);
        e.replace(2..3, "y").needs(&Need::new("y", "use y;"));
        e.delete(1..3);
    });
    assert_eq!(out.text(), "use x;x");
}

#[test]
fn needs_come_before_what_needs_them() {
    let import = Need::new("m", "use m;");
    let helper = Need::new("h", template!["fn h;", import]);
    let out = edited("a", |e| {
        _ = e.hoist_with(0..1, Place::preamble(), template!["let t=h(", 0..1, ");", helper], "t")
    });
    assert_eq!(out.text(), "use m;fn h;let t=h(a);t");
}

#[test]
fn a_prepend_goes_after_what_an_earlier_phase_wrote_for_it() {
    let import = Need::new("m", "use m;");
    let out = edited("x", |e| _ = e.wrap(0..1, template![import, "("], ")"));
    let out = then(out, "between", |e| {
        e.prepend("#!;");
        e.replace(4..5, "mod_m");
    });
    let helper = Need::new("h", template![import, "fn h;"]);
    let out = then(out, "last", |e| {
        e.prepend("fn g;").needs(&helper);
        e.prepend("top;");
    });
    assert_eq!(out.text(), "top;#!;use mod_m;fn h;fn g;(x)");
    assert!(out.map().marks().next().is_none(), "the marks that keep track of keys are not the user's");
}

#[test]
fn each_of_many_keys_is_found_again_whatever_happened_to_its_text() {
    let helper = |number: usize| Need::new(number.to_string(), format!("<{number}>\n"));
    let find = |text: &str, number: usize| {
        let start = text.find(&format!("<{number}>")).unwrap() as u32;
        start..start + number.to_string().len() as u32 + 3
    };
    let mut buffer = TrackedBuffer::new(Source::new("in", "x"));
    for phase in 0..200 {
        let (text, len) = (buffer.text().to_owned(), u32::from(buffer.len()));
        let edits = buffer.edit("p");
        edits.prepend("").needs(&helper(phase));
        let earlier = || find(&text, phase * 7919 % 101 % phase);
        match phase % 8 {
            1 => _ = edits.insert(Place::before(earlier()), "pad"),
            3 => _ = edits.hoist(earlier(), Place::before(len - 1..len)),
            5 => _ = edits.replace(0..len, template![0..earlier().end, "between", earlier().end..len]),
            7 if phase < 100 => _ = edits.replace(0..len, quote(0..len).escaped(&[('p', "pp")])),
            _ => {}
        }
        buffer.commit().unwrap();
        if phase == 150 {
            buffer.apply_map(&ProvenanceMap::identity(buffer.output().clone())).unwrap();
        }
    }
    for number in 0..200 {
        let mut next = buffer.clone();
        next.edit("p").prepend("!").needs(&helper(number));
        next.commit().unwrap();
        assert_eq!(next.text().find('!'), Some(find(buffer.text(), number).end as usize), "{number}");
    }
    assert_eq!(buffer.map().marks().len(), 0);
}

#[test]
fn a_keyed_hoist_is_written_once_from_its_first_use() {
    let out = edited("f(T U) g(T  U)", |e| {
        for shape in [9..13, 2..5] {
            e.hoist_with(&shape, Place::preamble(), template!["type S=", shape, ";"], "S").key("TU");
        }
    });
    check(
        &out,
        expect![[r#"
        0..7 derived from 2..5 by p: "type S="
        7..10 copied from 2..5: "T U"
        10..11 derived from 2..5 by p: ";"
        11..13 copied from 0..2: "f("
        13..14 derived from 2..5 by p: "S"
        14..18 copied from 5..9: ") g("
        18..19 derived from 9..13 by p: "S"
        19..20 copied from 13..14: ")"
    "#]],
    );
}

#[test]
fn lists_merge_imports_in_first_seen_order() {
    let import = |module: &str, name: &str| {
        Need::new(format!("{module}.{name}"), name).in_list(List::new(
            format!("from {module} import "),
            ", ",
            "\n",
        ))
    };
    let out = edited("x", |e| {
        _ = e.wrap(0..1, [import("m", "b"), import("n", "c"), import("m", "a"), import("m", "b")], "")
    });
    assert_eq!(out.text(), "from m import b, a\nfrom n import c\nx");
    let out = then(out, "later", |e| _ = e.prepend("use(b)\n").needs(&import("m", "b")));
    assert_eq!(out.text(), "from m import b, a\nuse(b)\nfrom n import c\nx");
}

#[test]
fn the_lead_of_a_preamble_is_written_only_with_one() {
    let preamble = || Preamble::at(5.into()).with_lead("\n");
    let with = edited("'doc'", |e| {
        e.set_preamble(preamble());
        ["a\n", "b\n"].into_iter().for_each(|line| _ = e.prepend(line));
    });
    let without = edited("'doc'", |e| {
        e.set_preamble(preamble());
        e.append(";");
    });
    assert_eq!((with.text(), without.text()), ("'doc'\na\nb\n", "'doc';"));
}

#[test]
fn what_is_renamed_twice_keeps_the_authors_name() {
    let out =
        then(edited("count+1", |e| _ = e.rename(0..5, "_count")), "minify", |e| _ = e.rename(0..6, "c"));
    check(
        &out,
        expect![[r#"
        0..1 derived from 0..5 by minify, named count: "c"
        1..3 copied from 5..7: "+1"
    "#]],
    );
}

#[test]
fn only_preamble_text_waits_for_what_an_earlier_phase_wrote() {
    let import = Need::new("m", "use m;");
    let before = edited("ab", |e| _ = e.prepend("").needs(&import));
    let after = |edit: &dyn Fn(&mut Edits)| then(before.clone(), "later", edit).text().to_owned();
    assert_eq!(after(&|e| _ = e.hoist(7..8, Place::preamble()).needs(&import)), "use m;ba");
    assert_eq!(after(&|e| _ = e.prepend_at(0.into(), "!").needs(&import)), "use m;!ab");
    assert_eq!(after(&|e| _ = e.insert(0, "!").needs(&import)), "!use m;ab");
}
