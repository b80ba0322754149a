// From words to symbols. `aSb` is three symbols and `id` is one, and a page may have both:
//
//   E → TE'      F → (E) | id      S → aSb | ab      S → if E then S
//
// The words that can only be read letter by letter come first. They show whether the page runs its
// symbols together, and which letters are terminals. That decides the other words, or an error
// asks.
#include "Page.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::printed {
namespace {

/// Terminals that are words even on a page that writes `aSb`.
constexpr llvm::StringLiteral UsualWords =
    " and array begin bool break call case char const digit div do double else end eof false fi"
    " float for fun goto id ident if in int integer let letter mod name nil not null num number od"
    " of op or other print proc read real record relop repeat return skip string then to true type"
    " until var void while write ";

/// Only letters that exercises use as an alphabet, or one letter over and over.
bool isFromSmallAlphabet(llvm::StringRef text) {
  std::string lower = text.lower();
  return llvm::all_equal(lower) ||
         llvm::any_of(std::array{"abcde", "uvwxyz", "01"}, [&](const char* alphabet) {
           return lower.find_first_not_of(alphabet) == std::string::npos;
         });
}

bool isUsualWord(llvm::StringRef text) { return UsualWords.contains(" " + text.lower() + " "); }

/// `word`, `WORD`, `Word`, `twoWords` or `two_words`, and with a vowel.
bool looksLikeWord(llvm::StringRef text) {
  if (text.size() < 3 || text.contains('\'') || llvm::isDigit(text[0]) || isFromSmallAlphabet(text))
    return false;
  if (!llvm::isASCII(text))
    return llvm::any_of(text, llvm::isLower) && llvm::count_if(text, llvm::isAlpha) > 2;
  if (text != text.upper())
    for (size_t index = 0; index < text.size(); ++index)
      if (llvm::isUpper(text[index]) && text.substr(index + 1).take_while(llvm::isLower).size() < 2)
        return false;
  return text.lower().find_first_of("aeiouy") != std::string::npos;
}

bool isSnakeCase(const Item& word) {
  size_t underscore = word.text.find('_');
  return underscore != std::string::npos && underscore > 1 &&
         (word.text == llvm::StringRef(word.text).lower() ||
          word.text == llvm::StringRef(word.text).upper()) &&
         word.text.size() > underscore + 2 && llvm::isAlpha(word.text[underscore + 2]);
}

class SymbolFinder {
public:
  SymbolFinder(Page& page, Diagnostics& diagnostics) : page(page), diagnostics(diagnostics) {}

  void run() {
    for (const PrintedRule& rule : page.rules) {
      if (isShortName(rule.name))
        shortNames.insert(rule.name.text);
      else
        keepsWordsApart |= rule.name.text.size() > 3;
      hasHyphens |= llvm::StringRef(rule.name.text).contains('-') && rule.name.is(Kind::Word);
    }
    for (PrintedRule& rule : page.rules) {
      joinHyphens(rule.body);
      findEmptyWords(rule.body);
      observe(rule.body);
    }
    for (PrintedRule& rule : page.rules) {
      checkLeftSide(rule.name);
      checkOccurrences(rule.body);
      checkDoubleBars(rule.body);
      Items symbols;
      for (Item& item : rule.body)
        resolve(std::move(item), symbols);
      rule.body = expandRanges(std::move(symbols));
    }
  }

private:
  using Kind = Item::Kind;
  enum class Verdict { Letters, Word, Doubtful };

  static constexpr size_t LongestShortName = 4;

  /// `S`, `A1`, `Xa` or `α`: a name that a page may run together with others. The `t` of
  /// `t ::= true` is none.
  static bool isShortName(const Item& name) {
    auto isAlphabetic = [](const Letter& letter) { return !llvm::isDigit(letter.text[0]); };
    return name.is(Kind::Word) && !llvm::isLower(name.text[0]) &&
           name.letters.size() <= LongestShortName &&
           llvm::count_if(name.letters, isAlphabetic) <= 2;
  }

