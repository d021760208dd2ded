//! Project settings: `[tool.reweave]` in the nearest `pyproject.toml`.

use crate::harness::Sandbox;

const SOURCE: &str = "from typing import Self\nx: int & str\n";

/// Whether the output is for Python 3.10, and whether its intersection was lowered.
fn effects(python: &str) -> (bool, bool) {
    (python.contains("from typing_extensions import Self"), !python.contains("int & str"))
}

fn project(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pyproject.toml", settings).write("src/a.by", SOURCE);
    sandbox
}

fn transpile(sandbox: &Sandbox, file: &str, flags: &[&str]) -> (bool, bool) {
    effects(&sandbox.run(&[&["transpile", file], flags].concat()).success())
}

#[test]
fn a_flag_wins_over_its_own_setting_and_leaves_the_others() {
    let sandbox = project("[tool.reweave]\ntarget = '3.12'\nskip = ['intersection']\n");
    assert_eq!(transpile(&sandbox, "src/a.by", &[]), (false, false));
    assert_eq!(transpile(&sandbox, "src/a.by", &["--target", "3.10"]), (true, false));
    assert_eq!(transpile(&sandbox, "src/a.by", &["--enable", "intersection"]), (false, true));
    assert_eq!(transpile(&sandbox, "src/a.by", &["--skip", "modifiers"]), (false, false));
    assert_eq!(effects(&sandbox.run_with_stdin(&["transpile", "-"], SOURCE).success()), (false, false));

    sandbox.write("pyproject.toml", "tool.reweave.enable = ['future-annotations']");
    let has_future = |flags: &[&str]| {
        sandbox.run(&[&["transpile", "src/a.by"], flags].concat()).success().contains("__future__")
    };
    assert!(has_future(&[]) && !has_future(&["--skip", "future-annotations"]));
}

#[test]
fn each_source_takes_the_nearest_file_and_the_overrides_that_match_it() {
    let sandbox = project(
        "[tool.reweave]\ntarget = 3.12\n
        [[tool.reweave.overrides]]\npaths = ['./src/old/', '**/*_old.by']\ntarget = 3.10\n
        [[tool.reweave.overrides]]\npaths = ['src/*/raw.by']\nskip = ['intersection']\n",
    );
    let expected = [
        ("a", (false, true)),
        ("older", (false, true)),
        ("new/b_old", (true, true)),
        ("old/deep/raw", (true, true)),
        ("old/raw", (true, false)),
        ("vendor/raw", (true, true)),
    ];
    expected.iter().for_each(|(name, _)| _ = sandbox.write(&format!("src/{name}.by"), SOURCE));
    sandbox.write("src/vendor/pyproject.toml", "[project]\nname = 'vendor'\n");
    sandbox.run(&["build", "src", "-o", "out"]).success();
    for (name, wanted) in expected {
        assert_eq!(effects(&sandbox.read(&format!("out/{name}.py"))), wanted, "{name}");
        assert_eq!(transpile(&sandbox, &format!("src/vendor/../{name}.by"), &[]), wanted, "{name}");
    }
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (settings, place, message) in [
        ("taget = '3.12'", "2:1", "no setting `taget`; did you mean `target`?"),
        ("paths = []", "2:1", "the keys here are target, max-tokens, skip, enable, overrides"),
        ("target = '3.9'", "2:10", "3.10 to 3.15"),
        ("target = []", "2:10", "expected a single value"),
        ("skip = 'modifiers'", "2:8", "expected a list"),
        ("skip = ['modifiers', 'modifier']", "2:22", "did you mean `modifiers`?"),
        ("overrides = [{ skip = [] }]", "2:14", "needs `paths`"),
        ("overrides = [{ paths = ['none'], enabel = [] }]", "2:34", "`enabel`"),
        ("overrides = [{ paths = ['a**'] }]", "2:25", "`a**` is no pattern"),
        ("overrides = [{ paths = ['../a'] }]", "2:25", "stay inside"),
        ("skip = [", "2:9", "unclosed array"),
    ] {
        let sandbox = project(&format!("[tool.reweave]\n{settings}"));
        sandbox.run(&["transpile", "src/a.by"]).failure(1, &[&format!(" pyproject.toml:{place}: "), message]);
    }
}

#[test]
fn a_build_tells_a_mistake_once() {
    let sandbox = project("[tool.reweave]\ncolour = 1");
    let said = sandbox.write("src/b.by", "").run(&["build", "src", "-o", "out"]).failure(1, &["2 failed"]);
    assert_eq!(said.matches("colour").count(), 1, "{said}");
}

#[test]
fn a_file_is_read_as_it_was_saved_and_only_if_it_concerns_us() {
    let sandbox = project("\u{feff}[tool.reweave]\r\n\ttarget = \"3.12\"\r\n");
    assert_eq!(transpile(&sandbox, "src/a.by", &[]), (false, true));
    for others in [&b"[tool.ruff\n\xff"[..], b"[project]\ndependencies = ['reweave']"] {
        assert_eq!(transpile(sandbox.write("pyproject.toml", others), "src/a.by", &[]), (true, true));
    }
}

#[test]
fn the_limit_of_tokens_is_a_setting_and_a_flag() {
    let sandbox = project("[tool.reweave]\nmax-tokens = 10\n");
    let refusal = ["a.by:1:1", "limit of 10 tokens", "raise `max-tokens`"];
    sandbox.run(&["transpile", "src/a.by"]).failure(1, &refusal);
    sandbox.run(&["build", "src", "-o", "out"]).failure(1, &refusal);
    assert_eq!(transpile(&sandbox, "src/a.by", &["--max-tokens", "100"]), (true, true));
    sandbox.run(&["transpile", "src/a.by", "--max-tokens", "many"]).failure(2, &["--max-tokens"]);

    sandbox.write("pyproject.toml", "[tool.reweave]\nmax-tokens = 20_000_000\n");
    assert_eq!(transpile(&sandbox, "src/a.by", &[]), (true, true));
}
