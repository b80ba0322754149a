// The report in the vocabulary of `bison --xml`.
#include "Listing.h"

#include "anoa/Support/Escapes.h"

namespace anoa::bison {
namespace {

class XmlWriter : Listing {
public:
  using Listing::Listing;

  std::string run() {
    out = "<?xml version=\"1.0\"?>\n\n";
    element("bison-xml-report", " version=\"3.8.2\"", [&] {
      leaf("filename", "", source.name());
      element("grammar", "", [&] {
        element("rules", "", [&] { writeRules(); });
        element("terminals", "", [&] { writeTerminals(); });
        element("nonterminals", "", [&] { writeNonterminals(); });
      });
      element("automaton", "", [&] {
        for (unsigned number = 0; number < decisions.states.size(); ++number)
          element("state", attribute("number", number), [&] { writeState(number); });
      });
    });
    return std::move(out);
  }

private:
  template <class T> static std::string attribute(llvm::StringRef key, const T& value) {
    return fmt::format(" {}=\"{}\"", key, escapeMarkup(fmt::to_string(value)));
  }
  void element(llvm::StringRef tag, llvm::StringRef attributes,
               llvm::function_ref<void()> writeChildren = {}) {
    out += fmt::format("{:{}}<{}{}>\n", "", 2 * depth, tag, attributes);
    size_t start = out.size();
    ++depth;
    if (writeChildren)
      writeChildren();
    --depth;
    if (out.size() == start)
      out.insert(start - 2, "/");
    else
      out += fmt::format("{:{}}</{}>\n", "", 2 * depth, tag);
  }
  void leaf(llvm::StringRef tag, llvm::StringRef attributes, llvm::StringRef text) {
    out += fmt::format("{0:{1}}<{2}{3}>{4}</{2}>\n", "", 2 * depth, tag, attributes,
                       escapeMarkup(text));
  }
  void writeSymbols(llvm::ArrayRef<BisonSymbolId> symbols) {
    for (BisonSymbolId symbol : symbols)
      leaf("symbol", "", name(symbol));
  }

  void writeRules() {
    for (unsigned number = 0; number < file.rules.size(); ++number) {
      const BisonRule& rule = file.rules[number];
      std::string attributes =
          attribute("number", number) +
          attribute("usefulness", decisions.isReduced[number] ? "useful"
                                  : number < file.ruleCount() ? "useless-in-parser"
                                                              : "useless-in-grammar");
      if (rule.precedenceToken)
        attributes += attribute("percent_prec", name(rule.precedenceToken));
      element("rule", attributes, [&] {
        leaf("lhs", "", name(rule.left));
        element("rhs", "",
                [&] { rule.right.empty() ? element("empty", "") : writeSymbols(rule.right); });
      });
    }
  }

  void writeTerminals() {
    static constexpr const char* Associativities[] = {"precedence", "left", "right", "nonassoc"};
    for (BisonSymbolId id : tokensByCode()) {
      const BisonSymbol& token = file.symbols[id];
      std::string attributes =
          attribute("symbol-number", id.index()) + attribute("token-number", token.code) +
          attribute("name", token.display) + attribute("type", token.type) +
          attribute("usefulness", isUnused(id) ? "unused-in-grammar" : "useful");
      if (token.precedence)
        attributes +=
            attribute("prec", token.precedence.level) +
            attribute("assoc", Associativities[static_cast<int>(token.precedence.associativity)]);
      element("terminal", attributes);
    }
  }

  void writeNonterminals() {
    for (BisonSymbolId id : llvm::drop_begin(file.symbols.ids(), file.tokenCount()))
      element("nonterminal",
              attribute("symbol-number", id.index()) + attribute("name", name(id)) +
                  attribute("type", file.symbols[id].type) +
                  attribute("usefulness",
                            id.index() < file.symbolCount() ? "useful" : "useless-in-grammar"));
  }

  void writeState(unsigned number) {
    ListedState listed = state(number, /*withClosure=*/true);
    element("itemset", "", [&] {
      for (const ListedItem& item : listed.items)
        element("item", attribute("rule-number", item.rule) + attribute("dot", item.dot), [&] {
          if (item.lookahead)
            element("lookaheads", "", [&] { writeSymbols(*item.lookahead); });
        });
    });
    element("actions", "", [&] { writeActions(listed); });
    element("solved-conflicts", "", [&] {
      for (const ListedResolution& resolution : listed.resolutions)
        leaf("resolution",
             attribute("rule", resolution.rule) + attribute("symbol", name(resolution.token)) +
                 attribute("type", resolution.outcome),
             resolution.reason);
    });
  }

  void writeActions(const ListedState& listed) {
    element("transitions", "", [&] {
      for (auto [symbol, target] : listed.transitions)
        element("transition", attribute("type", file.isToken(symbol) ? "shift" : "goto") +
                                  attribute("symbol", name(symbol)) + attribute("state", target));
    });
    element("errors", "", [&] {
      for (BisonSymbolId token : listed.errors)
        leaf("error", attribute("symbol", name(token)), "nonassociative");
    });
    element("reductions", "", [&] {
      for (const ListedReduction& reduction : listed.reductions)
        element(
            "reduction",
            attribute("symbol", reduction.token ? name(reduction.token) : "$default") +
                attribute("rule", reduction.rule == 0 ? "accept" : std::to_string(reduction.rule)) +
                attribute("enabled", reduction.isTaken));
    });
  }

  std::string out;
  unsigned depth = 0;
};

} // namespace

std::string writeXml(const Job& job) { return XmlWriter(job).run(); }

} // namespace anoa::bison
