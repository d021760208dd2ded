//! `build`: whole trees.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use crate::harness::Sandbox;

const SOURCE: &str = "def f(x: int & str): ...\n";
const LOWERED: &str = "def f(x: Intersection[int, str]): ...\n";
const BUILD: [&str; 4] = ["build", "src", "-o", "out"];

fn build_with(flags: &[&'static str]) -> Vec<&'static str> {
    [&BUILD, flags].concat()
}

fn files_in(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    sandbox.files().iter().filter_map(|file| Some(file.strip_prefix(folder)?.to_owned())).collect()
}

fn many_files(sandbox: &Sandbox, count: usize) {
    for index in 0..count {
        sandbox.write(&format!("src/p{}/m{index}.by", index % 7), SOURCE.repeat(1 + index % 40));
    }
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
        sleep(Duration::from_millis(2));
    }
}

/// A child that ends with the test, however that ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn transpiles_sources_and_copies_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write("src/pkg/a.by", SOURCE).write("src/plain.py", SOURCE).write("src/.data", b"\xFF\x00");
    let outcome = sandbox.run(&BUILD);
    assert!(outcome.stderr.starts_with("1 transpiled, 2 copied in "), "{}", outcome.stderr);
    assert_eq!(outcome.success(), "");
    assert_eq!(files_in(&sandbox, "out/"), [".data", "pkg/a.py", "pkg/a.py.map", "plain.py"]);
    assert!(sandbox.read("out/pkg/a.py").ends_with(LOWERED));
    assert_eq!(sandbox.read("out/plain.py"), SOURCE);
    assert_eq!(fs::read(sandbox.path("out/.data")).unwrap(), b"\xFF\x00");

    assert_eq!(sandbox.read_json("out/pkg/a.py.map")["sources"][0], "../../src/pkg/a.by");
    let offset = sandbox.read("out/pkg/a.py").rfind("str").unwrap().to_string();
    let answer = &sandbox.run(&["lookup", "out/pkg/a.py.map", "--json", "--offset", &offset]).json_lines()[0];
    assert_eq!((&answer["offset"], &answer["precision"]), (&15.into(), &"exact".into()));
}

#[test]
fn writes_what_transpile_writes_with_the_same_flags() {
    let sandbox = Sandbox::new();
    let flags = ["--target", "3.12", "--skip", "lazy-imports", "--map-comment", "--debug-id"];
    sandbox.write("src/a.by", format!("import json\n{SOURCE}"));
    sandbox.run(&build_with(&flags)).success();
    sandbox.run(&[&["transpile", "src/a.by", "-o", "one/a.py"], &flags[..]].concat()).success();
    assert_eq!(sandbox.read("out/a.py"), sandbox.read("one/a.py"));
    assert_eq!(sandbox.read("out/a.py.map"), sandbox.read("one/a.py.map"));
}

#[test]
fn reverse_turns_python_into_by() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE).run(&BUILD).success();
    sandbox.run(&["build", "out", "-o", "back", "--reverse"]).success();
    assert_eq!(sandbox.read("back/a.by").trim_start(), SOURCE);
    assert_eq!(sandbox.read_json("back/a.by.map")["sources"][0], "../out/a.py");

    sandbox.write("back/a.py.map", "left by an earlier run").run(&["build", "back", "-o", "again"]).success();
    assert_eq!(files_in(&sandbox, "again/"), ["a.py", "a.py.map"]);
    assert_eq!(sandbox.read_json("again/a.py.map")["sources"][0], "../back/a.by");
}

#[test]
fn the_need_for_typing_extensions_is_told_once() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE).write("src/b.by", "from typing import Self\n");
    sandbox.write("src/c.by", "type Number = int\n");
    // The second build writes nothing.
    for _ in 0..2 {
        let said = sandbox.run(&BUILD).failure(0, &["(for src/b.by and 1 more file)"]);
        assert_eq!(said.matches("typing_extensions").count(), 1, "{said}");
    }
    for flags in [&["--target", "3.12"][..], &["--quiet"]] {
        assert!(!sandbox.run(&build_with(flags)).failure(0, &[]).contains("typing_extensions"));
    }
}

#[test]
fn warnings_of_lazy_imports_bury_no_others() {
    let sandbox = Sandbox::new();
    for index in 0..30 {
        sandbox.write(&format!("src/m{index}.py"), "import os\nprint(os)\n");
    }
    sandbox.write("src/x.py", "import plugin\n").write("src/y.py", "import plugin\ndef f(a=[]): ...\n");
    let said = sandbox.run(&build_with(&["--reverse"])).failure(0, &["the same goes for 29 more files"]);
    let counts = ["at first use", "may never run", "at each call"].map(|part| said.matches(part).count());
    assert_eq!(counts, [1, 2, 1], "{said}");
}

