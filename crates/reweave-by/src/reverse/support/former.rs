//! Helpers as earlier releases wrote them, so that their output can still be reversed.

/// Each helper's name, and its source.
pub(super) const FORMER: &[(&str, &str)] = &[
    ("_by_MISSING", "_by_MISSING = object()"),
    ("_by_held", "_by_held = __import__(\"threading\").local()"),
    (
        "_by_lazy_module",
        "\
def _by_lazy_module(name):
    import builtins, sys, threading
    from importlib import machinery, util
    if sys.modules.get(name) is not None:
        return sys.modules[name]
    spec = util.find_spec(name)
    if spec is None or not builtins.isinstance(spec.loader, machinery.SourceFileLoader):
        return builtins.__import__(name)
    module = util.module_from_spec(spec)
    plain, lock, waiting = module.__class__, threading.RLock(), [spec.loader]
    def deferred(access):
        def load_and_access(*arguments):
            with lock:
                if waiting:
                    try:
                        waiting.pop().exec_module(module)
                    finally:
                        if builtins.type(module) is lazy:
                            module.__class__ = plain
                    if sys.modules.get(name, module) is not module:
                        raise builtins.ImportError(name + \" replaces itself, so import it under `try`\")
            return access(*arguments)
        return load_and_access
    accesses = \"__getattribute__\", \"__setattr__\", \"__delattr__\"
    lazy = builtins.type(\"module\", (plain,), {it: deferred(builtins.getattr(plain, it)) for it in accesses})
    module.__class__ = lazy
    return sys.modules.setdefault(name, module)
",
    ),
];
