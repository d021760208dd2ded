//! Nests the constructs in each other at random.
//!
//! Each program is written twice: as `.by`, and as plain Python that says what the rules mean with
//! lambdas and literal expectations. The two must print the same.

use reweave::SourceId;
use reweave_by::syntax::{Mode, SyntaxKind, parse};

use super::{Random, interpreters, lower, printed, targeting};

/// Every value is `None` or `node`, so any expression fits anywhere. Calls of `t` show what ran, and when.
const PRELUDE: &str = "
import collections.abc, enum, inspect, math, types, typing
class Node:
    empty = None
    def __init__(self): self.full, self.items = self, {None: self, self: None}
    def pick(self, value): return value
    def __repr__(self): return 'node'
node, none = Node(), None
class A: ...
class B: ...
def t(label, value):
    print(repr(label), value)
    return value
def first(*thunks):
    for thunk in thunks:
        if (value := thunk()) is not None: return value
def then(value, rest): return None if value is None else rest(value)
def show(ty):
    origin, hints = typing.get_origin(ty), typing.get_type_hints
    if isinstance(ty, list): return '[' + ','.join(map(show, ty)) + ']'
    if origin in (typing.Union, types.UnionType): return show(typing.get_args(ty)[0]) + '?'
    if origin: return origin.__name__.removeprefix('_by_') + show(list(typing.get_args(ty)))
    if hasattr(ty, '_fields'): return 'tuple' + show(list(hints(ty).values()))
    if '__call__' in getattr(ty, '__dict__', ()): return 'protocol' + show(list(hints(ty.__call__).values()))
    return ty.__name__
";

/// Statements around a value `$V` or a type `$T`, as `.by` and as Python. There `$T` is what `show` prints.
const STATEMENTS: &[(&str, &str)] = &[
    ("print($V)", "print($V)"),
    ("def f(): return $V\nprint(f())", "def f(): return $V\nprint(f())"),
    ("let x = $V\nprint(x)", "print($V)"),
    ("class C:\n\tclass x = $V\nprint(C.x, [k for k in vars(C) if 'by' in k])", "print($V, [])"),
    ("enum class C:\n X = $V\nprint([member.value for member in C])", "print([$V])"),
    ("class C: x = [$V for _ in 'ab']\nprint(C.x)", "print([$V for _ in 'ab'])"),
    ("def f(x=[$V]): return x\nprint(f(), f(1), f())", "print([$V], 1, [$V])"),
    ("class C:\n static def f(x=[$V]):\n  'doc'\n  return x\nprint(C().f())", "print([$V])"),
    ("def f() -> (a: A, b#: B): return $V, 1\nprint(f().a)", "print($V)"),
    ("def f(x: typing.Annotated[A, [$V]]): ...\nf.__annotations__", "$V"),
    ("def f(x: $T): ...\nprint(show(f.__annotations__['x']))", "print('$T')"),
    ("def f[U](x: U & $T): ...\nprint(show(f.__annotations__['x']))", "print('Intersection[U,$T]')"),
    ("type X = $T\nprint(show(X.__value__))", "print('$T')"),
    ("newtype X = $T\nprint(show(X.__supertype__))", "print('$T')"),
    ("data class C[U]:\n x: $T\nprint(show(C.__annotations__['x']))", "print('$T')"),
];

/// Operands around values, likewise. `~` may become a comment and a line break.
const VALUES: &[(&str, &str)] = &[
    ("t(#, $V)", "t(#, $V)"),
    ("($V~??~$V)", "first(lambda: $V, lambda: $V)"),
    ("($V or $V ?? $V~?? $V)", "first(lambda: $V or $V, lambda: $V, lambda: $V)"),
    ("($V ?? $V if $V else $V)", "(first(lambda: $V, lambda: $V) if $V else $V)"),
    ("($V)?.full.pick($V)", "then($V, lambda v: v.full.pick($V))"),
    ("(none?.full ?? node~?.items[$V]~?.empty)", "then(node.items[$V], lambda v: v.empty)"),
    ("(t(#, $V)?.pick($V)~?.pick($V))", "then(then(t(#, $V), lambda v: v.pick($V)), lambda v: v.pick($V))"),
    ("(a=$V,~b=$V).b", "($V, $V)[1]"),
    ("($V, b=$V~).arg0", "($V, $V)[0]"),
    ("[$V for _ in [$V] if [$V]][0]", "[$V for _ in [$V] if [$V]][0]"),
    ("(lambda v=$V: v ?? $V)()", "(lambda w=$V: first(lambda: w, lambda: $V))()"),
    ("hidden($V)", "hidden($V)"),
    ("t(math.exp2(3), $V)", "t(8.0, $V)"),
    ("t(f'<{$V}>', node)", "t(f'<{$V}>', node)"),
    ("t('''\n   é\n    #\n   ''', $V)", "t('é\\n #', $V)"),
];

