"""Makes pytest treat the language's files as it does `.py` files. PYTEST_DONT_REWRITE

Only collection has a hook. Finding conftests and packages, and rewriting assertions, spell out `.py`
in private functions, which the end-to-end tests hold in place.
"""

from __future__ import annotations

import contextlib
import importlib.util
import itertools
import sys
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import _pytest.config
import _pytest.doctest
import _pytest.pathlib
import _pytest.python
import pytest
from _pytest._code.code import TracebackEntry
from _pytest.assertion import rewrite

from .. import as_python, as_source, imports, is_source, read, settings
from ..translation import Translation
from . import around, show_generated

INIT, CONFTEST = as_source("__init__"), as_source("conftest")

# Cleared when `conftest` files have been adapted. Without their fixtures, tests could pass wrongly.
refuses_conftests = True


def adapt_pytest(_: ModuleType) -> None:
    global refuses_conftests
    major = int(pytest.__version__.partition(".")[0])
    if major < 7:
        raise ImportError("use pytest 8 or newer")
    vars(_pytest.config)["default_plugins"] += (__name__,)
    rewrite_assertions()
    find_packages()
    show_whole_statements()
    if major < 8:
        raise ImportError(f"use pytest 8 or newer, for {CONFTEST} and the fixtures of packages")
    find_conftests()
    refuses_conftests = False


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if refuses_conftests:
        refuse_conftests_of(file_path, parent.config)
    if not is_source(file_path):
        return None
    patterns = for_both_suffixes(parent.config.getini("python_files"))
    if parent.session.isinitpath(file_path) or any(
        _pytest.pathlib.fnmatch_ex(pattern, file_path) for pattern in patterns
    ):
        hooks = parent.session.gethookproxy(file_path)
        module: pytest.Module = hooks.pytest_pycollect_makemodule(module_path=file_path, parent=parent)
        return module
    return None


