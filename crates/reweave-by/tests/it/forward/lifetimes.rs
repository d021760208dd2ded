//! Nests the constructs around objects that log when they are made, used and released.
//!
//! Each program is written twice: as `.by`, and as Python in which `or` stands for `??`, and an object that
//! swallows trailers for `?.`. Neither has a variable, so each object is released as early as Python can.

use super::{Random, interpreters, lower, printed, targeting};

/// Every value is `None` or a `Thing`, which is true. So `a ?? b` is `a or b`.
const PRELUDE: &str = "
import itertools
class Thing:
    count = itertools.count()
    def __init__(self):
        self.number = next(self.count)
        print('make', self.number)
    def __del__(self): print('free', self.number)
    def __repr__(self): return f'<{self.number}>'
    @property
    def full(self):
        print('read', self.number)
        return Thing()
    @property
    def empty(self): print('read', self.number)
    def __getitem__(self, key):
        print('index', self.number, key)
        return key
class Nothing:
    full = empty = None
def absent(label): print('absent', label)
def mark(label): print('mark', label)
def held(*values): print('held', *values)
def drive(coroutine):
    try: coroutine.send(None)
    except StopIteration: pass
async def later(value): return value
";

/// Statements around values `$`. `mark` shows what is still alive after them.
const STATEMENTS: &[(&str, &str)] = &[
    ("$\nmark(#)", "$\nmark(#)"),
    ("def f():\n  $\n  mark(#)\nf()", "def f():\n  $\n  mark(#)\nf()"),
    ("class C:\n  $\n  mark(#)", "class C:\n  $\n  mark(#)"),
    ("held(not $, mark(#), $)", "held(not $, mark(#), $)"),
    ("def f():\n  yield not $\n  mark(#)\nheld(*f())", "def f():\n  yield not $\n  mark(#)\nheld(*f())"),
    (
        "def f(): return (not $ for _ in 'ab')\nheld(*zip(f(), f()))",
        "def f(): return (not $ for _ in 'ab')\nheld(*zip(f(), f()))",
    ),
    (
        "async def f():\n  await later($) ?? await later($)\n  mark(#)\ndrive(f())",
        "async def f():\n  await later($) or await later($)\n  mark(#)\ndrive(f())",
    ),
    ("def f(x=[$]): held(x)\nf(); f(0)\nmark(#)", "held([$]); held(0)\nmark(#)"),
    (
        "def f():\n  try: held($, 1 / 0)\n  except ArithmeticError: mark(#)\nf()",
        "def f():\n  try: held($, 1 / 0)\n  except ArithmeticError: mark(#)\nf()",
    ),
];

/// Values around values. A receiver that is never `None` needs no test in the Python.
const VALUES: &[(&str, &str)] = &[
    ("($ ?? $)", "($ or $)"),
    ("($ ?? $ ?? $)", "($ or $ or $)"),
    ("($)?.full", "(($) or Nothing).full"),
    ("($)?.empty", "(($) or Nothing).empty"),
    ("($)?.full?.full?.empty?.full", "(((($) or Nothing).full or Nothing).full or Nothing).empty"),
    ("Thing()?.full[$]", "Thing().full[$]"),
    ("Thing()?.full?.full[$]?.full", "(Thing().full.full[$] or Nothing).full"),
    ("(absent(#)?.full[Thing()] ?? $)", "(absent(#) or $)"),
    ("($ if $ else $)", "($ if $ else $)"),
    ("(a=$, b=$).b", "($, $)[1]"),
    ("(lambda: $)()", "(lambda: $)()"),
    ("[$ for _ in 'a' if [$]][0]", "[$ for _ in 'a' if [$]][0]"),
    ("[*($ for _ in [$])][0]", "[*($ for _ in [$])][0]"),
];

struct Writer {
    random: Random,
    count: usize,
}

impl Writer {
    fn fill(&mut self, (by, python): (&str, &str), depth: usize) -> [String; 2] {
        self.count += 1;
        let mut texts = [by, python].map(|text| text.replace('#', &self.count.to_string()));
        for _ in by.matches('$') {
            let operand = if self.random.below(3) < depth {
                let pattern = self.random.pick(VALUES);
                self.fill(pattern, depth - 1)
            } else {
                [self.random.pick(&["Thing()", "Thing()", "absent(0)"]); 2].map(str::to_owned)
            };
            texts = [0, 1].map(|side| texts[side].replacen('$', &operand[side], 1));
        }
        texts
    }
}

#[test]
#[ignore = "needs CPython"]
fn objects_are_made_and_released_as_in_plain_python() {
    for (seed, (version, target)) in (1..).zip(interpreters()) {
        let mut writer = Writer { random: Random(seed), count: 0 };
        let [mut by, mut python] = [PRELUDE; 2].map(str::to_owned);
        for _ in 0..200 {
            let pattern = writer.random.pick(STATEMENTS);
            let [written, meant] = writer.fill(pattern, 4);
            by += &format!("print({written:?})\n{written}\n");
            python += &format!("print({written:?})\n{meant}\n");
        }
        let (found, expected) =
            (printed(version, lower(&targeting(target), &by).text()), printed(version, &python));
        assert!(expected.matches("free").count() > 300);
        let same =
            found.lines().zip(expected.lines()).take_while(|(found, expected)| found == expected).count();
        let around =
            |log: &str| log.lines().skip(same.saturating_sub(20)).take(25).collect::<Vec<_>>().join("\n");
        assert!(
            found == expected,
            "seed {seed} on {version}:\n{}\n\nshould be\n{}",
            around(&found),
            around(&expected)
        );
    }
}

#[test]
fn generators_share_no_temporary() {
    for text in [
        "def f(): return (g(k)?.real for k in ks)",
        "sum([g(k) ?? 0][0] for k in ks)",
        "([g() ?? 0 for _ in a] for a in b)",
    ] {
        assert!(!lower(&Default::default(), text).text().contains(":="), "{text}");
    }
}