  void joinHyphens(Items& body) const {
    if (!hasHyphens)
      return;
    constexpr size_t MostParts = 8;
    Items joined;
    for (size_t index = 0; index < body.size(); ++index) {
      Item& name = joined.emplace_back(body[index]);
      std::string text = name.text;
      bool isOfWords = name.letters.size() > 1 && !page.names.contains(text);
      for (size_t last = index + 2, parts = 1;
           name.is(Kind::Word) && parts < MostParts && last < body.size() &&
           body[last - 1].is("-") && body[last].is(Kind::Word) &&
           body[last - 1].blanks + body[last].blanks == 0;
           last += 2, ++parts) {
        text += "-" + body[last].text;
        isOfWords &= body[last].letters.size() > 1;
        if (!page.names.contains(text) && !isOfWords)
          continue;
        name.text = text;
        name.span.end = body[last].span.end;
        name.letters = {{text, name.span}};
        index = last;
      }
    }
    body = std::move(joined);
  }

  /// These are the empty word only as a whole alternative: `λ x . E` has a terminal.
  void findEmptyWords(Items& body) {
    for (auto [index, item] : llvm::enumerate(body)) {
      if (item.isQuoted || item.is(Kind::Output) || page.names.contains(item.text) ||
          !llvm::is_contained({"λ", "Λ", "∈", "€", "eps", "epsilon", "Epsilon", "EPSILON", "lambda",
                               "empty", "<empty>", "<epsilon>", "<ε>"},
                              item.text))
        continue;
      bool followsOpener = index == 0 || body[index - 1].is(Kind::Bar) || body[index - 1].is("(");
      bool isInChoice = followsOpener && index + 1 < body.size() &&
                        (body[index + 1].is(Kind::Bar) ||
                         (index != 0 && body[index - 1].is(Kind::Bar) && body[index + 1].is(")")));
      if (!standsAlone(body, index) && !isInChoice)
        continue;
      page.decide(item.text + " alone is the empty word");
      item.kind = Kind::Empty;
    }
  }

  /// The word letter by letter, with the longest name of a rule wherever one begins.
  Items split(const Item& word) const {
    Items pieces;
    for (llvm::ArrayRef<Letter> rest = word.letters; !rest.empty();) {
      Item piece{Kind::Terminal, rest[0].text, rest[0].span, pieces.empty() ? word.blanks : 0};
      size_t size = 1;
      std::string text;
      for (auto [index, letter] : llvm::enumerate(rest.take_front(LongestShortName))) {
        text += letter.text;
        if (!shortNames.contains(text))
          continue;
        piece = {Kind::Nonterminal, text, {piece.span.begin, letter.span.end}, piece.blanks};
        size = index + 1;
      }
      piece.letters = rest.take_front(size);
      pieces.push_back(std::move(piece));
      rest = rest.drop_front(size);
    }
    return pieces;
  }

  static size_t countRules(const Items& pieces) {
    return llvm::count_if(pieces, [](const Item& piece) { return piece.is(Kind::Nonterminal); });
  }

  static std::string terminalsOf(const Items& pieces) {
    std::string letters;
    for (const Item& piece : pieces)
      if (piece.is(Kind::Terminal))
        letters += piece.text[0];
    return letters;
  }

  /// Whether the word alone shows that it is several symbols.
  static bool isSurelyLetters(const Item& word, const Items& pieces) {
    size_t rules = countRules(pieces);
    if (rules == pieces.size())
      return true;
    if (rules == 0 || isSnakeCase(word) ||
        (isUsualWord(word.text) && (pieces.size() > 2 || llvm::isUpper(word.text[1]))))
      return false;
    auto areTerminals = [](const Item& a, const Item& b) {
      return a.is(Kind::Terminal) && b.is(Kind::Terminal);
    };
    std::string letters = terminalsOf(pieces);
    if (llvm::any_of(letters, llvm::isUpper))
      return letters.size() == 1 || isFromSmallAlphabet(word.text);
    return std::ranges::adjacent_find(pieces, areTerminals) == pieces.end() ||
           (isFromSmallAlphabet(letters) &&
            (!looksLikeWord(word.text) || letters.find_first_not_of("abcd") == std::string::npos));
  }

  /// In `E → E1 + T`, the digit may only tell one E from the other.
  bool mayBeOccurrence(const Items& body, size_t index) const {
    const Item& word = body[index];
    return word.is(Kind::Word) && word.letters.size() > 1 && !page.names.contains(word.text) &&
           word.letters.back().text.size() == 1 && llvm::isDigit(word.text.back()) &&
           shortNames.contains(llvm::StringRef(word.text).drop_back()) && !standsAlone(body, index);
  }

