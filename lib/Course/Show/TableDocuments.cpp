// FIRST, FOLLOW, the LL(1) table, and item sets with their tables.
#include "Documents.h"

#include "anoa/Analysis/LeftRecursion.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

class RuleSetsDocument : public Document {
public:
  RuleSetsDocument(const Grammar& grammar, const Net& net, RuleSet kind)
      : grammar(grammar), kind(kind) {
    Guides guides = computeGuides(net);
    for (RuleId rule : grammar.rules.ids()) {
      StateId initial = net.machines[rule].initial;
      sets.add(kind == RuleSet::First ? guides.first[initial] : guides.follow[rule]);
      nullable.add(guides.nullable[initial]);
    }
  }

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, TableEnd);
    Section section{"", {"rule", kind == RuleSet::First ? "FIRST" : "FOLLOW"}};
    for (RuleId rule : grammar.rules.ids()) {
      std::vector<std::string> members = names.members(sets[rule]);
      if (kind == RuleSet::First && nullable[rule])
        members.emplace_back("ε");
      section.rows.push_back({names(rule), llvm::join(members, " ")});
    }
    return {std::move(section)};
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(grammar, JsonEnd);
    writeObjects(out, "rules", grammar.rules.ids(), [&](RuleId rule) {
      out.attribute("name", names(rule));
      out.attribute("nullable", static_cast<bool>(nullable[rule]));
      writeStrings(out, kind == RuleSet::First ? "first" : "follow", names.members(sets[rule]));
    });
  }

private:
  const Grammar& grammar;
  RuleSet kind;
  IdVector<RuleId, TokenSet> sets;
  IdVector<RuleId, bool> nullable;
};

/// A sparse table by symbols. A narrow one is a grid. In a wide one each row lists its entries, and
/// tokens with the same entry share a line.
class SymbolTable {
public:
  SymbolTable(std::string title, std::string corner, std::vector<Symbol> columns,
              SymbolNames& names, TokenSet noTokens)
      : section{std::move(title), {std::move(corner)}}, columns(std::move(columns)), names(names),
        noTokens(std::move(noTokens)) {
    if (isGrid())
      llvm::append_range(section.header, llvm::map_range(this->columns, std::cref(names)));
    else
      section.header.insert(section.header.end(), {"entry", "on"});
  }

  void addRow(std::string name, const std::map<Symbol, Cell>& entries) {
    if (isGrid()) {
      Row& row = section.rows.emplace_back(Row{std::move(name)});
      for (Symbol column : columns)
        row.push_back(entries.contains(column) ? entries.at(column) : Cell());
      return;
    }
    llvm::MapVector<llvm::StringRef, std::vector<Symbol>> groups;
    for (const auto& [symbol, cell] : entries)
      groups[cell.text].push_back(symbol);
    for (const std::vector<Symbol>& symbols : llvm::make_second_range(groups)) {
      std::string on = names(symbols[0]);
      if (symbols.size() > 1) {
        TokenSet tokens = noTokens;
        for (Symbol symbol : symbols)
          tokens.insert(symbol.token());
        on = names.set(tokens);
      }
      section.rows.push_back({std::exchange(name, ""), entries.at(symbols[0]), std::move(on)});
    }
  }

  Section section;

private:
  bool isGrid() const { return columns.size() <= MostGridColumns; }

  std::vector<Symbol> columns;
  SymbolNames& names;
  TokenSet noTokens;
};

Section tableVerdict(llvm::StringRef kind, llvm::ArrayRef<std::string> clashes) {
  constexpr size_t MostNamed = 10;
  if (clashes.empty())
    return {.remarks = {fmt::format("The table has no conflict: the grammar is {}.", kind)}};
  return {.remarks = {fmt::format("The grammar is not {}: {} at {}{}.", kind,
                                  counted(clashes.size(), "conflict"),
                                  llvm::join(clashes.take_front(MostNamed), ", "),
                                  clashes.size() > MostNamed ? ", …" : "")}};
}

class PredictionsDocument : public Document {
public:
  explicit PredictionsDocument(Textbook textbook) : textbook(std::move(textbook)) {}

