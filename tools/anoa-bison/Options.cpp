#include "Options.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/WithColor.h"

#include <getopt.h>

namespace anoa::bison {
namespace {

using llvm::StringRef;

constexpr const char* Help = R"(Usage: anoa-bison [OPTION]... FILE
Writes a C or C++ parser from a grammar for Bison 3.8, and explains its conflicts.

Output:
  -o, --output=FILE             the parser (default: NAME.tab.c)
  -d                            also write a header
  -H, --header[=FILE]           the same, with a name; also --defines
  -b, --file-prefix=PREFIX      in place of NAME
  -y, --yacc                    name files y.tab.c and so on, and #define the tokens
  -M, --file-prefix-map=OLD=NEW rewrite the paths that the output mentions
Reports:
  -v, --verbose                 describe the states in NAME.output
  -r, --report=PARTS            of states, itemsets, lookaheads, solved, cex, all, none
      --report-file=FILE        in place of NAME.output
  -g, --graph[=FILE]            the automaton for Graphviz
  -x, --xml[=FILE]              the report as XML
      --html[=FILE]             the report as a page with links
The parser:
  -t, --debug                   compile traces in; yydebug turns them on
      --locations               as %locations
  -D, --define=NAME[=VALUE]     as %define
  -F, --force-define=NAME[=VALUE]  the same, overriding the file
  -p, --name-prefix=PREFIX      in place of yy
  -L, --language=c|c++
  -S, --skeleton=yacc.c|lalr1.cc
  -l, --no-lines                write no #line
  -k, --token-table             always include yytname
Messages:
  -W, --warnings[=KINDS]        of conflicts-sr, conflicts-rr, counterexamples, dangling-alias,
                                deprecated, empty-rule, midrule-values, precedence, yacc, other,
                                all, none; also no-KIND, error and error=KIND
  -f, --feature[=FEATURES]      no-caret: one line a message; syntax-only: write nothing
      --color[=always|never|auto]
  -h, --help
  -V, --version

Example:
  anoa-bison -d -o parser.c parser.y
)";

enum LongOnly { ReportFile = 256, Html, Locations, Color, Unsupported };

constexpr const char* ShortOptions = "D:F:H::L:M:S:VW::b:df::g::hklo:p:r:tuvx::y";
constexpr option LongOptions[] = {{"color", optional_argument, nullptr, Color},
                                  {"debug", no_argument, nullptr, 't'},
                                  {"define", required_argument, nullptr, 'D'},
                                  {"defines", optional_argument, nullptr, 'H'},
                                  {"feature", optional_argument, nullptr, 'f'},
                                  {"file-prefix", required_argument, nullptr, 'b'},
                                  {"file-prefix-map", required_argument, nullptr, 'M'},
                                  {"fixed-output-files", no_argument, nullptr, 'y'},
                                  {"force-define", required_argument, nullptr, 'F'},
                                  {"graph", optional_argument, nullptr, 'g'},
                                  {"header", optional_argument, nullptr, 'H'},
                                  {"help", no_argument, nullptr, 'h'},
                                  {"html", optional_argument, nullptr, Html},
                                  {"language", required_argument, nullptr, 'L'},
                                  {"locations", no_argument, nullptr, Locations},
                                  {"name-prefix", required_argument, nullptr, 'p'},
                                  {"no-lines", no_argument, nullptr, 'l'},
                                  {"output", required_argument, nullptr, 'o'},
                                  {"output-file", required_argument, nullptr, 'o'},
                                  {"print-datadir", no_argument, nullptr, Unsupported},
                                  {"print-localedir", no_argument, nullptr, Unsupported},
                                  {"report", required_argument, nullptr, 'r'},
                                  {"report-file", required_argument, nullptr, ReportFile},
                                  {"skeleton", required_argument, nullptr, 'S'},
                                  {"style", required_argument, nullptr, Unsupported},
                                  {"token-table", no_argument, nullptr, 'k'},
                                  {"trace", optional_argument, nullptr, Unsupported},
                                  {"update", no_argument, nullptr, 'u'},
                                  {"verbose", no_argument, nullptr, 'v'},
                                  {"version", no_argument, nullptr, 'V'},
                                  {"warnings", optional_argument, nullptr, 'W'},
                                  {"xml", optional_argument, nullptr, 'x'},
                                  {"yacc", no_argument, nullptr, 'y'},
                                  {}};

bool localeIsUtf8() {
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"})
    if (std::string value = llvm::sys::Process::GetEnv(variable).value_or(""); !value.empty())
      return StringRef(value).contains_insensitive("utf");
  return false;
}

void addDefinition(Options& options, StringRef argument, bool overrides) {
  auto [name, value] = argument.split('=');
  BisonSetting setting;
  if (value.size() >= 2 && (value.starts_with("{") || value.starts_with("\""))) {
    setting.form = value.front() == '{' ? BisonSetting::Form::Braces : BisonSetting::Form::String;
    value = value.drop_front().drop_back();
  }
  setting.value = value;
  options.reading.definitions.push_back({name.str(), setting, overrides});
}

/// Like Bison, takes any beginning of a word for the word.
bool abbreviates(StringRef word, StringRef full) { return !word.empty() && full.starts_with(word); }

bool applyReportPart(Options& options, StringRef word) {
  bool isOn = !word.consume_front("no-") && word != "none";
  bool isAll = word == "all" || word == "none";
  bool isKnown = isAll || abbreviates(word, "states");
  if (!isOn && isKnown)
    options.directives.erase("%verbose");
  else if (isOn)
    options.directives["%verbose"];
  for (auto [name, flag] : {std::pair{"itemsets", &options.report.showsClosures},
                            {"lookaheads", &options.report.showsLookaheads},
                            {"solved", &options.report.showsResolutions},
                            {"counterexamples", &options.reportsExplanations},
                            {"cex", &options.reportsExplanations}}) {
    if (isAll || abbreviates(word, name)) {
      *flag = isOn;
      isKnown = true;
    }
  }
  return isKnown;
}

bool applyFeature(Options& options, StringRef word) {
  bool isOn = !word.consume_front("no-") && word != "none";
  bool isAll = word == "all" || word == "none";
  bool isCaret = word == "caret" || word == "diagnostics-show-caret";
  if (isAll || isCaret)
    options.showsCarets = isOn;
  if (isAll || word == "syntax-only")
    options.onlyChecks = isOn;
  return isAll || isCaret || word == "syntax-only";
}

bool applyColor(Options& options, StringRef word) {
  options.usesColor.reset();
  if (llvm::is_contained({"always", "yes", "never", "no"}, word))
    options.usesColor = word == "always" || word == "yes";
  return options.usesColor || word == "auto" || word == "tty";
}

bool applyWarning(Options& options, StringRef word) { return options.reading.warnings.apply(word); }

std::optional<int> applyWords(Options& options, StringRef option, StringRef words,
                              bool (*apply)(Options&, StringRef)) {
  for (StringRef word : llvm::split(words, ','))
    if (!apply(options, word))
      return fail("invalid argument '" + word + "' for " + option + "; --help lists them");
  return std::nullopt;
}

/// Gives an exit status if the option ends the run.
std::optional<int> applyOption(Options& options, int letter, StringRef argument, StringRef name) {
  static const std::map<int, std::string> directives{
      {'o', "%output"},   {'d', "%header"},      {'H', "%header"},   {'b', "%file-prefix"},
      {'v', "%verbose"},  {'p', "%name-prefix"}, {'L', "%language"}, {'S', "%skeleton"},
      {'l', "%no-lines"}, {'k', "%token-table"}};
  if (auto found = directives.find(letter); found != directives.end()) {
    std::string& value = options.directives[found->second];
    value = argument.empty() ? value : argument.str();
    return std::nullopt;
  }
  StringRef wordsOrAll = argument.empty() ? "all" : argument;
  switch (letter) {
  case 'h': llvm::outs() << Help; return 0;
  case 'V':
    // CMake and Autoconf read the first line.
    llvm::outs() << "bison (GNU Bison) 3.8.2\nThis is anoa-bison " ANOA_VERSION
                    ", which stands in for that version. It is not GNU Bison.\n";
    return 0;
  case 'y':
    options.directives["%yacc"];
    options.reading.warnings.apply("yacc");
    break;
  case 't': addDefinition(options, "parse.trace", /*overrides=*/true); break;
  case Locations: addDefinition(options, "locations", /*overrides=*/true); break;
  case 'D':
  case 'F': addDefinition(options, argument, letter == 'F'); break;
  case 'g': options.graphPath = argument; break;
  case 'x': options.xmlPath = argument; break;
  case Html: options.htmlPath = argument; break;
  case ReportFile: options.reportPath = argument; break;
  case 'M':
    if (!argument.contains('='))
      return fail("--file-prefix-map takes OLD=NEW, not '" + argument + "'");
    options.pathMap.emplace_back(argument.split('='));
    break;
  case 'r': return applyWords(options, "--report", argument, applyReportPart);
  case 'W': return applyWords(options, "--warnings", wordsOrAll, applyWarning);
  case 'f': return applyWords(options, "--feature", wordsOrAll, applyFeature);
  case Color:
    return applyWords(options, "--color", argument.empty() ? "yes" : argument, applyColor);
  case 'u': return fail("--update is not supported");
  case Unsupported: return fail("--" + name + " is not supported");
  default: return fail("wrong usage; --help lists the options");
  }
  return std::nullopt;
}

} // namespace

int fail(const llvm::Twine& message) {
  llvm::WithColor::error(llvm::errs(), "anoa-bison") << message << '\n';
  return 1;
}

std::variant<Options, int> parseOptions(int argc, char** argv) {
  Options options;
  options.report.notation = localeIsUtf8() ? Notation::Unicode : Notation::Ascii;
  if (argc > 0 && llvm::sys::path::filename(argv[0]) == "yacc")
    applyOption(options, 'y', "", "");
  int index = 0;
  for (int letter = 0; (letter = getopt_long(argc, argv, ShortOptions, LongOptions, &index)) >= 0;)
    if (auto status = applyOption(options, letter, optarg ? optarg : "", LongOptions[index].name))
      return *status;
  if (optind >= argc)
    return fail("no grammar file is given; --help shows the usage");
  if (optind + 1 < argc)
    return fail(llvm::Twine("one grammar file is expected, but '") + argv[optind + 1] +
                "' is a second");
  options.grammarPath = argv[optind];
  return options;
}

} // namespace anoa::bison
