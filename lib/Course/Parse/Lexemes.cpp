#include "Lexemes.h"

#include "anoa/rt/scan/layout.h"
#include "anoa/rt/scan/soft_scanner.h"

namespace anoa::course {

std::vector<rt::Lexeme> scanAll(const rt::ScannerTables& tables, llvm::StringRef text) {
  std::vector<rt::Lexeme> lexemes;
  auto readAll = [&](auto source) {
    do
      lexemes.push_back(source.next());
    while (lexemes.back().kind != rt::end_token);
  };
  if (tables.layout.is_used())
    readAll(rt::LayoutScanner(tables, text));
  else
    readAll(rt::TableScanner(tables, text));
  return lexemes;
}

std::vector<rt::Lexeme> scanInContext(const rt::CommonTables& tables, rt::Recognizer& parser,
                                      llvm::StringRef text) {
  rt::SoftScanner scanner(tables, text);
  rt::Window window(tables, parser);
  window.read_from(scanner);
  std::vector<rt::Lexeme> lexemes;
  for (; !window.has_accepted(); lexemes.push_back(window.slots.back().lexeme)) {
    window.read(rt::ContextSource::everywhere);
    if (window.run())
      continue;
    window.rescan_failed_slot();
    for (size_t slot = window.at; lexemes.empty() || lexemes.back().kind != rt::end_token; ++slot)
      lexemes.push_back(window.peek(slot));
    break;
  }
  return lexemes;
}

} // namespace anoa::course
