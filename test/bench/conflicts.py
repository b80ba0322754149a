"""Times `anoa check` on grammars with conflicts, and counts what it proves.

With --bison, `bison -Wcounterexamples` runs on each file too, for at most a minute.

With --antlr, it takes grammars from a checkout of ANTLR's collection (antlr/grammars-v4). They are
given by their paths within it, or listed in the column `grammar` of a .tsv file. The slowest are
shown, and the status is 1 if they are too slow.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

CAUSES = ["ambiguity", "lookahead", "merging", "unknown"]
TALLY = ["count", "ambiguities", "operators", "unproved"]
SLOWEST = 12
USUAL_SECONDS, MOST_SECONDS, MOST_MEGABYTES = 3, 15, 1024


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


def print_head(header):
    print("|", " | ".join(header), "|")
    print("|---" * len(header) + "|")


def print_row(row):
    print("|", " | ".join(map(str, row)), "|", flush=True)


def listed_grammars(paths):
    for path in paths:
        if path.suffix != ".tsv":
            yield str(path)
            continue
        with path.open() as table:
            rows = csv.DictReader(table, delimiter="\t")
            yield from dict.fromkeys(row["grammar"] for row in rows)


def measure_collection(anoa, folder, paths):
    rows, failed, totals = [], [], Counter()
    for name in listed_grammars(paths):
        text, seconds, megabytes = measure([anoa, "check", "--json", folder / name])
        report = json.loads(text)
        if any(each["severity"] == "error" for each in report["diagnostics"]):
            failed.append(name)
        tally = report["lookahead"] or {"cost": {}}
        counts = [tally.get(key, 0) for key in TALLY]
        totals.update({**dict(zip(TALLY, counts)), **tally["cost"],
                       "notes": len(report["conflicts"]),
                       "ambiguous grammars": bool(report["conflicts"])})
        rows.append([name, report["states"], *counts, len(report["conflicts"]), round(seconds, 2),
                     round(megabytes)])
    rows.sort(key=lambda row: -row[-2])
    print_head(["grammar", "states", "conflicts", *TALLY[1:], "notes", "CPU s", "MB"])
    for row in rows[:SLOWEST]:
        print_row(row)
    times = [row[-2] for row in rows]
    quick = sum(seconds < USUAL_SECONDS for seconds in times)
    memory = max(row[-1] for row in rows)
    print(f"\n{quick} of {len(rows)} take under {USUAL_SECONDS} s. The median is "
          f"{times[len(rows) // 2]} s, 95% take at most {times[len(rows) // 20]} s, and all "
          f"at most {times[0]} s and {memory} MB.")
    print(", ".join(f"{key}: {count}" for key, count in totals.items()))
    if failed:
        print("With errors:", ", ".join(failed))
    return quick >= 0.95 * len(rows) and times[0] < MOST_SECONDS and memory < MOST_MEGABYTES


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bin", type=Path, help="the folder of the built tools")
    parser.add_argument("grammars", type=Path, nargs="+")
    parser.add_argument("--bison", action="store_true")
    parser.add_argument("--antlr", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    anoa = arguments.bin / "anoa"
    if arguments.antlr:
        sys.exit(not measure_collection(anoa, arguments.antlr, arguments.grammars))
    header = ["grammar", "states", "s/r", "r/r", "reports", *CAUSES, "CPU s", "MB"]
    if arguments.bison:
        header += ["Bison: two trees", "Bison: CPU s"]
    print_head(header)
    for path in arguments.grammars:
        row = [path.name, *anoa_columns(anoa, path)]
        if arguments.bison:
            row += bison_columns(path)
        print_row(row)


main()
