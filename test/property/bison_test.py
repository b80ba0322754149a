"""Random grammars go through Bison and anoa-bison. The reports must be the same, and so must all
that the two parsers do on valid and invalid input: each call of yylex and yyerror, each action with
its values and locations, each destructor, and the traces.

Usage: bison_test.py BIN [COUNT [SEED]]
"""

import difflib
import random
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

LETTERS = "abcde"

C_PROLOGUE = r"""
%code top {
#include <stdio.h>
#define SAY(...) fprintf(stderr, __VA_ARGS__)
static const char* input;
static int steps, column;
}
%union { int n; }
%printer { fprintf(yyo, "%d", $$); } <n>
"""

C_EPILOGUE = r"""
int yylex(LEX_PARAMETERS) {
  int c = *input ? *input++ : 0;
  SAY("lex %d\n", c);
  VALUE.n = ++column;
#if LOCATIONS
  PLACE.first_column = column;
  PLACE.last_column = column + 1;
#endif
  return c == '!' ? 256 : c == '$' ? -1 : c == 'e' ? LONG : c;
}
void yyerror(ERROR_PARAMETERS const char* message) { SAY("%s\n", message); }
#if CUSTOM
static int yyreport_syntax_error(const yypcontext_t* context) {
  yysymbol_kind_t expected[3];
  int count = yypcontext_expected_tokens(context, expected, 3);
  SAY("at %d, %d of", yypcontext_token(context), yypcontext_expected_tokens(context, 0, 0));
  for (int i = 0; i < count; ++i)
    SAY(" %s", yysymbol_name(expected[i]));
  SAY("\n");
  return 0;
}
#endif
void RUN(const char* text, int traces) {
  input = text;
  steps = column = 0;
#if TRACES
  yydebug = traces;
#endif
  (void)traces;
  SAY("result %d\n", yyparse());
}
"""

CPP_PROLOGUE = r"""
%language "c++"
%code top {
#include <stdio.h>
#define SAY(...) fprintf(stderr, __VA_ARGS__)
#define yynerrs yynerrs_
static const char* input;
static int steps, column;
}
%printer { yyo << $$; } <*>
"""

CPP_EPILOGUE = r"""
int yylex(Parser::value_type* value, Parser::location_type* place) {
  int c = *input ? *input++ : 0;
  SAY("lex %d\n", c);
  place->begin.column = ++column;
  place->end.column = column + 1;
  if (c == '$')
    throw Parser::syntax_error(*place, "thrown");
  if (c >= 'a')
    SET_VALUE;
  return c == '!' ? 256 : c == 'e' ? Parser::token::LONG : c;
}
void Parser::error(const location_type& place, const std::string& message) {
  std::cerr << place << ": " << message << '\n';
}
extern "C" void RUN(const char* text, int traces) {
  input = text;
  steps = column = 0;
  Parser parser;
  parser.set_debug_level(traces);
  SAY("result %d\n", parser.parse());
}
"""

MAIN = r"""
#include <stdio.h>
#include <sys/time.h>
int main(void) {
  char line[4096];
  int index, traces;
  setvbuf(stderr, 0, _IOFBF, 65536);
  while (scanf("%d %d %4000s", &index, &traces, line) == 3) {
    fprintf(stderr, "== g%d.y on %s\n", index, line);
    fflush(stderr);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 0}, {0, 200000}}, 0);
    runs[index](line + 1, traces);
  }
}
"""


