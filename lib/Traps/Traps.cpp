#include "anoa/Traps/Traps.h"

#include "StudiedSpec.h"
#include "anoa/Support/Limits.h"

#include <map>

namespace anoa {

void warnOfTraps(const Sources& sources, const Grammar& grammar, const ScannerDfa& scanner,
                 const SyntaxAnalysis& syntax, Diagnostics& diagnostics) {
  using namespace traps;
  StudiedSpec spec(sources, grammar, scanner, syntax);
  Diagnostics found;
  for (auto find : {findUnskippedBlanks, findSwallowedLineEnds, findRunawayPatterns,
                    findTokensOfOtherModes, findHiddenTokens, findRepeatedAlternatives})
    find(spec, found);

  // A pattern of several modes is found once in each.
  std::map<std::pair<size_t, llvm::StringRef>, const Message*> sorted;
  for (const Message& message : found.all())
    if (!sources.text().substr(message.span.begin).split('\n').first.contains("// intended"))
      sorted.try_emplace({message.span.begin, message.code.name}, &message);
  size_t count = 0;
  for (const Message* message : llvm::make_second_range(sorted)) {
    if (++count > limits::Errors) {
      diagnostics.note({"message-limit"}, message->span, "warnings from here on are not shown");
      break;
    }
    diagnostics.adopt(*message);
  }
}

} // namespace anoa
