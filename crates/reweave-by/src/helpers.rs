//! The Python that lowered code calls at run time.
//!
//! The author may rebind any global or builtin before a helper is called, so function bodies import
//! what they use. Nothing here may bind a module-level name but the helper's own.

/// A definition for the preamble.
pub(crate) struct Helper {
    /// Its name in `source`, and in the output unless the author uses that.
    pub(crate) name: &'static str,
    pub(crate) source: &'static str,
    /// What type checkers get instead. It is never run. Its imports are under `if True:`, like all that
    /// is imported for checkers.
    pub(crate) stub: Option<&'static str>,
    /// The helper whose name `source` also holds.
    pub(crate) uses: Option<&'static Helper>,
}

/// Most checkers have no intersections, so the stub takes any operands and means `Any`.
pub(crate) const INTERSECTION: Helper = Helper {
    name: "Intersection",
    source: "\
class Intersection:
    def __class_getitem__(cls, operands):
        from types import GenericAlias
        return GenericAlias(cls, operands)
",
    stub: Some(
        "\
if True: import typing_extensions as _by_extensions
_by_Operands = _by_extensions.TypeVarTuple(\"_by_Operands\")
Intersection = _by_extensions.TypeAliasType(\"Intersection\", _by_extensions.Any, type_params=(_by_Operands,))
",
    ),
    uses: None,
};

/// `importlib`'s own `LazyLoader` shows other threads a half-run module before Python 3.12.3.
///
/// A module whose body fails leaves `sys.modules`, as after any import, and its next use starts afresh.
pub(crate) const LAZY_MODULE: Helper = Helper {
    name: "_by_lazy_module",
    source: "\
def _by_lazy_module(name, alias=None):
    import builtins, sys, threading
    from importlib import machinery, util
    scope, alias = builtins.globals(), alias or name
    if sys.modules.get(name) is not None:
        scope[alias] = sys.modules[name]
        return
    spec = util.find_spec(name)
    if spec is None or not builtins.isinstance(spec.loader, machinery.SourceFileLoader):
        scope[alias] = builtins.__import__(name)
        return
    module = util.module_from_spec(spec)
    plain, lock, members = module.__class__, threading.RLock(), module.__dict__
    waiting = [members.copy()]
    def deferred(access):
        def load_and_access(_, *arguments):
            with lock:
                if waiting:
                    if sys.modules.setdefault(name, module) is not module:
                        return builtins.getattr(sys.modules[name], access)(*arguments)
                    blank = waiting.pop()
                    members.clear()
                    members.update(blank)
                    try:
                        spec.loader.exec_module(module)
                        if sys.modules.get(name, module) is not module:
                            raise builtins.ImportError(name + \" replaces itself, so import it under `try`\")
                    except builtins.BaseException:
                        sys.modules.pop(name, None)
                        waiting.append(blank)
                        raise
                    if builtins.type(module) is lazy:
                        module.__class__ = plain
            return builtins.getattr(plain, access)(module, *arguments)
        return load_and_access
    accesses = \"__getattribute__\", \"__setattr__\", \"__delattr__\"
    lazy = builtins.type(\"module\", (plain,), {it: deferred(it) for it in accesses})
    module.__class__ = lazy
    scope[alias] = sys.modules.setdefault(name, module)
",
    stub: None,
    uses: None,
};

/// A class, since it is still itself after a library has copied or pickled it.
pub(crate) const MISSING: Helper = Helper {
    name: "_by_MISSING",
    source: "class _by_MISSING: ...\n",
    stub: Some(
        "\
if True: import typing as _by_typing
_by_MISSING: _by_typing.Any = ...
",
    ),
    uses: None,
};

pub(crate) const BOX: Helper = Helper {
    name: "_by_box",
    source: "\
def _by_box(value):
    return () if value is None else (value,)
",
    stub: Some(
        "\
if True: import typing as _by_typing
_by_Value = _by_typing.TypeVar(\"_by_Value\")
def _by_box(value: _by_Value | None) -> tuple[_by_Value, ...]:
    return () if value is None else (value,)
",
    ),
    uses: None,
};

pub(crate) const HELD: Helper = Helper {
    name: "_by_held",
    source: "_by_held = __import__(\"_thread\")._local()\n",
    stub: None,
    uses: None,
};

/// A stack, since a signal handler or a finalizer may run between a hold and its take.
pub(crate) const HOLD: Helper = Helper {
    name: "_by_hold",
    source: "\
def _by_hold(value):
    if value is not None:
        _by_held.__dict__.setdefault(\"stack\", []).append(value)
    return value is None
",
    stub: Some(
        "\
if True: import typing as _by_typing
def _by_hold(value: _by_typing.Any) -> _by_typing.Any: ...
",
    ),
    uses: Some(&HELD),
};

pub(crate) const TAKE: Helper = Helper {
    name: "_by_take",
    source: "\
def _by_take():
    return _by_held.stack.pop()
",
    stub: Some(
        "\
if True: import typing as _by_typing
def _by_take() -> _by_typing.Any: ...
",
    ),
    uses: Some(&HELD),
};
