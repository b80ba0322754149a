// A subcommand of `anoa`. Each has a file of its own, which registers it:
//
//   const Command genCommand("gen", "Write a C++ scanner and parser", runGen);
#pragma once

#include "common/Console.h"

#include "anoa/Support/Spelling.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/CommandLine.h"

namespace anoa {

/// The words after `anoa`, beginning with the subcommand's name.
using Arguments = llvm::ArrayRef<const char*>;

class Command {
public:
  using Run = int (*)(Arguments);

  /// Adds the command to all(); define each as a constant at namespace scope.
  Command(llvm::StringRef name, llvm::StringRef summary, Run run);
  static llvm::ArrayRef<const Command*> all();

  llvm::StringRef name;
  llvm::StringRef summary;
  Run run;
};

/// The category, `llvm::cl::cat(options())`, of every option that `--help` should list.
llvm::cl::OptionCategory& options();

/// An option of the current command: `Flag<bool> trace("trace", "Show each move");`.
template <class T> struct Flag : llvm::cl::opt<T> {
  template <class... More>
  Flag(llvm::StringRef name, llvm::StringRef help, const More&... more)
      : llvm::cl::opt<T>(name, llvm::cl::desc(help), llvm::cl::cat(options()), more...) {}

  bool isGiven() const { return this->getNumOccurrences() != 0; }
};

/// A word of the command line that must be there.
struct Operand : Flag<std::string> {
  explicit Operand(llvm::StringRef name)
      : Flag<std::string>("", name, llvm::cl::Positional, llvm::cl::Required) {}
};

/// `[INPUT]` or `-e TEXT`. Declare it after the operand that comes before it.
struct InputFlags {
  /// False after reporting that both are given.
  bool areConsistent() const;

  Flag<std::string> path{"", "[INPUT]", llvm::cl::Positional, llvm::cl::init("-")};
  Flag<std::string> text{"e", "Parse this text", llvm::cl::value_desc("TEXT")};
};

/// Fills the flags that the caller has declared as locals. `help` heads `--help`, and
/// ends with an example. Returns false after reporting wrong usage.
bool parseArguments(Arguments arguments, llvm::StringRef help);

/// The entry of `table` with this name. Otherwise reports that `command` knows no such word.
template <class Entry, size_t Size>
const Entry* findNamed(const Entry (&table)[Size], llvm::StringRef name, llvm::StringRef command) {
  Speller speller(name);
  for (const Entry& entry : table) {
    if (entry.name == name)
      return &entry;
    speller.consider(entry.name);
  }
  cannotRun("`anoa " + command + "` has no '" + name + "'" +
            (speller.hint().empty() ? "; --help lists what it has" : speller.hint()));
  return nullptr;
}

/// Reports that the input cannot be dealt with, where there is no place to point to.
ExitStatus refuse(llvm::Error error);

} // namespace anoa
