//! The two recipes of the book, with the real tools.

use std::process::Command;

use expect_test::expect;
use test_support::{node, stdout_of, tool, workspace_root};

use super::{assert_holds, printed_by, remap, tool_output};
use crate::harness::Sandbox;

const PRICE: &str = "\
export interface Item {
  cost?: { net: number };
}

export function total(item: Item): number {
\tconst label: string = '😀'; return label.length + item.cost!.net;
}
";

/// Its `total` has the same name as the other, so the bundler renames one before the minifier does.
const CART: &str = "\
import { type Item, total as price } from './price';

const total = (items: Item[], each: (item: Item) => number): number => {
  return items.map((item) => each(item)).length;
};

export class Cart {
  sum: number;

  constructor(items: Item[]) {
    this.sum = this.add(items);
  }

  add(items: Item[]): number {
    return total(items, price) + total([], price) + price({});
  }
}
";

const MAIN: &str = "\
import { Cart } from './cart';

function checkout(): Cart[] {
  return [new Cart([{}]), new Cart([])];
}

checkout();
checkout();
";

#[test]
#[ignore = "needs tsc, esbuild, terser and Chromium"]
fn a_browsers_stack_comes_back_through_three_tools() {
    let sandbox = Sandbox::new();
    sandbox
        .write("src/price.ts", PRICE)
        .write("src/cart.ts", CART)
        .write("src/main.ts", MAIN)
        .write("dist/js/.keep", "");
    for command in [
        "tsc src/main.ts --outDir build --sourceMap --target es2022 --lib es2022 --module es2022 --moduleResolution bundler",
        "esbuild build/main.js --bundle --format=esm --sourcemap --outfile=build/app.js --log-level=warning",
        "terser build/app.js --compress --mangle toplevel -o dist/js/app.min.js --source-map base=dist/js",
    ] {
        assert_eq!(tool_output(&sandbox, command), "");
    }
    let script = workspace_root().join("tests/remap/browser.js");
    let stack = stdout_of(node().arg(script).arg(tool("chromium")).arg(sandbox.path("dist/js/app.min.js")));
    assert!(
        stack.contains("http://127.0.0.1:") && !stack.contains("total") && !stack.contains("Cart"),
        "{stack}"
    );
    let expected = expect![[r#"
        TypeError: Cannot read properties of undefined (reading 'net')
            at total (src/price.ts:6:63)
            at src/cart.ts:4:30
            at Array.map (<anonymous>)
            at total (src/cart.ts:4:16)
            at Cart.add (src/cart.ts:15:12)
            at new Cart (src/cart.ts:11:21)
            at checkout (src/main.ts:4:11)
            at src/main.ts:7:1
    "#]];
    expected.assert_eq(&remap(&sandbox, &["--maps", "dist", "--follow"], &stack));

    // One joined map is all that a release needs to keep.
    sandbox.write("kept/js/app.min.js", sandbox.read("dist/js/app.min.js"));
    let join =
        ["compose", "--follow", "dist/js/app.min.js", "--sources-content", "-o", "kept/js/app.min.js.map"];
    sandbox.run(&join).success();
    std::fs::remove_dir_all(sandbox.path("build")).unwrap();
    expected.assert_eq(&remap(&sandbox, &["--maps", "kept"], &stack));
}

const PROJECT: &str = r#"
[project]
name = "shop"
version = "1.0"

[tool.setuptools.packages.find]
where = ["out"]
"#;

const KEEP_MAPS: &str = r#"
[tool.setuptools.package-data]
"*" = ["*.map"]
"#;

#[test]
#[ignore = "needs Python and setuptools"]
fn an_installed_wheels_log_comes_back() {
    let project = Sandbox::new();
    let main = "import logging\nfrom shop.cart import total\ntry:\n    total((net=None))\nexcept Exception:\n    logging.exception('failed')\n";
    project.write("src/shop/__init__.by", "").write("src/shop/__main__.by", main);
    project
        .write("src/shop/cart.by", "def total(item):\n    let net = item?.net ?? 0; return 'é', 1 // net\n");
    project.run(&["build", "src", "-o", "out"]).success();

    for (settings, has_maps) in [(PROJECT.to_owned(), false), (PROJECT.to_owned() + KEEP_MAPS, true)] {
        project.write("pyproject.toml", settings);
        let pip = "python -m pip --quiet --disable-pip-version-check --no-cache-dir";
        tool_output(&project, &format!("{pip} wheel --no-build-isolation --no-index -w wheels ."));
        let server = Sandbox::new();
        let wheel = project.path("wheels/shop-1.0-py3-none-any.whl");
        tool_output(&server, &format!("{pip} install --no-index --target site-packages {}", wheel.display()));
        assert_eq!(server.path("site-packages/shop/cart.py.map").exists(), has_maps);

        let mut python = Command::new(tool("python"));
        let log =
            printed_by(&server, python.args(["-m", "shop"]).env("PYTHONPATH", server.path("site-packages")));
        let excerpt = "cart.by\", line 2, in total\n    let net = item?.net ?? 0; return 'é', 1 // net\n";
        if has_maps {
            assert_holds(&remap(&server, &[], &log), &[excerpt]);
        }
        drop(server);
        let carets = format!("\"src/shop/{excerpt}{}~~^^~~~~\n", " ".repeat(42));
        assert_holds(
            &remap(&project, &["--maps", "out"], &log),
            &["\"src/shop/__main__.by\", line 4", &carets],
        );
    }
}
