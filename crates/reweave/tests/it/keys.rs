//! Keys, needs, lists and the preamble.

use expect_test::expect;
use reweave::{
    EditErrorKind, Edits, List, Need, Place, Preamble, ProvenanceMap, Source, TrackedBuffer, quote, template,
};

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

/// The text after three phases: one that needs `import os`, `between`, and one that needs it again.
fn needed_again(between: impl FnOnce(&mut Edits)) -> String {
    let os = Need::new("os", "import os\n");
    let out = then(edited("a b", |e| _ = e.replace(0..1, template![os, "os.a"])), "between", between);
    let end = u32::from(out.len());
    then(out, "again", |e| _ = e.replace(end - 1..end, template![os, "os.b"])).text().to_owned()
}

#[test]
fn a_key_is_forgotten_once_its_text_is_deleted() {
    let deletions: [fn(&mut Edits); 6] = [
        |e| _ = e.delete(0..10),
        |e| _ = e.replace(0..10, ""),
        |e| [0..4, 4..10].into_iter().for_each(|half| _ = e.delete(half)),
        |e| _ = e.replace(0..16, 10..16),
        |e| _ = e.adopt(0..16, "os.a b"),
        |e| {
            e.delete(0..10);
            e.wrap(0..15, "", " ");
            e.delete(14..15);
        },
    ];
    for (number, deletion) in deletions.into_iter().enumerate() {
        assert_eq!(needed_again(deletion), "import os\nos.a os.b", "deletion {number}");
    }
    assert_eq!(needed_again(|e| _ = e.delete(0..9)), "import os\n\nos.a os.b", "white space is not enough");
}

#[test]
fn a_key_whose_text_was_rewritten_or_moved_still_counts() {
    assert_eq!(needed_again(|e| _ = e.replace(0..10, "use os;")), "use os;os.a os.b");
    assert_eq!(needed_again(|e| _ = e.overwrite(0..14, "use os;A")), "use os;A os.b");
    assert_eq!(needed_again(|e| _ = e.delete(0..7)), "os\nos.a os.b");
    assert_eq!(needed_again(|e| _ = e.hoist(0..9, 15)), "\nos.a import osos.b");
    assert_eq!(needed_again(|e| _ = e.replace(0..15, template![5..15, 0..5])), "t os\nos.a imporos.b");
}

#[test]
fn a_key_is_written_again_by_the_phase_that_deletes_it() {
    let os = Need::new("os", "import os\n");
    let out = then(edited("a", |e| _ = e.prepend("").needs(&os)), "both", |e| {
        e.delete(0..10);
        e.replace(10..11, template![os, "os.a"]);
    });
    assert_eq!(out.text(), "import os\nos.a");
    assert_eq!(out.map().segment_at(0.into()).unwrap().pass(), Some("both"));
    assert_eq!(then(out, "later", |e| _ = e.append("!").needs(&os)).text(), "import os\nos.a!");
}

#[test]
fn appends_list_items_and_foreign_steps_forget_keys_too() {
    let out = then(edited("x", |e| _ = e.append("end").key("k")), "cut", |e| _ = e.delete(1..4));
    assert_eq!(then(out, "again", |e| _ = e.append("other").key("k")).text(), "xother");

    let item = |name: &str| Need::new(name, name).in_list(List::new("use ", ",", ";"));
    let both = |e: &mut Edits| _ = e.append([item("a"), item("b")]);
    assert_eq!(
        then(then(edited("x", both), "cut", |e| _ = e.delete(5..7)), "again", both).text(),
        "use b;use a;x"
    );

    let after_step = |step: fn(&mut Edits)| {
        let mut out = edited("x", |e| _ = e.prepend("use m;").key("m"));
        out.apply_map(then(TrackedBuffer::new(out.output().clone()), "step", step).map()).unwrap();
        then(out, "again", |e| _ = e.prepend("use m;").key("m")).text().to_owned()
    };
    assert_eq!(after_step(|e| _ = e.delete(0..6)), "use m;x");
    assert_eq!(after_step(|e| _ = e.replace(0..7, "m.x")), "m.x");
}

#[test]
fn texts_of_one_key_that_differ_in_their_words_are_warned_of() {
    let warnings = |first: &str, second: &str| {
        let out = edited("x", |e| [first, second].into_iter().for_each(|text| _ = e.prepend(text).key("k")));
        let out = then(out, "q", |e| _ = e.replace(0..1, template![Need::new("k", second), 0..1]));
        out.warnings().iter().map(|warning| warning.message().to_owned()).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(warnings("f(a,b)", "f( a, b )\n"), "");
    expect![[r#"
        the prepend by pass `p` (byte 0) and the prepend by pass `p` (byte 0) write different words for the key `k`; only white space differs, so they count as one text
        pass `p`, in an earlier phase, and a need of the replace by pass `q` (bytes 0..1) write different words for the key `k`; only white space differs, so they count as one text"#]]
    .assert_eq(&warnings("ab", "a b"));
}

#[test]
fn needs_that_share_their_needs_are_written_once_each() {
    for is_keyed in [true, false] {
        let need = |name: String, inner: &[Need]| match template![inner, name] {
            text if is_keyed => Need::new(name, text),
            text => Need::unkeyed(text),
        };
        let diamonds = || {
            (0..200)
                .fold(Vec::new(), |below, n| ["a", "b"].map(|it| need(format!("{it}{n} "), &below)).to_vec())
        };
        let out = edited("xy", |e| [0..1, 1..2].into_iter().for_each(|at| _ = e.replace(at, diamonds())));
        let once: String = (0..200).map(|n| format!("a{n} b{n} ")).collect();
        assert_eq!(out.text(), once.repeat(if is_keyed { 1 } else { 2 }));
    }
}

#[test]
fn a_long_chain_of_needs_takes_no_stack() {
    let chain = || {
        let last =
            (0..20_000).fold(Need::new("", ""), |inner, n| Need::new(n.to_string(), template![inner, "."]));
        assert_eq!(edited("x", |e| _ = e.delete(0..1).needs(&last)).text(), ".".repeat(20_000));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(chain).unwrap().join().unwrap();
}

#[test]
fn a_conflict_among_inner_needs_names_their_key_and_the_edits() {
    let helper = |name: &str| Need::new(name, template![Need::new("import", name), name]);
    let error = crate::support::refused("ab", |b| {
        b.edit("p").replace(0..1, helper("one"));
        b.edit("q").replace(1..2, helper("two"));
    });
    assert_eq!(
        (error.kind(), error.passes().collect::<Vec<_>>()),
        (EditErrorKind::KeyConflict, vec!["p", "q"])
    );
    assert!(error.to_string().ends_with("the key `import`"), "{error}");
}
