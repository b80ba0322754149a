#include "Draft.h"

#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::yacc {
namespace {

/// A reference as written, before it is known what a name stands for.
struct WrittenReference : BisonReference {
  std::string name;
};

/// Reads the reference whose `$` or `@` is at `begin`; none if that character is a stray one.
std::optional<WrittenReference> readReference(llvm::StringRef code, size_t begin) {
  WrittenReference reference;
  reference.isLocation = code[begin] == '@';
  llvm::StringRef rest = code.substr(begin + 1);
  if (!reference.isLocation && rest.consume_front("<")) {
    size_t end = 0;
    for (int depth = 1; end < rest.size(); ++end) {
      bool closes = rest[end] == '>' && (end == 0 || rest[end - 1] != '-');
      depth += (rest[end] == '<') - closes;
      if (depth == 0)
        break;
    }
    reference.explicitType = rest.take_front(end).trim();
    rest = rest.substr(end + 1);
  }

  if (int position = 0; !rest.consumeInteger(10, position)) {
    reference.position = position;
  } else if (rest.consume_front("[")) {
    reference.name = rest.take_while([](char c) { return c != ']' && !llvm::isSpace(c); });
    rest = rest.substr(reference.name.size());
    if (reference.name.empty() || !rest.consume_front("]"))
      return std::nullopt;
  } else if (!rest.consume_front("$")) {
    reference.name = rest.take_while([](char c) { return llvm::isAlnum(c) || c == '_'; });
    rest = rest.substr(reference.name.size());
    if (reference.name.empty())
      return std::nullopt;
  }
  reference.span = {begin, code.size() - rest.size()};
  return reference;
}

class ActionResolver {
public:
  ActionResolver(Draft& draft, Reporter& reporter) : draft(draft), reporter(reporter) {}

  void run() {
    for (auto* actions : {&draft.file.initialActions, &draft.file.symbolActions})
      for (BisonAction& action : *actions)
        resolve(action, nullptr);
    for (DraftRule& rule : draft.rules)
      if (rule.action)
        resolve(*rule.action, &rule);
    nameMidRules();
    for (const DraftRule& rule : draft.rules) {
      checkEmptiness(rule);
      checkDefaultAction(rule);
      checkUnusedValues(rule);
    }
  }

private:
  DraftRule& around(DraftRule& rule) { return rule.parent ? draft.rules[*rule.parent] : rule; }

  void resolve(BisonAction& action, DraftRule* rule) {
    llvm::StringRef code = action.code.text;
    size_t base = action.code.span.begin;
    size_t at = 0;
    while (std::optional<CodeToken> token = nextCodeToken(code, at)) {
      at = token->kind == CodeToken::Kind::Preprocessor ? token->offset + 1 : token->end();
      if (token->text != "$" && token->text != "@")
        continue;
      std::optional<WrittenReference> reference = readReference(code, token->offset);
      if (!reference || (!rule && (reference->position || !reference->name.empty()))) {
        reporter.warn(BisonWarning::Other, {"unexpected-character"},
                      {base + token->offset, base + at}, "stray '{}'", token->text);
        continue;
      }
      at = reference->span.end;
      draft.file.mentionsLocations |= reference->isLocation;
      draft.file.hasTags |= !reference->explicitType.empty();
      Span span{base + token->offset, base + at};
      if (!rule || bind(*reference, *rule, span, code.slice(token->offset, at)))
        action.references.push_back(std::move(*reference));
    }
  }

  bool bind(WrittenReference& reference, DraftRule& rule, Span span, llvm::StringRef text) {
    if (!reference.name.empty() && !bindName(reference, rule, span, text))
      return false;
    int position = reference.position.value_or(0);
    if (position > static_cast<int>(rule.depth)) {
      reporter.error({"undefined-name"}, span,
                     "{} is out of range: this action comes after {} symbol{}", text, rule.depth,
                     rule.depth == 1 ? "" : "s");
      return false;
    }
    Occurrence* occurrence = !reference.position ? &rule.left
                             : position > 0      ? &around(rule).right[position - 1]
                                                 : nullptr;
    if (occurrence)
      reference.symbol = occurrence->symbol;
    if (reference.isLocation)
      return true;

    if (occurrence)
      occurrence->valueIsUsed = true;
    const DraftSymbol* symbol = occurrence ? &draft.symbols[occurrence->symbol] : nullptr;
    bool needsTypes = draft.file.hasTags || !draft.file.unionMembers.empty();
    if (needsTypes && reference.explicitType.empty() && (!symbol || symbol->type.empty())) {
      std::string remedy = !symbol || symbol->isMidRule
                               ? fmt::format("write {}<type>{}", text.front(), text.drop_front())
                               : fmt::format("declare one with '{} <type> {}'",
                                             symbol->hasRules ? "%type" : "%token",
                                             draft.nameOf(occurrence->symbol));
      reporter.error({"untyped-value"}, span, "{} of '{}' has no declared type; {}", text,
                     draft.nameOf(around(rule).left.symbol), remedy);
    }
    return true;
  }