/// No two tuples have one shape, as the later one's text would be dropped.
const TYPES: &[(&str, &str)] = &[
    ("($T~&~$T)", "Intersection[$T,$T]"),
    ("(($T) & ($T) & A)", "Intersection[$T,$T,A]"),
    ("(list[$T] | None)", "list[$T]?"),
    ("dict[$T, $T]", "dict[$T,$T]"),
    ("($T,~n#: $T)", "tuple[$T,$T]"),
    ("(($T, $T)~->~$T)", "Callable[[$T,$T],$T]"),
    ("(($T, *, k#: $T~) -> $T)", "protocol[$T,$T,$T]"),
];

pub(super) struct Program {
    pub(super) by: String,
    python: String,
}

impl Program {
    pub(super) fn new(seed: u64, statements: usize) -> Self {
        let mut writer = Writer { random: Random(seed), count: 0 };
        let [mut by, mut python] =
            ["private ", ""].map(|it| format!("{it}def hidden(value): return value\n"));
        for _ in 0..statements {
            let pattern = writer.random.pick(STATEMENTS);
            let (written, meant) = writer.fill(pattern, 4, false);
            by += &(written + "\n");
            python += &(meant + "\n");
        }
        Self { by, python }
    }
}

struct Writer {
    random: Random,
    count: usize,
}

impl Writer {
    /// Where the Python has more holes than the `.by`, the fillings repeat.
    fn fill(&mut self, (by, python): (&str, &str), depth: usize, in_field: bool) -> (String, String) {
        self.count += 1;
        let [by, python] = [by, python].map(|text| text.replace('#', &self.count.to_string()));
        let in_field = in_field || by.contains("f'");
        let hole = if by.contains("$T") { "$T" } else { "$V" };
        let by: String = by.split_inclusive('~').map(|it| it.replace('~', self.trivia(in_field))).collect();
        let (written, meant): (Vec<_>, Vec<_>) =
            by.matches(hole).map(|_| self.operand(hole, depth, in_field)).unzip();
        let filled = |text: &str, fillings: Vec<String>| {
            let (mut parts, fillings) = (text.split(hole), fillings.iter().cycle());
            let head = parts.next().unwrap().to_owned();
            parts.zip(fillings).fold(head, |text, (part, filling)| text + filling + part)
        };
        (filled(&by, written), filled(&python, meant))
    }

    fn operand(&mut self, hole: &str, depth: usize, in_field: bool) -> (String, String) {
        let (patterns, leaves) = if hole == "$T" { (TYPES, ["A", "B"]) } else { (VALUES, ["none", "node"]) };
        let pattern = self.random.pick(patterns);
        // Before 3.12 a field cannot hold the quotes of its string.
        if self.random.below(5) >= depth || in_field && pattern.0.contains('\'') {
            let leaf = self.random.pick(&leaves);
            return (leaf.to_owned(), leaf.to_owned());
        }
        self.fill(pattern, depth - 1, in_field)
    }

    fn trivia(&mut self, in_field: bool) -> &'static str {
        self.random.pick(if in_field { &["", " "] } else { &["", " ", " ", "  # \"why\" \\\n  "] })
    }
}

#[test]
fn the_authors_identifiers_and_literals_are_copied() {
    for seed in 0..40 {
        let text = Program::new(seed, 15).by;
        let python = lower(&targeting(Default::default()), &text);
        let tokens =
            parse(&text, Mode::By).syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        for token in tokens.filter(|it| matches!(it.kind(), SyntaxKind::Ident | SyntaxKind::Number)) {
            let copy = python.map().copies_of(SourceId::FIRST, token.text_range().start()).next();
            let is_copied = copy.is_some_and(|at| python.text()[at.into()..].starts_with(token.text()));
            assert!(is_copied || token.text() == "U", "{token:?} of seed {seed}:\n{text}");
        }
    }
}

#[test]
#[ignore = "needs CPython"]
fn nested_constructs_behave_as_the_rules_say() {
    for (seed, (version, target)) in (100..).zip(interpreters().flat_map(|it| [it; 3])) {
        let Program { by, python } = Program::new(seed, 150);
        let expected = printed(version, &format!("{PRELUDE}{python}"));
        let found = printed(version, lower(&targeting(target), &format!("{PRELUDE}{by}")).text());
        assert!(expected.lines().count() > 150);
        let difference = found.lines().zip(expected.lines()).find(|(found, expected)| found != expected);
        assert!(found == expected, "seed {seed} on {version} for {target}: {difference:?}");
    }
}
