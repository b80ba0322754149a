"""The traps that `anoa check` finds: traps_test.py BIN.

Each trap comes with an input that its spec gets wrong. The fix must mend that and leave no message.
Ordinary specs, the examples and those in the manual must draw no such warning.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CODES = {"hidden-token", "skip-takes-line-end", "blanks-not-skipped", "runaway-pattern",
         "token-of-another-mode", "repeated-alternative"}
ID = "%token ID = /[a-z]+/;\n"
LINES = "s : (ID '=' ID NL)* ;"
TEMPLATE = ("%token TEXT = /[^{]+/; %token OPEN = '{{' -> push(code);\n"
            "%mode code { %token ID = /[a-z]+/; %token CLOSE = '}}' -> pop; }\n")
GENERICS = ID + ("%left '>>'; s : ID ':' type '=' e ; type : ID ['<' type % ',' '>'] ;"
                 "e : e '>>' e | ID ;")

# The code, the spec, a part of the message, and an input that is refused until the fix.
TRAPS = [
    ("hidden-token", r"%token N = /-?\d+/; s : N % '-' ;", "add %soft N;", "3-1"),
    ("hidden-token", GENERICS, 'in "a : a < a < a >>"', "x : a<b<c>> = d >> e"),
    ("hidden-token", ID + r"%token RE = /\/[^\/\n]+\//; %left '/'; e : e '/' e | ID | RE ;",
     'takes "/a/"', "a / b / /c/"),
    ("hidden-token", r"%token INT = /\d+/; %token KEY = /\w+/; s : (KEY '=' INT)* ;",
     "INT hides KEY", "12 = 3"),
    ("hidden-token", ID + r"%token REST = /[^\n ][^\n]*/; s : ID ':' REST ;", "REST hides ID",
     "a:b"),
    ("hidden-token", "s : '[[' 'a' ']]' | 'a' '=' v ; v : 'a' | '[' v ']' ;", "add %soft '[[';",
     "a = [[a]]"),
    ("hidden-token", r"%token I = /\d+/; %token R = /\d+\.\d*/; s : R | I ['..' I] ;",
     r"/\d+\.\d+/; %token R = /\d+\.(?!\.)/", "1..2"),
    ("hidden-token", r"%token I = /\d+/; %token R = /\d+\.\d*/; s : ((I | R) '..' (I | R))+ ;",
     "R hides '..'", "1..2 1.5..2.5 1. ..2"),
    ("hidden-token", r"%token N = /\d+(\.\d*)?(e\d+)?/i; s : (N '..' N)+ ;", "N hides '..'",
     "1..2 1.5..2.E3"),
    ("hidden-token", r"%token W = /\p{L}[a-z-]*/; s : W % '->' ;", "W hides '->'",
     "a->b-c->d- ->é"),
    ("hidden-token", "%token W = /[a-z]+[?!]?/; s : W % '!=' ;", "W hides '!='", "a!=b? != c!"),
    ("hidden-token", TEMPLATE + r"%mode code { %token N = /-?\d+/; %token M = '-'; }"
     "s : (TEXT | '{{' (ID | N % '-') '}}')* ;", '"{{1-1"', "a{{3-1}}"),
    ("skip-takes-line-end", ID + r"%token NL = '\n'; %skip /\s+/;" + LINES, r'" \n"', "a = b \r\n"),
    ("skip-takes-line-end", ID + r"%token NL = /\r?\n/; %skip /#.*|( |\n)+/;" + LINES,
     "/#.*|[ ]+/", "a = b \n"),
    ("skip-takes-line-end", ID + r"%token NL = /\n/; %skip /\s+/; %soft NL;" + LINES,
     "]/", "a =\n b \n"),
    ("skip-takes-line-end", ID + r"%token NL = /\n/; %skip / /; %skip /#.*\n?/;" + LINES,
     "write /#.*/", "a = b # c\n"),
    ("skip-takes-line-end", ID + r"%token NL = /\n/; %skip /([ \t]|#.*\n)+/;" + LINES,
     r"write /([ \t]|#.*)+/", "a = b # c\n"),
    ("skip-takes-line-end", ID + r"%layout NL I D; %skip /#.*\n/;" + LINES, "write /#.*/",
     "a = b # c\nd = e"),
    ("skip-takes-line-end", ID + r"%layout NL I D; %skip /[\s,]+/;" + LINES, r'" \n"',
     "a = b, \r\nd = e"),
    ("blanks-not-skipped", ID + r"%token NL = /\n/; %skip /#.*/;" + LINES,
     r"%skip /[ \t\r]+/;", "a = b \n"),
    ("runaway-pattern", r"%skip / /; %skip /\/\*(.|\n)*\*\//; s : 'a' ;", "/**/ a /**/",
     "/* */ a /* */"),
    ("runaway-pattern", r"%skip /\s+|<!--.*-->/s; s : 'a' ;", "<!--.*?-->/s", "<!--\n-->a<!---->"),
    ("runaway-pattern", r"%skip / /; %skip /\/\*([^*]|\*[^\/])*\*\//; s : 'a' ;", "/***/ a /* */",
     "/** b **/ a /* */"),
    ("runaway-pattern", '%token S = /".+"/; s : S S ;', '/".+?"/', '"b" "c"'),
    ("runaway-pattern", r'%token S = /"(\\.|.)*"/; s : S S ;', r'/"(\\.|[^\n"\\])*"/',
     r'"a\"b" "c"'),
    ("runaway-pattern", '%token S = /"(""|.)*"/; s : S S ;', """'"" a ""'""", '"a""b" "c"'),
    ("runaway-pattern", r'%token S = /"(\\.|[^"])*"/; s : S "," S ;', r'[^"\\]', r'"a\\","b"'),
    ("runaway-pattern", r'%token S = /"([^"]|\\")*"/; s : S "," S ;', r'[^"\\]', r'"\t\\","b"'),
    ("runaway-pattern", r"%skip /\s+|\/\/.*/s; s : 'a' 'a' ;", "to the end of the input",
     "a // b\na"),
    ("token-of-another-mode", TEMPLATE + "%token Q = '{<' -> push(q);"
     "%mode q { %token U = '>' -> pop; } s : (TEXT | q | '{{' (ID | q) '}}')* ; q : Q U ;",
     "%token Q = '{<' -> push(q); }", "{<>{{{<>}}"),
    ("token-of-another-mode", TEMPLATE + "s : (TEXT | '{{' e '}}')* ; e : ID % '+' ;",
     "%mode code { %token PLUS = '+'; }", "a{{b+c}}"),
    ("token-of-another-mode", TEMPLATE + "s : (TEXT | ';' '{{' ID [';'] '}}')* ;",
     "%mode main code {", ";{{b;}}"),
    ("token-of-another-mode", r"%token N = /\d+/;" + TEMPLATE + "s : TEXT | N '{{' (ID | N) '}}' ;",
     r"%token N = /\d+/;", "1{{2}}"),
    ("repeated-alternative", "s : 'a' ('<' | '>' | '<') 'a' ;", "'<' is written twice", None),
    ("repeated-alternative", "s : 'a' t\n  | t\n  | 'a' t\n  ; t : 'b' ;", "'a' t", None),
]

HARMLESS = [
    ID + "s : 'let' ID '=' ID | 'from' ID ;",
    "%token B = /true|false/;" + ID + "s : ID '=' B ;",
    r"%token N = /\d+/; %token ID = /\w+/; s : ID '=' (N | ID) ;",
    r"%token N = /-?\d+/; s : N % ',' ;",
    "%left '&&'; %precedence '&'; e : e '&&' e | '&' e | 'x' ;",
    ID + "%token ANY = /./; s : ID '=' ANY ;",
    "%right '..'; e : e '..' e | '...' | 'x' ;",
    r"%token ROW = /\|.*\|/; s : (ROW '\n')+ ;",
    ID + r"%token NL = /\n/; %skip / |\.\.\..*\n/;" + LINES,
    ID + "%skip /#.*/; // intended\ns : ID % '/' ;",
    r"%token N = /-?\d+/; s : a0 N % '-' ; a40 : ;"
    + "".join(f"a{i} : a{i + 1} a{i + 1} ;" for i in range(40)),
    "%skip ';'; s : 'a'* ;",
    GENERICS + "%soft '>>';",
    ID + r"%token NL = /\n/; %skip /[ \t]+|\\\n|#.*/; %skip /\/\*([^*]|\*+[^*\/])*\*+\//;" + LINES,
    ID + r"%token NL = /\n/; %skip /[ \n]/; %soft NL;" + LINES,
    ID + r"%token NL = /\n/; %skip / /; %skip /^#.*\n/m;" + LINES,
    ID + r"%layout NL IN OUT; %skip /\s+|#.*/; s : (ID NL | ID ':' NL IN s OUT)+ ;",
    ID + r"%layout NL IN OUT; %skip /#.*/; s : (ID NL | ID ':' NL IN s OUT)+ ;",
    r"""%token S = /"([^"]|"")*"/; %token P = /\(.*\)/; %skip /\/\/.*| /; s : S P ;""",
    r"%token L = /\[(=*)\[.*?\]\1\]/s; %skip /\/\*.*?\*\//s; %skip / /; s : L EOF ;",
    r"%token F = /[^,\n#]+/; %skip /#.*/; s : (F % ',' '\n')* ;",
    r"""%token Q = '"' -> push(t); %token R = '}' -> pop;
        %mode t { %token T = /[^"{]+/; %token Q = '"' -> pop; %token L = '{' -> push(main); }
        e : 'x' | '"' (T | '{' e '}')* '"' ;""",
    "%token A = 'a' -> push(m); %mode m { %token B = 'b' -> switch(n); }"
    "%mode n { %token C = 'c' -> pop; } %mode m n { %token D = 'd'; } s : (A D B D C)* ;",
    "%token A = 'a'; %skip ' '; %skip '<' -> push(m); %mode m { %token B = 'b'; } s : A B ;",
    "%token A = 'a' { push(Mode::m); }; %mode m { %token B = 'b'; } s : A B ;",
]


