//! Very deep and very long texts, on a small stack.

use reweave_by_syntax::{Mode, parse, parse_within};

const MAX_NESTING: u32 = 1000;

/// Parses and drops the tree on a 2 MB stack, and returns the messages.
fn messages(text: String) -> Vec<String> {
    let run = move || {
        let parsed = parse(&text, Mode::By);
        assert_eq!(usize::from(parsed.syntax().text_range().len()), text.len());
        reweave_by_syntax::names::Names::new(&parsed);
        parsed.errors().iter().map(ToString::to_string).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap()
}

/// What opens and what closes one level.
const NESTS: [(&str, &str); 13] = [
    ("(", ")"),
    ("[", "]"),
    ("{1:", "}"),
    ("f(k=", ")"),
    ("a[1:", "]"),
    ("(1, k=", ")"),
    ("(k:", ")->a"),
    ("[a for a in ", "]"),
    ("f'{", "}'"),
    ("-", ""),
    ("lambda a=", ":a"),
    ("a if a else ", ""),
    ("(", ").a**a*a+a<<a&a^a|a<a and a or a??a if a else a"),
];

fn nest((open, close): (&str, &str), depth: u32) -> String {
    format!("{}a{}", open.repeat(depth as usize), close.repeat(depth as usize))
}

#[test]
fn what_cpython_allows_is_within_the_limit() {
    let blocks: String = (0..100).map(|depth| format!("{}if a:\n", " ".repeat(depth))).collect();
    for shape in NESTS {
        assert_eq!(
            messages(format!("{blocks}{}{}", " ".repeat(100), nest(shape, 200))),
            [""; 0],
            "{shape:?}"
        );
    }
}

#[test]
fn the_limit_is_reached_and_passed_safely() {
    let refusal = ["the code nests too deeply: the limit is 1000 levels"];
    for shape in &NESTS[..NESTS.len() - 1] {
        let depth = if shape.0.contains("for") { MAX_NESTING / 2 } else { MAX_NESTING - 1 };
        assert_eq!(messages(nest(*shape, depth)), [""; 0], "{shape:?}");
    }
    for shape in NESTS {
        assert_eq!(messages(nest(shape, 20_000)), refusal, "{shape:?}");
    }
    assert_eq!(messages(nest(NESTS[12], 228)), [""; 0]);
    assert_eq!(messages(nest(NESTS[12], 229)), refusal);
    assert_eq!(messages(format!("match a:\n case {}: b", nest(("P(k=", ")"), 5000))), refusal);
    assert_eq!(messages(format!("f'{}'", nest(("{a:", "}"), 5000))), refusal);
    assert_eq!(
        messages((0..1500).map(|depth| format!("{}def f():\n", " ".repeat(depth))).collect()),
        refusal
    );
}

#[test]
fn long_flat_things_have_no_limit() {
    for link in
        ["+a", "&a", "??a", "**a", " or a", "<a", ".a", "?.a", "(a)", ",a", "=a", ";a", "\na", "\nmatch(a)"]
    {
        assert_eq!(messages(format!("a{}", link.repeat(30_000))), [""; 0], "{link:?}");
    }
    assert_eq!(messages(format!("if a: a\n{}", "elif a: a\n".repeat(30_000))), [""; 0]);
}

#[test]
fn noise_gives_a_bounded_number_of_errors() {
    for piece in ["(\n", "$\n", "final ", "'\n", "f'{\n", " a\nb\n", "(\ndef\n"] {
        assert!((1..=2000).contains(&messages(piece.repeat(30_000)).len()), "{piece:?}");
    }
}

#[test]
fn a_text_is_parsed_whole_up_to_its_last_token_or_not_at_all() {
    for (text, tokens) in [("x = 1  # none\n\n", 5), ("if a:\n b", 9), ("f'{a}'", 7), ("", 1)] {
        let fits = parse_within(text, Mode::By, tokens);
        assert_eq!((fits.errors(), fits.syntax().to_string()), (&[][..], text.to_owned()));
        for limit in 0..tokens {
            let refused = parse_within(text, Mode::By, limit);
            let [error] = refused.errors() else { panic!("{text:?} within {limit}: {:?}", refused.errors()) };
            assert!(error.is_too_large() && error.message().contains(&format!("limit of {limit} tokens")));
            assert!(refused.syntax().text_range().is_empty());
        }
    }
}
