"""docs/messages.md lists exactly the codes that the sources give to messages."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CODE = r'\{"([a-z]+(?:-[a-z]+)*)"\}'


def codes_in_sources():
    """A code is an argument before others, or what a function that gives a MessageCode returns."""
    codes = set()
    for path in [*ROOT.glob("lib/**/*.cpp"), *ROOT.glob("lib/**/*.h"), *ROOT.glob("tools/*/*.cpp")]:
        text = path.read_text(encoding="utf-8")
        codes.update(re.findall(rf"[(,]\s*{CODE},", text))
        for body in re.findall(r"^MessageCode \w+\(.*?^}", text, re.M | re.S):
            codes.update(re.findall(CODE, body))
    return codes


def codes_in_manual():
    tables = (ROOT / "docs/messages.md").read_text(encoding="utf-8").split("\n## Codes\n")[1]
    cells = re.findall(r"^\| (`.*?) \|", tables, re.M)
    return [code for cell in cells for code in re.findall(r"`(.*?)`", cell)]


def main():
    used, listed = codes_in_sources(), codes_in_manual()
    faults = [f"docs/messages.md lacks {code}" for code in sorted(used - set(listed))]
    faults += [f"no message has the code {code}" for code in listed if code not in used]
    faults += [f"{code} is listed twice" for code in sorted(used) if listed.count(code) > 1]
    faults += [f"{code} should be named WHAT-limit" for code in sorted(used)
               if code == "limit" or "too" in code.split("-")]
    print("\n".join(faults) or f"{len(used)} codes")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
