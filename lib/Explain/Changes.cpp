#include "Changes.h"

#include "DeclarationEdits.h"
#include "RuleEdits.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>

namespace anoa {
namespace {

std::string alternativeText(const Grammar& grammar, ExprId alternative) {
  if (grammar.dialect == Grammar::Dialect::Anoa)
    return printExpr(grammar, alternative);
  std::vector<std::string> words;
  bool isEmpty = true;
  for (ExprId id : grammar.exprs[alternative].children) {
    const Expr& item = grammar.exprs[id];
    bool isAction = item.symbol.isRule() && grammar.rules[item.symbol.rule()].isMidRuleAction;
    isEmpty &= item.kind == Expr::Kind::Prec;
    words.push_back((item.kind == Expr::Kind::Prec ? "%prec " : "") +
                    (isAction ? "{ … }" : grammar.nameOf(item.symbol)));
  }
  if (isEmpty)
    words.insert(words.begin(), "%empty");
  return llvm::join(words, " ");
}

/// `ofRule` are the changes of one rule. What one of them removes and another adds is not shown.
void diffAlternatives(const GrammarChanges& changes, llvm::ArrayRef<AlternativeChange> ofRule,
                      std::vector<std::string>& lines) {
  const std::string& name = changes.edited.rules[ofRule.front().rule].name;
  const char* arrow = changes.edited.printsAsCourse ? "→" : ":";
  std::vector<std::string> added;
  for (const AlternativeChange& change : ofRule)
    for (ExprId alternative : change.after)
      added.push_back(alternativeText(changes.edited, alternative));
  for (const AlternativeChange& change : ofRule) {
    if (!change.before)
      continue;
    std::string removed = alternativeText(changes.original, change.before);
    if (auto kept = llvm::find(added, removed); kept != added.end())
      added.erase(kept);
    else
      lines.push_back(fmt::format("- {} {} {}", name, arrow, removed));
  }
  for (const std::string& text : added)
    lines.push_back(fmt::format("+ {} {} {}", name, arrow, text));
}

std::string declarationText(const Grammar& grammar, Associativity associativity,
                            llvm::ArrayRef<TokenId> tokens) {
  std::string text = directiveFor(associativity).str();
  for (TokenId token : tokens)
    text += " " + grammar.tokens[token].name;
  return grammar.dialect == Grammar::Dialect::Anoa ? text + ";" : text;
}

/// Says where a declaration goes that is to follow `level`.
std::string positionComment(const Grammar& grammar, const Sources& source, unsigned level) {
  std::vector<TokenId> tokens = tokensOfLevel(grammar, std::max(level, 1U));
  if (tokens.empty())
    return "";
  Span neighbour = grammar.tokens[*llvm::max_element(tokens)].precedenceSpan;
  return fmt::format("    /* {} line {} */", level == 0 ? "before" : "after",
                     source.line(neighbour.begin));
}

void diffLevels(const GrammarChanges& changes, const Sources& source,
                std::vector<std::string>& lines) {
  const Grammar& original = changes.original;
  std::optional<unsigned> placeGiven;
  for (const LevelChange& change : changes.levels) {
    std::vector<TokenId> tokens;
    std::string position;
    if (!change.isNew) {
      tokens = tokensOfLevel(original, change.level);
      Associativity old = original.tokens[tokens.front()].precedence.associativity;
      lines.push_back("- " + declarationText(original, old, tokens));
    } else if (std::exchange(placeGiven, change.level) != change.level) {
      position = positionComment(original, source, change.level);
    }
    llvm::append_range(tokens, change.added);
    lines.push_back("+ " + declarationText(changes.edited, change.associativity, tokens) +
                    position);
  }
}

void diffExpectations(const GrammarChanges& changes, std::vector<std::string>& lines) {
  const char* end = changes.original.dialect == Grammar::Dialect::Anoa ? ";" : "";
  auto diff = [&](const char* directive, std::optional<unsigned> old, std::optional<unsigned> now) {
    if (old && old != now)
      lines.push_back(fmt::format("- {} {}{}", directive, *old, end));
    if (now && old != now)
      lines.push_back(fmt::format("+ {} {}{}", directive, *now, end));
  };
  diff("%expect", changes.original.expectedShiftReduce, changes.edited.expectedShiftReduce);
  diff("%expect-rr", changes.original.expectedReduceReduce, changes.edited.expectedReduceReduce);
}

} // namespace

std::vector<TokenId> tokensOfLevel(const Grammar& grammar, unsigned level) {
  assert(level != 0 && "0 stands for no precedence");
  std::vector<TokenId> tokens;
  for (TokenId token : grammar.tokens.ids())
    if (grammar.tokens[token].precedence.level == level)
      tokens.push_back(token);
  std::ranges::sort(tokens, {},
                    [&](TokenId id) { return grammar.tokens[id].precedenceSpan.begin; });
  return tokens;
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

std::vector<std::string> diffOf(const GrammarChanges& changes, const Sources& source) {
  std::vector<std::string> lines;
  diffExpectations(changes, lines);
  if (!changes.lookahead.empty())
    lines.push_back("+ " + changes.lookahead + ";");
  diffLevels(changes, source, lines);
  for (llvm::ArrayRef<AlternativeChange> rest = changes.alternatives; !rest.empty();) {
    auto ofRule = rest.take_while(
        [&](const AlternativeChange& change) { return change.rule == rest.front().rule; });
    diffAlternatives(changes, ofRule, lines);
    rest = rest.drop_front(ofRule.size());
  }
  return lines;
}

std::optional<std::vector<SourceEdit>> sourceEditsOf(const GrammarChanges& changes,
                                                     const Sources& source) {
  std::vector<SourceEdit> edits;
  // The edits are a spec's text, written by printExpr.
  if (changes.original.printsAsCourse || changes.original.isAntlrText ||
      !editDeclarations(changes, source.text(), edits) || !editRules(changes, source.text(), edits))
    return std::nullopt;
  return inOrder(std::move(edits));
}

} // namespace anoa
