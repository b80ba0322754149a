#include "WrittenText.h"

#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringExtras.h"

#include <cassert>
#include <map>

namespace anoa {
namespace {

using llvm::StringRef;

bool isNameByte(char c) { return llvm::isAlnum(c) || c == '_'; }

/// Where the item at `begin` starts, with any `label =` that stands between `from` and it.
size_t beginWithLabel(StringRef text, size_t from, size_t begin) {
  for (Span word = nextWord(text, from); word.begin < begin;) {
    Span next = nextWord(text, word.end);
    if (next.begin < begin && text[next.begin] == '=')
      return word.begin;
    word = next;
  }
  return begin;
}

WrittenAlternative findInSpec(const Grammar& grammar, StringRef text, ExprId alternative) {
  WrittenAlternative written{grammar.exprs[alternative].span};
  size_t end = written.span.begin;
  for (ExprId id : grammar.exprs[alternative].children) {
    const Expr& expr = grammar.exprs[id];
    if (expr.kind == Expr::Kind::Block)
      written.actions.push_back(expr.span);
    else if (expr.kind == Expr::Kind::Prec)
      written.precs.push_back(id);
    else
      written.items.push_back({id, {beginWithLabel(text, end, expr.span.begin), expr.span.end}});
    end = expr.span.end;
  }
  return written;
}

/// Walks over the words of a Bison alternative, and meets the model's items on the way.
class BisonWalk {
public:
  BisonWalk(const Grammar& grammar, StringRef text, ExprId alternative)
      : grammar(grammar), text(text), unmet(grammar.exprs[alternative].children) {
    size_t begin = grammar.exprs[alternative].span.begin;
    // The model places an alternative without words at the sign before it.
    begin += text[begin] == ':' || text[begin] == '|';
    written.span = {begin, begin};
    if (!unmet.empty() && grammar.exprs[unmet.back()].kind == Expr::Kind::Prec) {
      written.precs.push_back(unmet.back());
      unmet = unmet.drop_back();
    }
  }

  WrittenAlternative run() && {
    while (std::optional<size_t> end = take(nextWord(text, written.span.end).begin))
      written.span.end = *end;
    written.isUnderstood &= unmet.empty();
    return std::move(written);
  }

private:
  bool isNextItemAt(size_t offset) const {
    return !unmet.empty() && grammar.exprs[unmet.front()].span.begin == offset;
  }

  size_t takeItem(Span span) {
    written.items.push_back({unmet.front(), span});
    unmet = unmet.drop_front();
    return span.end;
  }

  /// Gives the end of what begins at `at`, if that is part of the alternative.
  std::optional<size_t> take(size_t at) {
    if (isNextItemAt(at))
      return takeItem(grammar.exprs[unmet.front()].span);
    if (!written.precs.empty() && grammar.exprs[written.precs[0]].span.begin == at)
      return grammar.exprs[written.precs[0]].span.end;
    StringRef rest = text.substr(at);
    if (rest.starts_with("{") || rest.starts_with("<"))
      return takeAction(at);
    if (rest.starts_with("["))
      return takeLabel(at);
    if (rest.starts_with("%empty"))
      return at + StringRef("%empty").size();
    for (StringRef directive : {"%dprec", "%merge", "%expect", "%?"})
      written.isUnderstood &= !rest.starts_with(directive);
    return std::nullopt;
  }

  std::optional<size_t> takeAction(size_t at) {
    size_t open = text.find('{', at);
    std::optional<size_t> close = findClosingBrace(text, open);
    if (!close) {
      written.isUnderstood = false;
      return std::nullopt;
    }
    if (isNextItemAt(open))
      return takeItem({at, *close + 1});
    written.actions.push_back({open, *close + 1});
    return *close + 1;
  }

  size_t takeLabel(size_t at) {
    size_t close = text.find(']', at);
    assert(close != StringRef::npos && "the reader has accepted this text");
    if (written.actions.empty() && !written.items.empty()) {
      written.items.back().label = text.slice(at + 1, close).trim();
      written.items.back().span.end = close + 1;
    }
    return close + 1;
  }

