#include "Bnf.h"

#include "anoa/Grammar/Net.h"

#include "llvm/ADT/DenseMap.h"

#include <set>

namespace anoa::course {
namespace {

class BnfConverter {
public:
  BnfConverter(const Grammar& grammar, Bnf& bnf, RuleId rule)
      : grammar(grammar), bnf(bnf), rule(rule) {}

  Bnf::Alternatives alternativesOf(ExprId id) {
    const Expr& expr = grammar.exprs[id];
    Bnf::Alternatives result;
    switch (expr.kind) {
    case Expr::Kind::Symbol: return only({expr.symbol});
    case Expr::Kind::Prec: return {{{}, expr.symbol.token()}};
    case Expr::Kind::Choice:
      for (ExprId child : expr.children)
        llvm::append_range(result, alternativesOf(child));
      return result;
    case Expr::Kind::Sequence: return sequence(expr);
    case Expr::Kind::Repeat: bnf.isAsWritten = false; return repetition(expr);
    case Expr::Kind::Separated: bnf.isAsWritten = false; return separated(expr);
    default: return only({});
    }
  }

  /// A rule for each state that has arcs.
  Bnf::Alternatives alternativesOf(const Net& net) {
    bnf.isAsWritten = false;
    const Machine& machine = net.machines[rule];
    llvm::DenseMap<StateId, RuleId> ruleOf{{machine.initial, rule}};
    for (StateId state : machine.states)
      if (state != machine.initial && !net.states[state].arcs.empty())
        ruleOf[state] = bnf.addRule(rule, net.labelOf(state));
    for (auto [state, id] : ruleOf) {
      Bnf::Alternatives& alternatives = bnf.rules[id].alternatives;
      for (const Arc& arc : net.states[state].arcs) {
        alternatives.push_back({{arc.symbol}});
        if (RuleId next = ruleOf.lookup(arc.target))
          alternatives.back().symbols.emplace_back(next);
      }
      if (net.states[state].isFinal())
        alternatives.emplace_back();
    }
    return bnf.rules[rule].alternatives;
  }

private:
  /// Past this many alternatives, a group becomes a rule even if that loses a precedence.
  static constexpr size_t MostMultiplied = 256;

  static Bnf::Alternatives only(std::vector<Symbol> symbols) { return {{std::move(symbols)}}; }

  Bnf::Alternatives named(Bnf::Alternatives alternatives) {
    RuleId helper = bnf.addRule(rule, "");
    dropRepeated(alternatives);
    bnf.rules[helper].alternatives = std::move(alternatives);
    return only({helper});
  }

  bool hasPrecedence(const Bnf::Alternatives& alternatives) const {
    return llvm::any_of(alternatives, [&](const Bnf::Alternative& alternative) {
      return alternative.prec || llvm::any_of(alternative.symbols, [&](Symbol symbol) {
               return symbol.isToken() && grammar.tokens[symbol.token()].precedence;
             });
    });
  }

  Bnf::Alternatives sequence(const Expr& expr) {
    for (ExprId child : expr.children)
      bnf.isAsWritten &= grammar.exprs[child].kind != Expr::Kind::Sequence &&
                         grammar.exprs[child].kind != Expr::Kind::Choice;
    if (expr.children.size() == 1)
      return alternativesOf(expr.children[0]);
    Bnf::Alternatives result = only({});
    for (ExprId child : expr.children) {
      Bnf::Alternatives part = alternativesOf(child);
      if (part.size() != 1 &&
          (!hasPrecedence(part) || result.size() * part.size() > MostMultiplied))
        part = named(std::move(part));
      result = multiply(result, part);
    }
    return result;
  }

  /// One short alternative, which is safe to copy.
  Bnf::Alternatives compact(Bnf::Alternatives body) {
    return body.size() == 1 && body[0].symbols.size() <= 8 ? body : named(std::move(body));
  }

  Bnf::Alternatives star(const Bnf::Alternatives& body) {
    RuleId loop = bnf.addRule(rule, "");
    Bnf::Alternatives& alternatives = bnf.rules[loop].alternatives;
    alternatives = multiply(body, only({loop}));
    std::erase_if(alternatives, [](auto& alternative) { return alternative.symbols.size() == 1; });
    alternatives.emplace_back();
    dropRepeated(alternatives);
    return only({loop});
  }

  Bnf::Alternatives repetition(const Expr& expr) {
    if (expr.max == 0)
      return only({});
    Bnf::Alternatives body = alternativesOf(expr.children[0]);
    if (expr.min > 0 || (expr.max > 1 && expr.max != Unbounded))
      body = compact(std::move(body));
    Bnf::Alternatives tail = expr.max == Unbounded ? star(body) : only({});
    for (uint32_t count = expr.min; expr.max != Unbounded && count < expr.max; ++count) {
      tail = multiply(body, tail);
      tail.emplace_back();
      if (count + 1 < expr.max || expr.min > 0)
        tail = named(std::move(tail));
    }
    Bnf::Alternatives front = only({});
    for (uint32_t count = 0; count < expr.min; ++count)
      front = multiply(front, body);
    return multiply(front, tail);
  }

