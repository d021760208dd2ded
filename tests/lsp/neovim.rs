//! A real editor, set up with the lines that the book gives.

use std::fs;
use std::path::Path;
use std::process::Command;

use test_support::{stdout_of, tool, workspace_root};

use super::{SHAPES, path_with_tools};
use crate::harness::{BINARY, Sandbox};

fn set_up_from_the_book() -> String {
    let page = fs::read_to_string(workspace_root().join("book/src/guides/editors.md")).unwrap();
    page.split("```lua\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
}

fn drive(server: &[&str]) {
    let sandbox = Sandbox::new();
    let app = "from shapes import Named, area\n\ndef f(a: Named & int, b=['😀', area(1, 2), oops]): ...\n";
    sandbox
        .write("project/pyproject.toml", "")
        .write("project/shapes.by", SHAPES)
        .write("project/app.by", app);
    sandbox.write("init.lua", set_up_from_the_book()).write("temp/keep", "");
    let path = path_with_tools();
    let path =
        [Path::new(BINARY).parent().unwrap().to_owned()].into_iter().chain(std::env::split_paths(&path));

    let mut nvim = Command::new(tool("nvim"));
    nvim.current_dir(sandbox.root()).env("PATH", std::env::join_paths(path).unwrap());
    nvim.env("XDG_STATE_HOME", sandbox.path("state")).env("TMPDIR", sandbox.path("temp"));
    nvim.args(["--headless", "--clean", "-n", "-u", "init.lua", "-l"])
        .arg(workspace_root().join("tests/lsp/neovim.lua"));
    assert_eq!(stdout_of(nvim.args(server)), "diagnostic: oops\ngenerated: total(1, 2), oops])\n");
    assert_eq!(sandbox.read("project/app.by"), app.replace("area", "total"));
    assert_eq!(sandbox.read("project/shapes.by"), SHAPES.replace("area", "total"));
    assert!(sandbox.files().iter().all(|file| !file.contains("reweave-lsp-")));
}

#[test]
#[ignore = "needs Neovim and ty"]
fn neovim_with_ty() {
    drive(&[]);
}

#[test]
#[ignore = "needs Neovim and pyright"]
fn neovim_with_pyright() {
    drive(&[tool("pyright-langserver").to_str().unwrap(), "--stdio"]);
}