class Case:
    def __init__(self, rng, index, is_cpp):
        self.rng = rng
        self.index = index
        self.is_cpp = is_cpp
        self.locations = is_cpp or rng.random() < 0.5
        self.names = [f"n{i}" for i in range(rng.randint(1, 5))]
        self.rules = {name: [self.alternative() for _ in range(rng.randint(1, 4))]
                      for name in self.names}
        self.rules["n0"].append([rng.choice(LETTERS)])
        self.text = self.write()

    def alternative(self):
        rng = self.rng
        if rng.random() < 0.2:
            return [rng.choice(self.names), rng.choice(LETTERS), rng.choice(self.names)]
        pool = self.names * 2 + list(LETTERS) * 3 + ["error"] * 2
        return [rng.choice(pool) for _ in range(rng.choice([0, 1, 1, 2, 2, 3, 4]))]

    def has_useless_rules(self):
        productive, reached = set(LETTERS) | {"error"}, {"n0"}
        for _ in self.names:
            for name, alternatives in self.rules.items():
                if any(productive.issuperset(symbols) for symbols in alternatives):
                    productive.add(name)
                if name in reached:
                    reached.update(*alternatives)
        return not (productive & reached).issuperset(self.names)

    @staticmethod
    def spell(symbol):
        return '"long, e"' if symbol == "e" else f"'{symbol}'" if symbol in LETTERS else symbol

    def action(self, label, symbols):
        """Counts its steps, since a grammar with conflicts may reduce for ever."""
        rng = self.rng
        total = " + ".join([f"${i + 1}" for i, s in enumerate(symbols) if s != "error"] + ["1"])
        code = f'$$ = ({total}) % 997; SAY("{label} = %d, %d errors\\n", $$, yynerrs);'
        if self.locations:
            first, last = ("begin.", "end.") if self.is_cpp else ("first_", "last_")
            code += f' SAY("at %d-%d\\n", @$.{first}column, @$.{last}column);'
        extras = ["YYERROR;", "YYACCEPT;", "YYABORT;", "yyclearin;", "break;",
                  'SAY("%d\\n", YYRECOVERING());']
        extra = "yyerrok;" if "error" in symbols and rng.random() < 0.5 else ""
        if rng.random() < 0.2:
            extra += f" if (steps % 3 == 0) {rng.choice(extras)}"
        return f"{{ {code} if (++steps > 60) YYABORT; {extra} }}"

    def write_alternative(self, label, symbols):
        rng = self.rng
        words, seen = [], []
        for symbol in symbols:
            if rng.random() < 0.08:
                words.append(f"<{self.tag}>" + self.action(f"inside {label}", seen))
                seen = seen + ["mid-rule"]
            words.append(self.spell(symbol))
            seen = seen + [symbol]
        if rng.random() < 0.1:
            words.append("%prec " + self.spell(rng.choice(LETTERS)))
        if not seen or seen[0] not in LETTERS or rng.random() < 0.7:
            words.append(self.action(label, seen))
        return " ".join(words)

    def c_settings(self, errors):
        rng = self.rng
        pure, traces = rng.random() < 0.5, rng.random() < 0.5
        place = self.locations and pure
        value_type, place_type = f"G{self.index}_STYPE", f"G{self.index}_LTYPE"
        macros = {
            "LEX_PARAMETERS": f"{value_type}* value" + f", {place_type}* place" * place
            if pure else "void",
            "ERROR_PARAMETERS": f"{place_type}* place," * place,
            "VALUE": "(*value)" if pure else "yylval",
            "PLACE": "(*place)" if pure else "yylloc",
            "LOCATIONS": int(self.locations), "TRACES": int(traces),
            "CUSTOM": int(errors == "custom"), "YYINITDEPTH": rng.choice([2, 3, 200])}
        lines = [C_PROLOGUE, "%define api.pure full" * pure, "%define parse.trace" * traces,
                 "%define api.push-pull both" * (rng.random() < 0.2),
                 "%code { int yylex(LEX_PARAMETERS);",
                 "void yyerror(ERROR_PARAMETERS const char* message); }"]
        return lines, macros

    def cpp_settings(self):
        variant = self.tag == "int"
        macros = {"Parser": f"g{self.index}_::parser",
                  "SET_VALUE": "value->emplace<int>(column)" if variant else "value->n = column"}
        lines = [CPP_PROLOGUE, "%define parse.trace",
                 "%define api.value.type variant" if variant else "%union { int n; }",
                 "%code { int yylex(Parser::value_type*, Parser::location_type*); }"]
        return lines, macros

    def write(self):
        rng = self.rng
        self.tag = "int" if self.is_cpp and rng.random() < 0.6 else "n"
        errors = rng.choice(["simple", "verbose", "detailed"] + ["custom"] * (not self.is_cpp))
        lines, macros = self.cpp_settings() if self.is_cpp else self.c_settings(errors)
        macros["RUN"] = f"run{self.index}"
        lines += ["%code top {", *(f"#define {name} {text}" for name, text in macros.items()), "}"]
        # Bison can lose lookaheads when it splits the states of a grammar with useless rules.
        method = rng.choice(["lalr"] + ["ielr", "canonical-lr"] * (not self.has_useless_rules()))
        lines += [f"%define api.prefix {{g{self.index}_}}", f"%define parse.error {errors}",
                  "%locations" * self.locations, "%define parse.lac full" * (rng.random() < 0.25),
                  f"%define lr.type {method}",
                  f"%token <{self.tag}> 'a' 'b' LONG \"long, e\" 'c' 'd'",
                  f"%type <{self.tag}> " + " ".join(self.names),
                  f'%destructor {{ SAY("drop %d\\n", $$); }} <{self.tag}>']
        if rng.random() < 0.2:
            lines.append("%define lr.default-reduction " + rng.choice(["consistent", "accepting"]))
        for letter in rng.sample(LETTERS, rng.randint(0, 5)):
            kind = rng.choice(["%left", "%left", "%right", "%nonassoc", "%precedence"])
            lines.append(f"{kind} {self.spell(letter)}")
        lines.append("%%")
        for name, alternatives in self.rules.items():
            lines.append(f"{name}: " + "\n  | ".join(
                self.write_alternative(f"{name}.{i}", symbols)
                for i, symbols in enumerate(alternatives)) + ";")
        return "\n".join(lines + ["%%", CPP_EPILOGUE if self.is_cpp else C_EPILOGUE])

    def sentence(self):
        """Derived from the grammar as far as a few steps go, and half the time damaged."""
        rng = self.rng
        pending, letters = ["n0"], []
        for _ in range(40):
            if not pending:
                break
            symbol = pending.pop()
            if symbol in self.rules:
                pending += reversed(rng.choice(self.rules[symbol]))
            else:
                letters.append("?" if symbol == "error" else symbol)
        for _ in range(rng.choice([0, 0, 0, 1, 2, 4])):
            at = rng.randint(0, len(letters))
            letters[at:at + rng.randint(0, 1)] = rng.choice(["", *LETTERS * 2, "?", "!", "$"])
        return "".join(letters)


