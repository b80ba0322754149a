#include "Flags.h"

#include "anoa/Reader/Flex.h"
#include "anoa/Support/Format.h"

namespace anoa {
namespace {

using llvm::StringRef;

/// Each short flag, as the long one that it stands for.
constexpr std::pair<char, StringRef> ShortFlags[] = {
    {'+', "c++"},        {'7', "7bit"},    {'8', "8bit"},         {'?', "help"},
    {'B', "batch"},      {'D', "define"},  {'F', "fast"},         {'I', "interactive"},
    {'L', "noline"},     {'P', "prefix"},  {'R', "reentrant"},    {'S', "skel"},
    {'T', "trace"},      {'V', "version"}, {'X', "posix-compat"}, {'b', "backup"},
    {'d', "debug"},      {'f', "full"},    {'h', "help"},         {'i', "case-insensitive"},
    {'l', "lex-compat"}, {'o', "outfile"}, {'p', "perf-report"},  {'s', "nodefault"},
    {'t', "stdout"},     {'v', "verbose"}, {'w', "nowarn"}};

constexpr StringRef FlagsWithValues[] = {"backup-file", "define", "header-file", "outfile",
                                         "prefix",      "skel",   "yyclass"};

/// A long flag may be cut short, as long as it is then the start of only one of those in the help.
StringRef completeFlag(StringRef name) {
  std::set<StringRef> candidates;
  for (StringRef rest = FlexHelp; !(rest = rest.split("--").second).empty();) {
    StringRef flag = rest.take_until([](char c) { return StringRef(" ,=\n").contains(c); });
    if (flag.starts_with(name))
      candidates.insert(flag);
  }
  return candidates.size() == 1 && !name.empty() ? *candidates.begin() : name;
}

struct FlagParser {
  llvm::Error parse() {
    while (!rest.empty()) {
      StringRef argument = *takeArgument();
      if (argument == "--") {
        command.inputs.insert(command.inputs.end(), rest.begin(), rest.end());
        break;
      }
      if (argument.size() < 2 || !argument.consume_front("-"))
        command.inputs.push_back(argument.str());
      else if (llvm::Error error =
                   argument.consume_front("-") ? parseLong(argument) : parseShort(argument))
        return error;
    }
    return llvm::Error::success();
  }

  std::optional<StringRef> takeArgument() {
    if (rest.empty())
      return std::nullopt;
    return std::exchange(rest, rest.drop_front()).front();
  }

  llvm::Error parseLong(StringRef argument) {
    auto [name, value] = argument.split('=');
    return apply(completeFlag(name), argument.contains('=') ? std::optional(value) : std::nullopt);
  }

  llvm::Error parseShort(StringRef letters) {
    while (!letters.empty()) {
      char letter = letters.front();
      letters = letters.drop_front();
      if (letter == 'c' || letter == 'n') // POSIX has these, and they mean nothing.
        continue;
      if (letter == 'C')
        return parseCompression(letters);
      const auto* flag = llvm::find_if(ShortFlags, [&](auto each) { return each.first == letter; });
      if (flag == std::end(ShortFlags))
        return llvm::createStringError(fmt::format("unrecognized option '-{}'", letter));
      if (llvm::is_contained(FlagsWithValues, flag->second) && !letters.empty())
        return apply(flag->second, letters);
      if (llvm::Error error = apply(flag->second, std::nullopt))
        return error;
    }
    return llvm::Error::success();
  }

  /// The table format is anoa's own choice, so only the side effects of -C remain.
  llvm::Error parseCompression(StringRef letters) {
    if (letters.find_first_not_of("aefFmr") != StringRef::npos)
      return llvm::createStringError(fmt::format("unrecognized option '-C{}'", letters));
    command.options.useRead |= letters.contains('r');
    command.options.interactive &= !letters.contains_insensitive('f');
    return llvm::Error::success();
  }

  llvm::Error apply(StringRef name, std::optional<StringRef> value) {
    if (!value && llvm::is_contained(FlagsWithValues, name)) {
      value = takeArgument();
      if (!value)
        return llvm::createStringError(fmt::format("option '--{}' needs a value", name));
    }
    if (name == "help")
      command.wantsHelp = true;
    else if (name == "version")
      command.wantsVersion = true;
    else if (name == "define")
      command.macros.push_back(value->str());
    else if (name == "backup-file")
      command.backupFile = *value, command.options.backupReport = true;
    else if (std::optional<FlexOptionProblem> problem = setFlexOption(command.options, name, value))
      return llvm::createStringError(problem->message);
    return llvm::Error::success();
  }

  llvm::ArrayRef<const char*> rest;
  FlexCommand command;
};

} // namespace

const char* const FlexHelp = R"(Usage: anoa-flex [OPTIONS] [FILE]...
Makes a scanner from a Flex file, as Flex 2.6.4 would. With no FILE, reads standard input.

  anoa-flex scanner.l && cc lex.yy.c -o scanner

Files:
  -o, --outfile=FILE      write FILE and not lex.yy.c
  -t, --stdout            write the scanner to standard output
      --header-file=FILE  also write a header
  -L, --noline            write no #line directives

What the scanner matches:
  -i, --case-insensitive  ignore case in patterns
  -s, --nodefault         stop at text that no rule matches, and do not echo it
  -l, --lex-compat        act like AT&T's lex
  -X, --posix-compat      act like POSIX lex

Its interface:
  -P, --prefix=PREFIX     begin external names with PREFIX and not yy
  -R, --reentrant         keep all state in a yyscan_t
      --bison-bridge      pass yylval to yylex
      --bison-locations   pass yylloc too
  -+, --c++               make the class yyFlexLexer
      --yyclass=NAME      make yylex a member of this subclass
      --yylineno          count lines
      --stdinit           set yyin and yyout before the first call of yylex
      --nounistd          do not include <unistd.h>
  -DMACRO[=VALUE]         define a macro in the scanner
      --NAME, --noNAME    any other %option, such as noyywrap

Its input:
  -I, --interactive       a C++ scanner waits for no more than it needs (the default)
  -B, --batch             a C++ scanner reads blocks
  -Cr, --read             use read() and not stdio; so do -f, --full and -F, --fast
  -Ca -Ce -Cf -CF -Cm -7 -8
                          accepted; anoa chooses the form of the tables, always for 8 bits

Reports:
  -d, --debug             make the scanner print each match while yy_flex_debug is set
  -b, --backup            list the states that back up in lex.backup
      --backup-file=FILE  list them in FILE
  -p, --perf-report       name the rules that slow the scanner
  -T, --trace             print the scanner's automaton
  -v, --verbose           print the scanner's size
  -w, --nowarn            print no warnings
  -h, --help              print this
  -V, --version           print the version
)";

llvm::Expected<FlexCommand> parseFlexCommand(llvm::ArrayRef<const char*> arguments) {
  FlagParser parser{arguments, {}};
  if (llvm::Error error = parser.parse())
    return error;
  return std::move(parser.command);
}

} // namespace anoa
