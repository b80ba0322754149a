#include "../Fragments.h"
#include "PatternText.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/Digraph.h"
#include "anoa/Support/Limits.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::antlr {
namespace {

/// False unless `regex` is a short row of sets.
bool appendRow(const Regex& regex, std::vector<LetterSet>& row, size_t& steps) {
  if (++steps > limits::Repetition)
    return false;
  if (regex.kind == Regex::Kind::Letters)
    row.push_back(regex.letters);
  auto append = [&](const RegexRef& child) { return appendRow(*child, row, steps); };
  return regex.kind == Regex::Kind::Letters ||
         (regex.kind == Regex::Kind::Sequence && llvm::all_of(regex.children, append));
}

/// The literal that matches just what `pattern` does, if there is one.
std::optional<WrittenPattern> asLiteral(const Pattern& pattern) {
  std::vector<LetterSet> row;
  size_t steps = 0;
  if (pattern.context.isConditional() || !appendRow(*pattern.regex, row, steps) || row.empty())
    return std::nullopt;
  std::string text;
  bool isPlain = true;
  bool isCaseless = true;
  for (const LetterSet& letters : row) {
    if (letters.empty() || countLetters(letters) > 4)
      return std::nullopt;
    text += encodeUtf8(letters.back().high);
    isPlain &= countLetters(letters) == 1;
    isCaseless &= foldCase(makeLetter(letters.back().high), /*bytes=*/false)->letters == letters;
  }
  if (!isPlain && !isCaseless)
    return std::nullopt;
  return writeLiteral(text, !isPlain, pattern.span);
}

PatternSource sourceOf(const LexerRule& rule) {
  llvm::StringRef flags = rule.flags;
  return {.text = rule.text,
          .flags = {.ignoreCase = flags.contains('i'),
                    .dotTakesAll = flags.contains('s'),
                    .isOrdered = flags.contains('o')},
          .span = rule.definition->name.span};
}

std::string spellingOf(const LexerRule& rule) { return "/" + rule.text + "/" + rule.flags; }

} // namespace

std::string freshName(llvm::StringRef name, llvm::StringSet<>& taken) {
  std::string fresh = llvm::isASCII(name) ? name.str() : respell(name);
  for (size_t stem = fresh.size(), number = taken.size(); !taken.insert(fresh).second; ++number)
    fresh = fmt::format("{}_{}", fresh.substr(0, stem), number);
  return fresh;
}

WrittenPattern writeLiteral(llvm::StringRef text, bool ignoresCase, Span span) {
  if (ignoresCase && llvm::isASCII(text))
    ignoresCase = text.lower() != text.upper();
  const char* flag = ignoresCase ? "i" : "";
  return {{.regex = literalRegex(text, {.ignoreCase = ignoresCase}, span),
           .isLiteral = true,
           .ignoresCase = ignoresCase,
           .span = span,
           .spelling = quoteLiteral(text) + flag},
          text.str(),
          "/" + escapeForPattern(text) + "/" + flag};
}

LexerRules::LexerRules(const File& file, Diagnostics& diagnostics) {
  llvm::StringSet<> names;
  for (const Definition& definition : file.definitions) {
    if (!definition.name.isOfToken())
      continue;
    indices[definition.name.text] = all.size();
    all.push_back({.definition = &definition,
                   .name = freshName(definition.name.text, names),
                   .ignoresCase = definition.ignoresCase.value_or(file.ignoresCase)});
  }
  findReach(diagnostics);
  if (diagnostics.hasErrors())
    return;
  for (LexerRule& rule : all)
    writePatternText(rule, *this, diagnostics);
  parseAll(diagnostics);
}

const LexerRule* LexerRules::find(llvm::StringRef name) const {
  auto found = indices.find(name);
  return found == indices.end() ? nullptr : &all[found->second];
}

