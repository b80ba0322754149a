#include "DeclarationEdits.h"

#include "WrittenText.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

/// `%left <type> '+' PLUS 300 ;`
struct WrittenLevel {
  Span directive;
  /// Where a further token can go without taking a type or a number that is not meant for it.
  size_t placeForToken = 0;
  size_t end = 0;
  bool hasSemicolon = false;
};

class DeclarationEditor {
public:
  DeclarationEditor(const GrammarChanges& changes, llvm::StringRef text,
                    std::vector<SourceEdit>& edits)
      : changes(changes), grammar(changes.original), text(text), edits(edits),
        isBison(grammar.dialect == Grammar::Dialect::Bison) {}

  bool run() {
    if (!isBison)
      editSpecExpectation();
    else if (!editBisonExpectations())
      return false;
    if (!changes.lookahead.empty() && !addBeforeRules(changes.lookahead))
      return false;
    // A new token with a precedence is declared by that.
    for (TokenId token : llvm::drop_begin(changes.edited.tokens.ids(), grammar.tokens.size()))
      if (!changes.edited.tokens[token].precedence && isUsed(token) &&
          !addBeforeRules("%token" + spell(token)))
        return false;
    return llvm::all_of(changes.levels, [&](const LevelChange& change) {
      return change.isNew ? addLevel(change) : changeLevel(change);
    });
  }

private:
  void editSpecExpectation() {
    std::optional<unsigned> wanted = changes.edited.expectedShiftReduce;
    if (wanted == grammar.expectedShiftReduce)
      return;
    Span written = grammar.expectSpan;
    if (wanted)
      return edits.push_back({numberAfter(written.begin), std::to_string(*wanted)});
    if (Span next = nextWord(text, written.end); text.slice(next.begin, next.end) == ";")
      written.end = next.end;
    edits.push_back(deleteWords(text, written));
  }

  /// The model has the place of only one of these directives, so this looks for them.
  bool editBisonExpectations() {
    if (!text.contains("%expect"))
      return true;
    size_t rules = firstRule();
    for (Span word = nextWord(text, 0); word.begin < text.size(); word = nextWord(text, word.end)) {
      llvm::StringRef rest = text.substr(word.begin);
      if (word.begin > rules && rest.starts_with("%%"))
        break;
      if (!rest.consume_front("%expect"))
        continue;
      if (word.begin > rules)
        return false;
      auto count = rest.starts_with("-rr") || rest.starts_with("_rr")
                       ? &Grammar::expectedReduceReduce
                       : &Grammar::expectedShiftReduce;
      if (std::optional<unsigned> wanted = changes.edited.*count; wanted != grammar.*count)
        edits.push_back({numberAfter(word.begin), std::to_string(*wanted)});
    }
    return true;
  }

  Span numberAfter(size_t directive) const {
    Span word = nextWord(text, directive);
    while (word.begin < text.size() && !llvm::isDigit(text[word.begin]))
      word = nextWord(text, word.end);
    return word;
  }

  bool isUsed(TokenId token) const {
    return llvm::any_of(changes.edited.exprs, [&](const Expr& expr) {
      return expr.kind == Expr::Kind::Symbol && expr.symbol == token;
    });
  }

  /// Each with a blank before it.
  std::string spell(llvm::ArrayRef<TokenId> tokens) const {
    std::string words;
    for (TokenId token : tokens)
      words += " " + spellToken(changes.edited, text, token);
    return words;
  }

  void insert(size_t at, std::string words) { edits.push_back({{at, at}, std::move(words)}); }

  /// The last precedence directive before `token` that only types and comments part from it.
  std::optional<Span> findDirective(size_t token) const {
    for (size_t at = token; (at = text.take_front(at).rfind('%')) != llvm::StringRef::npos;) {
      llvm::StringRef name = text.substr(at + 1).take_while(llvm::isAlpha);
      Span next = nextWord(text, at + 1 + name.size());
      if (llvm::is_contained({"left", "right", "nonassoc", "binary", "precedence"}, name) &&
          (next.begin == token || (next.begin < token && text[next.begin] == '<')))
        return Span{at, at + 1 + name.size()};
    }
    return std::nullopt;
  }

