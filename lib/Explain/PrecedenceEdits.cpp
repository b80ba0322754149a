#include "PrecedenceEdits.h"

#include "Operators.h"
#include "Places.h"
#include "Wording.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa {
namespace {

/// New precedence lines among those of a grammar.
class Declarations {
public:
  Declarations(const Grammar& grammar, EditedGrammar& edited) : grammar(grammar), edited(edited) {
    for (TokenId id : grammar.tokens.ids())
      if (Precedence precedence = grammar.tokens[id].precedence) {
        Line& line = lines[{precedence.level, Existing}];
        line.associativity = precedence.associativity;
        line.tokens.push_back(id);
      }
  }

  /// On a new line, just after the line of `level`, or before all for 0.
  void addAfter(unsigned level, size_t order, Associativity associativity, TokenId token) {
    Line& line = lines[{level, order + 1}];
    line.associativity = associativity;
    line.added.push_back(token);
  }

  void addByRank(TokenId token, OperatorRank rank, bool isInfix) {
    unsigned after = 0;
    bool knowsAny = false;
    for (auto& [place, line] : lines)
      for (TokenId other : line.tokens) {
        auto otherRank = usualRank(grammar, other, line.associativity != Associativity::None);
        if (otherRank == rank)
          return line.added.push_back(token);
        knowsAny |= otherRank.has_value();
        if (otherRank && *otherRank < rank)
          after = place.first;
      }
    if (rank > ElseRank && (rank == OtherRank || !knowsAny) && !lines.empty())
      after = lines.rbegin()->first.first;
    Associativity associativity = usualAssociativity(rank);
    addAfter(after, rank,
             isInfix && associativity == Associativity::None ? Associativity::Left : associativity,
             token);
  }

  void makeLeftAssociative(unsigned level) { lines[{level, Existing}].becomesLeft = true; }

  /// False if nothing is declared.
  bool apply() {
    std::vector<LevelChange> changes;
    for (const auto& [place, line] : lines)
      if (line.becomesLeft || !line.added.empty())
        changes.push_back({place.first, place.second != Existing,
                           line.becomesLeft ? Associativity::Left : line.associativity,
                           line.added});
    edited.changeLevels(changes);
    return !changes.empty();
  }

private:
  static constexpr size_t Existing = 0;

  struct Line {
    Associativity associativity = Associativity::None;
    std::vector<TokenId> tokens;
    std::vector<TokenId> added;
    bool becomesLeft = false;
  };

  const Grammar& grammar;
  EditedGrammar& edited;
  /// By the existing level at or before them, and then in order.
  std::map<std::pair<unsigned, size_t>, Line> lines;
};

std::vector<ExprId> alternativesReduced(const Investigation& investigation, const Finding& finding,
                                        unsigned side = 1) {
  return alternativesEnding(investigation.grammar, investigation.syntax, investigation.links,
                            finding.contest.state, finding.contest.items[side],
                            *finding.exits[side]);
}

/// Gives the alternatives that `finding` reduces the precedence of `token`.
bool addPrecTo(const Investigation& investigation, const Finding& finding, TokenId token,
               EditedGrammar& edited, unsigned side = 1) {
  const Grammar& grammar = investigation.grammar;
  const Net& net = investigation.syntax.net;
  RuleId rule = net.states[finding.contest.items[side]].machine;
  if (grammar.rules[rule].isMidRuleAction)
    return false;
  std::vector<ExprId> alternatives = alternativesReduced(investigation, finding, side);
  for (ExprId alternative : alternatives)
    edited.addPrec(rule, alternative, token);
  return !alternatives.empty();
}

std::string upperName(llvm::StringRef prefix, llvm::StringRef word) {
  std::string name = prefix.str() + word.upper();
  std::ranges::replace_if(name, [](char c) { return !llvm::isAlnum(c); }, '_');
  return name;
}

/// Finds for each alternative that ends in an operand the token that is to give it a precedence.
class OperatorRanking {
public:
  OperatorRanking(const Grammar& grammar, llvm::ArrayRef<TokenId> shifted, EditedGrammar& edited)
      : grammar(grammar), edited(edited), infix(shifted.begin(), shifted.end()), operators(infix) {}