def anoa(*arguments):
    return subprocess.run([Path(sys.argv[1]) / "anoa", *arguments], capture_output=True, text=True)


def messages(path):
    return json.loads(anoa("check", "--json", path).stdout)["diagnostics"]


def apply_fix(text, fix):
    starts = [0] + [match.end() for match in re.finditer("\n", text)]
    for edit in reversed(fix["edits"]):
        begin = starts[edit["line"] - 1] + edit["column"] - 1
        end = starts[edit["end_line"] - 1] + edit["end_column"] - 1
        text = text[:begin] + edit["text"] + text[end:]
    return text


def trap_fault(path, code, spec, part, text):
    path.write_text(spec)
    found = messages(path)
    if not found or {m["code"] for m in found} != {code} or part not in found[0]["message"]:
        return f"gives {found}"
    if text and anoa("parse", path, "-e", text).returncode != 1:
        return f"does not refuse {text!r}"
    for _ in range(len(found) + 1):  # One trap may lie behind another.
        if not found or not found[0]["fixes"]:
            break
        spec = apply_fix(spec, found[0]["fixes"][0])
        path.write_text(spec)
        found = messages(path)
    if found:
        return f"becomes {spec!r}, which gives {found}"
    if text and anoa("parse", path, "-e", text).returncode != 0:
        return f"becomes {spec!r}, which refuses {text!r}"
    return None


