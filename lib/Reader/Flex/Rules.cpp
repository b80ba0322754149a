// The second section of a Flex file.
#include "Reader.h"
#include "anoa/Support/CodeTokens.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::flex {

void Reader::readRulesSection() {
  endRules.resize(file.conditions.size());
  readEntryCode();
  while (!shouldStop()) {
    if (take("%%")) {
      ignoreRestOfLine();
      file.userCode = codeAt({at, text.size()});
      break;
    }
    bool followsScopeBrace = text[at - 1] != '\n';
    bool isIndented = skipBlanks();
    std::vector<Code>& pieces = file.rules.empty() ? file.entryCode : file.rules.back().codeAfter;
    size_t start = at;
    if (atLineEnd()) {
      skipLine();
    } else if (rest().starts_with("%{")) {
      readCodeBlock(pieces, true);
    } else if (isIndented &&
               (rest().starts_with("/*") || (followsScopeBrace && rest().starts_with("//")))) {
      skipActionCode();
      pieces.push_back(codeAt({start, at}));
    } else if (rest().starts_with("/*") || rest().starts_with("//")) {
      skipMisplacedComment();
    } else if (!scopes.empty() && take("}")) {
      scopes.pop_back();
    } else if (atStrayAction()) {
      diagnostics.error({"misplaced"}, {at, at + 1},
                        "an action must begin on the line of its pattern");
      skipActionCode();
    } else {
      readRuleOrScope();
    }
  }
  if (!scopes.empty())
    diagnostics.error({"unclosed"}, scopes.back().brace,
                      "this start condition scope is never closed");
  if (!file.rules.empty() && !file.rules.back().action) {
    FlexRule& last = file.rules.back();
    diagnostics.warning({"no-effect"}, last.span,
                        "'|' shares the next rule's action, but there is no next rule");
    last.action = Code{"ECHO;", last.span};
  }
}

bool Reader::atStrayAction() const {
  return !file.rules.empty() && file.rules.back().action &&
         file.rules.back().action->text.empty() && rest().starts_with("{") && !atDefinitionUse();
}

bool Reader::atDefinitionUse() const {
  llvm::StringRef name = leadingName(rest().substr(1));
  return !name.empty() && rest().substr(1 + name.size()).starts_with("}");
}

void Reader::readEntryCode() {
  while (!shouldStop()) {
    if (rest().starts_with("%{"))
      readCodeBlock(file.entryCode, true);
    else if (atLineEnd() || blankSize(rest()) != 0)
      readIndentedCode(file.entryCode);
    else
      break;
  }
}

void Reader::readRuleOrScope() {
  std::vector<uint32_t> conditions =
      scopes.empty() ? std::vector<uint32_t>() : scopes.back().conditions;
  if (rest().starts_with("<") && !rest().starts_with("<<EOF>>")) {
    if (!readConditionList(conditions)) {
      skipActionCode();
      return;
    }
    at = text.size() - rest().ltrim(" \t\n").size();
    if (!atDefinitionUse() && take("{")) {
      scopes.push_back({std::move(conditions), {at - 1, at}});
      return;
    }
  }

  FlexRule rule;
  size_t start = at;
  bool isFine = take("<<EOF>>");
  rule.span = {start, at};
  if (!isFine) {
    std::optional<std::vector<PatternToken>> tokens = tokenizePattern(patterns, at);
    rule.span.end = at;
    isFine = tokens && parsePattern(patterns, *tokens, rule);
  }
  if (!isFine)
    at += rest().take_until(llvm::isSpace).size();
  rule.action = readAction();
  if (isFine) {
    assignConditions(rule, std::move(conditions));
    file.rules.push_back(std::move(rule));
  }
}

bool Reader::readConditionList(std::vector<uint32_t>& conditions) {
  size_t start = at++;
  do {
    at = text.size() - rest().ltrim(" \t").size();
    llvm::StringRef name = leadingName(rest());
    if (take("*")) {
      llvm::append_range(conditions, llvm::make_second_range(conditionNumbers));
    } else if (name.empty()) {
      break;
    } else if (const auto* found = conditionNumbers.find(name); found != conditionNumbers.end()) {
      conditions.push_back(found->second);
    } else if (diagnostics.all().size() < limits::Errors) {
      Speller speller(name);
      for (const StartCondition& condition : file.conditions)
        speller.consider(condition.name);
      Message& warning = diagnostics.warning({"undefined-name"}, spanOf(name),
                                             "undeclared start condition {}, which is ignored{}",
                                             name, speller.hint());
      speller.offerFix(warning, spanOf(name));
    }
    at += name.size();
    skipBlanks();
    if (take(">")) {
      llvm::sort(conditions);
      conditions.erase(llvm::unique(conditions), conditions.end());
      return true;
    }
  } while (take(","));
  diagnostics.error({"syntax-error"}, {start, std::min(at + 1, lineEnd())},
                    "expected start conditions such as <A,B>; write \"<\" to match that character");
  return false;
}

void Reader::assignConditions(FlexRule& rule, std::vector<uint32_t> listed) {
  if (listed.empty()) {
    for (auto [number, condition] : llvm::enumerate(file.conditions))
      if (rule.isEndOfFile() ? !endRules[number] : !condition.isExclusive)
        listed.push_back(number);
    if (listed.empty())
      diagnostics.warning({"duplicate-definition"}, rule.span,
                          "all start conditions already have <<EOF>> rules");
  }
  for (uint32_t number : listed) {
    if (rule.isEndOfFile() && endRules[number]) {
      diagnostics
          .warning({"duplicate-definition"}, rule.span,
                   "start condition {} already has an <<EOF>> rule", file.conditions[number].name)
          .notes.push_back({*endRules[number], "this one applies"});
      continue;
    }
    rule.conditions.push_back(number);
    if (rule.isEndOfFile())
      endRules[number] = rule.span;
  }
}

std::optional<Code> Reader::readAction() {
  skipBlanks();
  size_t start = at;
  if (take("|")) {
    ignoreRestOfLine();
    return std::nullopt;
  }
  if (rest().starts_with("%{")) {
    std::vector<Code> pieces;
    readCodeBlock(pieces, true);
    return pieces.empty() ? Code() : pieces.front();
  }
  skipActionCode();
  // A backslash does not continue an action, and must not continue the generated line either.
  return codeAt(spanOf(text.slice(start, at).rtrim('\\')));
}

void Reader::skipActionCode() {
  std::vector<size_t> braces;
  while (at < text.size() && (text[at] != '\n' || !braces.empty())) {
    if (skipComment())
      continue;
    if (rest().starts_with("//")) {
      at = lineEnd();
    } else if (text[at] == '{') {
      braces.push_back(at++);
    } else if (text[at] == '}' && !braces.empty()) {
      braces.pop_back();
      ++at;
    } else if (llvm::isAlnum(text[at]) || text[at] == '"' || text[at] == '\'') {
      at = nextCodeToken(text, at)->end();
    } else {
      ++at;
    }
  }
  if (!braces.empty())
    diagnostics.error({"unclosed"}, {braces.front(), braces.front() + 1},
                      "this action's '{{' is never closed");
}

} // namespace anoa::flex