  void checkOccurrences(const Items& body) {
    for (auto [index, word] : llvm::enumerate(body)) {
      if (!mayBeOccurrence(body, index) || knownLetters.contains(word.letters.back().text) ||
          diagnostics.errorCount() > limits::Errors || !asked.insert(word.text).second)
        continue;
      std::string rule = llvm::StringRef(word.text).drop_back().str();
      std::string apart = rule + " " + word.text.back();
      diagnostics
          .error({"ambiguous-notation"}, word.span,
                 "{0} may be a numbered use of {1}, or two symbols; write {1}, or {2}", word.text,
                 rule, apart)
          .addFix("leave out the number", word.span, rule)
          .addFix("put a blank between the symbols", word.span, apart);
    }
  }

  /// Where letters run together, so may two bars with an empty alternative between them.
  void checkDoubleBars(const Items& body) {
    for (const Item& item : body)
      if (runsTogether && item.is("||") && item.blanks == 0 && asked.insert(item.text).second)
        diagnostics
            .error({"ambiguous-notation"}, item.span,
                   "this may be a terminal, or two bars; write '||' with its quotes, or | ε |")
            .addFix("make it a terminal", item.span, " '||' ")
            .addFix("write ε", item.span, " | ε | ");
  }

  void observe(const Items& body) {
    for (auto [index, item] : llvm::enumerate(body)) {
      if (!item.is(Kind::Word))
        continue;
      keepsWordsApart |= index != 0 && body[index - 1].isName() && item.blanks != 0;
      if (page.names.contains(item.text))
        continue;
      Items pieces = split(item);
      if ((pieces.size() > 1 && !isSurelyLetters(item, pieces)) || mayBeOccurrence(body, index))
        continue;
      namesRunTogether |= countRules(pieces) > 1;
      for (const Item& piece : pieces) {
        if (!piece.is(Kind::Terminal))
          continue;
        knownLetters.insert(piece.text);
        runsTogether |= pieces.size() > 1 && !llvm::isUpper(piece.text[0]);
      }
    }
  }

  bool isKnown(llvm::StringRef letter) const {
    return knownLetters.contains(letter) || shortNames.contains(letter);
  }

  Verdict judge(const Item& word, const Items& pieces) const {
    if (isSurelyLetters(word, pieces))
      return Verdict::Letters;
    bool areKnown = llvm::all_of(pieces, [&](const Item& piece) { return isKnown(piece.text); });
    if (isUsualWord(word.text))
      return areKnown && runsTogether ? Verdict::Doubtful : Verdict::Word;
    if (isSnakeCase(word))
      return Verdict::Word;
    bool isWordLike = looksLikeWord(word.text);
    bool isLetterLike = isFromSmallAlphabet(terminalsOf(pieces));
    if (areKnown && (runsTogether || !isWordLike))
      return Verdict::Letters;
    if (runsTogether)
      return isLetterLike || (!isWordLike && !keepsWordsApart) ? Verdict::Letters
                                                               : Verdict::Doubtful;
    if (isWordLike)
      return Verdict::Word;
    if (isLetterLike)
      return keepsWordsApart ? Verdict::Doubtful : Verdict::Letters;
    bool isMixed = countRules(pieces) != 0 && word.text != llvm::StringRef(word.text).upper();
    return (keepsWordsApart && !isMixed) || llvm::all_of(word.text, llvm::isDigit)
               ? Verdict::Word
               : Verdict::Doubtful;
  }

  /// Among symbols that run together, `A1` and `bB` may each be two. A subscript leaves no doubt.
  bool mayBeSeveral(const Item& name) const {
    if (name.is(Kind::Word) && llvm::isLower(name.text[0]) && isSurelyLetters(name, split(name)))
      return true;
    auto isRule = [&](const Letter& one) { return shortNames.contains(one.text); };
    if (namesRunTogether && name.letters.size() > 1 && llvm::all_of(name.letters, isRule))
      return true;
    return runsTogether && name.letters.size() > 1 &&
           llvm::all_of(name.letters, [&](const Letter& one) { return isKnown(one.text); }) &&
           llvm::any_of(name.letters, isRule);
  }

  void checkLeftSide(const Item& name) {
    if (mayBeSeveral(name) && asked.insert(name.text).second)
      diagnostics.error({"ambiguous-notation"}, name.span,
                        "{0} may be one name or several symbols that run together; a context-free "
                        "rule has one on the left, so write <{0}> for a name",
                        name.text);
  }

