//! Broken and very large input.

use reweave::Source;
use reweave::testing::assert_laws;
use reweave_by::{Options, Reader, transpile};

use super::generator::Program;
use super::{Random, lower};

const DECLARATIONS: &str = "\
'doc'; import a, b.c as d
lazy from typing import (Any, Self as S,)
@one
public frozen data class C[T: (A, B), *Ts = *tuple[T], **P](B, k=1):
    class x = r'''
      \\'
      '''
    private class def f(cls, y: (A, k: B, *: C, **: D) -> (n: T) = {}) -> (a: A, b: B): return cls.f, 2
private protocol Q: let z: list[(a: A & B)] = [(1,)]
newtype N = (...) -> T
type V[T] = tuple[T, V]
";

#[test]
fn a_damaged_file_is_lowered_as_far_as_it_goes() {
    let scraps: Vec<_> = "( ) [ ] , : = ?. ?? & -> * / ''' \\ \n ; def private let lazy".split(' ').collect();
    let mut random = Random(1);
    for seed in 0..300 {
        let mut text = if seed % 3 == 0 { Program::new(seed, 2).by } else { DECLARATIONS.to_owned() };
        for _ in 0..1 + random.below(3) {
            let start = text.floor_char_boundary(random.below(text.len()));
            let end = text.ceil_char_boundary(start + random.pick(&[0, 1, 3, 12]));
            text.replace_range(start..end, if random.below(2) == 0 { "" } else { random.pick(&scraps) });
        }
        let options = Options::new().with_reader(random.pick(&[Reader::Interpreter, Reader::Checker]));
        let python = transpile(Source::new("t.by", &text), &options.keep_going(true)).unwrap();
        assert_laws(python.map());
        for fault in python.diagnostics() {
            let is_ours = fault.message().contains("pass `");
            assert!(!is_ours, "{}\n{text}", fault.draw());
        }
    }
}

#[test]
fn long_runs_stay_flat() {
    for (head, term) in
        [("x: A", " & B"), ("x = f()", " ?? f()"), ("x = a", "?.b"), ("class C: x = a", "?.b")]
    {
        let text = head.to_owned() + &term.repeat(10_000);
        let python = transpile(Source::new("t.by", &text), &Options::new()).unwrap();
        let last = python.by_to_py((text.len() as u32 - 1).into());
        assert_eq!(python.py_to_by(last.offset()).offset(), (text.len() as u32 - 1).into());
    }
}

#[test]
fn constructs_nest_as_deep_as_python_does() {
    for (head, open, close) in
        [("x = ", "(a=", ")"), ("x: ", "(a: ", ")"), ("x = ", "f(a ?? ", ")"), ("x: ", "(A) -> ", "")]
    {
        let python = lower(&Options::new(), &format!("{head}{}Z{}", open.repeat(100), close.repeat(100)));
        assert_eq!(python.text().matches('Z').count(), 1);
    }
}

#[test]
#[ignore = "needs an optimised build"]
fn a_hundred_thousand_statements_are_within_the_limits() {
    let statements =
        |n| format!("import m{n}\nprivate def f{n}[T](a: (k{n}: T) & B, x=[]): f{n}(a?.b?.c ?? x)\n");
    let text: String = (0..50_000).map(statements).collect();
    let python = transpile(Source::new("t.by", &text), &Options::new()).unwrap();
    python.map().verify().unwrap();
    assert_eq!(python.line_table().last(), Some(&Some(99_999)));
}
