#include "ActionSummary.h"

#include "llvm/ADT/StringSet.h"

namespace anoa {
namespace {

/// Follows C word by word, and knows whether it is within a statement that may not run.
class Branches {
public:
  void pass(llvm::StringRef word) {
    depth += (word == "{" || word == "(") - (word == "}" || word == ")");
    if (!isInside() && llvm::is_contained({"if", "else", "switch", "while", "for"}, word)) {
      start = depth;
      isLast = word == "else";
    } else if (start == depth && word == "if") {
      isLast = false;
    } else if (start == depth && (word == ";" || word == "}")) {
      start.reset();
    }
    isLast |= word == "default";
  }

  bool isInside() const { return start.has_value(); }
  /// In the `else` or `default` that takes all other cases.
  bool isInLast() const { return isLast; }

private:
  int depth = 0;
  std::optional<int> start;
  bool isLast = false;
};

} // namespace

ScannerActionReader::ScannerActionReader(const BisonFile& parser, const FlexFile& scanner) {
  const BisonSetting* prefix = parser.define("api.token.prefix");
  for (TokenId id : llvm::drop_begin(parser.grammar.tokens.ids(), 2)) {
    const BisonSymbol& symbol = parser.symbols[parser.numberOf(id)];
    codes[symbol.code] = id;
    if (symbol.identifier.empty()) {
      tokens[symbol.display] = id;
      continue;
    }
    tokens[(prefix ? prefix->value : "") + symbol.identifier] = id;
    // A macro may paste the prefix on.
    tokens.try_emplace(symbol.identifier, id);
    tokens["make_" + symbol.identifier] = id;
  }
  for (auto [index, condition] : llvm::enumerate(scanner.conditions))
    conditions[condition.name] = index;
  conditions["0"] = 0;
  for (const Code& code : scanner.definitionsCode) {
    for (const CodeToken& line : tokenizeCode(code.text)) {
      if (line.kind != CodeToken::Kind::Preprocessor)
        continue;
      std::vector<CodeToken> words = tokenizeCode(line.text.drop_front());
      if (words.size() > 2 && words[0].text == "define")
        macros[words[1].text].assign(words.begin() + 2, words.end());
    }
  }
}

TokenId ScannerActionReader::tokenWithCode(int code) const {
  auto found = codes.find(code);
  return found == codes.end() ? TokenId() : found->second;
}

TokenId ScannerActionReader::tokenNamed(llvm::StringRef word) const {
  // A character may have an alias, or an escape that it does not need.
  bool isCharacter = word.starts_with("'") && (word.size() == 3 || word == "'\\\"'");
  return isCharacter ? tokenWithCode(word.drop_back().back()) : tokens.lookup(word);
}

std::vector<CodeToken> ScannerActionReader::expand(llvm::StringRef code) const {
  std::vector<CodeToken> words = tokenizeCode(code);
  // Once each, so that macros may name each other.
  llvm::StringSet<> expanded;
  for (size_t at = 0; at < words.size(); ++at)
    if (auto macro = macros.find(words[at].text);
        macro != macros.end() && expanded.insert(macro->first()).second)
      words.insert(words.begin() + static_cast<ptrdiff_t>(at) + 1, macro->second.begin(),
                   macro->second.end());
  return words;
}

void ScannerActionReader::readReturn(llvm::ArrayRef<CodeToken> value, ActionSummary& action) const {
  std::string text;
  size_t before = action.tokens.size();
  for (const CodeToken& token : value) {
    text += token.text;
    if (TokenId named = tokenNamed(token.text))
      action.tokens.push_back(named);
  }
  bool isCharacter =
      llvm::StringRef(text).contains("yytext[0]") || llvm::StringRef(text).contains("*yytext");
  if (action.tokens.size() == before)
    (isCharacter ? action.returnsCharacter : action.returnsOther) = true;
}

void ScannerActionReader::readSwitch(llvm::ArrayRef<CodeToken> argument,
                                     ActionSummary& action) const {
  argument = argument.drop_while([](const CodeToken& token) { return token.text == "("; });
  auto found = argument.empty() ? conditions.end() : conditions.find(argument.front().text);
  if (found == conditions.end() || (action.enters && action.enters != found->second))
    action.untranslatable = "a start condition that C code chooses";
  else
    action.enters = found->second;
}

ActionSummary ScannerActionReader::read(llvm::StringRef code) const {
  std::vector<CodeToken> words = expand(code);
  ActionSummary action;
  std::vector<TokenId> mentioned;
  Branches branches;
  bool hasReturned = false;
  for (size_t at = 0; at < words.size(); ++at) {
    llvm::StringRef word = words[at].text;
    auto restOfStatement = [&] {
      return llvm::ArrayRef(words).drop_front(at + 1).take_until(
          [](const CodeToken& token) { return token.text == ";"; });
    };
    branches.pass(word);
    action.isEmpty &= llvm::is_contained({"{", "}", ";"}, word);
    // A token may have this name too.
    bool isBegin = word == "BEGIN" && at + 1 < words.size() && words[at + 1].text != ")";
    if (words[at].kind == CodeToken::Kind::Identifier && !isBegin && tokenNamed(word))
      mentioned.push_back(tokenNamed(word));

    if (word == "return") {
      readReturn(restOfStatement(), action);
      action.mayGoOn &= branches.isInside() && !(branches.isInLast() && hasReturned);
      hasReturned = true;
    } else if (isBegin || word == "yy_push_state") {
      readSwitch(restOfStatement(), action);
      action.pushes = !isBegin;
      action.switchesUnderCondition |= branches.isInside();
    } else if (word == "yy_pop_state") {
      action.pops = true;
      action.switchesUnderCondition |= branches.isInside();
    } else if (llvm::is_contained({"REJECT", "yyless", "yymore", "unput", "input", "yyinput",
                                   "yyterminate", "yypush_buffer_state", "yy_switch_to_buffer"},
                                  word)) {
      action.untranslatable = word;
    }
  }
  // As in `KEYWORD(IF);`, or `kind = IF; return kind;`.
  if (action.tokens.empty() && !action.returnsCharacter && mentioned.size() == 1) {
    action.tokens = mentioned;
    action.returnsOther = false;
  }
  return action;
}

} // namespace anoa
