#include "Transforms.h"

#include "anoa/Support/Digraph.h"
#include "anoa/Support/HornClauses.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <map>

namespace anoa::course {
namespace {

/// Counts the symbols that a transformation writes.
class SymbolBudget {
public:
  bool spend(size_t symbols) { return (spent += symbols + 1) <= MostRewrittenSymbols; }

  /// `alternative` with each symbol replaced by each of `choices(symbol)`, or kept if that is null.
  template <class Choices>
  bool expand(const Bnf::Alternative& alternative, Choices choices, Bnf::Alternatives& into) {
    Bnf::Alternatives variants{{}};
    for (Symbol symbol : alternative.symbols) {
      if (const Bnf::Alternatives* replacements = choices(symbol)) {
        if (variants.size() * replacements->size() > MostRewrittenSymbols)
          return false;
        variants = multiply(variants, *replacements);
        if (!llvm::all_of(variants, [&](auto& variant) { return spend(variant.symbols.size()); }))
          return false;
        dropRepeated(variants);
        continue;
      }
      if (!spend(variants.size()))
        return false;
      for (Bnf::Alternative& variant : variants)
        variant.symbols.push_back(symbol);
    }
    llvm::append_range(into, multiply(variants, {{{}, alternative.prec}}));
    return true;
  }

private:
  size_t spent = 0;
};

IdVector<RuleId, bool> findNullable(const Bnf& bnf) {
  HornClauses clauses(bnf.rules.size());
  for (RuleId rule : bnf.rules.ids())
    for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives)
      if (llvm::all_of(alternative.symbols, std::mem_fn(&Symbol::isRule)))
        clauses.add(rule.index(), llvm::map_to_vector(alternative.symbols, [](Symbol symbol) {
                      return symbol.rule().index();
                    }));
  IdVector<RuleId, bool> nullable(bnf.rules.size());
  for (RuleId rule : bnf.rules.ids())
    nullable[rule] = clauses.holds(rule.index());
  return nullable;
}

/// The sets of rules that can begin with each other, each in the order of the rules.
std::vector<std::vector<RuleId>> leftRecursiveGroups(const Bnf& bnf) {
  IdVector<RuleId, bool> nullable = findNullable(bnf);
  Digraph::Edges corners;
  for (RuleId rule : bnf.rules.ids()) {
    for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives) {
      for (Symbol symbol : alternative.symbols) {
        if (symbol.isRule())
          corners.emplace_back(rule.index(), symbol.rule().index());
        if (symbol.isToken() || !nullable[symbol.rule()])
          break;
      }
    }
  }
  Digraph graph(bnf.rules.size(), corners);
  std::vector<uint32_t> componentOf = graph.components().of;
  std::vector<std::vector<RuleId>> groups(graph.size());
  for (RuleId rule : bnf.rules.ids()) {
    uint32_t own = componentOf[rule.index()];
    if (llvm::any_of(graph.successors(rule.index()),
                     [&](uint32_t next) { return componentOf[next] == own; }))
      groups[own].push_back(rule);
  }
  llvm::erase(groups, std::vector<RuleId>());
  return groups;
}

bool beginsWith(const Bnf::Alternative& alternative, RuleId rule) {
  return !alternative.symbols.empty() && alternative.symbols[0] == rule;
}

Bnf::Alternative withoutFront(Bnf::Alternative alternative, size_t count) {
  alternative.symbols.erase(alternative.symbols.begin(), alternative.symbols.begin() + count);
  return alternative;
}

void removeImmediateRecursion(Bnf& bnf, RuleId rule) {
  Bnf::Alternatives seeds, tails;
  for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives) {
    if (!beginsWith(alternative, rule))
      seeds.push_back(alternative);
    else if (alternative.symbols.size() > 1)
      tails.push_back(withoutFront(alternative, 1));
  }
  if (!tails.empty()) {
    RuleId tail = bnf.addRule(rule, "tail");
    Bnf::Alternatives call{{{tail}}};
    seeds = multiply(seeds, call);
    bnf.rules[tail].alternatives = multiply(tails, call);
    bnf.rules[tail].alternatives.emplace_back();
  }
  bnf.rules[rule].alternatives = std::move(seeds);
}

bool isUsed(const Bnf& bnf, RuleId used) {
  return llvm::any_of(bnf.rules, [&](const Bnf::Rule& rule) {
    return llvm::any_of(rule.alternatives, [&](const Bnf::Alternative& alternative) {
      return llvm::is_contained(alternative.symbols, Symbol(used));
    });
  });
}