  const Grammar& grammar;
  StringRef text;
  llvm::ArrayRef<ExprId> unmet;
  WrittenAlternative written;
};

/// `rest` follows a `$` or `@`, and ends at offset `end`.
ActionReference readReference(StringRef rest, size_t end) {
  using Kind = ActionReference::Kind;
  if (rest.starts_with("<"))
    rest = rest.split('>').second.ltrim('>');
  if (rest.starts_with("$"))
    return {Kind::LeftSide};
  size_t begin = end - rest.size();
  if (size_t position = 0; !rest.consumeInteger(10, position))
    return {.kind = position == 0 ? Kind::Unknown : Kind::Position,
            .position = position,
            .span = {begin, end - rest.size()}};
  rest.consume_front("[");
  StringRef name = referenceStem(rest);
  return {.kind = name.empty() ? Kind::Unknown : Kind::Name, .name = name};
}

} // namespace

WrittenAlternative findWritten(const Grammar& grammar, StringRef text, ExprId alternative) {
  if (grammar.dialect == Grammar::Dialect::Bison)
    return BisonWalk(grammar, text, alternative).run();
  return findInSpec(grammar, text, alternative);
}

bool isMidRuleAction(const Grammar& grammar, const Expr& expr) {
  return expr.kind == Expr::Kind::Symbol && expr.symbol.isRule() &&
         grammar.rules[expr.symbol.rule()].isMidRuleAction;
}

std::vector<ActionReference> findReferences(StringRef text, Span code) {
  text = text.take_front(code.end);
  std::vector<ActionReference> references;
  for (size_t at = code.begin; std::optional<CodeToken> token = nextCodeToken(text, at);) {
    at = token->end();
    if (token->kind == CodeToken::Kind::Preprocessor &&
        token->text.find_first_of("$@") != StringRef::npos)
      references.emplace_back();
    if (token->text != "$" && token->text != "@")
      continue;
    ActionReference& reference = references.emplace_back(readReference(text.substr(at), code.end));
    reference.isLocation = token->text == "@";
    if (reference.kind == ActionReference::Kind::LeftSide)
      at = text.find('$', at) + 1;
  }
  return references;
}

StringRef referenceStem(StringRef name) { return name.take_while(isNameByte); }

Span nextWord(StringRef text, size_t offset) {
  std::optional<CodeToken> token = nextCodeToken(text, offset);
  return token ? Span{token->offset, token->end()} : Span{text.size(), text.size()};
}

StringRef lineBefore(StringRef text, size_t offset) {
  return text.slice(text.take_front(offset).rfind('\n') + 1, offset);
}

std::optional<size_t> endOfLineAfter(StringRef text, size_t offset) {
  size_t end = std::min(text.find('\n', offset), text.size());
  StringRef rest = text.slice(offset, end).trim();
  bool isComment =
      rest.starts_with("//") || (rest.starts_with("/*") && rest.find("*/", 2) == rest.size() - 2);
  return rest.empty() || isComment ? std::optional(end) : std::nullopt;
}

std::string spellToken(const Grammar& grammar, StringRef text, TokenId id) {
  // The model names Bison's "==" as a spec would, '=='.
  const Token& token = grammar.tokens[id];
  StringRef written = text.slice(token.span.begin, token.span.end);
  bool isQuoted = written.starts_with("'") || written.starts_with("\"");
  return grammar.dialect == Grammar::Dialect::Bison && token.literal && isQuoted ? written.str()
                                                                                 : token.name;
}

SourceEdit deleteWord(StringRef text, Span word, Span bounds) {
  StringRef before = text.slice(bounds.begin, word.begin).rtrim(" \t");
  if (!before.empty() && before.back() != '\n') {
    // The words on either side must not grow together.
    bool isGlued = word.end < bounds.end && !llvm::isSpace(text[word.end]);
    return {{bounds.begin + before.size(), word.end}, isGlued ? " " : ""};
  }
  StringRef after = text.slice(word.end, bounds.end);
  return {{word.begin, word.end + after.size() - after.ltrim(" \t").size()}, ""};
}

SourceEdit deleteWords(StringRef text, Span span) {
  std::vector<StringRef> comments;
  StringRef bounded = text.take_front(span.end);
  for (size_t at = span.begin; at < span.end;) {
    Span word = nextWord(bounded, at);
    if (!text.slice(at, word.begin).trim().empty())
      comments.push_back(text.slice(at, word.begin));
    at = word.end;
  }
  if (!comments.empty())
    return {span, llvm::join(comments, "")};
  StringRef before = lineBefore(text, span.begin);
  StringRef after = text.substr(span.end).split('\n').first;
  if (before.trim().empty() && after.trim().empty() && span.end + after.size() < text.size())
    return {{span.begin - before.size(), span.end + after.size() + 1}, ""};
  return deleteWord(text, span, {span.begin - before.size(), text.size()});
}

std::vector<SourceEdit> inOrder(std::vector<SourceEdit> edits) {
  std::multimap<std::pair<size_t, size_t>, std::string> byPlace;
  for (SourceEdit& edit : edits)
    byPlace.emplace(std::pair(edit.span.begin, edit.span.end), std::move(edit.text));
  edits.clear();
  for (auto& [place, text] : byPlace) {
    assert((edits.empty() || edits.back().span.end <= place.first) && "no word is edited twice");
    edits.push_back({{place.first, place.second}, std::move(text)});
  }
  return edits;
}

} // namespace anoa
