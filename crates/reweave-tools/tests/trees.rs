//! Builds of a language with includes and a further output.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use reweave::{FrontEnd, Phase, Pipeline, SyntaxError};
use reweave_formats::{MapFile, ReadOptions};
use reweave_tools::{Build, BuildReport, CommentSigns, Language, LineDirectives, MapPlace, SaveOptions};
use tempfile::TempDir;

struct Lines;

impl FrontEnd for Lines {
    type Tree = ();
    type Env = ();

    fn parse(&self, _: &str, (): &(), _: &mut Vec<SyntaxError>) {}
}

/// `use FILE` includes a file, from `lib` beside the source folder if it is not in its own. Lines that start
/// with a dot go to a style sheet.
fn language() -> Language {
    let split = Phase::new("split", Lines).pass_fn("split", |(), cx| {
        let has_styles = cx.text().lines().any(|line| line.starts_with('.'));
        for line in cx.text().split_inclusive('\n') {
            let range = cx.range_of(line);
            if line.starts_with('.') {
                cx.delete(range);
                cx.output("css");
            } else if has_styles {
                cx.output("css").delete(range);
            }
        }
    });
    let including = Pipeline::new().includes("use", Lines, |(), cx| {
        for line in cx.text().split_inclusive('\n') {
            let Some(name) = line.trim_end().strip_prefix("use ") else { continue };
            let folder = if cx.exists(name) { "" } else { "../lib/" };
            cx.include(cx.range_of(line), format!("{folder}{name}"));
        }
    });
    Language::new("x", "c", including.phase(split).output("css", Pipeline::new()))
        .headers(|path| path.extension() == Some("xh".as_ref()))
}

struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// In one step, so that a watcher never sees half of it.
    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path("draft"), text).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn outputs(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("out")).unwrap();
        let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn build(&self) -> Build {
        Build::new(language().transpiler(), self.path("src")).output(self.path("out"))
    }

    fn said(&self, report: &BuildReport) -> String {
        let lines = report.diagnostics().map(|it| format!("{}\n", it.message()));
        let said = format!("{}{report}", lines.collect::<String>());
        said.replace(&*self.path("").to_string_lossy(), "").replace('\\', "/")
    }

    fn run(&self, build: Build) -> String {
        self.said(&build.run().unwrap())
    }

    /// Returns a function that waits for the next round, and gives what it said.
    fn watch(&self, build: Build) -> impl Fn() -> String {
        let (sender, reports) = mpsc::channel();
        let pass_on = move |report| sender.send(report).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        std::thread::spawn(move || build.watch(pass_on));
        move || self.said(&reports.recv_timeout(Duration::from_secs(60)).expect("no round came"))
    }

    fn origin(&self, output: &str, word: &str) -> (PathBuf, usize) {
        let file = MapFile::open(self.path(output), &ReadOptions::lenient(), |it| fs::read(it)).unwrap();
        let map = file.provenance().unwrap();
        let found = map.to_source((self.read(output).rfind(word).unwrap() as u32).into());
        let path = Path::new(map.source(found.source()).name()).strip_prefix(&self.0).unwrap();
        (path.to_owned(), found.offset().into())
    }
}

#[test]
fn each_output_has_its_map_and_a_header_has_no_output() {
    let project = Project::new(&[("src/a.x", "use h.xh\none\n"), ("src/h.xh", "two\n.red\n")]);
    let options = SaveOptions::new().map_comment(true).line_directives(LineDirectives::c());
    assert_eq!(project.run(project.build().save_options(options)), "1 transpiled");
    assert_eq!(project.outputs(), ["a.c", "a.c.map", "a.css", "a.css.map"]);
    assert_eq!(project.read("out/a.css"), ".red\n/*# sourceMappingURL=a.css.map */\n");
    assert!(project.read("out/a.c").starts_with("#line 1 "));
    assert_eq!(project.origin("out/a.css", "red"), ("src/h.xh".into(), 5));
    assert_eq!(project.origin("out/a.c", "one"), ("src/a.x".into(), 9));
}

#[test]
fn a_run_is_saved_whole_with_the_languages_own_comments() {
    let project = Project::new(&[("src/a.x", "one\n.red\n")]);
    let language = language()
        .comment_signs(CommentSigns::line("REM"))
        .output_comment_signs("css", CommentSigns::block("{#", "#}"));
    let (transpiler, options) = (language.transpiler(), SaveOptions::new().map_place(MapPlace::Inline));
    let output = transpiler.run_file(project.path("src/a.x")).unwrap();
    transpiler.save(&output, project.path("out/b.c"), &options).unwrap();
    assert!(project.read("out/b.c").starts_with("one\nREM # sourceMappingURL=data:"));
    assert!(project.read("out/b.css").starts_with(".red\n{# # sourceMappingURL=data:"));
    assert_eq!(project.origin("out/b.css", ".red"), ("src/a.x".into(), 4));

    fs::create_dir(project.path("out/c.css")).unwrap();
    assert!(transpiler.save(&output, project.path("out/c.c"), &options).is_err());
    assert_eq!(project.outputs(), ["b.c", "b.css", "c.css"]);
}

#[test]
#[should_panic = "the extension `x.in` of an input has several parts"]
fn an_extension_that_no_file_can_have_is_refused() {
    let _ = Language::new("x.in", "c", Pipeline::new());
}