/// In each alternative of several symbols, replaces the tokens from `first` on by rules: `X_a :
/// 'a'`.
void wrapTokens(Bnf& bnf, const Grammar& grammar, size_t first) {
  std::map<TokenId, RuleId> wrappers;
  auto wrapperOf = [&](TokenId id, RuleId user) {
    RuleId& wrapper = wrappers[id];
    if (wrapper)
      return wrapper;
    std::string text = grammar.tokens[id].literal.value_or(grammar.tokens[id].name);
    wrapper = llvm::all_of(text, llvm::isAlnum) && bnf.names.try_emplace("X_" + text, 0).second
                  ? bnf.rules.add({"X_" + text, {}, bnf.rules[user].origin})
                  : bnf.addRule(user, "");
    bnf.rules[wrapper].alternatives = {{{id}}};
    return wrapper;
  };
  for (size_t index = 0, count = bnf.rules.size(); index < count; ++index) {
    RuleId rule(index);
    Bnf::Alternatives alternatives = std::move(bnf.rules[rule].alternatives);
    for (Bnf::Alternative& alternative : alternatives)
      for (size_t at = first; alternative.symbols.size() > 1 && at < alternative.symbols.size();
           ++at)
        if (Symbol& symbol = alternative.symbols[at]; symbol.isToken())
          symbol = wrapperOf(symbol.token(), rule);
    bnf.rules[rule].alternatives = std::move(alternatives);
  }
}

} // namespace

bool removeEmptyRules(Bnf& bnf) {
  IdVector<RuleId, bool> nullable = findNullable(bnf);
  SymbolBudget budget;
  Bnf::Alternatives keptOrNot(2);
  auto choices = [&](Symbol symbol) -> const Bnf::Alternatives* {
    keptOrNot[0].symbols = {symbol};
    return symbol.isRule() && nullable[symbol.rule()] ? &keptOrNot : nullptr;
  };
  for (RuleId rule : bnf.rules.ids()) {
    Bnf::Alternatives result;
    for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives) {
      size_t before = result.size();
      if (!budget.expand(alternative, choices, result))
        return false;
      // Dropping symbols must not leave `A : A`.
      auto isIdle = [&](const Bnf::Alternative& variant) {
        return variant.symbols.empty() ||
               (variant.symbols.size() == 1 && beginsWith(variant, rule) && variant != alternative);
      };
      result.erase(std::remove_if(result.begin() + before, result.end(), isIdle), result.end());
    }
    dropRepeated(result);
    bnf.rules[rule].alternatives = std::move(result);
  }
  for (RuleId& entry : bnf.entries) {
    if (!nullable[entry])
      continue;
    if (isUsed(bnf, entry)) {
      RuleId old = std::exchange(entry, bnf.addRule(entry, "start"));
      bnf.rules[entry].alternatives = {{{old}}};
    }
    bnf.rules[entry].alternatives.emplace_back();
  }
  return true;
}

bool removeCopyRules(Bnf& bnf) {
  const IdVector<RuleId, Bnf::Rule> before = bnf.rules;
  SymbolBudget budget;
  // Only rules that stay in use are expanded, or a chain of copies would take quadratic time.
  llvm::DenseSet<RuleId> used(bnf.entries.begin(), bnf.entries.end());
  for (llvm::SmallVector<RuleId> pending(bnf.entries.begin(), bnf.entries.end());
       !pending.empty();) {
    RuleId rule = pending.pop_back_val();
    Bnf::Alternatives result;
    llvm::DenseSet<RuleId> copied{rule};
    for (std::vector<llvm::ArrayRef<Bnf::Alternative>> open{before[rule].alternatives};
         !open.empty();) {
      if (open.back().empty()) {
        open.pop_back();
        continue;
      }
      const Bnf::Alternative& next = std::exchange(open.back(), open.back().drop_front()).front();
      if (!budget.spend(next.symbols.size()))
        return false;
      if (next.symbols.size() != 1 || next.symbols[0].isToken())
        result.push_back(next);
      else if (copied.insert(next.symbols[0].rule()).second)
        open.emplace_back(before[next.symbols[0].rule()].alternatives);
    }
    dropRepeated(result);
    for (const Bnf::Alternative& alternative : result)
      for (Symbol symbol : alternative.symbols)
        if (symbol.isRule() && used.insert(symbol.rule()).second)
          pending.push_back(symbol.rule());
    bnf.rules[rule].alternatives = std::move(result);
  }
  return true;
}

bool isLeftRecursive(const Bnf& bnf) { return !leftRecursiveGroups(bnf).empty(); }

