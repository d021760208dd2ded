//! Reading and writing files, whatever they hold and wherever they are.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::harness::Sandbox;
use crate::splice::{SPLICE, plan_of};

fn with_plan() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", plan_of(json!([{"op": "prepend", "with": ["#\n"]}]))).write("in.txt", "ab\n");
    sandbox
}

fn splice_to(output: &str) -> [&str; 6] {
    ["splice", "in.txt", "--plan", "plan.json", "-o", output]
}

#[test]
fn a_missing_file_is_named() {
    let sandbox = Sandbox::new();
    sandbox.run(&SPLICE).failure(1, &["cannot read in.txt"]);
    sandbox.write("in.txt", "").run(&SPLICE).failure(1, &["cannot read plan.json"]);
    sandbox.run(&["transpile", "app.by", "-o", "app.py"]).failure(1, &["cannot read app.by"]);
    sandbox.run(&["segments", "app.py.map"]).failure(1, &["cannot read app.py.map"]);
    assert_eq!(sandbox.files(), ["in.txt"]);
}

#[test]
fn another_encoding_is_named() {
    let units = || "abc\n".encode_utf16();
    let cases: [(Vec<u8>, &str); 7] = [
        ([0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(), "UTF-16 (little-endian)"),
        (units().flat_map(u16::to_le_bytes).collect(), "UTF-16 (little-endian)"),
        (units().flat_map(u16::to_be_bytes).collect(), "UTF-16 (big-endian)"),
        (units().map(u32::from).flat_map(u32::to_le_bytes).collect(), "UTF-32 (little-endian)"),
        (b"a\r\n\xC3\xA9 caf\xE9\n".to_vec(), "in.txt:2:6: invalid UTF-8 (byte 0xE9 at offset 9)"),
        (b"# -*- coding: koi8-r -*-\n\xF0\n".to_vec(), "declares the encoding koi8-r"),
        (b"\xF0\x9F\x98".to_vec(), "ends inside a character"),
    ];
    for (bytes, cause) in cases {
        let sandbox = with_plan();
        sandbox.write("in.txt", bytes).run(&SPLICE).failure(1, &["in.txt", cause]);
        assert_eq!(sandbox.files(), ["in.txt", "plan.json"]);
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let sandbox = with_plan();
    fs::File::create(sandbox.path("in.txt")).unwrap().set_len(500_000_001).unwrap();
    sandbox.run(&SPLICE).failure(1, &["in.txt", "limit of 500 MB"]);
}

#[test]
fn plans_and_maps_may_have_a_byte_order_mark_and_any_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let sandbox = with_plan();
        let resave = |name| {
            let pretty = serde_json::to_string_pretty(&sandbox.read_json(name)).unwrap();
            sandbox.write(name, format!("\u{feff}{}", pretty.replace('\n', line_end)))
        };
        resave("plan.json").run(&SPLICE).success();
        assert_eq!(
            resave("out.txt.map").run(&["lookup", "out.txt.map", "2:2"]).success(),
            "in.txt:1:2 exact\n"
        );
    }
}

