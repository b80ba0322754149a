#include "Page.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Reader/Reader.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

void noteReading(const Grammar& grammar, const printed::Page& page, Diagnostics& diagnostics) {
  std::vector<std::string> terminals;
  for (TokenId token : llvm::drop_begin(grammar.tokens.ids(), ErrorToken.index() + 1))
    terminals.push_back(grammar.nameOf(token));
  std::string text = terminals.empty()       ? "no terminals"
                     : terminals.size() == 1 ? "the terminal " + terminals[0]
                                             : "the terminals " + llvm::join(terminals, " ");
  for (const std::string& decision : page.decisions)
    text += "\n    " + decision;
  diagnostics.note({"course-notation"}, page.rules[0].name.span,
                   "read in the course's notation, with {}", text);
}

} // namespace

std::optional<Grammar> readCourseGrammar(const Sources& file, CourseReading reading,
                                         Diagnostics& diagnostics) {
  using namespace printed;
  Diagnostics found;
  Page page;
  std::optional<Grammar> grammar;
  std::vector<Items> lines = splitLines(file, page, found);
  if (!found.hasErrors())
    findRules(std::move(lines), page, found);
  if (!found.hasErrors())
    findSymbols(page, found);
  if (!found.hasErrors())
    rejectTranslations(page, reading, found);
  if (!found.hasErrors())
    findOperators(page, reading, found);
  if (!found.hasErrors())
    grammar = buildGrammar(page, file, found);
  diagnostics.append(found);
  if (found.hasErrors())
    return std::nullopt;
  useCourseNotation(*grammar);
  noteReading(*grammar, page, diagnostics);
  return grammar;
}

std::string printCourseGrammar(const Grammar& grammar) {
  std::string exact = printCourseRules(grammar, Quotes::All);
  for (Quotes quotes : {Quotes::Fewest, Quotes::Signs, Quotes::All}) {
    Sources text("", printCourseRules(grammar, quotes));
    Diagnostics ignored;
    // A valid spec is read as one, and there the last sign of `S → ε | ;` is no terminal.
    if (readSpec(text, ignored))
      continue;
    std::optional<Grammar> again = readCourseGrammar(text, CourseReading::Infer, ignored);
    if (again && printCourseRules(*again, Quotes::All) == exact)
      return text.text(MainFile).str();
  }
  return printCourseRules(grammar, Quotes::AllWithPowers);
}

} // namespace anoa
