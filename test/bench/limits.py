#!/usr/bin/env python3
"""Prints the CPU time and peak memory of `anoa gen` on specs near its limits: limits.py BIN."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def chain(count, rule):
    return "".join(f"R{i} : {rule.format(i=i, next=f'R{i + 1}')} ;\n" for i in range(count))


def subsets(count):
    """Each set of tokens read so far is a state of the automaton."""
    def others(i):
        return " | ".join(f"'a{j}' A{i}" for j in range(count) if j != i)
    return ("S : " + " | ".join(f"A{i}" for i in range(count)) + " ;\n"
            + "".join(f"A{i} : {others(i)} | 'b{i}' ;\n" for i in range(count)))


ACCEPTED = {
    "a chain of 20,000 rules": chain(20000, "'a' {next}") + "R20000 : 'b' ;",
    "the same, with an attribute": (
        chain(20000, "'a' {next} {{ $$.n = ${next}.n + 1; }}") + "R20000 : 'b' { $$.n = 0; } ;"
        + "%syn <int> n :" + "".join(f" R{i}" for i in range(20001)) + ";"),
    "5,000 keywords": "S : (" + " | ".join(f"'k{i}'" for i in range(5000)) + ")* ;",
}
REFUSED = {
    "nesting": "S : " + "(" * 100000 + "'a'" + ")" * 100000 + ";",
    "scanner states": "%token T = /(a|b)*a(a|b){40}/; S : T ;",
    "scanner states, by counts": r"%token T = /(\p{L}{1000}){1000}/; S : T ;",
    "states of a machine": "S : ('a' | 'b')* 'a' ('a' | 'b')^40 ;",
    "states of a machine, by their work": "S : ('a'?^1000)^15 ;",
    "states of all machines": chain(999, "('a'^1000)^19 {next}?") + "R999 : ;",
    "states of the automaton": subsets(20),
    "items of the automaton": chain(5000, "{next} | 'a{i}' R0") + "R5000 : 'b' ;",
}


def main():
    is_fine = True
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "spec.anoa")
        for specs, verdict in (ACCEPTED, 0), (REFUSED, 1):
            for name, text in specs.items():
                spec.write_text(text)
                process = subprocess.Popen([Path(sys.argv[1], "anoa"), "gen", spec, "-o", folder],
                                           stderr=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                status = os.waitstatus_to_exitcode(status)
                is_fine &= status == verdict
                print(f"{name:36} status {status}  {usage.ru_utime + usage.ru_stime:5.2f} s  "
                      f"{usage.ru_maxrss // 1024:4} MB", flush=True)
    sys.exit(not is_fine)


main()
