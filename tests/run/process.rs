//! The program as a process: arguments, input, status, signals and children.

use super::Project;
use crate::harness::{Outcome, Sandbox};

#[test]
#[ignore = "needs Python"]
fn the_program_sees_what_a_script_would() {
    let program = "\
import os, sys
print(sys.argv, sys.path, __name__, __file__, __spec__, __package__, input(), sorted(os.environ))
print([name for name in globals() if name.startswith('__')], sys.excepthook, sys.dont_write_bytecode)
sys.exit(3)
";
    let args = ["--help", "--", "-m", "", "é x"];
    for project in Project::on_every_python() {
        project.write("app/a.by", program).write("app/a.py", program);
        let mut ours = project.command(&["app/a.by"]);
        let mut native = std::process::Command::new(&project.python);
        native.arg("app/a.py").current_dir(project.files.root());
        native.envs(ours.get_envs().map(|(name, value)| (name, value.unwrap())));
        let [ours, native] =
            [&mut ours, &mut native].map(|command| Outcome::of(command.args(args), b"typed\n"));
        let sorted_words = |text: &str| {
            let mut words =
                Vec::from_iter(text.replace("a.by", "a.py").split([' ', '[', ']', ',']).map(str::to_owned));
            words.sort();
            words
        };
        assert_eq!(ours.status, Some(3), "{ours:?}");
        assert!(ours.stdout.starts_with("['app/a.by', '--help', '--', '-m', '', 'é x']"), "{ours:?}");
        assert_eq!(sorted_words(&ours.stdout), sorted_words(&native.stdout));
    }
}

#[test]
#[ignore = "needs Python"]
fn standard_input_folders_and_plain_python_run_too() {
    let project = Project::on("3.11");
    assert_eq!(project.run_with_stdin(&["-"], "print(None ?? __file__)").success(), "<stdin>\n");
    project.write("app/__main__.by", "print(None ?? __name__)").write("plain.py", "import app.__main__");
    assert_eq!(project.run(&["app"]).success(), "__main__\n");
    assert_eq!(project.run(&["plain.py"]).success(), "app.__main__\n");
    project.run(&["missing.by"]).failure(1, &["cannot read missing.by"]);
}

#[test]
#[ignore = "needs Python"]
fn code_and_the_interpreters_options_are_taken_as_python_takes_them() {
    let code = "import sys; print(sys.argv, sys.path[0] or None ?? 'here', sys._xoptions, sys.warnoptions)";
    for project in Project::on_every_python() {
        let args = ["-X", "a=b", "-Xc", "-Werror", "-W", "ignore::UserWarning", "-c", code, "-c", "-X"];
        assert_eq!(
            project.run(&args).success(),
            "['-c', '-c', '-X'] here {'a': 'b', 'c': True} ['error', 'ignore::UserWarning']\n"
        );
        project.run(&["-c", "\nNone ?? 1 / 0"]).failure(1, &["\"<string>\", line 2", "ZeroDivisionError"]);
    }
    Project::on("3.12").run(&["-c", "x = a?.[0]"]).failure(1, &["<string>:1:6"]);
}

#[test]
#[ignore = "needs Python"]
fn only_syntax_that_the_running_python_lacks_is_warned_of() {
    for project in Project::on_every_python() {
        let outcome = project.write("a.by", "print(f'{'a'}')\n").run(&["a.by"]);
        if project.version < "3.12" {
            outcome.failure(1, &["a.by:1: SyntaxWarning", &format!("3.12, but this is {}", project.version)]);
        } else {
            assert_eq!((&*outcome.stdout, &*outcome.stderr), ("a\n", ""));
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn the_transpilers_warnings_show_at_every_run() {
    let project = Project::on("3.12");
    project.write("a.by", "def wrap(f): return f\n@wrap\ndef f(x=wrap(1)): ...\n");
    for _ in ["compiled", "from the cache"] {
        project.run(&["a.by"]).failure(0, &["a.by:3: SyntaxWarning: "]);
    }
    assert_eq!(project.run(&["-Wignore", "a.by"]).failure(0, &[]), "");
}

#[cfg(unix)]
#[test]
#[ignore = "needs Python"]
fn signals_end_the_process_as_they_end_python() {
    use std::os::unix::process::ExitStatusExt;

    let program = "\
import os, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
os.kill(os.getpid(), int(sys.argv[1])); time.sleep(60)
";
    for project in Project::on_every_python() {
        for signal in [2, 15] {
            let ended =
                project.write("a.by", program).command(&["a.by", &signal.to_string()]).output().unwrap();
            assert_eq!(ended.status.signal(), Some(signal), "{ended:?}");
            assert!(!String::from_utf8_lossy(&ended.stderr).contains("_reweave_runner"), "{ended:?}");
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn multiprocessing_works_with_every_start_method() {
    let program = "\
import multiprocessing
from lib import double
data class Job:
    n: int | None
def work(job): return double(job.n ?? 10)
if __name__ == '__main__':
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(pool.map_async(work, [Job(1), Job(None)]).get(60))
";
    for project in Project::on_every_python() {
        project.write("a.by", program).write("lib.by", "def double(n): return n?.real * 2\n");
        assert_eq!(project.run(&["a.by"]).success(), "[2, 20]\n".repeat(3));
        assert_eq!(project.run(&["-m", "a"]).success(), "[2, 20]\n".repeat(3));
    }
}

#[test]
#[ignore = "needs Python"]
fn the_active_environment_comes_before_the_path() {
    let (sandbox, python) = (Sandbox::new(), |version| test_support::python(version));
    sandbox.write("a.by", "import sys\nprint(sys.version_info[1])\n");
    let mut command = sandbox.command(&["run", "a.by"]);
    command.env("REWEAVE_CACHE_DIR", sandbox.root()).env("PATH", python("3.10").parent().unwrap());
    assert_eq!(Outcome::of(command.env_remove("VIRTUAL_ENV"), b"").success(), "10\n");
    command.env("VIRTUAL_ENV", python("3.13").ancestors().nth(2).unwrap());
    assert_eq!(Outcome::of(&mut command, b"").success(), "13\n");
}

#[test]
fn a_missing_interpreter_says_what_to_install() {
    let sandbox = Sandbox::new();
    let run = |args: &[&str], environment: &str| {
        let mut command = sandbox.command(args);
        command
            .env("PATH", sandbox.root())
            .env("VIRTUAL_ENV", environment)
            .env("REWEAVE_CACHE_DIR", sandbox.root());
        Outcome::of(&mut command, b"")
    };
    run(&["run", "a.by"], "").failure(1, &["install Python 3.10 or newer", "--python"]);
    run(&["run", "a.by"], "gone").failure(1, &["virtual environment, gone, has no Python"]);
    run(&["run", "--python", "python9", "a.by"], "").failure(1, &["cannot start python9"]);
    run(&["run", "--skip", "lazy", "a.by"], "").failure(2, &["there is no pass `lazy`"]);
    run(&["run"], "").failure(2, &["FILE"]);
}
