use std::sync::atomic::AtomicUsize;

use reweave::Precision::Exact;
use reweave::{EditErrorKind, FrontEnd, MapError, Origin, Phase, Pipeline, Source, SourceId, TrackedBuffer};

use crate::support::{buffer, edited, range, then, to_source};
use crate::words::{Words, words};

#[test]
fn composition_keeps_the_finest_resolution() {
    let out = then(edited("sum(a)", |_| {}), "space", |e| _ = e.insert(4, " "));
    assert_eq!(to_source(&out, 5), (4, Exact));
}

#[test]
fn a_later_pass_edits_generated_text() {
    let pipeline = Pipeline::new()
        .phase(Phase::new("one", Words).pass_fn("import", |_, cx| _ = cx.prepend("use t;")))
        .phase(
            Phase::new("two", Words)
                .pass_fn("rename", |tree, cx| words(tree, "t").for_each(|t| _ = cx.rename(t, "t2"))),
        );
    let out = pipeline.with(&AtomicUsize::new(0)).trace(true).run(Source::new("in", "x")).unwrap();
    let t2 = out.map().segment_at(4.into()).unwrap();
    assert_eq!(out.text(), "use t2;x");
    assert_eq!(
        (t2.output(), t2.origin(), t2.pass(), t2.name()),
        (range(4, 6), Origin::Synthetic, Some("rename"), None)
    );
    assert_eq!(to_source(out.buffer(), 7), (0, Exact));
    let history: Vec<_> =
        out.trace().iter().map(|phase| phase.map().segment_at(4.into()).unwrap().pass()).collect();
    assert_eq!(history, [Some("import"), Some("rename")]);
}

#[test]
fn a_node_or_map_of_another_text_is_rejected() {
    let stale = Words.parse("x", &AtomicUsize::new(0), &mut Vec::new());
    let mut out = edited("x", |e| _ = e.prepend("use t;"));
    out.edit("late").replace(words(&stale, "x").next().unwrap(), "y");
    out.edit("later").insert_after(words(&stale, "x").next().unwrap(), "z");
    for pass in ["late", "later"] {
        let error = out.try_commit().unwrap_err();
        assert_eq!((error.kind(), error.passes().next()), (EditErrorKind::BadRange, Some(pass)));
        out.edit(pass).withdraw(error.edits()[0]);
    }
    assert_eq!(then(out, "idle", |_| {}).text(), "use t;x");

    let for_ab = edited("ab", |e| _ = e.delete(0..1));
    assert!(matches!(buffer("cd").map().compose(for_ab.map()), Err(MapError::DoNotMeet { .. })));
    assert!(buffer("cd").apply_map(for_ab.map()).is_err());
}

#[test]
fn files_are_not_mixed_up() {
    let incoming = then(TrackedBuffer::new(Source::new("one.src", "-A")), "tool", |e| _ = e.delete(0..1));
    let one = TrackedBuffer::from_map(incoming.map()).unwrap();
    let out = then(one, "join", |e| _ = e.append(TrackedBuffer::new(Source::new("two", "B"))));
    let origin = |offset: u32| {
        let found = out.map().to_source(offset.into());
        let source = out.map().source(found.source());
        (source.name(), source.text().unwrap(), found.offset().into())
    };
    assert_eq!([origin(0), origin(1)], [("one.src", "-A", 1_u32), ("two", "B", 0)]);
    assert_eq!(out.map().to_output(SourceId::new(1), 0.into()).offset(), 1.into());
}

#[test]
fn rules_that_undo_each_other_stop_and_are_named() {
    let tug_of_war = Phase::new("settle", Words)
        .pass_fn("idle", |_, _| {})
        .pass_fn("add", |tree, cx| _ = words(tree, "t").next().is_none().then(|| cx.prepend("t ")))
        .pass_fn("remove", |tree, cx| words(tree, "t").for_each(|_| _ = cx.delete(0..2)));
    let error = Pipeline::new()
        .phase(tug_of_war.until_stable(10))
        .with(&AtomicUsize::new(0))
        .run(Source::new("in", "x"));
    assert_eq!(
        error.unwrap_err().to_string(),
        "in:1:1: error: phase `settle` did not settle in 10 rounds; still editing: `add`, `remove`"
    );

    let upper = Phase::new("settle", Words)
        .pass_fn("upper", |tree, cx| words(tree, "a").for_each(|a| _ = cx.replace(a, "A")));
    let out = Pipeline::new()
        .phase(upper.until_stable(1))
        .with(&AtomicUsize::new(0))
        .run(Source::new("in", "a ".repeat(1000)));
    assert_eq!(out.unwrap().text(), "A ".repeat(1000));
}