@pytest.hookimpl(specname="pytest_collect_file")
def pytest_collect_doctests(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if is_source(file_path) and parent.config.getoption("doctestmodules", False):
        is_setup = file_path.stem == "setup" and b"setuptools" in file_path.read_bytes()
        if not is_setup and file_path.stem != "__main__":
            return _pytest.doctest.DoctestModule.from_parent(parent, path=file_path)
    return None


def refuse_conftests_of(path: Path, config: pytest.Config) -> None:
    for folder in filter(config.pluginmanager._is_in_confcutdir, path.parents):
        if (folder / CONFTEST).is_file() and not config.getoption("noconftest"):
            raise pytest.UsageError(f"pytest {pytest.__version__} cannot load {folder / CONFTEST}")


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """Importing `test_x` gives the file in the language, so a `test_x.py` beside it cannot be collected."""
    return collection_path.suffix == ".py" and collection_path.with_suffix(settings.suffix).is_file() or None


@pytest.hookimpl(tryfirst=True, optionalhook=True)
def pytest_collect_directory(path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    with contextlib.suppress(PermissionError):
        if (path / INIT).is_file():
            return Package.from_parent(parent, path=path)
    return None


class Package(pytest.Package):
    def setup(self) -> None:
        module = _pytest.python.importtestmodule(self.path / INIT, self.config)
        call_first(module, "setUpModule", "setup_module")
        self.addfinalizer(lambda: call_first(module, "tearDownModule", "teardown_module"))


def call_first(module: ModuleType, *names: str) -> None:
    if function := _pytest.python._get_first_non_fixture_func(module, names):
        _pytest.python._call_with_optional_argument(function, module)


def for_both_suffixes(patterns: list[str]) -> list[str]:
    in_python = [as_python(pattern) for pattern in patterns]
    return [*in_python, *(as_source(pattern) for pattern in in_python if pattern.endswith(".py"))]


class RewritingLoader(imports.Loader):
    config: pytest.Config

    def compile_file(self) -> CodeType:
        translation = Translation(self.path, read(self.path), is_run=True)
        rewrite.rewrite_asserts(translation.tree, translation.source, self.path, self.config)
        show_generated(self.path, translation.generated)
        return translation.compile()


def rewrite_assertions() -> None:
    @around(rewrite.AssertionRewritingHook, "__init__")
    def init(original: Any, hook: Any, config: pytest.Config) -> None:
        original(hook, config)
        hook.fnpats = [*for_both_suffixes(hook.fnpats), CONFTEST]

    @around(rewrite.AssertionRewritingHook, "find_spec")
    def find_spec(original: Any, hook: Any, *args: Any, **kwargs: Any) -> Any:
        spec = original(hook, *args, **kwargs)
        if spec and is_source(spec.origin):
            spec.loader = RewritingLoader(spec.name, spec.origin)
            spec.loader.config = hook.config
        return spec


def find_conftests() -> None:
    @around(pytest.PytestPluginManager, "_loadconftestmodules")
    def load(_: Any, manager: Any, path: Path, *args: Any, **kwargs: Any) -> None:
        folder = manager._get_directory(path)
        if manager._noconftest or folder in manager._dirpath2confmods:
            return
        modules = []
        for parent in filter(manager._is_in_confcutdir, reversed((folder, *folder.parents))):
            if file := next(filter(Path.is_file, (parent / CONFTEST, parent / "conftest.py")), None):
                known = manager.get_plugin(str(parent / "conftest.py"))
                modules.append(known or manager._importconftest(file, *args, **kwargs))
        manager._dirpath2confmods[folder] = modules

    # Fixtures are confined to their folder only if their plug-in's name ends in `conftest.py`.
    @around(pytest.PytestPluginManager, "consider_conftest")
    def consider(original: Any, manager: Any, module: ModuleType, registration_name: str) -> None:
        original(manager, module, str(Path(registration_name).with_suffix(".py")))


def find_packages() -> None:
    def is_package(folder: Path) -> bool:
        has_init = (folder / "__init__.py").is_file() or (folder / INIT).is_file()
        return has_init and folder.name.isidentifier()

    def outermost_package(path: Path) -> Path | None:
        packages = list(itertools.takewhile(is_package, filter(Path.is_dir, (path, *path.parents))))
        return packages[-1] if packages else None

    for module in (_pytest.pathlib, _pytest.config):
        vars(module)["resolve_package_path"] = outermost_package

    if not hasattr(_pytest.pathlib, "_import_module_using_spec"):
        return

    # `--import-mode=importlib` loads each parent package itself, and would take ours for a namespace.
    @around(_pytest.pathlib, "_import_module_using_spec")
    def import_module(original: Any, name: str, path: Path, *args: Any, **kwargs: Any) -> Any:
        init = path if path.name == INIT else path / INIT
        if not init.is_file():
            return original(name, path, *args, **kwargs)
        parent, _, child = name.rpartition(".")
        if parent and parent not in sys.modules:
            _pytest.pathlib._import_module_using_spec(parent, init.parent.parent, *args, **kwargs)
        loader = imports.Loader(name, str(init))
        spec = importlib.util.spec_from_file_location(name, init, loader=loader)
        assert spec is not None
        package = sys.modules[name] = importlib.util.module_from_spec(spec)
        loader.exec_module(package)
        if parent in sys.modules:
            setattr(sys.modules[parent], child, package)
        return package


def show_whole_statements() -> None:
    @around(TracebackEntry, "getsource")
    def getsource(original: Any, entry: TracebackEntry, astcache: dict[Any, Any] | None = None) -> Any:
        path, trees = entry.frame.code.path, {} if astcache is None else astcache
        if is_source(path) and path not in trees:
            with contextlib.suppress(OSError, SyntaxError):
                trees[path] = Translation(str(path), read(str(path))).written_tree()
        return original(entry, trees)