  bool bindName(WrittenReference& reference, DraftRule& rule, Span span, llvm::StringRef text) {
    std::vector<llvm::StringRef> visible;
    std::vector<Note> matches;
    auto consider = [&](const Occurrence& occurrence, std::optional<int> position) {
      visible.push_back(occurrence.label.empty() ? draft.symbols[occurrence.symbol].identifier
                                                 : occurrence.label);
      if (visible.back() != reference.name)
        return;
      reference.position = position;
      matches.push_back({occurrence.span, fmt::format("it could be {}{}", text.front(),
                                                      position ? std::to_string(*position) : "$")});
    };
    consider(rule.left, std::nullopt);
    for (unsigned i = 0; i < rule.depth; ++i)
      consider(around(rule).right[i], i + 1);

    if (matches.empty()) {
      Speller speller = spellAmong(reference.name, visible);
      size_t begin = span.begin + text.rfind(reference.name);
      speller.offerFix(
          reporter.error({"undefined-name"}, span,
                         "invalid reference '{}': this action sees no symbol of that name{}", text,
                         speller.hint()),
          Span{begin, begin + reference.name.size()});
    } else if (matches.size() > 1) {
      reporter
          .error({"ambiguous-name"}, span,
                 "ambiguous reference '{}'; name one of them with [label]", text)
          .notes = matches;
    }
    return matches.size() == 1;
  }

  /// `@1` has a value, and `$@1` has none.
  void nameMidRules() {
    unsigned count = 0;
    for (DraftRule& rule : draft.rules) {
      if (!rule.parent)
        continue;
      bool isSet = rule.left.valueIsUsed;
      bool isUsed = around(rule).right[rule.depth].valueIsUsed;
      DraftSymbol& symbol = draft.symbols[rule.left.symbol];
      symbol.identifier = symbol.display =
          fmt::format("{}@{}", isSet || isUsed ? "" : "$", ++count);
      if (isSet != isUsed)
        reporter.warn(BisonWarning::MidruleValues, {"unused-value"}, rule.span, "{} value: ${}",
                      isSet ? "unused" : "unset", isSet ? std::to_string(rule.depth + 1) : "$");
      auto untyped = draft.tagActions.find("");
      if ((isSet || isUsed) && symbol.type.empty() && untyped != draft.tagActions.end()) {
        symbol.destructor = untyped->second.destructor;
        symbol.printer = untyped->second.printer;
      }
    }
  }

  void checkEmptiness(const DraftRule& rule) {
    if (rule.emptyMark && !rule.right.empty())
      reporter.error({"misplaced"}, *rule.emptyMark, "%empty on a rule that is not empty")
          .addFix("remove it", *rule.emptyMark, "");
    if (!rule.emptyMark && rule.right.empty() && !rule.parent)
      reporter.warn(BisonWarning::EmptyRule, {"empty-rule"}, rule.span,
                    "empty rule without %empty");
  }

  void checkDefaultAction(const DraftRule& rule) {
    const std::string& type = draft.symbols[rule.left.symbol].type;
    if (rule.action || type.empty())
      return;
    if (rule.right.empty())
      reporter.warn(BisonWarning::Other, {"bad-default-action"}, rule.span,
                    "empty rule for typed nonterminal, and no action");
    else if (const std::string& first = draft.symbols[rule.right[0].symbol].type; first != type)
      reporter.warn(BisonWarning::Other, {"bad-default-action"}, rule.span,
                    "type clash on default action: <{}> != <{}>", type, first);
  }

  /// A value that has a destructor leaks if no action takes it.
  void checkUnusedValues(const DraftRule& rule) {
    auto isDropped = [&](const Occurrence& occurrence) {
      return !occurrence.valueIsUsed && draft.symbols[occurrence.symbol].destructor;
    };
    if (rule.action && isDropped(rule.left))
      reporter.warn(BisonWarning::Other, {"unused-value"}, rule.span, "unset value: $$");
    for (size_t i = rule.action ? 0 : 1; i < rule.right.size(); ++i)
      if (isDropped(rule.right[i]))
        reporter.warn(BisonWarning::Other, {"unused-value"}, rule.right[i].span,
                      "unused value: ${}", i + 1);
  }

  Draft& draft;
  Reporter& reporter;
};

} // namespace

void resolveActions(Draft& draft, Reporter& reporter) { ActionResolver(draft, reporter).run(); }

} // namespace anoa::yacc
