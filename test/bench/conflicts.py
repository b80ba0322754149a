"""Times `anoa check` on grammars with conflicts, and counts what it proves.

With --bison, `bison -Wcounterexamples` runs on each file too, for at most a minute.
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

CAUSES = ["ambiguity", "lookahead", "merging", "unknown"]


def measure(command):
    """All that it prints, its CPU seconds, and its peak memory in MB."""
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        child = subprocess.Popen(command, stdout=output, stderr=output,
                                 env={**os.environ, "LC_ALL": "C"})
        usage = os.wait4(child.pid, 0)[2]
        output.seek(0)
        return output.read(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def anoa_columns(anoa, path):
    text, seconds, megabytes = measure([anoa, "check", "--json", path])
    report = json.loads(text)
    counts = Counter()
    for conflict in report["conflicts"]:
        counts[conflict["cause"]] += conflict["count"]
    return [report["states"], report["shift_reduce"], report["reduce_reduce"],
            len(report["conflicts"]), *(counts[cause] for cause in CAUSES),
            f"{seconds:.2f}", f"{megabytes:.0f}"]


def bison_columns(path):
    command = ["timeout", "60", "bison", "-Wcounterexamples", "-fsyntax-only", path]
    text, seconds, _ = measure(command)
    return [text.count("\n  Example: "), f"{seconds:.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bin", type=Path, help="the folder of the built tools")
    parser.add_argument("grammars", type=Path, nargs="+")
    parser.add_argument("--bison", action="store_true")
    arguments = parser.parse_args()
    header = ["grammar", "states", "s/r", "r/r", "reports", *CAUSES, "CPU s", "MB"]
    if arguments.bison:
        header += ["Bison: two trees", "Bison: CPU s"]
    print("|", " | ".join(header), "|")
    print("|---" * len(header) + "|")
    for path in arguments.grammars:
        row = [path.name, *anoa_columns(arguments.bin / "anoa", path)]
        if arguments.bison:
            row += bison_columns(path)
        print("|", " | ".join(map(str, row)), "|", flush=True)


main()
