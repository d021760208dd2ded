//! Forms nested in each other at random come back with the same structure.

use reweave::Source;
use reweave_by::syntax::{AstNode, Mode, SyntaxElement, SyntaxKind, ast, parse};
use reweave_by::{Options, transpile};

use super::to_by;

/// `#` is filled with a value and `%` with a type.
const STATEMENTS: &str = "x = #;x: %;def f(p: %, q=[#]): return #;class C: x = #;def f[T: %](p: T, q: %): ...;\
                          let x: % = #;type X = %;newtype N = %;for x in #: y[#] = 1";
const VALUES: &str = "# ?? #;(# ?? #);#?.m;#?.m(#).n;(#)?.m;#.m;#[#];(#);# or #;not #;-#;# + #;# if # else #;\
                      lambda: #;(k=#);(#, k=#);[# for v in # if #];f'{ # }';{#: #};g(*#)";
const TYPES: &str = "% & %;% | %;(%);list[%];(%) -> %;() -> %;(...) -> %;(%, k: %) -> %;(n: %);(%, n: %);\
                     Annotated[%, #]";

struct Generator(u64);

impl Generator {
    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        choices.split(';').nth((self.0 >> 33) as usize % choices.split(';').count()).unwrap()
    }

    fn fill(&mut self, choices: &str, depth: u32) -> String {
        let shape = self.pick(choices);
        let hole = |c| match (c, depth) {
            ('#', 0) => self.pick("a;b;g();a.m").to_owned(),
            ('%', 0) => self.pick("A;B;None").to_owned(),
            ('#', _) => self.fill(VALUES, depth - 1),
            ('%', _) => self.fill(TYPES, depth - 1),
            _ => c.to_string(),
        };
        shape.chars().map(hole).collect()
    }
}

/// The tree without parentheses, and without the groupings that mean nothing.
fn structure(element: SyntaxElement) -> String {
    let Some(node) = element.as_node() else { return element.to_string() };
    if node.kind() == SyntaxKind::Paren {
        return structure(node.first_child().unwrap().into());
    }
    let inner: String =
        node.children_with_tokens().filter(|it| !it.kind().is_trivia()).map(structure).collect();
    let around = node.ancestors().skip(1).find(|it| it.kind() != SyntaxKind::Paren);
    let is_loose = around.is_some_and(|around| match node.kind() {
        SyntaxKind::Coalesce => around.kind() == SyntaxKind::Coalesce,
        SyntaxKind::OptionalChain => ast::OptionalChain::cast(around)
            .is_some_and(|chain| chain.trailers().next().unwrap().token(SyntaxKind::QuestionDot).is_some()),
        _ => false,
    });
    if is_loose { inner } else { format!("<{inner}>") }
}

#[test]
fn random_programs_keep_their_structure() {
    let (mut generator, mut tried, mut changed) = (Generator(1), 0, Vec::new());
    let structure_of = |text: &str| structure(parse(text, Mode::By).syntax().into());
    for round in 0..600 {
        let text = generator.fill(STATEMENTS, 1 + round % 3) + "\n";
        let Ok(python) = transpile(Source::new("test.by", &*text), &Options::new()) else { continue };
        let by = to_by(python.text(), &Options::new());
        if structure_of(by.text()) != structure_of(&text) {
            changed.push(format!("{text}became\n{}", by.text()));
        }
        tried += 1;
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
    assert!(tried > 400, "only {tried} programs were valid");
}