  std::vector<Section> sections() const override {
    SymbolNames names(textbook.grammar, TableEnd);
    SymbolTable table("LL(1) table", "rule", {textbook.terminals.begin(), textbook.terminals.end()},
                      names, textbook.net.noTokens());
    // Whole productions, as on paper, if the table stays narrow; or else their numbers.
    bool spellsOut = textbook.terminals.size() <= 8;
    auto spell = [&](unsigned number) {
      return spellsOut ? textbook.spell(names, number) : std::to_string(number);
    };
    std::vector<std::string> clashes, settlements;
    for (RuleId rule : textbook.nonterminals) {
      std::map<Symbol, Cell> entries;
      std::map<TokenId, std::vector<unsigned>> unsettled = allPredictions(textbook, rule);
      for (const auto& [token, productions] : predictions(textbook, rule)) {
        entries[token] = {llvm::join(llvm::map_range(productions, spell), spellsOut ? " / " : "/"),
                          productions.size() > 1};
        if (unsettled[token].size() == 1)
          continue;
        clashes.push_back(fmt::format("({}, {})", names(rule), names(token)));
        if (productions.size() == 1)
          settlements.push_back(fmt::format("%expect settles {} for {}, which reads the token.",
                                            clashes.back(), textbook.spell(names, productions[0])));
      }
      table.addRow(names(rule), entries);
    }
    std::vector<Section> result{textbook.describe(names, false), std::move(table.section)};
    names.appendLegend(result);
    result.push_back(tableVerdict("LL(1)", clashes));
    llvm::append_range(result.back().remarks, settlements);
    if (auto cycles = findLeftRecursion(textbook.net, textbook.guides); !cycles.empty())
      result.back().remarks.push_back("It has " + describeLeftRecursion(cycles, names) + ".");
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(textbook.grammar, JsonEnd);
    bool hasClash = false;
    llvm::json::Array settled;
    textbook.writeProductions(out, names);
    out.attributeObject("table", [&] {
      for (RuleId rule : textbook.nonterminals) {
        out.attributeObject(names(rule), [&] {
          std::map<TokenId, std::vector<unsigned>> row = predictions(textbook, rule);
          for (const auto& [token, productions] : allPredictions(textbook, rule)) {
            out.attribute(names(token), productions);
            hasClash |= productions.size() > 1;
            if (row[token] != productions)
              settled.push_back(llvm::json::Object{
                  {"rule", names(rule)}, {"token", names(token)}, {"production", row[token][0]}});
          }
        });
      }
    });
    out.attribute("ll1", !hasClash);
    if (!settled.empty())
      out.attribute("settled", std::move(settled));
  }

private:
  Textbook textbook;
};

class ItemSetsDocument : public Document {
public:
  ItemSetsDocument(Textbook book, ItemSets built)
      : textbook(std::move(book)), sets(std::move(built)) {
    size_t items = 0;
    for (const ItemSets::State& state : sets.states)
      items += state.items.size();
    showsClosures = items <= MostShownItems;
  }

  std::vector<Section> sections() const override {
    SymbolNames names(textbook.grammar, TableEnd);
    std::vector<Section> result{textbook.describe(names, true)};
    std::vector<Symbol> columns(textbook.terminals.begin(), textbook.terminals.end());
    llvm::append_range(columns, textbook.nonterminals);
    SymbolTable table(fmt::format("{} table: ACTION, then GOTO", tableName(sets.kind)), "state",
                      columns, names, textbook.net.noTokens());
    std::vector<std::string> clashes;
    size_t settled = 0;
    for (auto [number, state] : llvm::enumerate(sets.states)) {
      std::map<Symbol, Cell> entries;
      for (const auto& [token, entry] : sets.actions(textbook, state)) {
        entries[token] = {entry.actions.empty() ? "error" : entry.text(), entry.actions.size() > 1};
        settled += entry.isSettledByPrecedence;
        if (entry.actions.size() > 1)
          clashes.push_back(fmt::format("({}, {})", number, names(token)));
      }
      std::vector<std::string> moves;
      for (auto [symbol, target] : state.transitions) {
        moves.push_back(fmt::format("{} → I{}", names(symbol), target));
        if (symbol.isRule())
          entries[symbol] = std::to_string(target);
      }
      table.addRow(std::to_string(number), entries);
      result.push_back(describe(names, number));
      if (!moves.empty() && showsClosures)
        result.back().arcs = llvm::join(moves, ",  ");
    }
    result.push_back(std::move(table.section));
    names.appendLegend(result);

    Section verdict = tableVerdict(tableName(sets.kind), clashes);
    if (settled != 0 && clashes.empty())
      verdict.remarks = {"The table has no conflict left."};
    if (settled != 0)
      verdict.remarks.push_back(
          fmt::format("Precedence settles {}.", counted(settled, "conflict")));
    verdict.remarks.insert(verdict.remarks.begin(),
                           counted(sets.states.size(), "item set") +
                               (showsClosures ? "." : ", shown without their closures."));
    result.push_back(std::move(verdict));
    return result;
  }

