"""Compiles documents with pdflatex, and fails on an error, a lost letter or a crossed margin."""

import argparse
import re
import subprocess
import sys
from pathlib import Path


def as_slides(document: str) -> str:
    """Each paragraph in a frame of its own, with only the packages that pasting is said to need."""
    packages = re.search(r"needs only these:\n(.*)", document)
    assert packages
    body = document.split("\\begin{document}\n")[1].removesuffix("\\end{document}\n")
    frames = [f"\\begin{{frame}}[allowframebreaks]\n{piece}\n\\end{{frame}}\n"
              for piece in body.split("\n\n")]
    return (f"\\documentclass{{beamer}}\n{packages[1]}\n\\usepackage{{lmodern}}\n"
            f"\\begin{{document}}\n{''.join(frames)}\\end{{document}}\n")


parser = argparse.ArgumentParser()
parser.add_argument("--slides", action="store_true")
parser.add_argument("--pages", type=int, default=1, help="the least number")
parser.add_argument("files", nargs="+", type=Path)
arguments = parser.parse_args()
for file in arguments.files:
    if arguments.slides:
        slides = as_slides(file.read_text())
        file = file.with_name(file.stem + "-slides.ltx")
        file.write_text(slides)
    run = subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", file],
                         stdout=subprocess.DEVNULL, timeout=300)
    log = file.with_suffix(".log").read_text(errors="replace")
    faults = re.findall(r"^(?:!|Overfull|Missing character|.*Rerun LaTeX).*\n.*", log, re.MULTILINE)
    pages = re.search(r"\((\d+) pages?,", log)
    if run.returncode != 0 or faults or not pages or int(pages[1]) < arguments.pages:
        sys.exit("\n".join([f"{file}: {pages[1] if pages else 'no'} pages", *faults[:5]]))
