"""What nerode builds on the standard `re`: its flags, its exception and its `Scanner`."""

from __future__ import annotations

import enum
import re as re
import sys

from nerode import _nerode

# Importing `typing` would double the time to import nerode.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from nerode import Pattern

PatternError = re.error


class RegexFlag(enum.IntFlag):
    """The flags of `re`, and LINEAR.

    From Python 3.11 on, `~re.I` has only the bits that `re` knows, so with the class of `re`,
    `flags & ~I` would clear LINEAR too.
    """

    __module__ = "nerode"

    NOFLAG = 0
    ASCII = A = re.A.value
    IGNORECASE = I = re.I.value
    LOCALE = L = re.L.value
    UNICODE = U = re.U.value
    MULTILINE = M = re.M.value
    DOTALL = S = re.S.value
    VERBOSE = X = re.X.value
    if sys.version_info < (3, 13):
        TEMPLATE = T = re.T.value
    DEBUG = re.DEBUG.value
    LINEAR = _nerode.LINEAR

    def __invert__(self) -> RegexFlag:
        others = ~re.RegexFlag(self.value & ~_nerode.LINEAR)
        if self.value & _nerode.LINEAR:
            return RegexFlag(others.value & ~_nerode.LINEAR)
        # A mask prints as it does in `re`, so it is kept apart from the member of equal value.
        mask = int.__new__(RegexFlag, others.value | _nerode.LINEAR)
        vars(mask).update(_value_=int(mask), _name_=None, _shown=repr(others))
        return mask

    def __repr__(self) -> str:
        others = re.RegexFlag(self.value & ~_nerode.LINEAR)
        if not self.value & _nerode.LINEAR:
            return repr(others)
        names = f"{others!r}|nerode.LINEAR" if others else "nerode.LINEAR"
        return getattr(self, "_shown", names)

    __str__ = __repr__


NOFLAG, LINEAR = RegexFlag.NOFLAG, RegexFlag.LINEAR


class NonLinearWarning(RuntimeWarning):
    """A pattern cannot run in linear time, and is left to the standard `re`."""

    __module__ = "nerode"


class NonLinearError(re.error):
    """A pattern cannot run in linear time, and has to."""

    __module__ = "nerode"


def with_groups(count: int, numbers: dict[str, int]) -> re.Pattern[str]:
    """A standard pattern that never matches, and has these groups for a template to refer to."""
    names = {number: f"?P<{name}>" for name, number in numbers.items()}
    return re.compile("x" + "".join(f"({names.get(group + 1, '')})" for group in range(count)))


if sys.version_info < (3, 13):

    def template(pattern: Any, flags: int = 0) -> Pattern[Any]:
        """Compile a pattern with the flag TEMPLATE, which Python 3.11 deprecates."""
        import warnings

        source = pattern.pattern if isinstance(pattern, _nerode.Pattern) else pattern
        re.template(source, flags)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            return _nerode.compile(source, flags | re.TEMPLATE)


class Scanner:
    """A lexer of pairs of a pattern and an action, as the undocumented `re.Scanner` is.

    An action is the token itself, None for no token, or a function of the scanner and the text.
    """

    __module__ = "nerode"

    def __init__(self, lexicon: Sequence[tuple[Any, Any]], flags: int = 0) -> None:
        self.lexicon = lexicon
        self._actions: dict[int | None, Callable[[Scanner, Any], Any] | object] = {}
        end = "\n)" if flags & re.VERBOSE else ")"
        group, branches, is_bytes = 1, [], False
        for phrase, action in lexicon:
            self._actions[group] = action
            group += 1 + _nerode.compile(phrase, flags).groups
            is_bytes = isinstance(phrase, bytes)
            branches.append("(" + (phrase.decode("latin-1") if is_bytes else phrase) + end)
        source = "|".join(branches)
        self.scanner: Pattern[Any] = _nerode.compile(
            source.encode("latin-1") if is_bytes else source, flags
        )

    def scan(self, string: Any) -> tuple[list[Any], Any]:
        """The tokens at the start of the string, and the rest of it."""
        tokens, at = [], 0
        while (found := self.scanner.match(string, at)) and found.end() > at:
            token = self._actions[found.lastindex]
            if callable(token):
                self.match = found
                token = token(self, found.group())
            if token is not None:
                tokens.append(token)
            at = found.end()
        return tokens, string[at:]