  Graph graph() const override {
    SymbolNames names(textbook.grammar, TableEnd);
    Graph result;
    for (auto [number, state] : llvm::enumerate(sets.states)) {
      Graph::Node node{.shape = Graph::Node::Shape::Box,
                       .label = fmt::format("I{}", number),
                       .compartments = {{}, {}},
                       .isInitial = number == 0,
                       .isMarked = llvm::any_of(sets.actions(textbook, state), [](auto& entry) {
                         return entry.second.actions.size() > 1;
                       })};
      for (auto [index, item] : llvm::enumerate(shownItems(state)))
        node.compartments[index >= state.kernelSize].push_back(itemRow(names, state, item));
      result.nodes.push_back(std::move(node));
      for (auto [symbol, target] : state.transitions)
        result.edges.push_back({number, target, names(symbol)});
    }
    names.appendLegend(result);
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(textbook.grammar, JsonEnd);
    size_t conflicts = 0;
    textbook.writeProductions(out, names);
    writeObjects(out, "states", sets.states, [&](const ItemSets::State& state) {
      auto writeItem = [&](ItemSets::Item item) {
        out.attribute("production", item.production);
        out.attribute("dot", item.dot);
        if (sets.hasLookaheads())
          writeStrings(out, "lookahead", names.members(sets.lookahead(textbook, state, item)));
      };
      writeObjects(out, "kernel", shownItems(state).take_front(state.kernelSize), writeItem);
      if (showsClosures)
        writeObjects(out, "closure", shownItems(state).drop_front(state.kernelSize), writeItem);
      writeObjects(out, "arcs", state.transitions, [&](std::pair<Symbol, unsigned> transition) {
        out.attribute("symbol", names(transition.first));
        out.attribute("target", transition.second);
      });
      out.attributeObject("actions", [&] {
        for (const auto& [token, entry] : sets.actions(textbook, state)) {
          conflicts += entry.actions.size() > 1;
          writeStrings(out, names(token),
                       llvm::map_to_vector(entry.actions, std::mem_fn(&TableAction::text)));
        }
      });
    });
    out.attribute("conflicts", conflicts);
  }

private:
  llvm::ArrayRef<ItemSets::Item> shownItems(const ItemSets::State& state) const {
    return llvm::ArrayRef(state.items).take_front(showsClosures ? SIZE_MAX : state.kernelSize);
  }

  Row itemRow(SymbolNames& names, const ItemSets::State& state, ItemSets::Item item) const {
    Row row{textbook.spell(names, item.production, item.dot)};
    if (sets.hasLookaheads())
      row.emplace_back(names.set(sets.lookahead(textbook, state, item)));
    return row;
  }

  Section describe(SymbolNames& names, size_t number) const {
    const ItemSets::State& state = sets.states[number];
    Section section{.title = fmt::format("I{}", number), .isDrawn = true};
    for (auto [index, item] : llvm::enumerate(shownItems(state))) {
      section.rows.push_back({index == 0 ? "kernel" : index == state.kernelSize ? "closure" : ""});
      llvm::append_range(section.rows.back(), itemRow(names, state, item));
    }
    return section;
  }

  Textbook textbook;
  ItemSets sets;
  bool showsClosures = true;
};

} // namespace

std::unique_ptr<Document> showRuleSets(const Grammar& grammar, const Net& bare, RuleSet kind) {
  return std::make_unique<RuleSetsDocument>(grammar, bare, kind);
}

std::unique_ptr<Document> showPredictions(Textbook textbook) {
  return std::make_unique<PredictionsDocument>(std::move(textbook));
}

std::unique_ptr<Document> showItemSets(Textbook textbook, TableKind kind,
                                       Diagnostics& diagnostics) {
  std::optional<ItemSets> sets = ItemSets::build(textbook, kind);
  if (!sets) {
    reportHugeAutomaton(textbook.grammar, diagnostics);
    return nullptr;
  }
  return std::make_unique<ItemSetsDocument>(std::move(textbook), std::move(*sets));
}

} // namespace anoa::course
