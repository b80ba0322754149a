#include "RuntimeParser.h"

#include "Lexemes.h"
#include "anoa/Plan/Lookahead.h"
#include "anoa/rt/lookahead/lookahead_replay.h"
#include "anoa/rt/parse/earley.h"
#include "anoa/rt/recover/replay.h"
#include "anoa/rt/scan/soft_scanner.h"

namespace anoa::course {
namespace {

class LexemeSource final : public rt::TokenSource {
public:
  explicit LexemeSource(llvm::ArrayRef<rt::Lexeme> lexemes) : rest(lexemes) {}
  rt::Lexeme next() override {
    return *std::exchange(rest, rest.drop_front(rest.size() > 1)).begin();
  }

private:
  llvm::ArrayRef<rt::Lexeme> rest;
};

} // namespace

RuntimeParser::RuntimeParser(const Grammar& grammar, const SyntaxAnalysis& syntax,
                             const ScannerDfa* scanner, bool wantsEarley, const Limits& limits)
    : limits(limits) {
  const SoftTokens* soft = scanner ? scanner->soft.get() : nullptr;
  bool hasOneTree = syntax.circularDerivations.empty() &&
                    (syntax.conflictsAreExpected || syntax.totalsLeft.all() == 0);
  bool looksAhead =
      hasOneTree &&
      (wantsEarley ? hasOpenChoices(grammar, syntax.automaton, soft)
                   : planLookahead(grammar, syntax.net, syntax.automaton, soft).has_value());
  if (looksAhead)
    packed = std::make_shared<AnyTables>(
        packLookaheadTables(grammar, planLrMachine(syntax.net, syntax.automaton), scanner));
  else if (hasOneTree && !wantsEarley)
    packed = std::make_shared<AnyTables>(
        packTables(grammar, planLrMachine(syntax.net, syntax.automaton), scanner));
  else
    packed = std::make_shared<AnyTables>(packEarleyTables(grammar, syntax, scanner));
}

const rt::CommonTables& RuntimeParser::tables() const {
  return std::visit([](const auto& any) -> const rt::CommonTables& { return any.view(); }, *packed);
}

std::vector<rt::Lexeme> RuntimeParser::scan(llvm::StringRef text) const {
  const rt::CommonTables& common = tables();
  if (common.soft.token_count == 0)
    return scanAll(common.scanner, text);
  auto scanWith = [&](rt::Recognizer&& parser) { return scanInContext(common, parser, text); };
  if (const auto* lr = std::get_if<PackedTables>(&*packed))
    return scanWith(rt::ShiftReduce(lr->view(), 0, limits.stack, nullptr));
  if (const auto* graph = std::get_if<PackedLookaheadTables>(&*packed))
    return scanWith(rt::GraphParser(graph->view(), 0, limits, nullptr));
  rt::TreeBuilder unused;
  return scanWith(rt::ChartParser(std::get<PackedEarleyTables>(*packed).view(), 0, limits, unused));
}

rt::Outcome RuntimeParser::parse(llvm::StringRef text, llvm::ArrayRef<rt::Lexeme> lexemes,
                                 rt::TreeBuilder& tree, Report& report) const {
  LexemeSource scanned(lexemes);
  std::optional<rt::SoftScanner> soft;
  if (tables().soft.token_count != 0)
    soft.emplace(tables(), text);
  rt::TokenSource& source = soft ? static_cast<rt::TokenSource&>(*soft) : scanned;
  if (const auto* lr = std::get_if<PackedTables>(&*packed))
    return rt::Replay(lr->view(), 0, text, limits, &tree).finish(source, report);
  if (const auto* graph = std::get_if<PackedLookaheadTables>(&*packed))
    return rt::LookaheadReplay(graph->view(), 0, text, limits, &tree).finish(source, report);
  return rt::Earley(std::get<PackedEarleyTables>(*packed).view(), 0, text, limits, tree)
      .finish(source, report);
}

} // namespace anoa::course
