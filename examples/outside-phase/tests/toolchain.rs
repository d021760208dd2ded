//! Uses the programs of `.dollar` as their users would.

use std::io::BufReader;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use tempfile::TempDir;

const SHORT: &str = env!("CARGO_BIN_EXE_dollar");
const FULL: &str = env!("CARGO_BIN_EXE_dollar-python");
const INCLUDING: &str = env!("CARGO_BIN_EXE_dollar-includes");
const PATIENCE: Duration = Duration::from_secs(60);

/// `missing` is at 2:23 here, and at 2:31 in the Python.
const SOURCE: &str = "items = [1, 2]\nprint($items, $items, missing)\n";

struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::with_prefix("project").unwrap());
        project.write("src/app.dollar", SOURCE);
        project
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    fn command(&self, program: impl Into<std::path::PathBuf>, line: &str) -> Command {
        let mut command = Command::new(program.into());
        command
            .args(line.split(' '))
            .current_dir(&self.0)
            .env("REWEAVE_CACHE_DIR", self.0.path().join(".cache"));
        command
    }

    /// All that the program prints.
    #[track_caller]
    fn run(&self, status: i32, program: &str, line: &str) -> String {
        printed(&mut self.command(program, line), status)
    }
}

#[track_caller]
fn printed(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{printed}");
    printed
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
fn it_builds_a_tree_with_maps_and_views_a_file() {
    let project = Project::new();
    project.write("src/bad.dollar", "x = $\n");
    let said = project.run(1, SHORT, "build src -o dist");
    assert!(said.contains("src/bad.dollar:1:5") && said.contains("1 transpiled, 1 failed"), "{said}");
    assert!(project.read("dist/app.py").ends_with("print(len(items), len(items), missing)\n"));
    assert_eq!(project.run(0, SHORT, "lookup dist/app.py 2:31"), "src/app.dollar:2:23 exact\n");

    let page = project.run(0, SHORT, "view src/app.dollar");
    assert!(page.contains("print($items") && page.contains("print(len(items)"));
}

#[test]
fn it_watches_a_tree() {
    let project = Project::new();
    let _watcher = Running(project.command(SHORT, "build src -o dist --watch --quiet").spawn().unwrap());
    for name in ["first", "second"] {
        project.write("src/new/a.dollar", &format!("${name}"));
        let started = Instant::now();
        while project.read("dist/new/a.py") != format!("len({name})") {
            assert!(started.elapsed() < PATIENCE, "`{name}` was never built");
            thread::sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn its_help_speaks_of_its_own_language_alone() {
    let project = Project::new();
    for (program, has_python) in [(SHORT, false), (FULL, true)] {
        let mut help = project.run(0, program, "--help");
        let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
        let names = listed.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
        let names: Vec<_> = names.filter(|name| !name.is_empty()).map(str::to_owned).collect();
        for name in ["run", "check", "lsp"] {
            assert_eq!(names.contains(&name.to_owned()), has_python, "{name}");
        }
        help.extend(names.iter().map(|name| project.run(0, program, &format!("help {name}"))));
        help += &project.run(0, program, "completions zsh");
        assert!(help.contains("transpile app.dollar -o app.py"));
        for foreign in
            [".by", "--reverse", "--target", "  reweave ", "`reweave ", "{source}", "{target}", "{program}"]
        {
            assert_eq!(help.lines().find(|line| line.contains(foreign)), None);
        }
    }
}

#[test]
#[ignore = "needs ruff"]
fn it_remaps_the_report_of_ruff() {
    let project = Project::new();
    project.run(0, SHORT, "build src -o dist");
    let mut ruff =
        project.command(test_support::tool("ruff"), "check --select F --output-format concise dist/app.py");
    project.write("report", &printed(&mut ruff, 1));
    let report = fs::File::open(project.0.path().join("report")).unwrap();
    let remapped = printed(project.command(SHORT, "remap").stdin(report), 0);
    assert!(remapped.starts_with("src/app.dollar:2:23: F821"), "{remapped}");
}

#[test]
#[ignore = "needs Python"]
fn a_traceback_has_its_own_columns_and_follows_its_settings() {
    let project = Project::new();
    project.write("src/main.dollar", "import app\n");
    let line = format!("run --python {} src/main.dollar", test_support::python("3.12").display());
    let said = project.run(1, FULL, &line);
    let marked = "    print($items, $items, missing)\n                          ^^^^^^^\n";
    assert!(said.contains("app.dollar\", line 2") && said.contains(marked), "{said}");

    project.write("pyproject.toml", "[tool.dollar]\nskip = ['length']\n");
    assert!(project.run(1, FULL, &line).contains("SyntaxError"));
}

#[test]
#[ignore = "needs Python"]
fn run_follows_the_files_that_a_source_includes() {
    let project = Project::new();
    project.write("src/main.dollar", "import lib\n");
    project.write(
        "src/lib.dollar",
        "x = 'abc'\nuse a.inc.dollar\nprint(f())\ndef f(): return 'own'\nprint(f())\n",
    );
    let line = format!("run --python {} src/main.dollar", test_support::python("3.12").display());
    assert!(project.run(1, INCLUDING, &line).contains("a.inc.dollar`: No such file"));
    for (body, value) in [("$x", "3"), ("$x", "3"), ("+7", "7")] {
        project.write("src/a.inc.dollar", &format!("def f(): return {body}\n"));
        assert_eq!(project.run(0, INCLUDING, &line), format!("{value}\nown\n"));
    }

    project.write("src/a.inc.dollar", "\n\n\ndef f(): return 1 / 0\n");
    let said = project.run(1, INCLUDING, &line);
    assert!(said.contains("lib.dollar\", line 2, in f\n    use a.inc.dollar\n"), "{said}");
    project.write("src/a.inc.dollar", "\n\n\ndef f(): return $\n");
    let said = project.run(1, INCLUDING, &line);
    assert!(said.contains("a.inc.dollar\", line 4\n"), "{said}");
}

#[test]
#[ignore = "needs ty"]
fn a_header_is_checked_only_where_it_is_included() {
    let project = Project::new();
    project.write("src/app.dollar", "items = [1]\nuse a.inc.dollar\n");
    project.write("src/a.inc.dollar", "print($items, missing)\n");
    let line = format!("check src -- {} --output-format concise", test_support::tool("ty").display());
    let said = project.run(1, INCLUDING, &line);
    assert!(said.starts_with("src/a.inc.dollar:1:15: error[unresolved-reference]"), "{said}");
    assert_eq!(said.matches("unresolved-reference").count(), 1, "{said}");
}

#[test]
#[ignore = "needs ty"]
fn a_checker_reports_at_its_own_columns() {
    let line = format!("check src -- {} --output-format concise", test_support::tool("ty").display());
    let said = Project::new().run(1, FULL, &line);
    assert!(said.starts_with("src/app.dollar:2:23: error[unresolved-reference]"), "{said}");
}

#[test]
#[ignore = "needs ty"]
fn its_language_server_reports_at_its_own_columns() {
    let project = Project::new();
    let mut server = project.command(FULL, &format!("lsp -- {} server", test_support::tool("ty").display()));
    let mut server = Running(server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
    let (mut input, output) = server.0.stdin.take().zip(server.0.stdout.take()).unwrap();
    let (sender, messages) = mpsc::channel();
    thread::spawn(move || {
        let mut output = BufReader::new(output);
        std::iter::from_fn(|| Message::read(&mut output).ok()?).try_for_each(|it| sender.send(it).ok())
    });
    let mut received = std::iter::repeat_with(|| messages.recv_timeout(PATIENCE).unwrap());

    let root = format!("file://{}", project.0.path().display());
    let initialize =
        Request::new(1.into(), "initialize".into(), json!({"rootUri": root, "capabilities": {}}));
    Message::from(initialize).write(&mut input).unwrap();
    received.find(|message| matches!(message, Message::Response(_)));
    let document =
        json!({"uri": root + "/src/app.dollar", "languageId": "dollar", "version": 1, "text": SOURCE});
    for (method, params) in
        [("initialized", json!({})), ("textDocument/didOpen", json!({"textDocument": document}))]
    {
        Message::from(Notification::new(method.into(), params)).write(&mut input).unwrap();
    }
    let start: Option<Value> = received.find_map(|message| match message {
        Message::Notification(news) => news.params.pointer("/diagnostics/0/range/start").cloned(),
        _ => None,
    });
    assert_eq!(start, Some(json!({"line": 1, "character": 22})));

    // With its input closed, the proxy ends its server and removes its shadow.
    drop(input);
    server.0.wait().unwrap();
}
