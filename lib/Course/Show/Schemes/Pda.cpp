#include "Pda.h"

#include "../Documents.h"

#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace anoa::course {
namespace {

using StackKind = Pda::StackSymbol::Kind;

class PdaBuilder {
public:
  PdaBuilder(const Grammar& grammar, const Net& bare, const Transducer& transducer)
      : grammar(grammar), bare(bare), transducer(transducer), guides(computeGuides(bare)),
        names(grammar, NetEnd) {}

  Pda build() && {
    for (RuleId rule : grammar.rules.ids())
      add({StackKind::Rule,
           isPlain(rule) ? names(rule) : transducer.name(bare, names, transducer.initial[rule]),
           rule},
          bare.machines[rule].initial);
    pda.start = grammar.entries.front().index();
    for (RuleId rule : grammar.rules.ids())
      if (guides.used[rule])
        isPlain(rule) ? addAlternatives(rule) : addMachine(rule);

    std::set<Pda::Id> pushed;
    for (const Pda::Move& move : pda.moves)
      pushed.insert(move.right.begin() + static_cast<ptrdiff_t>(move.done), move.right.end());
    for (StackKind kind : {StackKind::Token, StackKind::Output})
      for (Pda::Id id : pushed)
        if (pda.symbols[id].kind == kind)
          addMove(id, {id}, bare.noTokens());
    return std::move(pda);
  }

private:
  bool isPlain(RuleId rule) const {
    ExprId body = grammar.rules[rule].body;
    return body && llvm::all_of(grammar.exprs[body].children, [&](ExprId alternative) {
             return llvm::all_of(grammar.exprs[alternative].children,
                                 [&](ExprId item) { return grammar.exprs[item].children.empty(); });
           });
  }

  Pda::Id add(Pda::StackSymbol symbol, StateId origin = {}) {
    pda.symbols.push_back(std::move(symbol));
    origins.push_back(origin);
    return pda.symbols.size() - 1;
  }

  Pda::Id intern(Pda::StackSymbol symbol, StateId origin = {}) {
    auto [entry, isNew] = known.try_emplace({symbol.kind, symbol.name});
    return isNew ? entry->second = add(std::move(symbol), origin) : entry->second;
  }
  Pda::Id idOf(Symbol symbol) {
    return symbol.isRule() ? symbol.rule().index()
                           : intern({StackKind::Token, names(symbol), symbol});
  }
  Pda::Id idOfOutput(ExprId output) {
    return intern({StackKind::Output, spellOutput(grammar, output)});
  }
  Pda::Id idOfState(size_t state) {
    StateId origin = transducer.states[state].origin;
    RuleId rule = bare.states[origin].machine;
    return state == transducer.initial[rule]
               ? rule.index()
               : intern({StackKind::State, transducer.name(bare, names, state)}, origin);
  }

  TokenSet guideOf(llvm::ArrayRef<Pda::Id> right, const TokenSet& follow) const {
    TokenSet guide = bare.noTokens();
    for (Pda::Id id : right) {
      if (pda.symbols[id].kind == StackKind::Token) {
        guide.insert(pda.symbols[id].symbol.token());
        return guide;
      }
      if (origins[id])
        guide |= guides.first[origins[id]];
      if (origins[id] && !guides.nullable[origins[id]])
        return guide;
    }
    return guide | follow;
  }

  void addMove(Pda::Id top, std::vector<Pda::Id> right, const TokenSet& follow) {
    Pda::Move move{top, std::move(right)};
    while (move.done < move.right.size() &&
           pda.symbols[move.right[move.done]].kind == StackKind::Output)
      ++move.done;
    if (move.done < move.right.size() &&
        pda.symbols[move.right[move.done]].kind == StackKind::Token)
      ++move.done;
    move.guide = guideOf(move.right, follow);
    pda.symbols[top].moves.push_back(pda.moves.size());
    pda.moves.push_back(std::move(move));
  }

  void addAlternatives(RuleId rule) {
    std::set<std::vector<Pda::Id>> seen;
    for (ExprId alternative : grammar.exprs[grammar.rules[rule].body].children) {
      std::vector<Pda::Id> right;
      for (ExprId item : grammar.exprs[alternative].children) {
        const Expr& expr = grammar.exprs[item];
        if (expr.kind == Expr::Kind::Symbol)
          right.push_back(idOf(expr.symbol));
        else if (expr.kind == Expr::Kind::OutputText || expr.kind == Expr::Kind::OutputLabel)
          right.push_back(idOfOutput(item));
      }
      if (seen.insert(right).second)
        addMove(rule.index(), std::move(right), guides.follow[rule]);
    }
  }

  void addMachine(RuleId rule) {
    auto idsOf = [&](const Transducer::Outputs& outputs) {
      std::vector<Pda::Id> ids;
      for (ExprId output : outputs)
        ids.push_back(idOfOutput(output));
      return ids;
    };
    for (size_t index = transducer.initial[rule];
         index < transducer.states.size() &&
         bare.states[transducer.states[index].origin].machine == rule;
         ++index) {
      const Transducer::State& state = transducer.states[index];
      for (const Transducer::Arc& arc : state.arcs) {
        std::vector<Pda::Id> right = idsOf(arc.before);
        right.push_back(idOf(arc.symbol));
        llvm::append_range(right, idsOf(arc.after));
        right.push_back(idOfState(arc.target));
        addMove(idOfState(index), std::move(right), guides.follow[rule]);
      }
      if (state.exit) {
        std::vector<Pda::Id> right = idsOf(*state.exit);
        addMove(idOfState(index), std::move(right), guides.follow[rule]);
      }
    }
  }

