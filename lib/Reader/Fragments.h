// The fragments of a grammar, and the parsing of the patterns that use them. A fragment may use any
// other, and itself.
#pragma once

#include "anoa/Automata/PatternParser.h"

#include "llvm/ADT/StringMap.h"

#include <functional>

namespace anoa {

struct PatternSource {
  /// Between the slashes.
  llvm::StringRef text;
  /// Of `text` in the sources. None if a reader made it, and all messages then go to `span`.
  std::optional<size_t> offset;
  PatternFlags flags;
  Span span;
};

class FragmentTable {
public:
  using UndefinedHandler = std::function<void(llvm::StringRef name, Span span)>;

  FragmentTable(bool bytes, UndefinedHandler reportUndefined, Diagnostics& diagnostics)
      : bytes(bytes), reportUndefined(std::move(reportUndefined)), diagnostics(diagnostics) {}

  /// The text must outlive the table.
  void add(llvm::StringRef name, PatternSource source);
  /// One that is already parsed, or null after an error.
  void add(llvm::StringRef name, RegexRef regex);
  /// Once all are added.
  void parseAll();

  /// The pattern of a token, or null after an error.
  RegexRef parse(const PatternSource& source, PatternContext& context);

private:
  struct Entry {
    std::string name;
    std::optional<PatternSource> source;
    RegexRef regex;
  };

  /// `use` gives what stands for the fragment with that number.
  RegexRef parseWith(const PatternSource& source, llvm::function_ref<RegexRef(uint32_t, Span)> use,
                     PatternContext* context);

  bool bytes;
  UndefinedHandler reportUndefined;
  Diagnostics& diagnostics;
  std::vector<Entry> entries;
  llvm::StringMap<uint32_t> numbers;
};

} // namespace anoa
