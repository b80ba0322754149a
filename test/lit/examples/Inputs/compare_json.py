"""compare_json.py PARSER FOLDER...: tries each .json file there, and seeded edits of a sample."""

import json
import random
import subprocess
import sys
from pathlib import Path

SAMPLE = '{"a": [1, -0.5e+3, true, null, {}], "é\\u00e9\\n": {"b": [[false], ""]}, "a": 1}'.encode()


def measure(value):
    """The number of values and their depth."""
    if not isinstance(value, list):
        return 1, 0
    parts = [measure(part) for part in value]
    return 1 + sum(count for count, _ in parts), 1 + max((depth for _, depth in parts), default=0)


def refuse(name):
    raise ValueError(f"{name} is Python's own extension")


def expected_output(data):
    try:
        value = json.loads(data.decode("utf-8-sig"), parse_constant=refuse, parse_int=str,
                           object_pairs_hook=lambda pairs: [value for _, value in pairs])
    except ValueError:
        return 1, ""
    return 0, "values = {}\ndepth = {}\n".format(*measure(value))


def inputs(folders):
    for folder in folders:
        yield from ((path, path.read_bytes()) for path in Path(folder).rglob("*.json")
                    if path.is_file())
    chance = random.Random(1)
    for _ in range(200):
        at = chance.randrange(len(SAMPLE))
        added = bytes(chance.choices(b'{}[],:"\\ \t\n\0\x1f\x7f\xff0e.-u/', k=chance.randrange(2)))
        edited = SAMPLE[:at] + added + SAMPLE[at + chance.randrange(2):]
        yield edited, edited


counts = [0, 0]
wrong = 0
for name, data in inputs(sys.argv[2:]):
    done = subprocess.run([sys.argv[1]], input=data, capture_output=True)
    expected = expected_output(data)
    counts[expected[0]] += 1
    if (done.returncode, done.stdout.decode()) != expected:
        wrong += 1
        print(f"{name}: expected {expected}, got {done.returncode, done.stdout}")
print(f"{counts[0]} valid, {counts[1]} invalid, {wrong} disagree")
sys.exit(wrong != 0 or 0 in counts)