  std::optional<WrittenLevel> findLevel(unsigned level) const {
    std::vector<TokenId> tokens = tokensOfLevel(grammar, level);
    if (tokens.empty())
      return std::nullopt;
    std::optional<Span> directive = findDirective(grammar.tokens[tokens[0]].precedenceSpan.begin);
    if (!directive)
      return std::nullopt;
    bool hasType = false;
    size_t end = directive->end;
    for (TokenId token : tokens) {
      Span span = grammar.tokens[token].precedenceSpan;
      hasType |= text.slice(end, span.begin).contains('<');
      end = span.end;
    }
    Span next = nextWord(text, end);
    if (next.begin != next.end && llvm::isDigit(text[next.begin]))
      next = nextWord(text, end = next.end);
    bool hasSemicolon = text.slice(next.begin, next.end) == ";";
    return WrittenLevel{*directive, hasType ? directive->end : end, hasSemicolon ? next.end : end,
                        hasSemicolon};
  }

  bool changeLevel(const LevelChange& change) {
    std::optional<WrittenLevel> written = findLevel(change.level);
    if (!written)
      return false;
    TokenId old = tokensOfLevel(grammar, change.level).front();
    if (change.associativity != grammar.tokens[old].precedence.associativity)
      edits.push_back({written->directive, directiveFor(change.associativity).str()});
    if (!change.added.empty())
      insert(written->placeForToken, spell(change.added));
    return true;
  }

  bool addLevel(const LevelChange& change) {
    std::string line = directiveFor(change.associativity).str() + spell(change.added);
    if (llvm::none_of(grammar.tokens, [](const Token& token) { return bool(token.precedence); }))
      return addBeforeRules(line);
    std::optional<WrittenLevel> neighbour = findLevel(std::max(change.level, 1U));
    if (!neighbour)
      return false;
    line += neighbour->hasSemicolon ? ";" : "";
    size_t begin = neighbour->directive.begin;
    std::string newLine = ("\n" + lineBefore(text, begin).take_while(llvm::isSpace)).str();
    if (change.level == 0)
      insert(begin, line + newLine);
    else
      insert(endOfLineAfter(text, neighbour->end).value_or(neighbour->end), newLine + line);
    return true;
  }

  size_t firstRule() const {
    size_t first = text.size();
    for (const Rule& rule : grammar.rules)
      if (rule.body)
        first = std::min(first, rule.span.begin);
    return first;
  }

  bool addBeforeRules(const std::string& line) {
    size_t first = firstRule();
    std::optional<size_t> place = isBison ? findSeparator(first) : aboveComments(first);
    if (place)
      insert(*place, line + (isBison ? "\n" : ";\n"));
    return place.has_value();
  }

  /// The `%%` before the rule at `rule`.
  std::optional<size_t> findSeparator(size_t rule) const {
    for (size_t at = rule; (at = text.take_front(at).rfind("%%")) != llvm::StringRef::npos;)
      if (lineBefore(text, at).empty() || nextWord(text, at + 2).begin == rule)
        return at;
    return std::nullopt;
  }

  /// The comment lines just above a rule belong to it.
  size_t aboveComments(size_t at) const {
    if (!lineBefore(text, at).trim().empty())
      return at;
    for (at -= lineBefore(text, at).size(); at != 0;) {
      llvm::StringRef line = lineBefore(text, at - 1);
      if (!line.ltrim().starts_with("//") || line.contains("*/"))
        break;
      at -= line.size() + 1;
    }
    return at;
  }

  const GrammarChanges& changes;
  const Grammar& grammar;
  llvm::StringRef text;
  std::vector<SourceEdit>& edits;
  bool isBison;
};

} // namespace

bool editDeclarations(const GrammarChanges& changes, llvm::StringRef text,
                      std::vector<SourceEdit>& edits) {
  return DeclarationEditor(changes, text, edits).run();
}

} // namespace anoa
