"""Runs the tests of published packages twice: as they are, and with `import nerode as re`.

Each argument is a requirement, such as sqlparse. Its source distribution comes from PyPI.
"""

import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path


def fetch(requirement: str, folder: Path) -> Path:
    command = [
        sys.executable,
        "-m",
        "pip",
        "download",
        "--quiet",
        "--no-deps",
        "--dest",
        str(folder),
    ]
    subprocess.run(
        [*command, "--no-binary", re.split(r"[^\w-]", requirement)[0], requirement], check=True
    )
    with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
        archive.extractall(folder, filter="data")
    return next(path for path in folder.iterdir() if path.is_dir())


def change_imports(project: Path) -> int:
    """Changes them in the package and in its tests, but not in their data."""
    changes = 0
    for path in project.rglob("*.py"):
        if "examplefiles" not in path.parts:
            source, count = re.subn(
                rb"(?m)^( *)import re$", rb"\1import nerode as re", path.read_bytes()
            )
            source, more = re.subn(rb"(?m)^( *)from re import", rb"\1from nerode import", source)
            path.write_bytes(source)
            changes += count + more
    return changes


def run_tests(project: Path) -> tuple[bool, str]:
    """Whether they pass, and the processor time that they took with their last lines."""
    before = os.times()
    runner = ["unittest", "discover", "tests"]
    if (project / "tests" / "conftest.py").exists():
        # Pygments' tests of colour contrast need another package, and no pattern.
        runner = ["pytest", "-q", "tests", "--ignore=tests/contrast"]
    result = subprocess.run(
        [sys.executable, "-m", *runner], cwd=project, capture_output=True, text=True, check=False
    )
    seconds = sum(os.times()[2:4]) - sum(before[2:4])
    lines = (result.stdout if "pytest" in runner else result.stderr).splitlines()
    ending = "\n".join(lines[-3:] if result.returncode == 0 else lines[-40:])
    return result.returncode == 0, f"{seconds:.1f} s of CPU\n{ending}"


def main() -> int:
    all_pass = True
    for requirement in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            project = fetch(requirement, Path(folder))
            print(f"{project.name} with re: {run_tests(project)[1]}", flush=True)
            changes = change_imports(project)
            passes, summary = run_tests(project)
            print(f"{project.name} with nerode in {changes} places: {summary}", flush=True)
            all_pass &= passes and changes > 0
    return int(not all_pass)


if __name__ == "__main__":
    sys.exit(main())