  void add(RuleId rule, ExprId alternative) {
    if (!seen.insert(alternative).second)
      return;
    std::vector<ExprId> items = itemsOf(alternative);
    if (needsUnaryPrecedence(items))
      return edited.addPrec(rule, alternative, invent(unary, "UNARY"));
    std::set<TokenId> last = lastTokensOf(grammar, alternative);
    if (items.size() == 3 && isRule(items[1]))
      if (std::set<TokenId> choice = singleTokensOf(grammar, items[1]); !choice.empty()) {
        writtenOut.emplace(grammar.exprs[items[1]].symbol.rule(), rule);
        last = std::move(choice);
      }
    if (last.erase(TokenId()) != 0)
      edited.addPrec(rule, alternative,
                     invent(tokenless, upperName("PREC_", grammar.rules[rule].name)));
    operators.merge(last);
  }

  /// For an alternative that has the precedence of its token. If it is `'-' e`, a new operator that
  /// binds tighter than subtraction must not take its operand.
  void addIfPrefix(RuleId rule, ExprId alternative) {
    std::vector<ExprId> items = itemsOf(alternative);
    if (items.size() == 2 && isRule(items.back()) && needsUnaryPrecedence(items) &&
        seen.insert(alternative).second)
      edited.addPrec(rule, alternative, invent(unary, "UNARY"));
  }

  bool declare(Declarations& declarations) {
    for (auto [rule, caller] : writtenOut)
      if (!edited.inlineRule(rule, caller))
        return false;
    for (TokenId token : operators) {
      if (token == EndToken || token == ErrorToken)
        return false;
      bool isInfix = infix.contains(token);
      OperatorRank rank =
          usualRank(grammar, token, isInfix).value_or(isInfix ? OtherRank : OpeningRank);
      if (!grammar.tokens[token].precedence)
        declarations.addByRank(token, rank, isInfix);
    }
    if (unary)
      declarations.addByRank(unary, UnaryRank, false);
    if (tokenless)
      declarations.addByRank(tokenless, OtherRank, true);
    return true;
  }

  std::vector<std::string> namesWrittenOut() const {
    std::vector<std::string> names;
    names.reserve(writtenOut.size());
    for (auto [rule, caller] : writtenOut)
      names.push_back(grammar.rules[rule].name);
    names.erase(llvm::unique(names), names.end());
    return names;
  }

private:
  std::vector<ExprId> itemsOf(ExprId alternative) const {
    std::vector<ExprId> items = grammar.exprs[alternative].children;
    llvm::erase_if(items, [&](ExprId id) { return grammar.exprs[id].kind == Expr::Kind::Block; });
    return items;
  }

  bool isRule(ExprId id) const {
    return grammar.exprs[id].kind == Expr::Kind::Symbol && grammar.exprs[id].symbol.isRule();
  }

  /// Its own last token would rank `'-' e` with subtraction, and a cast with `while (c) s`.
  bool needsUnaryPrecedence(llvm::ArrayRef<ExprId> items) const {
    if (items.size() < 2)
      return false;
    std::set<TokenId> first = singleTokensOf(grammar, items.front());
    if (items.size() == 2 && isRule(items.front()))
      return !first.empty();
    return llvm::any_of(first, [&](TokenId token) {
      std::string spelling = spellingOf(grammar.tokens[token]);
      return items.size() == 2 ? ranksTooLowAsPrefix(token)
                               : spelling == "(" || spelling == "lparen";
    });
  }

  /// `!` and `not` have ranks as prefixes, and an unknown word, such as `return`, reaches far.
  bool ranksTooLowAsPrefix(TokenId token) const {
    if (infix.contains(token))
      return true;
    if (std::optional<OperatorRank> rank = usualRank(grammar, token, true))
      return usualAssociativity(*rank) != Associativity::None;
    const std::optional<std::string>& literal = grammar.tokens[token].literal;
    return literal && llvm::none_of(*literal, llvm::isAlnum);
  }

  TokenId invent(TokenId& token, std::string name) {
    if (!token)
      token = edited.addToken(std::move(name));
    return token;
  }

  const Grammar& grammar;
  EditedGrammar& edited;
  std::set<TokenId> infix;
  std::set<TokenId> operators;
  std::set<ExprId> seen;
  /// In `e op e` the rule hides which operator it is. Each is listed with its caller.
  std::set<std::pair<RuleId, RuleId>> writtenOut;
  TokenId unary;
  TokenId tokenless;
};

/// An alternative with such a precedence can be given a higher one, and no settled conflict
/// changes.
bool reducesBeforeAll(const Grammar& grammar, Precedence precedence) {
  return precedence.associativity == Associativity::Left &&
         llvm::all_of(grammar.tokens, [&](const Token& token) {
           return token.precedence.level <= precedence.level;
         });
}

std::string nameBelow(const Grammar& grammar, RuleId rule, llvm::ArrayRef<TokenId> tokens) {
  std::string word = spellingOf(grammar.tokens[tokens.front()]);
  return tokens.size() == 1 && llvm::all_of(word, llvm::isAlnum)
             ? upperName("NO_", word)
             : upperName("SHORT_", grammar.rules[rule].name);
}

} // namespace

