"""Python's `re`, in linear time: `import nerode as re`.

Beyond `re` there are `count`, `Pattern.stream`, `PatternSet` and `Automaton`, and the modules
`nerode.arrow` for columns and `nerode.dask` for clusters.
"""

import sys

from nerode._nerode import (
    Automaton,
    Match,
    Pattern,
    PatternSet,
    compile,
    count,
    findall,
    finditer,
    fullmatch,
    match,
    purge,
    search,
    split,
    sub,
    subn,
)
from nerode._nerode import __version__ as __version__

# These names come from `re`, which takes several times as long to import as nerode does.
_DEFERRED = [
    *("A", "ASCII", "DEBUG", "DOTALL", "I", "IGNORECASE", "L", "LINEAR", "LOCALE", "M"),
    *("MULTILINE", "NOFLAG", "S", "U", "UNICODE", "VERBOSE", "X", "RegexFlag"),
    *("NonLinearError", "NonLinearWarning", "PatternError", "Scanner", "error", "escape"),
    *(("T", "TEMPLATE", "template") if sys.version_info < (3, 13) else ()),
]

__all__ = ["Automaton", "Match", "Pattern", "PatternSet", "compile", "count", "findall"]
__all__ += ["finditer", "fullmatch", "match", "purge", "search", "split", "sub", "subn"]
__all__ += _DEFERRED


def _complete() -> None:
    """Binds the deferred names, and drops `__getattr__`, which slows the lookup of every name."""
    # A program may have put nerode in the place of `re` for all its modules.
    if is_in_place := sys.modules.get("re") is sys.modules[__name__]:
        del sys.modules["re"]
    try:
        import nerode._standard as _standard
    finally:
        if is_in_place:
            sys.modules["re"] = sys.modules[__name__]
    names = globals()
    known = {**vars(_standard.re), **vars(_standard), **_standard.RegexFlag.__members__}
    names.update({name: known[name] for name in _DEFERRED})
    names.pop("__getattr__", None)
    names.pop("__dir__", None)


def __getattr__(name: str) -> object:
    if name not in _DEFERRED:
        raise AttributeError(f"module 'nerode' has no attribute {name!r}")
    _complete()
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_DEFERRED})


if "re" in sys.modules:
    _complete()
