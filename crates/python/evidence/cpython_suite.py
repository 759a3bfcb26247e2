"""Runs CPython's own `test_re` with nerode in place of `re`.

The argument is the folder that has the package `test`, such as /usr/lib/python3.11 from Debian's
libpython3.11-testsuite. Without one it is this interpreter's own.
"""

import re
import sys
import types
import unittest
import warnings
from importlib import import_module
from pathlib import Path

import nerode

# These read the private modules of `re`. Every other test runs.
INTERNALS = {
    "ImplementationTest.test_overlap_table",
    "ImplementationTest.test_signedness",
}


def load() -> types.ModuleType:
    """The test module, with its `import re` changed. `test.support` keeps the standard one."""
    package = import_module("test")
    if len(sys.argv) > 1:
        package.__path__.insert(0, str(Path(sys.argv[1], "test")))
    folder = Path(package.__path__[0])
    source = (folder / "test_re.py").read_text(encoding="utf-8")
    source, changes = re.subn(r"(?m)^import re$", "import nerode as re", source)
    assert changes == 1
    module = sys.modules["test.test_re"] = types.ModuleType("test.test_re")
    module.__file__ = str(folder / "test_re.py")
    source = source.replace("from re import Scanner", "from nerode import Scanner")
    exec(compile(source, module.__file__, "exec"), vars(module))
    assert module.re is nerode
    return module


def main() -> int:
    classes = unittest.defaultTestLoader.loadTestsFromModule(load())
    tests = [test for each in classes if isinstance(each, unittest.TestSuite) for test in each]
    cases = [test for test in tests if isinstance(test, unittest.TestCase)]
    kept = [case for case in cases if case.id().removeprefix("test.test_re.") not in INTERNALS]
    warnings.simplefilter("ignore", nerode.NonLinearWarning)
    result = unittest.TextTestRunner(warnings=None).run(unittest.TestSuite(kept))
    print(f"{len(cases) - len(kept)} left out, as they read the internals of re")
    for case, reason in result.skipped:
        print(f"{case.id()} skips itself: {reason}")
    return 0 if result.wasSuccessful() and result.testsRun > 100 else 1


if __name__ == "__main__":
    sys.exit(main())
