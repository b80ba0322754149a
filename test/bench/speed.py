#!/usr/bin/env python3
"""Races generated parsers against Flex + Bison, re2c + Lemon and hand-written ones.

  test/bench/speed.py build/bin                      # everything
  test/bench/speed.py build/bin -w mini -c ell,direct --count

Contestants take turns, and each keeps its best CPU time. All must give the same checksum, and a
wrong one or a failed build makes the status 1. A missed target does not. CXX and CXXFLAGS are read.
"""

import argparse
import sys
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True
from contestants import CONTESTANTS, HERE, SPECS, Failure, Program, is_current, run  # noqa: E402

# Workloads, contestant, peer, and the least speed as a multiple of the peer's.
TARGETS = [
    ("json", "ell", "handsimd", 1.0),
    ("mini", "ell", "direct", 1.0),
    ("json mini", "ell", "re2clemon", 1.5),
    ("json mini", "elr", "re2clemon", 2.0),
    ("json mini", "tables", "re2clemon", 1.2),
    ("json mini", "standins", "flexbison", 2.5),
    ("c11 sql", "auto", "flexbison", 4.0),
    ("sql", "soft", "auto", 0.85),
]
MAX_TREE_SLOWDOWN = 3
MAX_NODE_BYTES = 16
MAX_TYPED_MEMORY = 1.01
MAX_COMPILE_RATIO = 3
MAX_KILOBYTES = 64


class Lap(NamedTuple):
    cost: float  # seconds, or with --count instructions
    checksum: int
    memory: int
    mispredictions: int = 0


def timed_lap(program, text):
    checksum, seconds, memory = run(program.path, text).split()
    return Lap(float(seconds), int(checksum), int(memory))


def counted_lap(program, text):
    profile = program.path.with_suffix(".callgrind")
    checksum = run("valgrind", "--tool=callgrind", "--branch-sim=yes", "--dump-instr=yes",
                   "--toggle-collect=parse_all(char*, unsigned long)",
                   f"--callgrind-out-file={profile}", program.path, text, "1").split()[0]
    fields = dict(line.split(": ", 1) for line in profile.read_text().splitlines()
                  if line.startswith(("events:", "totals:")))
    counts = dict(zip(fields["events"].split(), map(int, fields["totals"].split())))
    return Lap(counts["Ir"], int(checksum), 0, counts.get("Bcm", 0) + counts.get("Bim", 0))


def make_input(keep, workload, megabytes):
    path = keep / f"{workload}-{megabytes:g}.txt"
    if not is_current(path, megabytes, (HERE / "inputs").glob("*.py")):
        path.write_text(run(sys.executable, "-Bm", "inputs", workload, str(megabytes), cwd=HERE))
    return path


def race(options, workload, failures):
    """The programs that were built, and the best lap of each that ran."""
    text = make_input(options.keep, workload, options.megabytes)
    programs, best = {}, {}
    for name in options.contestants:
        if workload in CONTESTANTS[name][0].split():
            try:
                programs[name] = Program(options.bin, options.keep, workload, name)
            except Failure as failure:
                failures.append(f"{workload}-{name}: {failure}")
    for _ in range(1 if options.count else options.rounds):
        for name, program in list(programs.items()):
            try:
                lap = (counted_lap if options.count else timed_lap)(program, text)
                best[name] = min(lap, best.get(name, lap))
            except Failure as failure:
                failures.append(f"{workload}-{name}: {failure}")
                del programs[name]
    checksums = {name: lap.checksum for name, lap in best.items() if name not in ("nodes", "typed")}
    if len(set(checksums.values())) > 1:
        failures.append(f"{workload}: the checksums differ: {checksums}")
    if best:
        print_laps(workload, text.stat().st_size, best, options.count)
    return programs, best


def print_laps(workload, size, laps, counted):
    first = next(iter(laps))
    columns = ("instr./byte", "mispred./KB") if counted else ("MB/s", "peak MB")
    print(f"{f'{workload}, {size / 1e6:.1f} MB':16}{columns[0]:>12}{columns[1]:>13}  x {first}")
    for name, lap in laps.items():
        one, two = ((lap.cost / size, lap.mispredictions * 1e3 / size) if counted
                    else (size / 1e6 / lap.cost, lap.memory / 1e6))
        print(f"  {name:14}{one:12.2f}{two:13.1f}{laps[first].cost / lap.cost:8.2f}")
    print(flush=True)


