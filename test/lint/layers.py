"""Holds lib/ to its rules. Usage: layers.py ROOT

Each library includes only its own headers and those of the libraries that it links, directly or
not, and those are declared before it. None prints, exits or starts a process. No two types have
one name, which a linker would not report: it would take the functions of one for both.
"""

import re
import sys
from pathlib import Path

COMMENT_OR_LITERAL = re.compile(
    r'''//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|(?<!\w)'(?:\\.|[^'\\\n])*\'''',
    re.S)
# A name that follows a type, as in `void exit()`, is being declared and not called.
CALL = r"(?:^|[^\w\s.>:&*]|\breturn|\belse|\bstd::|(?<!\w)::)\s*(?P<name>%s)\s*\("
FORBIDDEN = {
    "prints": [r"\b(?P<name>std::(?:cout|cerr|clog)|fmt::print(?:ln)?|llvm::(?:outs|errs|dbgs))\b",
               CALL % "v?f?printf|f?puts|putchar|perror"],
    "exits": [r"\b(?P<name>report_fatal_error|ExitOnError|std::terminate)\b",
              CALL % "exit|_exit|_Exit|quick_exit|abort"],
    "starts a process": [r"\b(?P<name>ExecuteAndWait|ExecuteNoWait|posix_spawnp?)\b",
                         CALL % "system|popen|v?fork|exec[lv]p?e?"],
    "is declared in a loop's condition and read in its step, where g++ 12 has already ended it":
        [r"\bfor \((?:[^;{:]|::)*;\s*[\w:<>]+[\s*&]+(?P<name>\w+) = [^;{]*;[^;{]*\b(?P=name)\b"],
}
# A name that one of our own templates lacks is a broken invariant, which every build checks.
EXCEPTIONS = {("lib/Support/Template.cpp", "report_fatal_error exits")}
# A brace, with the head of the namespace or type that it opens.
BRACE = re.compile(
    r"(?:\bnamespace\s*(?P<space>[\w:]*)"
    r"|\b(?:struct|class|union|enum)\s+(?P<type>\w+)(?:\s+final)?\s*(?::(?!:)[^;{}()]*)?)?"
    r"\s*\{|\}")


class Libraries:
    """They are named by their folders, such as Tables/Rows."""

    def __init__(self, root):
        self.root = root
        self.visible = {}
        self.errors = []
        text = (root / "lib/CMakeLists.txt").read_text()
        for call in re.findall(r"^anoa_library\(([^)]*)\)", text, re.M):
            name, *links = call.split()
            self.errors += [f"lib/CMakeLists.txt: {name} links {link}, which is not before it"
                            for link in links if link not in self.visible]
            self.visible[name] = {name}.union(*(self.visible.get(link, ()) for link in links))
        for name in re.findall(r"^target_link_libraries\((\w+)\s[^)]*\banoa", text, re.M):
            self.errors.append(f"lib/CMakeLists.txt: {name} links a library outside anoa_library")

    def holding(self, path):
        """The innermost library whose folder is or holds `path`."""
        folders = map(str, [path, *path.parents])
        return next((folder for folder in folders if folder in self.visible), None)

    def owner(self, file):
        """A public header goes with the source of its name, or else with its folder."""
        if file.is_relative_to(self.root / "lib"):
            return self.holding(file.relative_to(self.root / "lib"))
        path = file.relative_to(self.root / "include/anoa")
        sources = sorted((self.root / "lib" / path.parent).rglob(path.stem + ".cpp"))
        return self.owner(sources[0]) if len(sources) == 1 else self.holding(path.with_suffix(""))


def line_of(text, offset):
    return text.count("\n", 0, offset) + 1


def check_includes(libraries, file, text):
    own = libraries.owner(file)
    if own is None:
        yield 1, "is in no library"
        return
    for match in re.finditer(r'^#include "([^"]+)"', text, re.M):
        for folder in (file.parent, libraries.root / "include"):
            header = (folder / match[1]).resolve()
            other = libraries.owner(header) if header.is_file() else own
            if other not in libraries.visible[own]:
                yield line_of(text, match.start()), f"{own} does not link {other}, for {match[1]}"


def code_of(text):
    return COMMENT_OR_LITERAL.sub(lambda match: "\n" * match[0].count("\n"), text)


def check_effects(text):
    code = code_of(text)
    for effect, patterns in FORBIDDEN.items():
        for pattern in patterns:
            for match in re.finditer(pattern, code):
                yield line_of(code, match.start("name")), f"{match['name']} {effect}"


def types_of(text):
    """The types that a file defines in named namespaces: their lines and qualified names."""
    code = code_of(text)
    scopes = []
    for match in BRACE.finditer(code):
        if match[0] == "}":
            del scopes[-1:]
            continue
        if match["type"] and scopes and all(scopes):
            yield line_of(code, match.start()), "::".join([*scopes, match["type"]])
        scopes.append(match["space"])


def check_types(root, files):
    first = {}
    for file in sorted(files):
        for line, name in types_of(file.read_text()):
            place = f"{file.relative_to(root)}:{line}"
            if first.setdefault(name, place) != place:
                yield f"{place}: {name} is also defined at {first[name]}"


def main():
    root = Path(sys.argv[1]).resolve()
    libraries = Libraries(root)
    errors = libraries.errors
    files = [*root.glob("lib/*/**/*.cpp"), *root.glob("lib/*/**/*.h"), *root.glob("include/**/*.h")]
    for file in sorted(files):
        text = file.read_text()
        for line, message in sorted([*check_includes(libraries, file, text), *check_effects(text)]):
            if (str(file.relative_to(root)), message) not in EXCEPTIONS:
                errors.append(f"{file.relative_to(root)}:{line}: {message}")
    for pattern in "runtime/anoa/**/*.h", "tools/*/*.h", "tools/*/*.cpp":
        files += root.glob(pattern)
    errors += check_types(root, files)
    sys.exit("\n".join(errors) or None)


main()
