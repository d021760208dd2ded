//! The import hook and its cache.

use std::fs;

use super::Project;

#[test]
#[ignore = "needs Python"]
fn packages_mix_both_languages_and_leave_the_tree_alone() {
    for project in Project::on_every_python() {
        project.write("shop/__init__.by", "let NAME = 'shop'\n");
        project.write(
            "shop/__main__.by",
            "from . import NAME, tax\nimport sys\nprint(NAME, tax.rate, __name__, sys.argv)\n",
        );
        project.write("shop/tax.py", "from .rates.low import rate\n");
        project
            .write("shop/rates/low.by", "rate = None ?? 7\n")
            .write("shop/rates/low.py", "rate = 'stale'\n");
        project.write(
            "list.by",
            "import pkgutil, shop\nprint([m.name for m in pkgutil.iter_modules(shop.__path__)])\n",
        );
        let before = project.files.files();

        let printed = project.run(&["-m", "shop", "-x"]).success();
        assert_eq!(printed, "shop 7 __main__ ['shop/__main__.by', '-x']\n");
        assert_eq!(project.run(&["list.by"]).success(), "['__main__', 'tax']\n");
        project.run(&["-m", "nowhere"]).failure(1, &["No module named nowhere"]);
        assert_eq!(project.files.files(), before);
    }
}

#[test]
#[ignore = "needs Python"]
fn a_module_run_with_m_shows_only_its_own_frames() {
    for project in Project::on_every_python() {
        let traceback =
            project.write("tool.by", "print(None ?? 1 / 0)\n").run(&["-m", "tool"]).failure(1, &[]);
        super::assert_frames(project.version, &traceback, &[("tool.by:1 in <module>", "1 / 0")]);
    }
}

#[test]
#[ignore = "needs Python"]
fn no_module_of_the_user_is_hidden_or_mistaken_for_the_runners() {
    let names =
        ["ast", "warnings", "struct", "subprocess", "json", "types", "typing", "boot", "cache", "start"];
    for project in Project::on_every_python() {
        for name in names {
            project.write(&format!("{name}.by"), format!("mine = None ?? '{name}'\n"));
        }
        let lines = names.map(|name| format!("from {name} import mine; print(mine)\n"));
        assert_eq!(
            project.write("main.by", lines.concat()).run(&["main.by"]).success(),
            names.join("\n") + "\n"
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn the_cache_follows_contents_and_options_and_survives_damage() {
    let project = Project::on("3.12");
    project.write("main.by", "from lib import f\nprint(f(), f())\n");
    project.write("lib.by", "def f(x=[]): x += [1]; return len(x)\n");
    assert_eq!(project.run(&["main.by"]).success(), "1 1\n");
    assert_eq!(project.run(&["--skip", "mutable-defaults", "main.by"]).success(), "1 2\n");

    // The same size and time, which is all that Python's own cache compares.
    let time = fs::metadata(project.files.path("lib.by")).unwrap().modified().unwrap();
    project.write("lib.by", "def f(x=[]): x += [5]; return sum(x)\n");
    fs::File::options().write(true).open(project.files.path("lib.by")).unwrap().set_modified(time).unwrap();
    assert_eq!(project.run(&["main.by"]).success(), "5 5\n");

    let entries =
        || Vec::from_iter(project.cache.files().into_iter().filter(|file| file.starts_with("run/code/")));
    let stamps = || {
        Vec::from_iter(
            entries().iter().map(|it| project.cache.path(it).metadata().unwrap().modified().unwrap()),
        )
    };
    let before = stamps();
    assert_eq!(project.run(&["main.by"]).success(), "5 5\n");
    assert!(!before.is_empty() && stamps() == before, "nothing is compiled twice");

    for file in project.cache.files().iter().filter(|file| !file.ends_with(".pyc")) {
        let bytes = fs::read(project.cache.path(file)).unwrap();
        project.cache.write(file, &bytes[..bytes.len() / 2]);
    }
    assert_eq!(project.run(&["main.by"]).success(), "5 5\n");

    fs::remove_dir_all(project.cache.path("run/code")).unwrap();
    assert_eq!(project.run(&["--no-cache", "main.by"]).success(), "5 5\n");
    assert!(entries().is_empty());
}

#[test]
#[ignore = "needs Python"]
fn the_cache_follows_the_projects_settings() {
    let project = Project::on("3.12");
    project.write("src/a.by", "def f(x=[]): return x\nprint(f() is f())\n");
    assert_eq!(project.run(&["src/a.by"]).success(), "False\n");
    project.write("pyproject.toml", "[tool.reweave]\nskip = ['mutable-defaults']\n");
    assert_eq!(project.run(&["src/a.by"]).success(), "True\n");
    assert_eq!(
        project.write("src/pyproject.toml", "[tool.reweave]\n").run(&["src/a.by"]).success(),
        "False\n"
    );
}

#[cfg(unix)]
#[test]
#[ignore = "needs Python"]
fn a_cache_that_others_can_write_to_is_refused() {
    use std::os::unix::fs::PermissionsExt;

    let project = Project::on("3.12");
    project.write("a.by", "").run(&["a.by"]).success();
    fs::set_permissions(project.cache.path("run"), fs::Permissions::from_mode(0o777)).unwrap();
    project.run(&["a.by"]).failure(1, &["only you can use", "REWEAVE_CACHE_DIR"]);
}

#[test]
#[ignore = "needs Python"]
fn threads_import_at_the_same_time() {
    let project = Project::on("3.13");
    (0..8).for_each(|number| _ = project.write(&format!("m{number}.by"), format!("n = None ?? {number}\n")));
    let program = "\
from concurrent.futures import ThreadPoolExecutor
print(sum(ThreadPoolExecutor(8).map(lambda n: __import__(f'm{n}').n, range(8))))
";
    assert_eq!(project.write("a.by", program).run(&["a.by"]).success(), "28\n");
}