def judge(what, figure, least=None, most=None):
    is_met = figure >= least if most is None else figure <= most
    target = f">= {least}" if most is None else f"<= {most}"
    print(f"{what:52}{figure:8.2f}  {target:7} {'met' if is_met else 'MISSED'}", flush=True)


def judge_speed(laps, counted):
    unit = "in instructions" if counted else "in speed"
    for workloads, name, peer, least in TARGETS:
        for workload in workloads.split():
            if {name, peer} <= laps.get(workload, {}).keys():
                judge(f"{workload}: {name} against {peer}, {unit}",
                      laps[workload][peer].cost / laps[workload][name].cost, least=least)
    mini = laps.get("mini", {})
    if {"tree", "ell"} <= mini.keys():
        judge("mini: cost of tree over that of ell", mini["tree"].cost / mini["ell"].cost,
              most=MAX_TREE_SLOWDOWN)
    if {"walk", "typed"} <= mini.keys() and not counted:
        judge("mini: cost of a walk over that of the typed tree",
              mini["walk"].cost / mini["typed"].cost, most=1)
    if {"nodes", "typed"} <= mini.keys() and not counted:
        judge("mini: memory of the typed tree over the plain one's",
              mini["typed"].memory / mini["nodes"].memory, most=MAX_TYPED_MEMORY)
    if "nodes" in mini and not counted:
        # Whole bytes: resident memory also has the pages of code that parsing touched.
        judge("mini: resident bytes for a node of the tree",
              round(mini["nodes"].memory / mini["nodes"].checksum), most=MAX_NODE_BYTES)


def judge_price(programs, rounds):
    names = [name for name in ("flexbisoncpp", "ell", "elr", "tables") if name in programs]
    turns = [[programs[name].price() for name in names] for _ in range(rounds)]
    prices = dict(zip(names, map(min, zip(*turns))))
    peer = prices.pop("flexbisoncpp", None)
    for name, (seconds, size) in prices.items():
        if peer:
            judge(f"mini: {name} compiles in {seconds:.2f} s, flexbisoncpp in {peer[0]:.2f}",
                  seconds / peer[0], most=MAX_COMPILE_RATIO)
        judge(f"mini: {name}, KB of code and data", size / 1024, most=MAX_KILOBYTES)


def read_options():
    def some_of(known):
        def convert(text):
            if unknown := set(text.split(",")) - known.keys():
                raise argparse.ArgumentTypeError(f"{min(unknown)} is none of {', '.join(known)}")
            return [name for name in known if name in text.split(",")]
        return {"type": convert, "default": list(known), "help": f"some of {','.join(known)}"}

    flags = argparse.ArgumentParser(description=__doc__,
                                    formatter_class=argparse.RawDescriptionHelpFormatter)
    flags.add_argument("bin", type=Path, help="the folder of the built tools")
    flags.add_argument("-w", "--workloads", **some_of(SPECS))
    flags.add_argument("-c", "--contestants", **some_of(CONTESTANTS))
    flags.add_argument("--rounds", type=int, default=5, help="turns of three parses each (5)")
    flags.add_argument("--megabytes", type=float, help="of each input (20, or 2 with --count)")
    flags.add_argument("--count", action="store_true",
                       help="count instructions and mispredictions with valgrind instead of time, "
                       "and leave each profile beside its program")
    flags.add_argument("--keep", type=Path, metavar="DIR",
                       help="where programs, their sources and inputs stay (BIN/../bench)")
    flags.add_argument("--price", action=argparse.BooleanOptionalAction,
                       help="measure the compile time and size of mini (if no contestant is named)")
    options = flags.parse_args()
    options.bin = options.bin.resolve()
    options.keep = (options.keep or options.bin.parent / "bench").resolve()
    options.megabytes = options.megabytes or (2 if options.count else 20)
    if options.price is None:
        options.price = options.contestants == list(CONTESTANTS)
    return options


def main():
    options = read_options()
    options.keep.mkdir(parents=True, exist_ok=True)
    programs, laps, failures = {}, {}, []
    try:
        for workload in options.workloads:
            programs[workload], laps[workload] = race(options, workload, failures)
        judge_speed(laps, options.count)
        if options.price:
            judge_price(programs.get("mini", {}), min(options.rounds, 3))
    except Failure as failure:
        failures.append(str(failure))
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
