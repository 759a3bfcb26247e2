import sys
from re import error as error
from re import escape as escape

from nerode._nerode import Automaton as Automaton
from nerode._nerode import Match as Match
from nerode._nerode import Pattern as Pattern
from nerode._nerode import PatternSet as PatternSet
from nerode._nerode import __version__ as __version__
from nerode._nerode import compile as compile
from nerode._nerode import count as count
from nerode._nerode import findall as findall
from nerode._nerode import finditer as finditer
from nerode._nerode import fullmatch as fullmatch
from nerode._nerode import match as match
from nerode._nerode import purge as purge
from nerode._nerode import search as search
from nerode._nerode import split as split
from nerode._nerode import sub as sub
from nerode._nerode import subn as subn
from nerode._standard import LINEAR as LINEAR
from nerode._standard import NOFLAG as NOFLAG
from nerode._standard import NonLinearError as NonLinearError
from nerode._standard import NonLinearWarning as NonLinearWarning
from nerode._standard import PatternError as PatternError
from nerode._standard import RegexFlag as RegexFlag
from nerode._standard import Scanner as Scanner

A: RegexFlag
ASCII: RegexFlag
DEBUG: RegexFlag
DOTALL: RegexFlag
I: RegexFlag
IGNORECASE: RegexFlag
L: RegexFlag
LOCALE: RegexFlag
M: RegexFlag
MULTILINE: RegexFlag
S: RegexFlag
U: RegexFlag
UNICODE: RegexFlag
VERBOSE: RegexFlag
X: RegexFlag

if sys.version_info < (3, 13):
    from nerode._standard import template as template

    T: RegexFlag
    TEMPLATE: RegexFlag