#[test]
fn an_output_that_a_source_no_longer_yields_is_removed() {
    for (place, kept) in [(MapPlace::Beside, &["a.c", "a.c.map"][..]), (MapPlace::Inline, &["a.c"])] {
        let project = Project::new(&[("src/a.x", "use h.xh\n"), ("src/h.xh", "one\n.red\n")]);
        let build = || project.build().save_options(SaveOptions::new().map_place(place.clone()));
        project.run(build());
        project.write("src/h.xh", "one\n");
        assert_eq!(build().check(true).run().unwrap().outdated(), [project.path("out/a.css")]);
        assert_eq!(project.run(build()), "1 transpiled");
        assert_eq!(project.outputs(), kept);
    }
}

#[test]
fn a_file_of_that_name_that_somebody_else_wrote_stays() {
    let project = Project::new(&[("src/a.x", "one\n"), ("out/a.css", "theirs"), ("src/b.x", ".red\n")]);
    project.run(project.build());
    project.write("out/b.css", "edited");
    project.write("src/b.x", "two\n");
    assert_eq!(project.run(project.build()), "1 transpiled, 1 up to date");
    assert_eq!([project.read("out/a.css"), project.read("out/b.css")], ["theirs", "edited"]);
}

#[test]
fn a_further_output_clashes_with_a_copy_only_if_the_run_has_it() {
    let project = Project::new(&[("src/a.x", "one\n"), ("src/a.css", "plain")]);
    assert_eq!(project.run(project.build()), "1 transpiled, 1 copied");
    project.write("src/a.x", ".red\n");
    assert_eq!(
        project.run(project.build()),
        "src/a.css and src/a.x would both be written to a.css; rename or remove one\n1 up to date, 1 failed"
    );
    assert_eq!([project.read("out/a.css"), project.read("out/a.c")], ["plain", "one\n"]);
}

#[test]
fn all_outputs_of_a_deleted_source_are_pointed_out_though_its_header_lives() {
    let project = Project::new(&[("src/a.x", "use h.xh\n"), ("src/h.xh", "one\n.red\n")]);
    project.run(project.build());
    fs::remove_file(project.path("src/a.x")).unwrap();
    let outdated = ["out/a.c", "out/a.css"].map(|name| project.path(name));
    assert_eq!(project.build().check(true).run().unwrap().outdated(), outdated);
}

#[test]
fn a_file_that_was_read_is_an_input_and_is_not_overwritten() {
    let project = Project::new(&[("src/a.x", "use h.xh\n"), ("lib/h.xh", "one\n")]);
    let report = project.build().run().unwrap();
    assert_eq!(Vec::from_iter(report.inputs()), ["lib/h.xh", "src", "src/a.x"].map(|it| project.path(it)));

    project.write("src/a.x", "use ../out/a.c\ntwo\n");
    assert!(project.run(project.build()).starts_with("cannot write out/a.c: it would overwrite the input"));
    assert_eq!(project.read("out/a.c"), "one\n");
}

#[test]
#[cfg(unix)]
fn outputs_are_as_private_as_what_they_include() {
    use std::os::unix::fs::PermissionsExt;

    let project = Project::new(&[("src/a.x", "use h.xh\n"), ("src/h.xh", ".red\n")]);
    project.run(project.build());
    fs::set_permissions(project.path("src/h.xh"), fs::Permissions::from_mode(0o600)).unwrap();
    project.run(project.build());
    let mode = |name| project.path("out").join(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(Vec::from_iter(project.outputs().into_iter().map(mode)), [0o600; 4]);
}

#[test]
fn watch_builds_what_read_a_file_that_comes_changes_or_goes() {
    let project = Project::new(&[("src/a.x", "use h.xh\n"), ("src/b.x", "alone\n")]);
    let round = project.watch(project.build());
    assert!(round().starts_with("cannot read `lib/h.xh`"));
    // The last one hides the file in `lib`.
    for (name, text) in
        [("lib/h.xh", ""), ("lib/h.xh", "one\n"), ("lib/h.xh", "three\n"), ("src/h.xh", "two\n")]
    {
        project.write(name, text);
        assert_eq!((&*round(), &*project.read("out/a.c")), ("1 transpiled", text));
    }
    fs::remove_file(project.path("src/h.xh")).unwrap();
    assert_eq!((&*round(), &*project.read("out/a.c")), ("1 transpiled", "three\n"));
}

#[test]
fn watch_follows_further_outputs_that_have_no_maps() {
    let project = Project::new(&[("src/a.x", "one\n.red\n")]);
    let round = project.watch(project.build().save_options(SaveOptions::new().map_place(MapPlace::Nowhere)));
    round();
    fs::remove_file(project.path("out/a.css")).unwrap();
    assert_eq!((&*round(), &*project.read("out/a.css")), ("1 transpiled", ".red\n"));

    project.write("src/a.css", "plain");
    assert!(round().contains("would both be written"));
    fs::remove_file(project.path("src/a.css")).unwrap();
    assert_eq!((&*round(), &*project.read("out/a.css")), ("1 transpiled, 1 removed", ".red\n"));

    project.write("src/a.x", "use missing\n");
    assert!(round().ends_with("1 failed"));
    project.write("src/a.x", "one\n");
    round();
    assert_eq!(project.outputs(), ["a.c"]);

    project.write("src/a.x", "one\n.red\n");
    round();
    fs::remove_file(project.path("src/a.x")).unwrap();
    assert_eq!((&*round(), project.outputs()), ("1 removed", vec![]));
}