#[test]
fn an_output_whose_source_is_gone_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE).write("out/by_hand.py", "").run(&BUILD).success();
    fs::remove_file(sandbox.path("src/a.by")).unwrap();
    let message = sandbox.run(&BUILD).failure(0, &["out/a.py is left from a source that is gone"]);
    assert!(!message.contains("by_hand"), "{message}");
    sandbox.run(&build_with(&["--check"])).failure(1, &["out/a.py", "1 out of date"]);
}

#[test]
fn links_to_earlier_maps_are_warned_of_in_the_order_of_the_files() {
    let (sandbox, link) = (Sandbox::new(), "# sourceMappingURL=earlier.map\n");
    sandbox.write("src/a.by", link).write("src/b.by", format!("the_largest_is_built_first = 1\n{link}"));
    let said =
        sandbox.run(&build_with(&["--jobs", "1"])).failure(0, &["hides out/a.py.map", "hides out/b.py.map"]);
    assert!(said.find("a.py.map") < said.find("b.py.map"), "{said}");
}

#[test]
fn an_old_map_is_pointed_out_and_a_killed_builds_file_removed() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE).run(&BUILD).success();
    sandbox.write("out/.reweave-tmp-aB3dE6", "").write("out/.reweave-tmp-notes.txt", "");
    sandbox.run(&build_with(&["--check"])).failure(1, &["aB3dE6 is left from a build that was killed"]);
    sandbox.run(&build_with(&["--no-map"])).failure(0, &["out/a.py.map is left from"]);
    assert_eq!(files_in(&sandbox, "out/"), [".reweave-tmp-notes.txt", "a.py", "a.py.map"]);
    sandbox.run(&["build", "src", "-o", "-"]).failure(2, &["standard output"]);
}

#[test]
fn leaves_alone_version_control_environments_and_its_own_output() {
    let sandbox = Sandbox::new();
    for file in
        ["a.by", ".git/HEAD", "sub/.hg/x", "env/pyvenv.cfg", "env/b.by", "__pycache__/a.pyc", "venv/kept.txt"]
    {
        sandbox.write(file, "");
    }
    for _ in 0..2 {
        sandbox.run(&["build", ".", "-o", "dist/py"]).success();
        assert_eq!(files_in(&sandbox, "dist/py/"), ["a.py", "a.py.map", "venv/kept.txt"]);
    }
}

#[test]
fn an_unchanged_output_is_not_written_again() {
    let sandbox = Sandbox::new();
    sandbox
        .write("src/a.by", SOURCE)
        .write("src/b.by", SOURCE)
        .write("src/c.txt", "c")
        .write("src/d.txt", "d");
    sandbox.run(&BUILD).success();
    let outputs = files_in(&sandbox, "out/");
    let open = |name: &String| fs::File::open(sandbox.path("out").join(name)).unwrap();
    outputs.iter().for_each(|name| open(name).set_modified(SystemTime::UNIX_EPOCH).unwrap());

    let outcome = sandbox.write("src/b.by", "x = 1\n").write("src/d.txt", "D").run(&BUILD);
    assert!(outcome.stderr.starts_with("1 transpiled, 1 copied, 2 up to date"), "{}", outcome.stderr);
    let is_new =
        |name: &&String| open(name).metadata().unwrap().modified().unwrap() != SystemTime::UNIX_EPOCH;
    assert_eq!(outputs.iter().filter(is_new).collect::<Vec<_>>(), ["b.py", "b.py.map", "d.txt"]);
}

#[test]
fn every_bad_file_is_reported_and_the_rest_are_built() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", "x = (\n").write("src/b.by", SOURCE).write("src/c.by", b"\n# \xE9\n");
    let message = sandbox.run(&BUILD).failure(1, &["src/a.by:1:", "src/c.by:2:3", "1 transpiled, 2 failed"]);
    assert!(message.find("src/a.by") < message.find("src/c.by"));
    assert_eq!(files_in(&sandbox, "out/"), ["b.py", "b.py.map"]);
}

#[test]
fn two_inputs_may_not_claim_one_output() {
    let sandbox = Sandbox::new();
    for file in ["a.by", "a.py", "c.by", "c.py/inner.txt", "d.by"] {
        sandbox.write(&format!("src/{file}"), "");
    }
    let rivals = ["src/a.by and src/a.py", "src/c.py and src/c.by"];
    sandbox.run(&BUILD).failure(1, &rivals);
    assert_eq!(files_in(&sandbox, "out/"), ["c.py/inner.txt", "d.py", "d.py.map"]);
}

