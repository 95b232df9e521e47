"""Run hullgeom from this folder with nothing but Python. The first run installs what it needs into .venv.

python run.py analyze sample_hulls/cruiser.step --out out     any hullgeom command
python run.py test                                            the tests
python run.py benchmark                                       the benchmarks
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# command: (the extra that it needs, the module that it runs)
TASKS = {
    "test": ("test", ["pytest", "-n", "auto", "--maxprocesses", "4"]),
    "benchmark": ("benchmark", ["benchmarks"]),
}


def install(extra: str) -> None:
    """Once for each extra, and again when pyproject.toml changes."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'core'}.txt"
    if stamp.is_file() and stamp.read_text(encoding="utf-8") == wanted:
        return
    print(
        "Installing into .venv. This takes a few minutes, the first time only.", file=sys.stderr, flush=True
    )
    target = f".[{extra}]" if extra else "."
    try:
        if not any(ENVIRONMENT.glob("installed-*.txt")):
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
        subprocess.run(pip, cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check the message above and the internet connection, then try again."
        )
    stamp.write_text(wanted, encoding="utf-8")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("hullgeom needs Python 3.11 or later. Install it from python.org.")
    if arguments and arguments[0] in TASKS:
        extra, module = TASKS[arguments[0]]
        install(extra)
        return subprocess.run([PYTHON, "-m", *module, *arguments[1:]], cwd=ROOT, check=False).returncode
    install("")
    return subprocess.run([PYTHON, "-P", "-m", "pipelines", *arguments], check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
