//! Runs that read other files.

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};

use expect_test::expect;
use reweave::scopes::Scope;
use reweave::{
    Diagnostic, FrontEnd, Need, Output, Phase, Pipeline, PipelineError, SiteKind, Source, SyntaxError,
    TrackedBuffer, quote, template,
};

use crate::support::{check, range, span, then};

/// Its only rule is that brackets match. An open one is missed at the end of the text.
struct Brackets;

impl FrontEnd for Brackets {
    type Tree = ();
    type Env = ();

    fn parse(&self, text: &str, _: &(), errors: &mut Vec<SyntaxError>) {
        let mut depth = 0;
        for (at, character) in (0..).zip(text.bytes()) {
            match character {
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                b')' | b'%' => errors.push(SyntaxError::new(range(at, at + 1), "unexpected")),
                _ => {}
            }
        }
        let end = text.trim_end().len() as u32;
        errors.extend((depth > 0).then(|| SyntaxError::new(range(end, end), "expected `)`")));
    }
}

/// `use FILE` and `once FILE` include. `#` needs an import, `!` is an error, and `$` expands to the first `<..>`.
fn pipeline() -> Pipeline {
    let lower = Phase::new("lower", Brackets).pass_fn("lower", |_, cx| {
        let text = cx.text();
        for sign in text.matches('#') {
            let sign = cx.range_of(sign);
            cx.replace(sign, template![Need::new("len", "import len\n"), "len "]);
        }
        for call in text.matches('$') {
            let call = cx.range_of(call);
            cx.replace(call, quote(text.find('<').unwrap() + 1..text.find('>').unwrap()));
        }
    });
    let check = Phase::new("check", Brackets).pass_fn("check", |_, cx| {
        if let Some(sign) = cx.text().rmatches('!').next().map(|sign| cx.range_of(sign)) {
            cx.error(sign, format!("bad, in {}, {} sites deep", cx.file_name(sign), cx.sites(sign).len()));
        }
    });
    let includes = Pipeline::new().includes("include", Brackets, |_, cx| {
        for line in cx.text().split_inclusive('\n') {
            match line.trim().split_once(' ') {
                Some(("use", path)) => cx.include(cx.range_of(line), path),
                Some(("once", path)) => cx.include_once(cx.range_of(line), path),
                Some(("maybe", path)) => cx.include_conditionally(cx.range_of(line), path),
                Some(("guard", _)) => cx.only_once(),
                Some(("find", path)) => {
                    match [path.into(), format!("lib/{path}")].iter().find(|it| cx.exists(it)) {
                        Some(found) => cx.include(cx.range_of(line), found),
                        None => cx.error(cx.range_of(line), "not on the path"),
                    }
                }
                _ => {}
            }
        }
    });
    includes.phase(lower).phase(check)
}

fn table<'a>(files: &'a [(&str, &str)]) -> impl Fn(&Path) -> io::Result<String> + 'a {
    |path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| (*text).to_owned()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// The first file is the main one.
fn run(files: &[(&str, &str)]) -> Result<Output, PipelineError> {
    let output = pipeline().with(&()).loader(table(files)).run(Source::new(files[0].0, files[0].1))?;
    output.map().verify().unwrap();
    Ok(output)
}

/// Each error, with the places of its chain.
fn errors(files: &[(&str, &str)]) -> Vec<String> {
    let with_chain = |error: &Diagnostic| {
        let steps = error.labels()[0].chain();
        let steps = steps.map(|(kind, it)| format!("; {kind} {} at {:?}", it.source().name(), it.range()));
        format!("{error}{}", String::from_iter(steps))
    };
    run(files).unwrap_err().errors().map(with_chain).collect()
}

