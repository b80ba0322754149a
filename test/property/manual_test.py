"""Runs the examples of the manual: manual_test.py BIN [PAGE...].

On each page, in a fresh folder, a block that opens with ```LANGUAGE file=NAME is saved under that
name, or added to it with append=NAME. Each `$ command` of a ```console block must print the lines
below it, where a line `...` stands for any lines. Pages with no saved file, and blocks that open
with ```console skip, are not run.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)


def matches(expected, printed):
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line.rstrip()) + r" *\n"
                      for line in expected.splitlines())
    return re.fullmatch(pattern, printed if printed[-1:] in "\n" else printed + "\n")


def run_page(page, folder, environment):
    """Yields a complaint, or None, for each command."""
    for info, body in BLOCK.findall(page.read_text()):
        if name := re.search(r"\b(file|append)=(\S+)", info):
            with open(folder / name[2], "w" if name[1] == "file" else "a") as file:
                file.write(body)
        elif info == "console":
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, _, expected = example.partition("\n")
                done = subprocess.run(["bash", "-c", command], cwd=folder, env=environment,
                                      stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                      stderr=subprocess.STDOUT, text=True, timeout=300)
                is_fine = matches(expected, done.stdout) and (expected or done.returncode == 0)
                yield None if is_fine else f"{page.name}: $ {command}\n{done.stdout}"


def main():
    tools = Path(sys.argv[1]).resolve()
    pages = [Path(name) for name in sys.argv[2:]] or [
        page for page in [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]
        if re.search(r"^```.* file=", page.read_text(), re.MULTILINE)]
    environment = dict(os.environ, PATH=f"{tools}{os.pathsep}{os.environ['PATH']}",
                       XDG_CACHE_HOME=str(tools.parent / "test" / "cache"), CXXFLAGS="-O0")
    results = []
    for page in pages:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "docs").symlink_to(ROOT / "docs")
            results += run_page(page, Path(folder), environment)
    complaints = [result for result in results if result]
    print(*complaints, f"{len(results) - len(complaints)} of {len(results)} agree", sep="\n")
    sys.exit(bool(complaints) or not results)


main()