#[test]
fn odd_paths_work_and_are_found_again() {
    for name in ["a b", "#1", "100%", "%41", "naïve 漢😀", "a+b&c=d", "it's"] {
        let sandbox = with_plan();
        let (source, output) = (format!("{name}/{name}.txt"), format!("out {name}/{name}.out"));
        let map = format!("{output}.map");
        sandbox.write(&source, "ab\n");
        sandbox
            .run(&["splice", &source, "--plan", "plan.json", "-o", &output, "--no-sources-content"])
            .success();
        assert_eq!(sandbox.run(&["lookup", &map, "2:2"]).success(), format!("{source}:1:2 exact\n"));
        sandbox.write(&source, "ba\n").run(&["lookup", &map, "2:2"]).failure(1, &["stale", &source]);
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = with_plan();
    for output in ["in.txt", "./in.txt", "plan.json", "new/../in.txt"] {
        sandbox.run(&splice_to(output)).failure(1, &["would overwrite the input"]);
    }
    sandbox
        .write("x.map", "x")
        .run(&["splice", "x.map", "--plan", "plan.json", "-o", "x"])
        .failure(1, &["x.map"]);
    assert_eq!([sandbox.read("in.txt"), sandbox.read("x.map")], ["ab\n", "x"]);
    assert_eq!(sandbox.files(), ["in.txt", "plan.json", "x.map"]);
}

#[test]
fn an_output_is_not_written_without_its_map() {
    let sandbox = with_plan();
    sandbox.write("out.txt", "old").write("out.txt.map/in-the-way", "");
    sandbox.run(&SPLICE).failure(1, &["cannot write out.txt.map", "folder"]);
    sandbox.run(&splice_to("out.txt/below")).failure(1, &["cannot write out.txt/below"]);
    sandbox.run(&[&SPLICE[..], &["--map", "./out.txt"]].concat()).failure(1, &["two outputs"]);
    assert_eq!(sandbox.read("out.txt"), "old");
    assert_eq!(sandbox.files(), ["in.txt", "out.txt", "out.txt.map/in-the-way", "plan.json"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let sandbox = with_plan();
    sandbox.write("in.txt", "line\n".repeat(200_000));
    let mut child =
        sandbox.command(&SPLICE[..4]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_closed_pipe_hides_no_fault_and_loses_no_file() {
    let sandbox = with_plan();
    let status = |args: &[&str]| {
        let (reader, unread) = std::io::pipe().unwrap();
        drop(reader);
        sandbox.command(args).stdout(unread).stderr(Stdio::null()).status().unwrap().code()
    };
    assert_eq!(status(&[&SPLICE[..4], &["--map", "good.map"]].concat()), Some(0));
    sandbox.write("bad.map", "{");
    assert_eq!(status(&["validate", "good.map"]), Some(0));
    assert_eq!(status(&["validate", "good.map", "bad.map"]), Some(1));
    assert_eq!(status(&["segments", "good.map"]), Some(0));
}

#[test]
fn a_coding_line_that_python_would_obey_must_be_true() {
    let transpile = |head: &str, text: &str| {
        Sandbox::new().run_with_stdin(&["transpile", "-"], format!("{head}x = '{text}'\n"))
    };
    for head in [
        "# coding: latin-1\n",
        &format!("#{}\n# coding: latin-1\n", "x".repeat(600)),
        "# no coding: ? but coding=latin-1\n",
        "#!/bin/py\r# -*- coding: latin-1 -*-\r",
        "\r\n# vim: fileencoding=latin-1\r\n",
    ] {
        transpile(head, "é").failure(1, &["declares the encoding latin-1", "remove"]);
        assert!(transpile(head, "e").success().starts_with(head));
    }
    for head in ["# coding: UTF_8\n", "# coding: utf-8-sig\n", "pass\n# coding: latin-1\n"] {
        assert!(transpile(head, "é").success().starts_with(head));
    }
}

#[test]
fn a_text_without_a_map_is_called_that() {
    with_plan()
        .run(&["lookup", "in.txt", "1:1"])
        .failure(1, &["not a source map", "no `in.txt.map` beside it"]);
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;
    use crate::harness::{BINARY, Outcome};

    fn in_shell(sandbox: &Sandbox, script: &str) -> Outcome {
        Outcome::of(Command::new("sh").args(["-c", script, BINARY]).current_dir(sandbox.root()), b"")
    }

    fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
        fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }

    #[test]
    fn an_input_is_not_overwritten_through_a_link_or_a_redirection() {
        let sandbox = with_plan();
        symlink("in.txt", sandbox.path("soft")).unwrap();
        symlink(".", sandbox.path("here")).unwrap();
        fs::hard_link(sandbox.path("in.txt"), sandbox.path("hard")).unwrap();
        for output in ["soft", "hard", "here/in.txt"] {
            sandbox.run(&splice_to(output)).failure(1, &["would overwrite the input in.txt"]);
        }
        in_shell(&sandbox, "$0 splice - --plan plan.json -o in.txt < in.txt")
            .failure(1, &["would overwrite"]);
        assert_eq!(sandbox.read("in.txt"), "ab\n");
    }

    #[test]
    fn a_link_is_written_through_and_permissions_stay() {
        let sandbox = with_plan();
        set_mode(sandbox.write("real/file", "old"), "real/file", 0o750);
        symlink("real/file", sandbox.path("out.txt")).unwrap();
        sandbox.run(&SPLICE).success();
        assert!(sandbox.path("out.txt").is_symlink());
        assert_eq!(sandbox.read("real/file"), "#\nab\n");
        assert_eq!(sandbox.path("real/file").metadata().unwrap().mode() & 0o777, 0o750);

        symlink("loop", sandbox.path("loop")).unwrap();
        sandbox.run(&splice_to("loop")).failure(1, &["form a loop"]);
    }

    #[test]
    fn new_outputs_are_as_private_as_their_inputs() {
        let script = "umask 022; $0 splice in.txt --plan plan.json -o out.txt
            $0 view out.txt.map -o page.html; $0 convert out.txt.map -o again.map";
        for (input, expected) in [(0o600, 0o600), (0o640, 0o640), (0o444, 0o644), (0o777, 0o644)] {
            let sandbox = with_plan();
            set_mode(&sandbox, "plan.json", 0o644);
            set_mode(&sandbox, "in.txt", input);
            in_shell(&sandbox, script).success();
            for output in ["out.txt", "out.txt.map", "page.html", "again.map"] {
                assert_eq!(sandbox.path(output).metadata().unwrap().mode() & 0o777, expected, "{output}");
            }
        }
    }

    #[test]
    fn sources_are_found_from_a_linked_output_folder() {
        let sandbox = with_plan();
        symlink(sandbox.write("deep/down/x", "").path("deep/down"), sandbox.path("out")).unwrap();
        sandbox.run(&[&splice_to("out/a.txt")[..], &["--no-sources-content"]].concat()).success();
        assert_eq!(sandbox.run(&["lookup", "out/a.txt.map", "2:2"]).success(), "in.txt:1:2 exact\n");
    }

    #[test]
    fn streams_are_written_through_and_get_no_map() {
        let sandbox = with_plan();
        assert_eq!(sandbox.run(&splice_to("/dev/stdout")).success(), "#\nab\n");
        let script = "echo first > log; $0 splice in.txt --plan plan.json -o /dev/fd/3 3>> log
            mkfifo pipe; cat pipe & $0 splice in.txt --plan plan.json -o pipe; wait";
        assert_eq!(in_shell(&sandbox, script).success(), "#\nab\n");
        assert_eq!(sandbox.read("log"), "first\n#\nab\n");
        assert_eq!(sandbox.files(), ["in.txt", "log", "pipe", "plan.json"]);
    }

    /// A limit on file size fails a write part of the way through, as a full disk does.
    #[test]
    fn a_full_disk_leaves_the_old_files() {
        let sandbox = with_plan();
        sandbox
            .write("in.txt", "x".repeat(300_000))
            .write("out.txt", "old")
            .write("src/big", "x".repeat(300_000));
        let before = sandbox.files();
        for command in [SPLICE.join(" "), "build src -o out".to_owned()] {
            in_shell(&sandbox, &format!("trap '' XFSZ; ulimit -f 100; $0 {command}"))
                .failure(1, &["cannot write out"]);
        }
        assert_eq!((sandbox.files(), sandbox.read("out.txt")), (before, "old".to_owned()));
        in_shell(&sandbox, "$0 passes > /dev/full").failure(1, &["standard output", "No space left"]);
    }

    #[test]
    fn an_unwritable_folder_is_an_error() {
        let sandbox = with_plan();
        fs::create_dir(sandbox.path("out")).unwrap();
        set_mode(&sandbox, "out", 0o555);
        let mut command = sandbox.command(&splice_to("out/a.txt"));
        // Root writes anywhere, so it runs a copy that `nobody` can reach as that user.
        if sandbox.root().metadata().unwrap().uid() == 0 {
            in_shell(&sandbox, "cp $0 reweave && chmod -R a+rX .").success();
            command = Command::new(sandbox.path("reweave"));
            command.args(splice_to("out/a.txt")).current_dir(sandbox.root()).uid(65534);
        }
        Outcome::of(&mut command, b"").failure(1, &["cannot write out/a.txt", "Permission denied"]);
        assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 0);
    }
}
