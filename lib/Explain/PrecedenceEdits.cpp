#include "PrecedenceEdits.h"

#include "Places.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace anoa {
namespace {

struct Convention {
  Associativity associativity;
  llvm::StringLiteral spellings;
};

/// From the loosest to the tightest. The first is for words that open a construct, such as `do`,
/// which reaches as far right as it can. The last is for all other tokens.
constexpr Convention Conventions[] = {
    {Associativity::None, ""},
    {Associativity::None, " else "},
    {Associativity::Left, " , ; comma "},
    {Associativity::Right, " = := <- += -= *= /= assign "},
    {Associativity::Right, " ? : question colon "},
    {Associativity::Left, " || or oror "},
    {Associativity::Left, " && and andand "},
    {Associativity::None, " not "},
    {Associativity::Left, " | "},
    {Associativity::Left, " & "},
    {Associativity::Left, " == != <> eq ne neq equal equals "},
    {Associativity::Left, " < > <= >= lt gt le ge leq geq "},
    {Associativity::Left, " << >> shl shr "},
    {Associativity::Left, " + - plus minus add sub "},
    {Associativity::Left, " * / % times star mul mult div divide slash mod "},
    {Associativity::Right, " ^ ** pow power "},
    {Associativity::None, " ! ~ "},
    {Associativity::Left, " . -> [ ( dot lbrack lbracket lparen "},
    {Associativity::Left, ""}};
constexpr size_t OpeningRank = 0;
constexpr size_t ElseRank = 1;
constexpr size_t OtherRank = std::size(Conventions) - 1;

std::optional<size_t> conventionalRank(const Token& token) {
  std::string word = " " + spellingOf(token) + " ";
  for (auto [rank, convention] : llvm::enumerate(Conventions))
    if (convention.spellings.contains(word))
      return rank;
  return std::nullopt;
}

llvm::StringRef directiveFor(Associativity associativity) {
  switch (associativity) {
  case Associativity::Left: return "%left";
  case Associativity::Right: return "%right";
  case Associativity::NonAssociative: return "%nonassoc";
  case Associativity::None: break;
  }
  return "%precedence";
}

/// New precedence lines among those of a grammar.
class Declarations {
public:
  Declarations(const Grammar& grammar, const Wording& wording, EditedGrammar& edited)
      : grammar(grammar), wording(wording), edited(edited) {
    for (TokenId id : grammar.tokens.ids())
      if (Precedence precedence = grammar.tokens[id].precedence) {
        Line& line = lines[{precedence.level, Existing}];
        line.associativity = precedence.associativity;
        line.tokens.push_back(id);
        line.written = grammar.tokens[id].precedenceSpan;
      }
  }

  /// On a new line, just after the line of `level`, or before all for 0.
  void addAfter(unsigned level, size_t order, Associativity associativity, TokenId token) {
    Line& line = lines[{level, order + 1}];
    line.associativity = associativity;
    line.added.push_back(token);
  }

  void addByRank(TokenId token, size_t rank, bool isInfix) {
    unsigned after = 0;
    bool knowsAny = false;
    for (auto& [place, line] : lines)
      for (TokenId other : line.tokens) {
        std::optional<size_t> otherRank = conventionalRank(grammar.tokens[other]);
        if (otherRank == rank)
          return line.added.push_back(token);
        knowsAny |= otherRank.has_value();
        if (otherRank && *otherRank < rank)
          after = place.first;
      }
    if (rank > ElseRank && (rank == OtherRank || !knowsAny) && !lines.empty())
      after = lines.rbegin()->first.first;
    Associativity associativity = Conventions[rank].associativity;
    addAfter(after, rank,
             isInfix && associativity == Associativity::None ? Associativity::Left : associativity,
             token);
  }

  void makeLeftAssociative(unsigned level) { lines[{level, Existing}].becomesLeft = true; }

  std::vector<std::string> apply() {
    std::vector<std::string> text;
    unsigned level = 0;
    const Line* previous = nullptr;
    for (const auto& [place, line] : lines) {
      Precedence precedence{++level, line.becomesLeft ? Associativity::Left : line.associativity};
      for (TokenId token : llvm::concat<const TokenId>(line.tokens, line.added))
        edited.token(token).precedence = precedence;
      if (line.written && (line.becomesLeft || !line.added.empty())) {
        text.push_back("- " + declare(line.associativity, line.tokens, {}));
        text.push_back("+ " + declare(precedence.associativity, line.tokens, line.added));
      } else if (!line.written) {
        bool continues = previous && !previous->written;
        text.push_back("+ " + declare(line.associativity, {}, line.added) +
                       (continues ? "" : position(previous)));
      }
      previous = &line;
    }
    return text;
  }

private:
  static constexpr size_t Existing = 0;

  struct Line {
    Associativity associativity = Associativity::None;
    std::vector<TokenId> tokens;
    std::vector<TokenId> added;
    std::optional<Span> written;
    bool becomesLeft = false;
  };

  std::string declare(Associativity associativity, std::vector<TokenId> tokens,
                      llvm::ArrayRef<TokenId> added) const {
    std::ranges::sort(tokens, {},
                      [&](TokenId id) { return grammar.tokens[id].precedenceSpan.begin; });
    llvm::append_range(tokens, added);
    std::string text = directiveFor(associativity).str();
    for (TokenId token : tokens)
      text += " " + edited.token(token).name;
    return grammar.dialect == Grammar::Dialect::Anoa ? text + ";" : text;
  }

  std::string position(const Line* previous) const {
    if (previous)
      return fmt::format("    /* after line {} */", wording.line(*previous->written));
    for (const auto& [place, line] : lines)
      if (line.written)
        return fmt::format("    /* before line {} */", wording.line(*line.written));
    return "";
  }