fn paths(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| path.to_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn all_files_are_lowered_together_with_their_directives_as_sites() {
    let output =
        run(&[("src/a", "use lib/b\n#a\n"), ("src/lib/b", "#b\nuse ../../c\n"), ("c", "#c\n")]).unwrap();
    assert_eq!(output.text(), "import len\nlen b\nlen c\nlen a\n");
    assert_eq!(paths(output.files_read()), ["src/lib/b", "c"]);
    assert_eq!(output.map().includes().len(), 2);
    check(
        output.buffer(),
        expect![[r#"
        0..11 synthetic by lower: "import len\n"
        11..15 derived from #1 0..1 by lower, at 0..9: "len "
        15..17 copied from #1 1..3, at 0..9: "b\n"
        17..21 derived from #2 0..1 by lower, at 0..9, at #1 3..14: "len "
        21..23 copied from #2 1..3, at 0..9, at #1 3..14: "c\n"
        23..27 derived from 10..11 by lower: "len "
        27..29 copied from 11..13: "a\n"
    "#]],
    );
}

#[test]
fn files_are_included_as_people_save_them() {
    let files = [
        ("a", "\u{feff}x\r\nuse b\r\nuse e\r\nuse c"),
        ("b", "\u{feff}use c\r\né"),
        ("c", "c\r\n"),
        ("e", ""),
    ];
    let output = run(&files).unwrap();
    assert_eq!(output.text(), "\u{feff}x\r\nc\r\né\r\nc\r\n");
    let found = output.map().to_source(9.into());
    assert_eq!((output.map().source(found.source()).name(), found.offset()), ("b", 10.into()));
}

#[test]
fn a_file_is_loaded_once_and_included_as_often_as_asked() {
    let loads = Cell::new(0);
    let load = |_: &Path| {
        loads.set(loads.get() + 1);
        Ok("b\n".to_owned())
    };
    let output = pipeline().with(&()).loader(load).run(Source::new("a", "use b\nuse ./b\nonce b\n")).unwrap();
    assert_eq!((output.text(), loads.get()), ("b\nb\n", 1));
    let sites = Vec::from_iter(output.map().segments().map(|segment| segment.sites().to_vec()));
    assert_eq!(sites, [[span(0, 5)], [span(6, 13)]]);
}

#[test]
fn files_that_are_included_once_may_name_each_other() {
    assert_eq!(run(&[("./a", "once b\na\n"), ("b", "once a\nb\n")]).unwrap().text(), "b\na\n");
}

#[test]
fn a_file_with_a_guard_comes_again_only_where_it_may_be_missing() {
    let (b, c) = (("b", "guard b\nuse c\n"), ("c", "guard c\nuse b\n"));
    let guards = |main| run(&[("a", main), b, c]).unwrap().text().replace("guard ", "").replace('\n', "");
    assert_eq!(guards("use b\nuse c\nmaybe b\nuse b\n"), "bc");
    assert_eq!(guards("maybe b\nuse c\nuse b\n"), "bccb");
    assert_eq!(guards("guard a\nuse a\n"), "a");
}

#[test]
fn a_search_lists_the_files_that_it_did_not_find() {
    let output = run(&[("a", "find b\n"), ("lib/b", "b\n")]).unwrap();
    assert_eq!((output.text(), paths(output.files_read())), ("b\n", vec!["b".into(), "lib/b".into()]));
}

#[test]
fn a_missing_file_is_an_error_at_its_directive_and_is_listed() {
    let files = [("a", "use b\nuse b\n"), ("b", "x\nuse c\n")];
    assert_eq!(errors(&files), ["b:2:1: error: cannot read `c`: entity not found; included from a at 0..5"]);
    assert_eq!(paths(run(&files).unwrap_err().files_read()), ["b", "c"]);

    let output = pipeline()
        .with(&())
        .loader(table(&files))
        .keep_going(true)
        .run(Source::new("a", "use b\n#a"))
        .unwrap();
    assert_eq!((output.text(), output.has_errors()), ("import len\nx\nlen a", true));
    assert!(pipeline().run(Source::new("a", "use b")).unwrap_err().to_string().contains("no loader"));
}

#[test]
fn a_cycle_names_its_files() {
    assert_eq!(
        errors(&[("a", "use b\n"), ("b", "use c\n"), ("c", "use b\n")]),
        ["c:1:1: error: `b` includes itself: b -> c -> b; included from b at 0..5; included from a at 0..5"]
    );
}

#[test]
fn a_syntax_error_is_the_authors_in_the_file_that_has_it() {
    assert_eq!(
        errors(&[("a", "use b\nx\n"), ("b", "\n %\n")]),
        ["b:2:2: error: unexpected; included from a at 0..5"]
    );
    assert_eq!(
        errors(&[("a", "use b\nx\n"), ("b", "f(\n")]),
        ["b:1:3: error: expected `)`; included from a at 0..5"]
    );
}

#[test]
fn an_error_between_two_characters_has_the_chain_of_its_file() {
    let expected = ["b:1:3: error: expected `)`; included from a at 2..7"];
    assert_eq!(errors(&[("a", "x\nuse b\n"), ("b", "f(\n")]), expected);
    assert_eq!(errors(&[("a", "x\nuse b"), ("b", "f(")]), expected);
}

#[test]
fn a_file_need_not_parse_by_itself() {
    assert_eq!(run(&[("a", "use b\n)\n"), ("b", "f(\n")]).unwrap().text(), "f(\n)\n");
    assert_eq!(errors(&[("a", "use b\n)%\n"), ("b", "f(\n")]), ["a:2:2: error: unexpected"]);
}

#[test]
fn an_error_in_a_macro_shows_the_call_and_how_the_call_was_included() {
    let files = [("a", "use macros\nuse b\n"), ("macros", "<1 ! 2>\n"), ("b", "x $\n")];
    expect![[r#"
        error[check]: bad, in macros, 3 sites deep
         --> macros:1:4
          |
        1 | <1 ! 2>
          |    ^
          |
        note: expanded from here
         --> b:1:3
          |
        1 | x $
          |   ^
        note: included from here
         --> a:2:1
          |
        2 | use b
          | ^^^^^"#]]
    .assert_eq(&run(&files).unwrap_err().diagnostics()[0].draw().to_string());
}

#[test]
fn only_a_directive_is_said_to_include() {
    let output = run(&[("a", "use b\n$"), ("b", "<b>\n")]).unwrap();
    let mut outer = TrackedBuffer::new(Source::new("outer", "."));
    outer = then(outer, "embed", |e| _ = e.append(output.buffer()));
    let later = then(TrackedBuffer::new(outer.output().clone()), "later", |e| _ = e.prepend("-"));
    let composed = outer.map().compose(later.map()).unwrap();
    for map in [output.map(), outer.map(), &composed, TrackedBuffer::from_map(&composed).unwrap().map()] {
        let sites = map.segments().last().unwrap().sites();
        let kinds = Vec::from_iter(sites.iter().map(|&site| map.site_kind(site)));
        assert_eq!(kinds, [SiteKind::Expanded, SiteKind::Included]);
        assert_eq!(map.chain(sites), [(SiteKind::Expanded, sites[0])]);
    }
}

#[test]
fn includes_without_end_are_refused_at_a_limit() {
    let refusal = |load: fn(&str) -> String| {
        let pipeline = pipeline();
        let run = pipeline.with(&()).loader(|path| Ok(load(path.to_str().unwrap())));
        run.run(Source::new("a", "use x\n")).unwrap_err().diagnostics().to_vec()
    };
    let deep = refusal(|name| format!("use {name}x\n"));
    assert!(deep.len() == 1 && deep[0].message().ends_with("200 files inside each other"), "{deep:?}");
    assert!(deep[0].draw().to_string().contains("190 steps are not shown"));
    let wide =
        refusal(|name| if name.len() < 3 { format!("use {name}x\n").repeat(300) } else { String::new() });
    assert!(wide.len() == 1 && wide[0].message().ends_with("65536 includes"), "{wide:?}");
}

#[test]
fn another_thread_can_edit_but_cannot_read_files() {
    let phase = Phase::new("lower", Brackets).pass_fn("threaded", |_, cx| {
        let work = || {
            let refusal = cx.try_read(0..1, "b").unwrap_err();
            cx.replace(0..1, refusal.to_string());
        };
        std::thread::scope(|scope| scope.spawn(work).join().unwrap());
    });
    let pipeline = Pipeline::new().phase(phase);
    let output = pipeline.with(&()).loader(table(&[("b", "")])).run(Source::new("a", "x")).unwrap();
    assert_eq!(output.text(), "only the run's own thread can read files");
}

#[test]
fn a_pass_reads_a_file_beside_the_one_that_names_it() {
    let embed = Phase::new("embed", Brackets).pass_fn("embed", |_, cx| {
        for name in cx.text().split_whitespace().filter(|word| word.ends_with(".txt")) {
            let range = cx.range_of(name);
            if let Some(data) = cx.read(range, name) {
                cx.replace(range, TrackedBuffer::new(data));
            }
        }
    });
    let pipeline = pipeline().phase(embed);
    let files = [("lib/b", "x.txt\n"), ("lib/x.txt", "data")];
    let run = |text: &str| pipeline.with(&()).loader(table(&files)).run(Source::new("a", text));
    let output = run("use lib/b\n").unwrap();
    assert_eq!(
        (output.text(), paths(output.files_read())),
        ("data\n", vec!["lib/b".into(), "lib/x.txt".into()])
    );
    assert_eq!(
        run("1 x.txt").unwrap_err().to_string(),
        "a:1:3: error: cannot read `x.txt`: entity not found"
    );
}

#[test]
fn a_function_of_an_included_file_is_not_inlined_at_the_directive() {
    let declare = Phase::new("scopes", Brackets).pass_fn("scopes", |_, cx| {
        for function in cx.text().lines() {
            let range = cx.range_of(function);
            cx.declare_scope(range, Scope::function(&function[..1]));
        }
    });
    let pipeline = pipeline().phase(declare);
    for main in ["use b\ng(2)", "g(2)\nuse b"] {
        let output = pipeline.with(&()).loader(table(&[("b", "f(1)")])).run(Source::new("a", main)).unwrap();
        let frames = output.map().frames((output.text().find('1').unwrap() as u32).into());
        assert_eq!(
            Vec::from_iter(frames.iter().map(|it| (it.name(), it.is_inlined()))),
            [(Some("f"), false)]
        );
    }
}

#[test]
fn a_trace_shows_what_was_included_and_expanded() {
    let pipeline = pipeline();
    let files = [("b", "<b>\n")];
    let output =
        pipeline.with(&()).loader(table(&files)).trace(true).run(Source::new("a", "use b\n$")).unwrap();
    let steps =
        Vec::from_iter(output.trace().iter().map(|it| (it.name(), it.step_map().output().text().unwrap())));
    assert_eq!(steps, [("include", "<b>\n$"), ("lower", "<b>\nb"), ("check", "<b>\nb")]);
    let included = output.trace()[0].step_map();
    assert_eq!(
        included.chain(included.segment_at(0.into()).unwrap().sites()),
        [(SiteKind::Included, span(0, 5))]
    );
}