  const Grammar& grammar;
  const Net& bare;
  const Transducer& transducer;
  Guides guides;
  SymbolNames names;

  /// The rules come first, under their own ids.
  Pda pda;
  /// Of each stack symbol that is a rule or a state: its state in the bare net.
  std::vector<StateId> origins;
  std::map<std::pair<StackKind, std::string>, Pda::Id> known;
};

class PdaDocument : public Document {
public:
  PdaDocument(const Grammar& grammar, Pda pda) : grammar(grammar), pda(std::move(pda)) {}

  std::vector<Section> sections() const override {
    SymbolNames names(grammar, NetEnd);
    Section table{"Predictive pushdown automaton",
                  {"move", "production", "top", "reads", "operation", "guide set"}};
    for (const Pda::Move& move : pda.moves) {
      std::optional<Pda::Id> token = tokenRead(move);
      table.rows.push_back({std::to_string(table.rows.size() + 1), production(move),
                            pda.symbols[move.top].name, token ? pda.symbols[*token].name : "",
                            pda.operation(move),
                            Cell(names.set(move.guide), names.members(overlap(move)))});
    }
    table.rows.push_back(
        {std::to_string(table.rows.size() + 1), "", "(empty)", NetEnd, "accept", ""});
    std::vector<Section> result{std::move(table)};
    names.appendLegend(result);
    result.push_back(
        {.remarks = {fmt::format("The stack begins with {}, and has its top on the right.",
                                 pda.symbols[pda.start].name),
                     isDeterministic()
                         ? "With the guide sets as lookahead, the automaton is deterministic."
                         : "Guide sets overlap, so the automaton is nondeterministic."}});
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    SymbolNames names(grammar, JsonEnd);
    out.attribute("deterministic", isDeterministic());
    out.attribute("start", pda.symbols[pda.start].name);
    writeObjects(out, "moves", pda.moves, [&](const Pda::Move& move) {
      std::optional<Pda::Id> token = tokenRead(move);
      llvm::ArrayRef<Pda::Id> right = move.right;
      out.attribute("top", pda.symbols[move.top].name);
      out.attribute("reads", token ? llvm::json::Value(pda.symbols[*token].name) : nullptr);
      writeStrings(out, "writes", namesOf(right.take_front(move.done - (token ? 1 : 0))));
      std::vector<std::string> pushes = namesOf(right.drop_front(move.done));
      std::ranges::reverse(pushes);
      writeStrings(out, "pushes", pushes);
      writeStrings(out, "guide", names.members(move.guide));
    });
  }

private:
  std::vector<std::string> namesOf(llvm::ArrayRef<Pda::Id> ids) const {
    std::vector<std::string> result;
    for (Pda::Id id : ids)
      result.push_back(pda.symbols[id].name);
    return result;
  }

  std::optional<Pda::Id> tokenRead(const Pda::Move& move) const {
    if (move.done == 0 || pda.symbols[move.right[move.done - 1]].kind != StackKind::Token)
      return std::nullopt;
    return move.right[move.done - 1];
  }

  std::string production(const Pda::Move& move) const {
    const Pda::StackSymbol& top = pda.symbols[move.top];
    if (top.kind == StackKind::Token || top.kind == StackKind::Output)
      return "";
    return top.name + " → " + (move.right.empty() ? "ε" : llvm::join(namesOf(move.right), " "));
  }

  TokenSet overlap(const Pda::Move& move) const {
    TokenSet others = grammar.noTokens();
    for (size_t other : pda.symbols[move.top].moves)
      if (&pda.moves[other] != &move)
        others |= pda.moves[other].guide;
    return others & move.guide;
  }

  bool isDeterministic() const {
    return llvm::all_of(pda.moves, [&](const Pda::Move& move) { return overlap(move).empty(); });
  }

  const Grammar& grammar;
  Pda pda;
};

} // namespace

std::string Pda::operation(const Move& move) const {
  std::string text = "pop";
  std::vector<std::string> pushed;
  for (Id id : llvm::reverse(llvm::ArrayRef(move.right).drop_front(move.done)))
    pushed.push_back(symbols[id].name);
  if (!pushed.empty())
    text += "; push " + llvm::join(pushed, " ");
  for (Id id : llvm::ArrayRef(move.right).take_front(move.done))
    text += symbols[id].kind == StackKind::Token ? "; shift" : "; write " + symbols[id].name;
  return text;
}

std::optional<Pda> buildPda(const Grammar& grammar, const Net& bare, const Scheme* outputs,
                            Diagnostics& diagnostics) {
  std::optional<Transducer> transducer = buildTransducer(grammar, bare, outputs, diagnostics);
  if (!transducer)
    return std::nullopt;
  return PdaBuilder(grammar, bare, *transducer).build();
}

std::unique_ptr<Document> showPda(const Grammar& grammar, const Net& bare,
                                  Diagnostics& diagnostics) {
  std::optional<Scheme> outputs =
      hasOutputs(grammar) ? readOutputs(grammar, diagnostics) : std::nullopt;
  if (hasOutputs(grammar) && !outputs)
    return nullptr;
  std::optional<Pda> pda = buildPda(grammar, bare, outputs ? &*outputs : nullptr, diagnostics);
  return pda ? std::make_unique<PdaDocument>(grammar, std::move(*pda)) : nullptr;
}

} // namespace anoa::course