def build(program, folder, cases):
    folder.mkdir()
    sources = ["main.c"]
    for case in cases:
        name = f"g{case.index}"
        (folder / f"{name}.y").write_text(case.text)
        sources.append(name + (".cc" if case.is_cpp else ".c"))
        subprocess.run([program, "-Wnone", "--report=itemsets,lookaheads,solved", f"{name}.y",
                        "-o", sources[-1]], cwd=folder, check=True)
    runs = [f"run{case.index}" for case in cases]
    (folder / "main.c").write_text(
        "".join(f"void {run}(const char*, int);\n" for run in runs)
        + f"void (*runs[])(const char*, int) = {{{', '.join(runs)}}};\n" + MAIN)
    warnings = ["-w"] if program == "bison" else ["-Wall", "-Werror", "-Wno-unused-parameter"]
    subprocess.run(["gcc", "-O0", *warnings, *sources, "-lstdc++", "-o", "all"], cwd=folder,
                   check=True)


def run_all(program, inputs):
    """The log of each input, or None where the parser goes round in a circle of the grammar."""
    logs = []
    while len(logs) < len(inputs):
        run = subprocess.run([program], input="".join(inputs[len(logs):]), text=True,
                             stderr=subprocess.PIPE)
        # anoa-bison does not trace the steps of lookahead correction.
        log = re.sub(r"^(LAC:|Constructing syntax|No expected).*\n", "", run.stderr, flags=re.M)
        logs += log.split("== g")[1:]
        if run.returncode == -signal.SIGVTALRM:
            logs[-1] = None
        else:
            run.check_returncode()
    return logs


def require_equal(what, case, expected, actual):
    if expected != actual:
        difference = difflib.unified_diff(expected.splitlines(), actual.splitlines(), "bison",
                                          "anoa-bison", n=12, lineterm="")
        grammar = case.text.rsplit("%%", 1)[0]
        sys.exit("\n".join([grammar, f"{what} differs:", *list(difference)[:60]]))


def main():
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 50
    rng = random.Random(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    cases = [Case(rng, index, is_cpp=index % 12 == 11) for index in range(count)]
    inputs = [f"{case.index} {i % 2} >{case.sentence()}\n" for case in cases for i in range(60)]
    with tempfile.TemporaryDirectory() as temporary:
        folders = [Path(temporary, "bison"), Path(temporary, "anoa")]
        logs = []
        for program, folder in zip(["bison", Path(sys.argv[1], "anoa-bison").resolve()], folders):
            build(program, folder, cases)
            logs.append(run_all(folder / "all", inputs))
        for case in cases:
            reports = [(folder / f"g{case.index}.output").read_text() for folder in folders]
            require_equal("the report", case, *reports)
    ended = [(expected, actual) for expected, actual in zip(*logs) if expected is not None]
    for expected, actual in ended:
        require_equal("g" + expected.split("\n")[0], cases[int(expected.split(".")[0])], expected,
                      actual or "no end")
    accepted = sum("result 0" in expected for expected, _ in ended)
    assert 0 < accepted < len(ended) and len(ended) > 0.95 * len(inputs)
    print(f"{count} grammars and {len(ended)} inputs agree; {accepted} were accepted")


if __name__ == "__main__":
    main()