def advice_fault(path):
    """`%soft` is no fix where `%layout` would refuse it."""
    path.write_text(ID + r"%token RE = /\/[^\/\n]+\//; %skip /\/\*.*?\*\//s; %layout NL I D;"
                    "s : ((ID | RE) % '/' NL)+ ;")
    found = messages(path)
    if len(found) != 1 or found[0]["fixes"] or 'from matching "/**/"' not in found[0]["message"]:
        return f"a token that cannot be soft gives {found}"
    return None


def published_specs():
    yield from (path.read_text() for path in ROOT.glob("docs/examples/**/*.anoa"))
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        if page.name != "traps.md":
            yield from re.findall(r"^```anoa file=.*\n((?:.*\n)*?)```$", page.read_text(), re.M)


def main():
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "g.anoa"
        for code, spec, part, text in TRAPS:
            if fault := trap_fault(path, code, spec, part, text):
                faults.append(f"{spec!r} {fault}")
        faults += filter(None, [advice_fault(path)])
        for spec in [*HARMLESS, *published_specs()]:
            path.write_text(spec)
            faults += [f"{spec[:200]!r} gives {m['message']}" for m in messages(path)
                       if m["code"] in CODES or (spec in HARMLESS and m["severity"] == "error")]
    print("\n".join(faults) or f"{len(TRAPS)} traps are found and cured")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
