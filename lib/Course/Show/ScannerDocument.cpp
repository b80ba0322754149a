#include "Documents.h"

#include "../EntrySpan.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Grammar/Scanner.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

std::string spellByte(uint32_t byte, llvm::StringRef special) {
  std::string text(1, static_cast<char>(byte));
  return special.contains(text[0]) ? "\\" + text : printable(text);
}

std::string spellBytes(const LetterSet& bytes) {
  if (countLetters(bytes) == 1)
    return "'" + spellByte(bytes[0].low, "'\\") + "'";
  std::string text = "[";
  for (LetterRange range : bytes) {
    text += spellByte(range.low, "\\]^-");
    if (range.high != range.low)
      text += (range.high > range.low + 1 ? "-" : "") + spellByte(range.high, "\\]^-");
  }
  return text + "]";
}

class ScannerDocument : public Document {
public:
  ScannerDocument(const Grammar& grammar, Dfa dfa) : grammar(grammar), dfa(std::move(dfa)) {}

  std::vector<Section> sections() const override {
    Section section{"Scanner", {"", "state", "accepts", "arcs"}};
    for (uint32_t state = 0; state < dfa.states.size(); ++state) {
      std::vector<std::string> arcs;
      for (const auto& [target, bytes] : arcsOf(state))
        arcs.push_back(fmt::format("{} → {}", bytes, target));
      std::string modes = grammar.modes.size() > 1 ? llvm::join(modesOf(state), " ") + " " : "";
      section.rows.push_back({modesOf(state).empty() ? "" : modes + "→", std::to_string(state),
                              accepted(state), llvm::join(arcs, ",  ")});
    }
    section.isDrawn = true;
    section.remarks = {"The automaton is minimal, and reads bytes. The longest match wins."};
    return {std::move(section)};
  }

  Graph graph() const override {
    Graph result;
    for (uint32_t state = 0; state < dfa.states.size(); ++state) {
      std::string role = accepted(state);
      if (role.empty() && grammar.modes.size() > 1)
        role = llvm::join(modesOf(state), " ");
      result.nodes.push_back({.label = fmt::format("{}{}{}", state, role.empty() ? "" : ": ", role),
                              .isInitial = !modesOf(state).empty(),
                              .isFinal = dfa.states[state].tag != NotFinal});
      for (const auto& [target, bytes] : arcsOf(state))
        result.edges.push_back({state, target, bytes});
    }
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    writeObjects(out, "states", llvm::seq<uint32_t>(dfa.states.size()), [&](uint32_t state) {
      writeStrings(out, "modes", modesOf(state));
      out.attribute("accepts",
                    accepted(state).empty() ? llvm::json::Value(nullptr) : accepted(state));
      writeObjects(out, "arcs", arcsOf(state), [&](const auto& arc) {
        out.attribute("symbol", arc.second);
        out.attribute("target", arc.first);
      });
    });
  }

private:
  /// The modes that begin here.
  std::vector<std::string> modesOf(uint32_t state) const {
    std::vector<std::string> names;
    for (auto [mode, start] : llvm::zip(grammar.modes, dfa.starts))
      if (start == state)
        names.push_back(mode.name);
    return names;
  }

  std::string accepted(uint32_t state) const {
    std::vector<std::string> choices;
    for (uint32_t tag : dfa.states[state].tags()) {
      const PatternContext& context = grammar.patterns[PatternId(tag)].context;
      std::string& text = choices.emplace_back(context.delimited ? "the opening of " : "");
      text += nameOf(tag);
      if (context.start != PatternContext::Start::Anywhere)
        text += context.start == PatternContext::Start::Line ? " at the start of a line"
                                                             : " at the start of the input";
      if (context.lookahead && !context.delimited)
        text += " if what follows fits";
    }
    return llvm::join(choices, ", or else ");
  }

  std::string nameOf(uint32_t tag) const {
    const Pattern& pattern = grammar.patterns[PatternId(tag)];
    return pattern.token       ? printable(grammar.nameOf(pattern.token))
           : pattern.isComment ? "%comment"
                               : "%skip";
  }

  std::map<uint32_t, std::string> arcsOf(uint32_t state) const {
    std::map<uint32_t, std::vector<LetterRange>> rangesTo;
    for (const LetterArc& arc : dfa.states[state].arcs)
      rangesTo[arc.target].push_back(arc.letters);
    std::map<uint32_t, std::string> arcs;
    for (const auto& [target, ranges] : rangesTo)
      arcs[target] = spellBytes(normalize(ranges));
    for (auto [tag, target] : dfa.states[state].cuts)
      arcs[target] += (arcs[target].empty() ? "once " : ", or once ") + nameOf(tag) + " matches";
    return arcs;
  }

  const Grammar& grammar;
  Dfa dfa;
};

} // namespace

std::unique_ptr<Document> showScanner(const Grammar& grammar, Diagnostics& diagnostics) {
  if (grammar.dialect == Grammar::Dialect::Bison) {
    diagnostics.error({"no-scanner"}, entrySpan(grammar), "a Bison file has no scanner");
    return nullptr;
  }
  std::optional<ScannerDfa> scanner = buildScanner(grammar, diagnostics);
  return scanner ? std::make_unique<ScannerDocument>(grammar, std::move(scanner->dfa)) : nullptr;
}

} // namespace anoa::course
