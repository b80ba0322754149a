// Seeded grammars, full of actions and comments. Each fix must remove its conflicts and lose
// nothing.
#include "Explained.h"

#include "llvm/Support/Regex.h"

#include <gtest/gtest.h>
#include <random>
#include <set>

namespace anoa::test {
namespace {

/// Each comment and action has a number of its own. A final action of a Bison file names a symbol
/// beside its position: `{ n7($2, 'a'); }`.
class GrammarMaker {
public:
  explicit GrammarMaker(unsigned seed) : random(seed), isBison(seed % 3 != 0) {}

  std::string make() {
    std::string text = pick(3) != 0 ? "" : isBison ? "%left '+'\n" : "%left '+';";
    text += isBison ? "%%\n" : "";
    for (unsigned rule = 0; rule < Rules; ++rule) {
      text += fmt::format("r{} :{}", rule, alternative(rule + 1));
      for (unsigned more = pick(3); more != 0; --more)
        text += (pick(4) != 0 ? gap() + "|" : fmt::format(";\nr{} :", rule)) + alternative(0);
      text += gap() + ";\n";
    }
    return text;
  }

private:
  static constexpr unsigned Rules = 3;

  unsigned pick(unsigned bound) { return random() % bound; }

  std::string gap() {
    switch (pick(12)) {
    case 0: return fmt::format(" /* n{}| */ ", ++serial);
    case 1: return fmt::format(" // n{};\n", ++serial);
    case 2: return "\n\t";
    default: return " ";
    }
  }

  /// It uses no rule before `firstRule`.
  std::string alternative(unsigned firstRule) {
    std::string text;
    std::vector<std::string> items;
    for (unsigned count = pick(4); count != 0; --count) {
      if (pick(12) == 0) {
        text += gap() + fmt::format("{{ n{}(); }}", ++serial);
        items.emplace_back();
      }
      items.push_back(firstRule < Rules && pick(2) == 0
                          ? fmt::format("r{}", firstRule + pick(Rules - firstRule))
                          : fmt::format("'{}'", "ab+*"[pick(4)]));
      text += gap() + items.back() + (isBison || pick(6) != 0 ? "" : "?");
    }
    if (items.empty() || pick(3) != 0)
      return text;
    unsigned index = pick(items.size());
    if (!isBison || items[index].empty())
      return text + gap() + fmt::format("{{ n{}(); }}", ++serial);
    return text + gap() + fmt::format("{{ n{}(${}, {}); }}", ++serial, index + 1, items[index]);
  }

  std::mt19937 random;
  bool isBison;
  unsigned serial = 0;
};

std::set<std::string> serialsIn(llvm::StringRef text) {
  std::set<std::string> serials;
  llvm::Regex serial("n[0-9]+");
  for (llvm::SmallVector<llvm::StringRef> match; serial.match(text, &match);) {
    serials.insert(match[0].str());
    text = text.substr(match[0].end() - text.begin());
  }
  return serials;
}

/// Gives the number of references that it has checked.
unsigned expectTrueReferences(const Explained& file) {
  const Grammar& grammar = *file.grammar;
  llvm::Regex action(R"(^([^|;]|n[0-9]+[|;]|\(\);)*\(\$([0-9]+), ([^)]+)\))");
  unsigned checked = 0;
  for (const Production& production : grammar.productions) {
    const Expr& sequence = grammar.exprs[production.sequence];
    llvm::SmallVector<llvm::StringRef> match;
    if (grammar.rules[production.rule].isMidRuleAction || sequence.children.empty() ||
        !action.match(file.sources.text().substr(sequence.span.end), &match))
      continue;
    ExprId item = sequence.children.at(std::stoul(match[2].str()) - 1);
    EXPECT_EQ(grammar.nameOf(grammar.exprs[item].symbol), match[3].str());
    ++checked;
  }
  return checked;
}

TEST(Fixes, OfRandomGrammarsRemoveTheirConflictsAndLoseNothing) {
  unsigned seeds = std::getenv("ANOA_SLOW_TESTS") ? 3000 : 300;
  unsigned fixes = 0;
  unsigned references = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    std::string text = GrammarMaker(seed).make();
    ParserKind kind = seed % 6 == 0 ? ParserKind::Ell : ParserKind::Auto;
    Explained before(text, kind);
    for (const ConflictReport& report : before.reports) {
      std::optional<std::string> fixed = before.fixed(report);
      if (!fixed)
        continue;
      ++fixes;
      SCOPED_TRACE(text + before.messageOf(report).notes.back().message + *fixed);
      Explained after(*fixed, kind);
      ASSERT_TRUE(after.syntax);
      unsigned cured = kind == ParserKind::Ell ? 0 : report.count;
      ASSERT_LE(after.syntax->totalsLeft.all() + cured, before.syntax->totals.all());
      ASSERT_EQ(serialsIn(*fixed), serialsIn(text));
      references += expectTrueReferences(after);
    }
  }
  EXPECT_GE(fixes, 30U);
  EXPECT_GE(references, 10U);
}

} // namespace
} // namespace anoa::test