bool rankOperators(const Investigation& investigation, const CauseGroup& group,
                   EditedGrammar& edited, std::string& advice) {
  const Grammar& grammar = investigation.grammar;
  Declarations declarations(grammar, edited);
  OperatorRanking ranking(grammar, group.tokens(), edited);
  for (const Finding& finding : group.findings) {
    Precedence precedence = finding.exits[1]->precedence;
    RuleId rule = investigation.syntax.net.states[finding.contest.items[1]].machine;
    if (!precedence)
      for (ExprId alternative : alternativesReduced(investigation, finding))
        ranking.add(rule, alternative);
    else if (precedence == grammar.tokens[finding.contest.token].precedence)
      declarations.makeLeftAssociative(precedence.level);
    else if (reducesBeforeAll(grammar, precedence))
      for (ExprId alternative : alternativesReduced(investigation, finding))
        ranking.addIfPrefix(rule, alternative);
  }
  if (!ranking.declare(declarations))
    return false;
  bool declares = declarations.apply();
  std::vector<std::string> steps;
  if (std::vector<std::string> names = ranking.namesWrittenOut(); !names.empty())
    steps.push_back(fmt::format(
        "write out {} in place, since an alternative takes its precedence from a token of its own",
        listWords(names)));
  if (declares)
    steps.emplace_back("declare the operators, and order the lines as your language wants (a later "
                       "line binds tighter)");
  advice = llvm::join(steps, "; ");
  return true;
}

bool preferLonger(const Grammar& grammar, EditedGrammar::Beginning shorter, EditedGrammar& edited) {
  Declarations declarations(grammar, edited);
  TokenId lower = edited.addToken(nameBelow(grammar, shorter.rule, shorter.next));
  edited.addPrec(shorter.rule, shorter.alternative, lower);
  declarations.addAfter(0, 0, Associativity::None, lower);
  if (!grammar.tokens[shorter.next].precedence)
    declarations.addAfter(0, 1, Associativity::None, shorter.next);
  declarations.apply();
  return true;
}

bool preferShift(const Investigation& investigation, const CauseGroup& group,
                 EditedGrammar& edited) {
  const Grammar& grammar = investigation.grammar;
  std::vector<TokenId> tokens = group.tokens();
  RuleId rule = investigation.syntax.net.states[group.lead().contest.items[1]].machine;
  TokenId lower = edited.addToken(nameBelow(grammar, rule, tokens));
  Declarations declarations(grammar, edited);
  // An alternative keeps a precedence that it has, since that settles other conflicts.
  unsigned highest = 0;
  for (const Finding& finding : group.findings) {
    Precedence precedence = finding.exits[1]->precedence;
    if (!precedence && !addPrecTo(investigation, finding, lower, edited))
      return false;
    highest = std::max(highest, precedence.level);
  }
  if (llvm::any_of(group.findings,
                   [](const Finding& finding) { return !finding.exits[1]->precedence; }))
    declarations.addAfter(0, 0, Associativity::None, lower);
  for (TokenId token : tokens) {
    if (token == EndToken || token == ErrorToken)
      return false;
    if (!grammar.tokens[token].precedence)
      declarations.addAfter(highest, 1, Associativity::None, token);
  }
  declarations.apply();
  return true;
}

bool preferReduction(const Investigation& investigation, const CauseGroup& group, unsigned side,
                     EditedGrammar& edited) {
  const Grammar& grammar = investigation.grammar;
  const Finding& lead = group.lead();
  Declarations declarations(grammar, edited);
  for (unsigned own : {0, 1}) {
    // An alternative keeps a precedence that it has, since that settles other conflicts.
    if (lead.exits[own]->precedence) {
      if (!lead.exits[own]->hasPrec)
        return false;
      continue;
    }
    RuleId rule = investigation.syntax.net.states[lead.contest.items[own]].machine;
    TokenId token =
        edited.addToken(upperName(own == side ? "HIGH_" : "LOW_", grammar.rules[rule].name));
    unsigned other = lead.exits[1 - own]->precedence.level;
    declarations.addAfter(own == side || other == 0 ? other : other - 1, own == side,
                          Associativity::None, token);
    for (const Finding& finding : group.findings)
      if (finding.exits[own]->precedence || !addPrecTo(investigation, finding, token, edited, own))
        return false;
  }
  return declarations.apply();
}

} // namespace anoa