  const Grammar& grammar;
  const Wording& wording;
  EditedGrammar& edited;
  /// By the existing level at or before them, and then in order.
  std::map<std::pair<unsigned, size_t>, Line> lines;
};

/// The last token of each path to `item`; none for a path without tokens.
std::set<TokenId> lastTokensBefore(const Backlinks& links, StateId item) {
  std::set<TokenId> tokens;
  std::set<StateId> seen{item};
  for (std::vector<StateId> work{item}; !work.empty();) {
    StateId state = work.back();
    work.pop_back();
    if (links.arcsInto[state].empty())
      tokens.insert(TokenId());
    for (auto [symbol, from] : links.arcsInto[state])
      if (symbol.isToken())
        tokens.insert(symbol.token());
      else if (seen.insert(from).second)
        work.push_back(from);
  }
  return tokens;
}

/// Gives the alternatives that `finding` reduces the precedence of `token`.
bool addPrecTo(const Investigation& investigation, const Finding& finding, TokenId token,
               EditedGrammar& edited) {
  const Grammar& grammar = investigation.grammar;
  const Net& net = investigation.syntax.net;
  RuleId rule = net.states[finding.contest.items[1]].machine;
  if (grammar.rules[rule].isMidRuleAction)
    return false;
  std::vector<ExprId> alternatives =
      alternativesEnding(grammar, investigation.syntax, investigation.links, finding.contest.state,
                         finding.contest.items[1], *finding.exits[1]);
  for (ExprId alternative : alternatives)
    edited.addPrec(rule, alternative, token);
  return !alternatives.empty();
}

std::string upperName(llvm::StringRef prefix, llvm::StringRef word) {
  std::string name = prefix.str() + word.upper();
  std::ranges::replace_if(name, [](char c) { return !llvm::isAlnum(c); }, '_');
  return name;
}

} // namespace

std::string spellingOf(const Token& token) {
  if (token.literal)
    return llvm::StringRef(*token.literal).lower();
  llvm::StringRef name = token.name;
  return name.substr(name.rfind('_') + 1).lower();
}

DeclarationLines rankOperators(const Investigation& investigation, const CauseGroup& group,
                               const Wording& wording, EditedGrammar& edited) {
  const Grammar& grammar = investigation.grammar;
  Declarations declarations(grammar, wording, edited);
  std::vector<TokenId> shifted = group.tokens();
  std::set<TokenId> operators(shifted.begin(), shifted.end());
  TokenId invented;
  for (const Finding& finding : group.findings) {
    if (Precedence precedence = finding.exits[1]->precedence) {
      if (precedence == grammar.tokens[finding.contest.token].precedence)
        declarations.makeLeftAssociative(precedence.level);
      continue;
    }
    std::set<TokenId> last = lastTokensBefore(investigation.links, finding.contest.items[1]);
    // One exit of a spec may also serve alternatives that end in no operand.
    if (grammar.dialect == Grammar::Dialect::Anoa)
      for (auto [symbol, from] : investigation.links.arcsInto[finding.contest.items[1]])
        if (symbol.isToken() && !llvm::is_contained(shifted, symbol.token()))
          last.erase(symbol.token());
    if (last.erase(TokenId()) != 0) {
      RuleId rule = investigation.syntax.net.states[finding.contest.items[1]].machine;
      if (!invented)
        invented = edited.addToken(upperName("PREC_", grammar.rules[rule].name));
      if (!addPrecTo(investigation, finding, invented, edited))
        return std::nullopt;
    }
    operators.merge(last);
  }
  for (TokenId token : operators) {
    if (token == EndToken || token == ErrorToken)
      return std::nullopt;
    bool isInfix = llvm::is_contained(shifted, token);
    size_t rank =
        conventionalRank(grammar.tokens[token]).value_or(isInfix ? OtherRank : OpeningRank);
    if (!grammar.tokens[token].precedence)
      declarations.addByRank(token, rank, isInfix);
  }
  if (invented)
    declarations.addByRank(invented, OtherRank, true);
  return declarations.apply();
}

DeclarationLines preferShift(const Investigation& investigation, const CauseGroup& group,
                             const Wording& wording, EditedGrammar& edited) {
  const Grammar& grammar = investigation.grammar;
  std::vector<TokenId> tokens = group.tokens();
  std::string word = spellingOf(grammar.tokens[tokens.front()]);
  RuleId rule = investigation.syntax.net.states[group.lead().contest.items[1]].machine;
  TokenId lower = edited.addToken(tokens.size() == 1 && llvm::all_of(word, llvm::isAlnum)
                                      ? upperName("NO_", word)
                                      : upperName("SHORT_", grammar.rules[rule].name));
  Declarations declarations(grammar, wording, edited);
  // An alternative keeps a precedence that it has, since that settles other conflicts.
  unsigned highest = 0;
  for (const Finding& finding : group.findings) {
    Precedence precedence = finding.exits[1]->precedence;
    if (!precedence && !addPrecTo(investigation, finding, lower, edited))
      return std::nullopt;
    highest = std::max(highest, precedence.level);
  }
  if (llvm::any_of(group.findings,
                   [](const Finding& finding) { return !finding.exits[1]->precedence; }))
    declarations.addAfter(0, 0, Associativity::None, lower);
  for (TokenId token : tokens) {
    if (token == EndToken || token == ErrorToken)
      return std::nullopt;
    if (!grammar.tokens[token].precedence)
      declarations.addAfter(highest, 1, Associativity::None, token);
  }
  return declarations.apply();
}

} // namespace anoa
