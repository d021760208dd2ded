use crate::{TextRange, TextSize};

/// A test's input, with its markers taken out.
pub(super) struct Fixture {
    pub(super) text: String,
    /// In the order in which they start.
    pub(super) marked: Vec<TextRange>,
}

impl Fixture {
    pub(super) fn parse(fixture: &str) -> Self {
        let (mut text, mut marked, mut open) = (String::new(), Vec::new(), [None; 10]);
        let mut rest = fixture;
        while let Some(at) = rest.find('$') {
            text.push_str(&rest[..at]);
            let taken = match rest.as_bytes()[at + 1..] {
                [digit @ b'0'..=b'9', ..] => {
                    let (here, start) = (TextSize::of(&text), &mut open[usize::from(digit - b'0')]);
                    match start.take() {
                        Some(start) => marked.push(TextRange::new(start, here)),
                        None => *start = Some(here),
                    }
                    2
                }
                [b'$', b'0'..=b'9', ..] => {
                    text.push('$');
                    2
                }
                _ => {
                    text.push('$');
                    1
                }
            };
            rest = &rest[at + taken..];
        }
        text.push_str(rest);
        for start in open.into_iter().flatten() {
            let next = text[start.into()..].chars().next();
            marked.push(TextRange::at(start, next.map_or(0.into(), TextSize::of)));
        }
        marked.sort_by_key(|range| range.start());
        Self { text, marked }
    }
}
