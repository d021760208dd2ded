//! Size is refused before it is spent, and depth costs no stack.

use reweave::{EditErrorKind, Edits, Limits, Precision, quote, template};

use crate::support::{buffer, edited, refused, to_source};

#[test]
fn doubling_at_forty_levels_is_refused_even_if_it_renders_to_nothing() {
    for (is_empty, limit) in [(false, "bytes of text"), (true, "steps of expansion")] {
        let error = refused(&"x".repeat(100), |b| {
            (0..40).for_each(|level| {
                _ = b
                    .edit("double")
                    .replace(level..100 - level, template![level + 1..99 - level, level + 1..99 - level])
            });
            b.edit("core").replace(40..60, if is_empty { "" } else { "x" });
        });
        assert_eq!((error.kind(), error.passes().next()), (EditErrorKind::TooLarge, Some("double")));
        assert!(error.to_string().contains(limit), "{error}");
    }
}

#[test]
fn doubling_phase_by_phase_meets_the_limit_on_segments() {
    let mut out = edited("ab", |e| _ = e.insert(1, "-"));
    let error = (0..64).find_map(|_| {
        let whole = 0..u32::from(out.len());
        out.edit("double").append(whole);
        out.commit().err()
    });
    assert!(error.unwrap().to_string().contains("16777216 segments"));
}

#[test]
fn limits_can_be_set() {
    let mut small = buffer("abc").with_limits(Limits::new().with_text_len(4));
    small.edit("p").append("d");
    small.commit().unwrap();
    small.edit("p").append("e");
    assert_eq!(small.commit().unwrap_err().kind(), EditErrorKind::TooLarge);
    assert_eq!(small.text(), "abcd");
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: u32 = 10_000;
    let deep = || {
        let nested = edited(&"x".repeat(2 * DEPTH as usize), |e| {
            (0..DEPTH).for_each(|level| _ = e.wrap(level..2 * DEPTH - level, "(", ")"));
            (0..DEPTH).for_each(|_| _ = e.wrap(0..2 * DEPTH, "[", "]"));
        });
        assert_eq!(to_source(&nested, DEPTH + 2 * 777 + 1), (777, Precision::Exact));
        let len = u32::from(nested.len());
        let again = crate::support::then(nested, "again", |e| {
            (0..DEPTH).for_each(|level| _ = e.wrap(DEPTH + level..len - DEPTH - level, "<", ">"))
        });
        assert_eq!(
            again.map().hull(crate::support::range(DEPTH + 8, DEPTH + 9)).unwrap().span(),
            crate::support::span(2, 2 * DEPTH - 2)
        );
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(deep).unwrap().join().unwrap();
}

#[test]
fn a_small_edit_in_a_long_text_counts_all_of_it() {
    let long =
        edited(&"x".repeat(10_000), |e| (0..1000).for_each(|n| _ = e.replace(10 * n..10 * n + 1, "y")));
    let outcome = |limits| {
        let mut out = long.clone().with_limits(limits);
        [5005, 7005].map(|at| {
            out.edit("p").replace(at..at + 1, "zz");
            out.commit().map_err(|error| error.kind())
        })
    };
    for limits in [Limits::new().with_text_len(10_001), Limits::new().with_segments(2003)] {
        assert_eq!(outcome(limits), [Ok(()), Err(EditErrorKind::TooLarge)]);
    }
    assert_eq!(outcome(Limits::new().with_text_len(10_002).with_segments(2004)), [Ok(()), Ok(())]);
}

#[test]
fn work_that_is_cheap_to_ask_for_counts_as_expansion() {
    let works: [fn(&mut Edits); 4] = [
        |e| _ = e.replace(0..64_000, quote(0..64_000).dedented(" ")),
        |e| _ = e.replace(0..2000, quote(0..2000).indented(" ")),
        |e| _ = e.append(0..64_000).key("all"),
        |e| (0..8).for_each(|n| _ = e.replace(n..20 - n, template![n + 1..19 - n, n + 1..19 - n])),
    ];
    for (number, work) in works.into_iter().enumerate() {
        let outcome = |steps| {
            let mut out = buffer(&"x\n".repeat(32_000)).with_limits(Limits::new().with_expansion(steps));
            work(out.edit("p"));
            out.commit().map_err(|error| error.to_string().contains(&format!("{steps} steps of expansion")))
        };
        assert_eq!([outcome(200), outcome(5000)], [Err(true), Ok(())], "work {number}");
    }
}
