//! Every Python that the program starts can import `.by`, however it is started.

use super::{Project, assert_frames};
use crate::harness::Outcome;

#[test]
#[ignore = "needs Python"]
fn a_child_imports_by_whatever_becomes_of_its_environment() {
    let program = "\
import os, subprocess, sys
child = [sys.executable, '-c', 'import m']
subprocess.run(child)
subprocess.run(child, env={**os.environ, 'PYTHONPATH': 'elsewhere'})
subprocess.run(child, env={})
subprocess.run([sys.executable, '-c', f'import subprocess; subprocess.run({child})'])
os.waitpid(os.posix_spawn(sys.executable, child, os.environ), 0)
os.environ['PYTHONPATH'] = 'elsewhere'
os.system(sys.executable + ' -m m')
del os.environ['PYTHONPATH']
os.system(sys.executable + ' -m m')
os.execve(sys.executable, child, os.environb)
";
    for project in Project::on_every_python() {
        project.write("a.py", program).write("m.by", "def f(x=[]): return x\nprint(f() is f() ?? 0)\n");
        assert_eq!(project.run(&["--skip", "mutable-defaults", "a.py"]).success(), "True\n".repeat(8));
    }
}

#[test]
#[ignore = "needs Python"]
fn a_child_sees_nothing_of_the_hook_and_keeps_its_own_sitecustomize() {
    let program = "\
import subprocess, sys
code = 'import os, sys; print(sorted(os.environ.items()), sys.path, sys.modules.get(\"sitecustomize\"))'
subprocess.run([sys.executable, '-c', code])
subprocess.run([sys.executable, '-c', code], env={'PYTHONPATH': 'mine'})
subprocess.run(['/usr/bin/env'], env={'ONLY': 'this'})
";
    for project in Project::on_every_python() {
        project.write("a.py", program).write("mine/sitecustomize.py", "print('customized')\n");
        let mut ours = project.command(&["a.py"]);
        let mut native = std::process::Command::new(&project.python);
        native.arg("a.py").current_dir(project.files.root());
        native.envs(ours.get_envs().map(|(name, value)| (name, value.unwrap())));
        let [ours, native] = [&mut ours, &mut native].map(|command| Outcome::of(command, b""));
        assert!(ours.stdout.contains("customized\n") && ours.stdout.ends_with("\nONLY=this\n"), "{ours:?}");
        assert_eq!((ours.stdout, ours.stderr), (native.stdout, native.stderr));
    }
}

#[test]
#[ignore = "needs Python"]
fn a_child_runs_a_by_script() {
    let program = "\
from subprocess import run
import sys
if len(sys.argv) == 1:
    sys.exit(run([sys.executable, 'app/a.by', 'again']).returncode)
print(sys.argv, __name__, sys.path[0], [it for it in sys.path if it.endswith('.by')])
print(None ?? 1 / 0)
";
    for project in Project::on_every_python() {
        let outcome = project.write("app/a.by", program).run(&["app/a.by"]);
        assert_eq!(outcome.stdout, "['app/a.by', 'again'] __main__ app []\n", "{outcome:?}");
        assert_frames(project.version, &outcome.failure(1, &[]), &[("app/a.by:6 in <module>", "1 / 0")]);
    }
}

#[test]
#[ignore = "needs Python"]
fn a_run_inside_a_run_has_its_own_flags() {
    let project = Project::on("3.12");
    let program = "\
import subprocess, sys
subprocess.run([sys.argv[1], 'run', '--python', sys.executable, 'm.by'])
";
    project.write("a.py", program).write("m.by", "def f(x=[]): return x\nprint(f() is f())\n");
    let args = ["--skip", "mutable-defaults", "a.py", crate::harness::BINARY];
    assert_eq!(project.run(&args).success(), "False\n");
}

/// On Windows, `multiprocessing` puts each word between double quotes as it is.
#[test]
#[ignore = "needs Python"]
fn the_command_line_of_multiprocessing_needs_no_escapes() {
    let code = "import multiprocessing.spawn as it; print(*it.get_command_line(pipe_handle=1)[1:])";
    let printed = Project::on("3.12").run(&["-c", code]).success();
    assert!(printed.contains("-c exec(") && !printed.contains(['"', '\\']), "{printed}");
}
