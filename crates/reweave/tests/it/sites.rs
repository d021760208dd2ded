//! Where text was quoted.

use reweave::{EditErrorKind, Limits, SourceSpan, TrackedBuffer, template};

use crate::support::{buffer, edited, span, then};

fn sites_at(buffer: &TrackedBuffer, offset: u32) -> &[SourceSpan] {
    buffer.map().segment_at(offset.into()).unwrap().sites()
}

#[test]
fn expanding_in_two_phases_gives_the_sites_of_one() {
    let text = "A=x;B=[A];B";
    let one = edited(text, |e| {
        e.replace(10..11, 6..9);
        e.replace(7..8, 2..3);
    });
    let outer_first = then(edited(text, |e| _ = e.replace(10..11, 6..9)), "p", |e| {
        [7..8, 11..12].into_iter().for_each(|call| _ = e.replace(call, 2..3))
    });
    let inner_first = then(edited(text, |e| _ = e.replace(7..8, 2..3)), "p", |e| _ = e.replace(10..11, 6..9));
    assert_eq!(sites_at(&one, 11), [span(10, 11), span(7, 8)]);
    assert_eq!([outer_first.map(), inner_first.map()], [one.map(); 2]);
}

#[test]
fn a_quote_within_quoted_text_does_not_repeat_its_site() {
    let one = edited("F=(d _);F", |e| {
        e.replace(8..9, 2..7);
        e.replace(5..6, 3..4);
    });
    let two = then(edited("F=(d _);F", |e| _ = e.replace(8..9, 2..7)), "p", |e| {
        e.replace(5..6, 3..4);
        e.replace(11..12, 9..10);
        e.mark(9..10, "d");
    });
    assert_eq!(sites_at(&one, 11), [span(8, 9), span(5, 6)]);
    assert!(two.map().segments().eq(one.map().segments()));
    assert_eq!(two.map().marks().last().unwrap().labels().sites(), sites_at(&one, 11));
}

#[test]
fn phases_that_quote_back_and_forth_add_one_site_each_until_the_limit() {
    let run = |limits: Limits| {
        let mut out = buffer("abcd efg\n").with_limits(limits);
        for phase in 0..100 {
            let (to, from) = if phase % 2 == 0 { (4..8, 0..3) } else { (0..4, 5..8) };
            out.edit("p")
                .replace(to, if phase % 2 == 0 { template![" ", from] } else { template![from, " "] });
            out.commit()?;
        }
        Ok::<_, reweave::EditError>(sites_at(&out, 0).len())
    };
    assert!((1..=100).contains(&run(Limits::new()).unwrap()));
    let error = run(Limits::new().with_sites(50)).unwrap_err();
    assert_eq!(error.kind(), EditErrorKind::TooLarge);
    assert!(error.to_string().contains("50 sites in all phases"), "{error}");
}