bool removeLeftRecursion(Bnf& bnf) {
  SymbolBudget budget;
  for (const std::vector<RuleId>& group : leftRecursiveGroups(bnf)) {
    for (RuleId rule : group) {
      // Each round substitutes the earliest rule of the group that some alternative begins with.
      for (std::optional<RuleId> done;;) {
        RuleId earliest = rule;
        for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives)
          if (!alternative.symbols.empty() && alternative.symbols[0].isRule())
            if (RuleId first = alternative.symbols[0].rule();
                first > done && first < earliest && llvm::binary_search(group, first))
              earliest = first;
        if (earliest == rule)
          break;
        Bnf::Alternatives result;
        for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives) {
          Bnf::Alternatives variants{alternative};
          if (beginsWith(alternative, earliest))
            variants = multiply(bnf.rules[earliest].alternatives, {withoutFront(alternative, 1)});
          if (!llvm::all_of(variants, [&](auto& one) { return budget.spend(one.symbols.size()); }))
            return false;
          llvm::append_range(result, variants);
        }
        dropRepeated(result);
        bnf.rules[rule].alternatives = std::move(result);
        done = earliest;
      }
      removeImmediateRecursion(bnf, rule);
    }
  }
  return true;
}

void factor(Bnf& bnf) {
  for (size_t index = 0; index < bnf.rules.size(); ++index) {
    RuleId rule(index);
    llvm::MapVector<int64_t, Bnf::Alternatives> groups;
    for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives)
      groups[alternative.symbols.empty() ? int64_t{-1} : alternative.symbols[0].letter()].push_back(
          alternative);
    Bnf::Alternatives result;
    for (const Bnf::Alternatives& group : llvm::make_second_range(groups)) {
      result.push_back(group[0]);
      if (group.size() == 1)
        continue;
      std::vector<Symbol>& prefix = result.back().symbols;
      for (const Bnf::Alternative& other : group)
        prefix.erase(std::ranges::mismatch(prefix, other.symbols).in1, prefix.end());
      RuleId rest = bnf.addRule(rule, "rest");
      for (const Bnf::Alternative& other : group)
        bnf.rules[rest].alternatives.push_back(withoutFront(other, prefix.size()));
      prefix.emplace_back(rest);
      result.back().prec = {};
    }
    bnf.rules[rule].alternatives = std::move(result);
  }
}

void toChomskyForm(Bnf& bnf, const Grammar& grammar) {
  wrapTokens(bnf, grammar, 0);
  std::map<std::vector<Symbol>, RuleId> pairs;
  for (size_t index = 0, count = bnf.rules.size(); index < count; ++index) {
    RuleId rule(index);
    Bnf::Alternatives alternatives = std::move(bnf.rules[rule].alternatives);
    for (Bnf::Alternative& alternative : alternatives) {
      for (std::vector<Symbol>& symbols = alternative.symbols; symbols.size() > 2;) {
        auto [pair, isNew] = pairs.try_emplace({symbols[symbols.size() - 2], symbols.back()});
        if (isNew) {
          pair->second = bnf.addRule(rule, "");
          bnf.rules[pair->second].alternatives = {{pair->first}};
        }
        symbols.pop_back();
        symbols.back() = pair->second;
      }
    }
    bnf.rules[rule].alternatives = std::move(alternatives);
  }
}

bool toGreibachForm(Bnf& bnf, const Grammar& grammar) {
  assert(!isLeftRecursive(bnf) && "substitution would not end");
  SymbolBudget budget;
  for (Bnf::Rule& rule : bnf.rules) {
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
      Bnf::Alternatives result;
      for (const Bnf::Alternative& alternative : rule.alternatives) {
        if (alternative.symbols.empty() || alternative.symbols[0].isToken()) {
          result.push_back(alternative);
          continue;
        }
        const Bnf::Alternatives& fronts = bnf.rules[alternative.symbols[0].rule()].alternatives;
        for (const Bnf::Alternative& front : fronts)
          if (!budget.spend(front.symbols.size() + alternative.symbols.size()))
            return false;
        llvm::append_range(result, multiply(fronts, {withoutFront(alternative, 1)}));
        hasChanged = true;
      }
      dropRepeated(result);
      rule.alternatives = std::move(result);
    }
  }
  wrapTokens(bnf, grammar, 1);
  return true;
}

bool inlineRule(Bnf& bnf, RuleId inlined) {
  SymbolBudget budget;
  auto choices = [&](Symbol symbol) {
    return symbol == inlined ? &bnf.rules[inlined].alternatives : nullptr;
  };
  for (RuleId rule : bnf.rules.ids()) {
    if (rule == inlined)
      continue;
    Bnf::Alternatives result;
    for (const Bnf::Alternative& alternative : bnf.rules[rule].alternatives)
      if (!budget.expand(alternative, choices, result))
        return false;
    dropRepeated(result);
    bnf.rules[rule].alternatives = std::move(result);
  }
  return true;
}

} // namespace anoa::course
