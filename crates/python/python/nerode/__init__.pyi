import sys
from re import ASCII as ASCII
from re import DEBUG as DEBUG
from re import DOTALL as DOTALL
from re import IGNORECASE as IGNORECASE
from re import LOCALE as LOCALE
from re import MULTILINE as MULTILINE
from re import UNICODE as UNICODE
from re import VERBOSE as VERBOSE
from re import A as A
from re import I as I
from re import L as L
from re import M as M
from re import RegexFlag as RegexFlag
from re import S as S
from re import U as U
from re import X as X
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
from nerode._standard import Scanner as Scanner

if sys.version_info < (3, 13):
    from re import TEMPLATE as TEMPLATE
    from re import T as T

    from nerode._standard import template as template
