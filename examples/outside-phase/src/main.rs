//! A new phase for the `.by` transpiler, in a crate that knows only its public API: each bare `assert`
//! gets its condition, as the author wrote it, for a message.
//!
//! ```console
//! $ cargo run --manifest-path examples/outside-phase/Cargo.toml
//! ```

// ANCHOR: phase
use reweave::{Context, Pass, Phase, Pipeline, PipelineError, Source, quote, template};
use reweave_by::syntax::ast;
use reweave_by::{By, Options, Tree};

/// Lowers `assert a > 0` to `assert a > 0, "a > 0"`.
struct AssertMessages;

impl Pass<By> for AssertMessages {
    fn name(&self) -> &str {
        "assert-messages"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for assert in tree.nodes::<ast::Assert>() {
            let (Some(condition), None) = (assert.condition(), assert.message()) else { continue };
            let text = quote(&condition).escaped(&[('\\', r"\\"), ('"', r#"\""#), ('\n', r"\n"), ('\r', "")]);
            cx.insert_after(&assert, template![", \"", text, "\""]);
        }
    }
}

/// The phase comes first, so that the message shows `.by` and not what that is lowered to.
fn pipeline() -> Pipeline<Options> {
    Pipeline::new().phase(Phase::new("asserts", By).pass(AssertMessages)).then(reweave_by::forward())
}

fn main() -> Result<(), PipelineError> {
    let source = Source::new("app.by", "user = None\nassert user?.name == \"Ada\"\n");
    print!("{}", Options::new().run(&pipeline(), source)?.text());
    Ok(())
}
// ANCHOR_END: phase

#[cfg(test)]
mod tests {
    use reweave::testing::Check;
    use reweave::{SourceId, TextSize};

    use super::*;

    #[test]
    fn the_message_is_the_authors_text_and_the_condition_is_lowered() {
        let (pipeline, options) = (pipeline(), Options::new());
        let source = "assert user?.name == \"Ada\"\nassert ok, 'kept'\n";
        let output = Check::new(&pipeline, &options).run(source).unwrap();
        let (condition, rest) = output.text().split_once(", \"").unwrap();
        assert!(condition.contains("None") && !condition.contains("?."), "{condition}");
        assert_eq!(rest, "user?.name == \\\"Ada\\\"\"\nassert ok, 'kept'\n");

        let name = TextSize::of(&source[..source.find("name").unwrap()]);
        let copies: Vec<usize> = output.map().copies_of(SourceId::FIRST, name).map(usize::from).collect();
        assert_eq!(copies, output.text().match_indices("name").map(|(at, _)| at).collect::<Vec<_>>());
        assert_eq!(output.map().segment_at(TextSize::of(condition)).unwrap().pass(), Some("assert-messages"));
    }
}