  Bnf::Alternatives separated(const Expr& expr) {
    Bnf::Alternatives element = compact(alternativesOf(expr.children[0]));
    return multiply(element, star(multiply(alternativesOf(expr.children[1]), element)));
  }

  const Grammar& grammar;
  Bnf& bnf;
  RuleId rule;
};

/// The marks go inside angle brackets: `<expr'>`.
std::string withMarks(llvm::StringRef name, const std::string& marks) {
  bool isAngled = name.starts_with("<") && name.consume_back(">");
  return name.str() + marks + (isAngled ? ">" : "");
}

} // namespace

RuleId Bnf::addRule(RuleId origin, llvm::StringRef suffix) {
  origin = rules[origin].origin;
  if (usesPrimes) {
    constexpr unsigned MostPrimes = 3;
    std::string name;
    do {
      unsigned count = ++names[rules[origin].name + "#"];
      name = withMarks(rules[origin].name,
                       count <= MostPrimes ? std::string(count, '\'') : std::to_string(count));
    } while (!names.try_emplace(name, 0).second);
    return rules.add({name, {}, origin});
  }
  llvm::StringRef base = rules[origin].name;
  std::string stem = base.ltrim('<').rtrim('>').str() + "_" + suffix.str();
  std::string name = stem;
  if (!suffix.empty())
    names.try_emplace(stem + "#", 1);
  if (suffix.empty() || names.contains(name)) {
    do
      name = stem + std::to_string(++names[stem + "#"]);
    while (names.contains(name));
  }
  names[name] = 0;
  return rules.add({name, {}, origin});
}

std::vector<RuleId> Bnf::printOrder() const {
  std::vector<RuleId> order(rules.ids().begin(), rules.ids().end());
  std::ranges::sort(order, {}, [&](RuleId rule) { return std::pair(rules[rule].origin, rule); });
  return order;
}

void dropRepeated(Bnf::Alternatives& alternatives) {
  std::set<std::vector<Symbol>> seen;
  std::erase_if(alternatives,
                [&](const Bnf::Alternative& next) { return !seen.insert(next.symbols).second; });
}

Bnf::Alternatives multiply(const Bnf::Alternatives& fronts, const Bnf::Alternatives& backs) {
  Bnf::Alternatives result;
  for (const Bnf::Alternative& front : fronts) {
    for (const Bnf::Alternative& back : backs) {
      result.push_back({front.symbols, back.prec ? back.prec : front.prec});
      llvm::append_range(result.back().symbols, back.symbols);
    }
  }
  return result;
}

std::optional<Bnf> toBnf(const Grammar& grammar, Diagnostics& diagnostics) {
  std::optional<Net> net;
  if (llvm::any_of(grammar.rules, [](const Rule& rule) { return rule.drawn.has_value(); })) {
    net = buildNet(grammar, NetKind::Bare, diagnostics);
    if (!net)
      return std::nullopt;
  }
  Bnf bnf{.entries = grammar.entries, .usesPrimes = grammar.printsAsCourse};
  for (TokenId token : grammar.tokens.ids())
    bnf.names[grammar.nameOf(token)] = 0;
  for (RuleId rule : grammar.rules.ids()) {
    bnf.rules.add({grammar.rules[rule].name, {}, rule});
    bnf.names[grammar.rules[rule].name] = 0;
  }
  for (RuleId rule : grammar.rules.ids()) {
    BnfConverter converter(grammar, bnf, rule);
    Bnf::Alternatives alternatives = grammar.rules[rule].drawn
                                         ? converter.alternativesOf(*net)
                                         : converter.alternativesOf(grammar.rules[rule].body);
    dropRepeated(alternatives);
    bnf.rules[rule].alternatives = std::move(alternatives);
  }
  return bnf;
}

Grammar toGrammar(const Bnf& bnf, const Grammar& original) {
  Grammar grammar = original;
  grammar.entries = bnf.entries;
  grammar.exprs.clear();
  grammar.productions.clear();
  grammar.attributes.clear();
  grammar.expectedShiftReduce = grammar.expectedReduceReduce = std::nullopt;
  grammar.rules.resize(bnf.rules.size());
  for (RuleId id : bnf.printOrder()) {
    const Bnf::Rule& rule = bnf.rules[id];
    Span span = original.rules[rule.origin].span;
    Expr choice{.kind = Expr::Kind::Choice, .span = span};
    for (const Bnf::Alternative& alternative : rule.alternatives) {
      Expr sequence{.span = span};
      Precedence precedence;
      auto append = [&](Expr::Kind kind, Symbol symbol) {
        sequence.children.push_back(
            grammar.exprs.add({.kind = kind, .symbol = symbol, .span = span}));
        if (symbol.isToken())
          precedence = grammar.tokens[symbol.token()].precedence;
      };
      for (Symbol symbol : alternative.symbols)
        append(Expr::Kind::Symbol, symbol);
      if (alternative.prec)
        append(Expr::Kind::Prec, alternative.prec);
      choice.children.push_back(grammar.exprs.add(std::move(sequence)));
      grammar.productions.push_back({id, choice.children.back(), precedence});
    }
    grammar.rules[id] = {.name = rule.name, .body = grammar.exprs.add(choice), .span = span};
  }
  return grammar;
}

} // namespace anoa::course