  void resolve(Item item, Items& symbols) {
    if (!item.isName()) {
      symbols.push_back(std::move(item));
      return;
    }
    bool isRule = page.names.contains(item.text);
    Items pieces = isRule ? Items() : split(item);
    Verdict verdict = pieces.size() > 1 ? judge(item, pieces) : Verdict::Word;
    if (verdict == Verdict::Doubtful)
      askAbout(item, pieces);
    if (verdict == Verdict::Letters) {
      llvm::append_range(symbols, pieces);
      return;
    }
    if (item.is(Kind::Angled) && !isRule) {
      item.text = item.text.substr(1, item.text.size() - 2);
      page.decide("a name in < > with no rule is a terminal; an output is written <\"x\">");
    }
    item.kind = isRule ? Kind::Nonterminal : Kind::Terminal;
    symbols.push_back(std::move(item));
  }

  void askAbout(const Item& word, const Items& pieces) {
    if (diagnostics.errorCount() > limits::Errors || !asked.insert(word.text).second)
      return;
    std::string apart = llvm::join(llvm::map_range(pieces, std::mem_fn(&Item::text)), " ");
    diagnostics
        .error({"ambiguous-notation"}, word.span,
               "{0} may be one terminal or {1} symbols; write \"{0}\" with its quotes, or {2}",
               word.text, pieces.size(), apart)
        .addFix("make it one terminal", word.span, " \"" + word.text + "\"")
        .addFix("put blanks between the symbols", word.span, apart);
  }

  /// Fills in `0 | 1 | … | 9`.
  Items expandRanges(Items body) {
    Items expanded;
    for (auto [index, item] : llvm::enumerate(body)) {
      if (!(item.is("…") || item.is("..")) || !standsAlone(body, index)) {
        bool isBetween = item.is("…") && index != 0 && index + 1 < body.size() &&
                         isRange(body[index - 1], body[index + 1]);
        if (isBetween)
          rejectEllipsis(item);
        expanded.push_back(item);
      } else if (index < 2 || index + 2 >= body.size() || !standsAlone(body, index - 2) ||
                 !standsAlone(body, index + 2)) {
        rejectEllipsis(item);
      } else if (!isRange(body[index - 2], body[index + 2])) {
        Message& error = rejectEllipsis(item);
        for (const Item* end : {&body[index - 2], &body[index + 2]})
          if (end->is(Kind::Nonterminal))
            error.notes.push_back({end->span, "this is a rule; put quotes around a terminal"});
      } else {
        for (char c = body[index - 2].text[0]; ++c < body[index + 2].text[0];) {
          if (!expanded.back().is(Kind::Bar))
            expanded.push_back(body[index - 1]);
          expanded.push_back({Kind::Terminal, std::string(1, c), item.span, 1});
        }
      }
    }
    return expanded;
  }

  Message& rejectEllipsis(const Item& dots) {
    return diagnostics.error(
        {"ambiguous-notation"}, dots.span,
        "write out what these dots stand for; only letters and digits that are whole "
        "alternatives are filled in, as in  0 | … | 9");
  }

  Page& page;
  Diagnostics& diagnostics;
  llvm::StringSet<> shortNames;
  /// The letters that are surely terminals.
  llvm::StringSet<> knownLetters;
  llvm::StringSet<> asked;
  /// Some terminal stands right beside a rule's name, as in `aS`.
  bool runsTogether = false;
  /// Some word has the names of two rules, as `AB` does.
  bool namesRunTogether = false;
  /// Some blank parts two words, or some rule has a long name.
  bool keepsWordsApart = false;
  bool hasHyphens = false;
};

} // namespace

bool isRange(const Item& low, const Item& high) {
  if (!low.is(Item::Kind::Terminal) || !high.is(Item::Kind::Terminal) || low.text.size() != 1 ||
      high.text.size() != 1)
    return false;
  char a = low.text[0];
  char b = high.text[0];
  return a + 1 < b && llvm::isAlnum(a) && llvm::isAlnum(b) &&
         llvm::isDigit(a) == llvm::isDigit(b) && llvm::isUpper(a) == llvm::isUpper(b);
}

void findSymbols(Page& page, Diagnostics& diagnostics) { SymbolFinder(page, diagnostics).run(); }

} // namespace anoa::printed