#[test]
fn check_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE);
    sandbox.run(&["build", "src", "--check"]).success();
    sandbox.run(&build_with(&["--check"])).failure(1, &["out of date: out/a.py"]);
    assert!(!sandbox.path("out").exists());

    sandbox.run(&BUILD).success();
    sandbox.run(&build_with(&["--check"])).success();
    sandbox.write("src/a.by", "x = 1\n").run(&build_with(&["--check"])).failure(1, &["1 out of date"]);
    assert!(sandbox.read("out/a.py").ends_with(LOWERED));
    sandbox.write("src/a.by", "x = (\n").run(&["build", "src", "--check"]).failure(1, &["src/a.by:1:"]);
}

#[test]
fn any_thread_count_gives_the_same_bytes() {
    let sandbox = Sandbox::new();
    many_files(&sandbox, 30);
    sandbox.run(&["build", "src", "-o", "one", "-j", "1"]).success();
    sandbox.run(&["build", "src", "-o", "many", "-j", "8"]).success();
    let contents = |folder: &str| -> Vec<_> {
        files_in(&sandbox, folder).iter().map(|name| sandbox.read(&format!("{folder}{name}"))).collect()
    };
    assert_eq!(contents("one/").len(), 60);
    assert!(contents("one/") == contents("many/"));
}

#[test]
fn never_writes_over_a_source() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.txt", "outer").write("src/src/a.txt", "inner");
    sandbox.run(&["build", "src", "-o", "./src/"]).failure(1, &["into itself"]);
    sandbox.run(&["build", "src", "-o", "new/../src"]).failure(1, &["into itself"]);
    sandbox.run(&["build", "src", "-o", "."]).failure(1, &["would overwrite the input"]);
    sandbox.run(&["build", "src", "-o", "src/a.txt"]).failure(1, &["not a folder"]);
    assert_eq!(sandbox.read("src/a.txt"), "outer");
}

#[test]
fn the_source_must_be_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.run(&BUILD).failure(1, &["cannot read src"]);
    sandbox.write("src", "").run(&BUILD).failure(1, &["src is not a folder"]);
}

#[test]
fn watch_follows_edits_errors_new_files_and_removals() {
    let sandbox = Sandbox::new();
    let log = fs::File::create(sandbox.path("log")).unwrap();
    sandbox.write("src/a.by", SOURCE);
    let _watcher = Running(sandbox.command(&build_with(&["--watch"])).stderr(log).spawn().unwrap());
    let holds = |name: &str, text: &str| {
        fs::read_to_string(sandbox.path(name)).is_ok_and(|found| found.contains(text))
    };

    wait_until(|| holds("out/a.py", LOWERED));
    sandbox.write("src/a.by", "x = (\n");
    wait_until(|| holds("log", "src/a.by:1:"));
    sandbox.write("src/a.by", "x = 2\n").write("src/new/b.by", SOURCE);
    wait_until(|| holds("out/a.py", "x = 2") && holds("out/new/b.py", LOWERED));
    fs::remove_file(sandbox.path("src/a.by")).unwrap();
    wait_until(|| files_in(&sandbox, "out/") == ["new/b.py", "new/b.py.map"]);
}

/// Starts `build --watch`, and waits for its first round.
fn watch(sandbox: &Sandbox, output: &str) -> Running {
    let log = fs::File::create(sandbox.path("log")).unwrap();
    let running =
        Running(sandbox.command(&["build", "src", "-o", output, "-w"]).stderr(log).spawn().unwrap());
    wait_for(sandbox, "log", "watching src");
    running
}

#[track_caller]
fn wait_for(sandbox: &Sandbox, name: &str, text: &str) {
    wait_until(|| fs::read_to_string(sandbox.path(name)).is_ok_and(|found| found.contains(text)));
}

#[test]
fn watch_survives_files_and_folders_that_trade_places() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", SOURCE).write("src/data", "file").write("src/pkg/deep/b.by", SOURCE);
    let _watcher = watch(&sandbox, "out");

    fs::remove_file(sandbox.path("src/a.by")).unwrap();
    fs::remove_file(sandbox.path("src/data")).unwrap();
    fs::remove_dir_all(sandbox.path("src/pkg")).unwrap();
    sandbox.write("src/a.by/c.by", SOURCE).write("src/data/inner", "1").write("src/pkg", "now a file");
    for (name, text) in [("out/a.by/c.py", LOWERED), ("out/data/inner", "1"), ("out/pkg", "now a file")] {
        wait_for(&sandbox, name, text);
    }
    wait_until(|| files_in(&sandbox, "out/") == ["a.by/c.py", "a.by/c.py.map", "data/inner", "pkg"]);
    wait_for(sandbox.write("src/data/inner", "22"), "out/data/inner", "22");
    assert!(!sandbox.read("log").contains("error"), "{}", sandbox.read("log"));
}

