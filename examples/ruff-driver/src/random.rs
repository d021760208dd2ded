//! Holds `Splicer` to the plain splicer's text on random edits of all kinds.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave::testing::assert_laws;
use ruff_python_parser::parse_module;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::collect::{Collected, Edit, Piece};
use crate::{after, before, passes};

const TEXT: &str = "f(a + b * c, d).e\ng[h - i] or j\nk\n";

/// The ranges of the text's expressions, outer first.
fn nodes() -> Vec<TextRange> {
    let mut nodes = Vec::new();
    passes::each_expression(parse_module(TEXT).unwrap().suite(), |expression, _| {
        nodes.push(expression.range())
    });
    nodes
}

fn children(nodes: &[TextRange], parent: TextRange) -> Vec<TextRange> {
    let mut inside: Vec<_> =
        nodes.iter().copied().filter(|&node| node != parent && parent.contains_range(node)).collect();
    inside.dedup_by(|later, earlier| earlier.contains_range(*later));
    inside
}

/// A kind of edit, and three numbers to pick its ranges by.
type Draw = (u8, [usize; 3]);

fn collected(draws: &[Draw]) -> Collected {
    let (nodes, mut collected) = (nodes(), Collected::default());
    for (number, &(kind, [a, b, c])) in draws.iter().enumerate() {
        let (node, tag) = (nodes[a % nodes.len()], format!("<E{number}>"));
        let [b_at, c_at] = [b, c].map(|at| TextSize::new((at % (TEXT.len() + 1)) as u32));
        let anywhere = TextRange::new(b_at.min(c_at), b_at.max(c_at));
        let edge = TextRange::empty(if b % 2 == 0 { node.start() } else { node.end() });
        let around = |quotes: &[TextRange]| -> Vec<_> {
            let quoted = quotes.iter().flat_map(|&quote| [Piece::Source(quote), Piece::Literal(";".into())]);
            [Piece::Literal(tag.clone())].into_iter().chain(quoted).collect()
        };
        let operands = children(&nodes, node);
        let picked: Vec<_> = [b, c].iter().filter_map(|pick| operands.get(pick % 3).copied()).collect();
        let mut add = |range, edit| collected.edits.push(("random", range, edit));
        match kind {
            0 => add(node, Edit::Text(tag.clone())),
            1 => add(anywhere, Edit::Text(tag.repeat(a % 2))),
            2 => add(node, Edit::Template(around(&operands))),
            3 => add(node, Edit::Template(around(&picked))),
            4 => add(node, Edit::Template(around(&[node]))),
            5 | 6 => add(edge, Edit::Text(tag.clone())),
            7 => add(edge, Edit::Statement(around(&[]))),
            8 => add(edge, Edit::Hoist(format!("{tag}\n"), node)),
            9 => add(node, Edit::Reprint(format!("printed{number}"))),
            10 => {
                add(node, Edit::StandIn(tag.clone()));
                add(TextRange::empty(TextSize::of(TEXT)), Edit::Statement(around(&[node])));
            }
            11 => collected
                .imports
                .extend([format!("from m{} import n{}", a % 2, b % 3), format!("import m{}", c % 2)]),
            _ => collected.epilogue.push(format!("{tag}\n")),
        }
    }
    collected
}

/// Whether the edits meet where `Splicer` does better on purpose: it applies the edits inside a reprinted
/// statement, and it refuses to move text that another edit rewrites from outside.
fn is_beyond_the_plain_splicer(collected: &Collected) -> bool {
    let numbered = || collected.edits.iter().map(|(_, range, edit)| (*range, edit)).enumerate();
    numbered().any(|(one, (range, edit))| {
        let meets = |other: TextRange| range.start() < other.end() && other.start() < range.end();
        numbered().any(|(two, (other, rival))| match (edit, rival) {
            _ if one == two || !meets(other) => false,
            (Edit::Reprint(_), Edit::Reprint(_)) | (Edit::StandIn(_), Edit::StandIn(_)) => true,
            (Edit::Reprint(_), _) => other != range && range.contains_range(other),
            (Edit::StandIn(_), _) => !range.contains_range(other),
            _ => false,
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_drivers_write_the_same_text(draws in prop::collection::vec((0..13u8, [0..99usize, 0..99, 0..99]), 0..14)) {
        let mut kept = Vec::new();
        for draw in draws {
            kept.push(draw);
            if is_beyond_the_plain_splicer(&collected(&kept)) {
                kept.pop();
            }
        }
        let collected = collected(&kept);
        let ours = after::splice(after::splicer("in.py", TEXT).edits_beat_printer(false), &collected).unwrap();
        assert_laws(ours.map());
        prop_assert_eq!(ours.text(), before::splice(TEXT, &collected).0, "{:?}", collected.edits);
    }
}
