#include "Names.h"

#include "anoa/CodeGen/Generate.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <map>

namespace anoa {
namespace {

/// A namespace cannot share its name with a function of the C library.
constexpr llvm::StringLiteral TakenAtFileScope =
    " abort abs access acct alarm anoa atoi basename ceil clock clone close cos crypt daemon div"
    " dup erf exit exp fabs floor fmod fork free gamma getc gets getopt index kill labs link log"
    " logb main malloc nan nice open pause pipe pow printf putc puts qsort raise rand random read"
    " remainder remove rename rewind round scanf select signal sin sleep sqrt stat std sync system"
    " tan time timer_t times tm trunc truncate uint ulong ushort wait write y0 y1 yn j0 j1 jn ";

llvm::StringRef wordFor(char byte) {
  constexpr llvm::StringLiteral Marks = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~ \n\t\r";
  constexpr std::array Words{
      "bang",   "quote",    "hash",      "dollar",   "percent", "amp",      "apostrophe",
      "lparen", "rparen",   "star",      "plus",     "comma",   "minus",    "dot",
      "slash",  "colon",    "semicolon", "less",     "equal",   "greater",  "question",
      "at",     "lbracket", "backslash", "rbracket", "caret",   "backtick", "lbrace",
      "bar",    "rbrace",   "tilde",     "space",    "newline", "tab",      "cr"};
  static_assert(Marks.size() == Words.size());
  size_t index = Marks.find(byte);
  return index == llvm::StringRef::npos ? "" : Words[index];
}

class Scope {
public:
  std::string claim(llvm::StringRef wanted) {
    std::string name = cppIdentifier(wanted);
    while (!taken.insert(name).second)
      name += '_';
    return name;
  }

private:
  llvm::StringSet<> taken;
};

IdVector<TokenId, std::string> nameTokens(const Grammar& grammar) {
  Scope scope;
  IdVector<TokenId, std::string> names(grammar.tokens.size());
  names[EndToken] = scope.claim("end_of_input");
  names[ErrorToken] = scope.claim("error");
  scope.claim("no_match");
  // A name that the user chose goes before one made from a literal.
  for (bool literals : {false, true})
    for (TokenId id : llvm::drop_begin(grammar.tokens.ids(), 2)) {
      const Token& token = grammar.tokens[id];
      bool isQuoted = token.literal && (token.name.front() == '\'' || token.name.front() == '"');
      if (isQuoted == literals)
        names[id] = scope.claim(isQuoted ? spellOut(*token.literal) : token.name);
    }
  return names;
}

/// A struct is named for its rule, or for its attributes if several rules share it.
IdVector<RuleId, std::string> nameValueStructs(const Grammar& grammar,
                                               const IdVector<RuleId, std::string>& ruleNames) {
  std::map<std::vector<AttributeId>, std::vector<RuleId>> users;
  for (RuleId rule : grammar.rules.ids())
    users[grammar.rules[rule].synthesized].push_back(rule);
  Scope scope;
  IdVector<RuleId, std::string> names(grammar.rules.size());
  for (const auto& [attributes, rules] : users) {
    auto words = llvm::map_range(attributes, [&](auto id) { return grammar.attributes[id].name; });
    std::string name = attributes.empty()  ? "anoa::rt::Nothing"
                       : rules.size() == 1 ? "values_of_" + ruleNames[rules.front()]
                                           : scope.claim("values_with_" + llvm::join(words, "_"));
    for (RuleId rule : rules)
      names[rule] = name;
  }
  return names;
}

} // namespace

std::string spellOut(llvm::StringRef text) {
  auto isWordByte = [](char byte) { return llvm::isAlnum(byte) || byte == '_'; };
  std::vector<std::string> words;
  while (!text.empty()) {
    llvm::StringRef word = text.take_while(isWordByte);
    if (!word.empty())
      words.push_back(word.str());
    else if (!wordFor(text.front()).empty())
      words.push_back(wordFor(text.front()).str());
    else
      words.push_back("x" + llvm::toHex(text.take_front()));
    text = text.drop_front(std::max<size_t>(word.size(), 1));
  }
  return llvm::join(words, "_");
}

std::string namespaceOf(llvm::StringRef grammarName) {
  std::string name = cppIdentifier(grammarName);
  return TakenAtFileScope.contains(" " + name + " ") ? name + '_' : name;
}

Names::Names(const Grammar& source, llvm::ArrayRef<Attribute> all)
    : grammar(namespaceOf(source.name)), tokens(nameTokens(source)) {
  Scope ruleScope;
  for (const Rule& rule : source.rules)
    rules.push_back(ruleScope.claim(rule.name));
  Scope modeScope;
  for (const Mode& mode : source.modes)
    modes.push_back(modeScope.claim(mode.name));
  for (const Parameter& parameter : source.parameters)
    parameters.push_back(cppIdentifier(parameter.name));
  Scope typeScope;
  for (const Attribute& attribute : source.attributes) {
    attributes.push_back(cppIdentifier(attribute.name));
    types.push_back(typeScope.claim("type_of_" + attribute.name));
  }
  for (const Attribute& added : all.drop_front(source.attributes.size())) {
    attributes.push_back(fmt::format("{}{}", added.name, attributes.size()));
    types.push_back(typeScope.claim("type_of_" + attributes.back()));
  }
  values = nameValueStructs(source, rules);
}

} // namespace anoa