#[test]
fn watch_writes_deleted_outputs_again() {
    for output in ["out", "src/out"] {
        let sandbox = Sandbox::new();
        sandbox.write("src/pkg/a.by", SOURCE).write("src/b.txt", "b");
        let _watcher = watch(&sandbox, output);
        fs::rename(sandbox.path(output), sandbox.path("moved")).unwrap();
        let map = format!("{output}/pkg/a.py.map");
        wait_for(&sandbox, &format!("{output}/b.txt"), "b");
        wait_for(&sandbox, &map, "a.by");
        fs::remove_file(sandbox.path(&map)).unwrap();
        wait_for(&sandbox, &map, "a.by");
        assert_eq!(files_in(&sandbox, &format!("{output}/")), ["b.txt", "pkg/a.py", "pkg/a.py.map"]);
    }
}

#[test]
fn watch_follows_a_settings_file_that_comes_changes_and_goes() {
    let sandbox = Sandbox::new();
    let _watcher = watch(sandbox.write("src/a.by", SOURCE), "out");
    wait_for(sandbox.write("pyproject.toml", "[tool.reweave]\nskip = ['intersection']"), "out/a.py", SOURCE);
    wait_for(sandbox.write("pyproject.toml", "[tool.reweave]\nskips = []"), "log", "no setting `skips`");
    fs::remove_file(sandbox.path("pyproject.toml")).unwrap();
    wait_for(&sandbox, "out/a.py", LOWERED);
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_leaves_no_half_written_file() {
    let sandbox = Sandbox::new();
    many_files(&sandbox, 20);
    for index in 0..8 {
        sandbox.write(&format!("src/data/{index}.txt"), "0123456789".repeat(400_000));
    }
    sandbox.run(&["build", "src", "-o", "all"]).success();
    for written in [1, 4, 20] {
        let running = Running(sandbox.command(&BUILD).stderr(Stdio::null()).spawn().unwrap());
        wait_until(|| files_in(&sandbox, "out/").len() >= written);
        drop(running);
        for name in files_in(&sandbox, "out/") {
            assert!(sandbox.read(&format!("out/{name}")) == sandbox.read(&format!("all/{name}")), "{name}");
        }
    }
    sandbox.run(&BUILD).success();
    assert_eq!(files_in(&sandbox, "out/"), files_in(&sandbox, "all/"));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;
    use crate::harness::{BINARY, Outcome};

    #[test]
    fn links_are_followed_and_loops_end() {
        let sandbox = Sandbox::new();
        sandbox.write("src/a.txt", "").write("elsewhere/b.txt", "");
        for (link, target) in
            [("src/up", "."), ("src/self", "self"), ("src/gone", "none"), ("src/lib", "../elsewhere")]
        {
            symlink(target, sandbox.path(link)).unwrap();
        }
        sandbox.run(&BUILD).failure(0, &["skipped src/up", "skipped src/self", "skipped src/gone"]);
        assert_eq!(files_in(&sandbox, "out/"), ["a.txt", "lib/b.txt"]);
    }

    #[test]
    fn folders_that_all_link_to_each_other_are_refused() {
        let sandbox = Sandbox::new();
        for from in 0..12 {
            sandbox.write(&format!("src/{from}/a.txt"), "");
            (0..12).for_each(|to| {
                symlink(format!("../{to}"), sandbox.path(&format!("src/{from}/{to}"))).unwrap()
            });
        }
        sandbox.run(&BUILD).failure(1, &["symbolic links lead to this folder"]);
    }

    #[test]
    fn an_output_that_links_to_a_source_is_refused() {
        let sandbox = Sandbox::new();
        sandbox.write("src/a.by", SOURCE).write("src/b.by", "b = 1\n").write("out/keep", "");
        symlink("../src/b.by", sandbox.path("out/a.py")).unwrap();
        sandbox.run(&BUILD).failure(1, &["out/a.py", "would overwrite the input"]);
        assert_eq!(sandbox.read("src/b.by"), "b = 1\n");
    }

    #[test]
    fn outputs_are_as_executable_and_as_private_as_their_sources() {
        let sandbox = Sandbox::new();
        for script in ["src/a.by", "src/b.sh"] {
            sandbox.write(script, "#!/bin/sh\n");
            fs::set_permissions(sandbox.path(script), fs::Permissions::from_mode(0o750)).unwrap();
        }
        let modes_with_umask = |umask: &str| {
            let script = format!("umask {umask}; exec \"$0\" build src -o out");
            Outcome::of(Command::new("sh").args(["-c", &script, BINARY]).current_dir(sandbox.root()), b"")
                .success();
            let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777;
            ["out/a.py", "out/a.py.map", "out/b.sh"].map(mode)
        };
        assert_eq!(modes_with_umask("022"), [0o750, 0o640, 0o750]);
        fs::set_permissions(sandbox.path("src/a.by"), fs::Permissions::from_mode(0o700)).unwrap();
        assert_eq!(modes_with_umask("022"), [0o700, 0o600, 0o750]);
        assert_eq!(modes_with_umask("077"), [0o700, 0o600, 0o700]);
    }
}