void LexerRules::findReach(Diagnostics& diagnostics) {
  auto reportUndefined = [&](const Element& name) {
    if (!Name{name.text}.isOfToken()) {
      diagnostics.error({"wrong-kind-of-name"}, name.span,
                        "a lexer rule cannot use the parser rule '{}'", name.text);
      return;
    }
    Speller speller(name.text);
    for (const LexerRule& rule : all)
      speller.consider(rule.definition->name.text);
    speller.offerFix(diagnostics.error({"undefined-name"}, name.span, "undefined lexer rule '{}'{}",
                                       name.text, speller.hint()),
                     name.span);
  };
  Digraph::Edges edges;
  for (uint32_t index = 0; index < all.size(); ++index) {
    all[index].reachesCase = !all[index].ignoresCase;
    all[index].definition->body.forEach([&](const Element& element) {
      all[index].reachesLazy |= element.isLazy;
      // caseInsensitive leaves a property such as \p{Lu} as it is.
      all[index].reachesCase |= !element.set.properties.empty();
      if (!element.is(Element::Kind::Name) || element.isName("EOF"))
        return;
      if (auto used = indices.find(element.text); used != indices.end()) {
        edges.emplace_back(index, used->second);
        all[used->second].isUsed = true;
      } else if (diagnostics.errorCount() <= limits::Errors) {
        reportUndefined(element);
      }
    });
  }
  Digraph graph(all.size(), edges);
  graph.propagate([&](uint32_t index) -> bool& { return all[index].reachesLazy; });
  graph.propagate([&](uint32_t index) -> bool& { return all[index].reachesCase; });
  order = graph.components().order;
}

void LexerRules::parseAll(Diagnostics& diagnostics) {
  std::vector<const LexerRule*> tokens;
  for (const LexerRule& rule : all)
    if (!rule.definition->isFragment)
      tokens.push_back(&rule);
  FragmentTable fragments(/*bytes=*/false, nullptr, diagnostics);
  for (const LexerRule* used : usedBy(tokens))
    fragments.add(used->name, sourceOf(*used));
  fragments.parseAll();

  for (LexerRule& rule : all) {
    const Definition& definition = *rule.definition;
    if (definition.isFragment)
      continue;
    Pattern& pattern = rule.written.pattern;
    if (const Element& body = definition.body.bare(); body.is(Element::Kind::Literal)) {
      rule.written = writeLiteral(body.text, rule.ignoresCase, definition.name.span);
      continue;
    }
    pattern.span = definition.name.span;
    pattern.regex = fragments.parse(sourceOf(rule), pattern.context);
    pattern.spelling = rule.isUsed ? "/{" + rule.name + "}/" : spellingOf(rule);
    if (std::optional<WrittenPattern> literal = pattern.regex ? asLiteral(pattern) : std::nullopt)
      rule.written = std::move(*literal);
  }
}

std::vector<const LexerRule*> LexerRules::usedBy(llvm::ArrayRef<const LexerRule*> tokens) const {
  std::vector<bool> isNeeded(all.size());
  std::vector<uint32_t> work;
  for (const LexerRule* token : tokens) {
    if (!token->written.literal.empty())
      continue;
    llvm::append_range(work, token->uses);
    if (token->isUsed)
      work.push_back(token - all.data());
  }
  while (!work.empty()) {
    uint32_t index = work.back();
    work.pop_back();
    if (!isNeeded[index])
      llvm::append_range(work, all[index].uses);
    isNeeded[index] = true;
  }
  std::vector<const LexerRule*> used;
  for (uint32_t index : order)
    if (isNeeded[index])
      used.push_back(&all[index]);
  return used;
}

std::vector<PatternFragment>
LexerRules::fragmentsOf(llvm::ArrayRef<const LexerRule*> tokens) const {
  std::vector<PatternFragment> fragments;
  for (const LexerRule* used : usedBy(tokens))
    fragments.push_back({used->name, used->definition->name.span, spellingOf(*used)});
  return fragments;
}

} // namespace anoa::antlr
