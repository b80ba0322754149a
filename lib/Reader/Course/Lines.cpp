// From characters to the items of each line.
#include "../Spec/Lexer.h"
#include "Page.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::printed {
namespace {

/// Signs of several characters, each before its prefixes.
constexpr std::u32string_view LongSigns[] = {
    U"::==", U"::=", U"--->", U"-->", U"==>", U"...", U". . .", U"-→", U"->",
    U"=>",   U"=⇒",  U":=",   U"::",  U"==",  U"!=",  U"<=",    U">=", U"&&",
    U"||",   U"++",  U"--",   U"**",  U"..",  U"+=",  U"-=",    U"<-"};

/// The longest name in angle brackets, and the longest quotation.
constexpr size_t LongestEnclosed = 200;

class LineSplitter {
public:
  /// Without `angledRules`, all that could be a name in angle brackets is taken for one.
  LineSplitter(const Sources& file, llvm::ArrayRef<Character> characters,
               const llvm::StringSet<>* angledRules, Page& page, Diagnostics& diagnostics)
      : file(file), characters(characters), angledRules(angledRules), page(page),
        diagnostics(diagnostics) {}

  std::vector<Items> run() && {
    while (at < characters.size() && diagnostics.errorCount() <= limits::Errors) {
      begin = at;
      if (accept(U"\n")) {
        endLine();
      } else if (accept(U" ") || accept(U"\t")) {
        blanks += characters[begin].is(' ') ? 1 : 4;
      } else if (!skipComment()) {
        scanItem();
        blanks = 0;
      }
    }
    endLine();
    return std::move(lines);
  }

private:
  using Kind = Item::Kind;
  using Height = Character::Height;

  /// Past the end, a line end.
  Character peek(size_t ahead = 0) const {
    return at + ahead < characters.size() ? characters[at + ahead] : Character{'\n'};
  }
  bool isAt(std::u32string_view text) const {
    for (size_t index = 0; index < text.size(); ++index)
      if (at + index >= characters.size() || !characters[at + index].is(text[index]))
        return false;
    return true;
  }
  bool accept(std::u32string_view text) { return isAt(text) && (at += text.size(), true); }
  static bool isBlank(const Character& c) { return c.is(' ') || c.is('\t') || c.is('\n'); }
  static bool isPrime(const Character& c) { return c.is(U'′') || c.is('\'') || c.is(U'’'); }
  static bool isInWord(const Character& c) {
    return c.height == Height::Line && (c.isDigit() || c.isLetter) && !c.is(U'ε') && !c.is(U'λ');
  }

  Span spanFrom(size_t first) const {
    return {characters[first].span.begin, characters[at - 1].span.end};
  }
  std::string textOf(size_t first, size_t last) const {
    std::string text;
    for (const Character& character : characters.slice(first, last - first))
      text += encodeUtf8(character.code);
    return text;
  }
  Item& add(Kind kind, std::string text) {
    return line.emplace_back(Item{kind, std::move(text), spanFrom(begin), blanks});
  }

  void endLine() {
    if (llvm::any_of(line, isArrow) || (line.size() > 1 && isWeakArrow(line[1])))
      ruleIndent = line[0].blanks;
    if (!line.empty())
      lines.push_back(std::exchange(line, {}));
    blanks = 0;
  }

  /// `#` and `//` are also terminals, so where they stand decides.
  bool skipComment() {
    if (isAt(U"/*") && (line.empty() || blanks != 0) && !peek(2).is('|') && hasCommentEnd()) {
      for (at += 2; at < characters.size() && !accept(U"*/");)
        ++at;
      page.decide("/* */ is a comment");
      return true;
    }
    if (isAt(U"(*") && (line.empty() || line.back().isOneOf(";.")) && skipIsoComment())
      return true;
    bool isApart = line.empty() || blanks > 1 || line.back().is(";");
    if (!(isAt(U"//") && isApart) && !(line.empty() && (isAt(U"#") || isAt(U"```"))))
      return false;
    if (Span sign = peek().span; isAt(U"#") && mayContinueRule())
      diagnostics
          .error({"ambiguous-notation"}, sign,
                 "this may be a terminal or begin a comment; put quotes around a terminal, and "
                 "begin a comment with //")
          .addFix("make it a terminal", sign, "'#'")
          .addFix("make it a comment", sign, "//");
    else if (isAt(U"#"))
      page.decide("a line that begins with # is a comment");
    while (!peek().is('\n'))
      ++at;
    return true;
  }

  /// At the start of a line: it is indented under a rule, or the line above is left open.
  bool mayContinueRule() const {
    return ruleIndent && (blanks > *ruleIndent || lines.back().back().is(Kind::Bar) ||
                          isArrow(lines.back().back()));
  }

  /// `(* … *)`, with no other parenthesis in it: `(* F)*` is a loop.
  bool skipIsoComment() {
    size_t end = at + 2;
    while (end < characters.size() && !characters[end].is('(') && !characters[end].is(')'))
      ++end;
    if (end == characters.size() || end == at + 2 || !characters[end].is(')') ||
        !characters[end - 1].is('*'))
      return false;
    at = end + 1;
    page.decide("(* *) is a comment");
    return true;
  }

  bool hasCommentEnd() {
    if (!lastCommentEnd)
      lastCommentEnd = file.text().rfind("*/") + 1;
    return *lastCommentEnd > peek().span.begin + 2;
  }

  void scanItem() {
    if (accept(U"ε") || accept(U"%empty") || accept(U"\"\"") || accept(U"“”"))
      add(Kind::Empty, "ε");
    else if (isInWord(peek()) || (peek().is('_') && isInWord(peek(1))))
      scanWord();
    else if (peek().height == Height::Superscript)
      scanSuperscript();
    else if (!scanLooseMark() && !scanOutput() && !scanAngled() && !scanQuoted() && !scanCaret())
      scanSign();
  }

  void scanWord() {
    std::vector<Letter> letters;
    do {
      size_t first = at++;
      std::string text = textOf(first, at);
      text += takeMarks();
      letters.push_back({text, spanFrom(first)});
    } while (isInWord(peek()));
    Item& word = add(Kind::Word, "");
    for (const Letter& letter : letters)
      word.text += letter.text;
    word.letters = std::move(letters);
  }

  /// Primes, subscripts and accents.
  std::string takeMarks() {
    std::string marks;
    while (true) {
      size_t first = at;
      if (isPrime(peek())) {
        ++at;
        marks += '\'';
      } else if (peek().height == Height::Subscript ||
                 (peek().code >= 0x300 && peek().code < 0x370)) {
        ++at;
        marks += textOf(first, at);
      } else if (accept(U"_{")) {
        while (isInWord(peek()))
          ++at;
        marks += "_" + textOf(first + 2, at);
        if (!accept(U"}"))
          diagnostics.error({"unclosed"}, spanFrom(first), "this subscript has no '}}'");
      } else if (accept(U"_")) {
        if (isInWord(peek()) && !peek().isDigit())
          ++at;
        else
          while (isInWord(peek()) && peek().isDigit())
            ++at;
        marks += textOf(first, at);
      } else {
        return marks;
      }
    }
  }

  /// A PDF often gives `E ′` for `E′`.
  bool scanLooseMark() {
    bool isMark = peek().is(U'′') || peek().height == Height::Subscript ||
                  (isPrime(peek()) && isBlank(peek(1)) && !isPrime(peek(2)));
    if (!isMark || line.empty() || !line.back().isName())
      return false;
    Item& name = line.back();
    std::string marks = takeMarks();
    name.span.end = spanFrom(begin).end;
    if (name.is(Kind::Angled)) {
      name.text.insert(name.text.size() - 1, marks);
      return true;
    }
    name.text += marks;
    name.letters.back().text += marks;
    name.letters.back().span.end = name.span.end;
    return true;
  }

  std::optional<uint32_t> takeCount(Height height) {
    size_t first = at;
    while (peek().isDigit() && peek().height == height)
      ++at;
    if (at == first)
      return std::nullopt;
    uint32_t count = 0;
    if (llvm::StringRef(textOf(first, at)).getAsInteger(10, count) || count > limits::Repetition)
      diagnostics.error({"count-limit"}, spanFrom(first), "a power may be at most {}",
                        limits::Repetition);
    return count;
  }

  void addPower(uint32_t min, uint32_t max) {
    Item& power = add(Kind::Power, file.text(spanFrom(begin)).str());
    power.min = min;
    power.max = max;
    if (min > max)
      diagnostics.error({"bad-repetition"}, power.span, "at least {} is more than at most {}", min,
                        max);
  }

  void scanSuperscript() {
    if (std::optional<uint32_t> count = takeCount(Height::Superscript))
      addPower(*count, *count);
    else if (characters[at++].code == '+')
      addPower(1, Unbounded);
    else
      diagnostics.error({"bad-repetition"}, spanFrom(begin), "a power must be a number, * or +");
  }

  /// `^*`, `^+`, `^2`, `^2..4` or `^2..`, perhaps with braces, right after what it repeats.
  bool scanCaret() {
    if (blanks != 0 || line.empty() || !accept(U"^"))
      return false;
    bool hasBraces = accept(U"{");
    std::optional<uint32_t> min = takeCount(Height::Line);
    uint32_t max = min.value_or(Unbounded);
    if (min && accept(U".."))
      max = takeCount(Height::Line).value_or(Unbounded);
    else if (!min && (accept(U"*") || accept(U"+")))
      min = characters[at - 1].is('+');
    if (!min || (hasBraces && !accept(U"}"))) {
      at = begin;
      return false;
    }
    addPower(*min, max);
    return true;
  }

  bool scanAngled() {
    bool isAscii = isAt(U"<");
    if (!isAscii && !isAt(U"⟨"))
      return false;
    size_t size = 1;
    std::string name;
    for (; size < LongestEnclosed; ++size) {
      Character c = peek(size);
      if (!c.isLetter && !c.isDigit() && !isPrime(c) && !c.is(' ') && !c.is('-') && !c.is('_'))
        break;
      if (!c.is(' ') || !name.ends_with(' '))
        name += isPrime(c) ? "'" : encodeUtf8(c.code);
    }
    llvm::StringRef inner = llvm::StringRef(name).trim();
    if (!peek(size).is(isAscii ? U'>' : U'⟩') || inner.empty() || inner.starts_with("-") ||
        inner.ends_with("-"))
      return false;
    std::string text = "<" + inner.str() + ">";
    // Otherwise the brackets are terminals, as in `S → <S>` and `E < T > F`.
    bool isName =
        !angledRules || angledRules->contains(text) ||
        ((inner == name || !isAscii) &&
         (!angledRules->empty() || (inner.size() > 1 && llvm::all_of(inner, llvm::isLower))));
    if (!isName)
      return false;
    at += size + 1;
    add(Kind::Angled, text);
    return true;
  }

  /// The text of the quotation that begins here, if it ends on this line.
  std::optional<std::string> takeQuotation() {
    Character opener = peek();
    std::u32string_view closers = opener.is('\'')                      ? U"'"
                                  : opener.is('"')                     ? U"\""
                                  : opener.is(U'“') || opener.is(U'”') ? U"”\""
                                  : opener.is(U'‘') || opener.is(U'’') ? U"’'"
                                  : opener.is('`')                     ? U"`'’"
                                                                       : U"";
    auto closes = [&](size_t ahead) { return closers.find(peek(ahead).code) != closers.npos; };
    bool isPlain = opener.is('\'') || opener.is('"');
    bool isBackslash = peek(1).is('\\') && closes(2) && !closes(3) && isBlank(peek(3));
    size_t size = 1;
    for (; size == 1 || !closes(size); ++size) {
      if (isPlain && !isBackslash && peek(size).is('\\'))
        ++size;
      if (closers.empty() || peek(size).is('\n') || size > LongestEnclosed)
        return std::nullopt;
    }
    Span inner{opener.span.end, peek(size).span.begin};
    std::string text = textOf(at + 1, at + size);
    at += size + 1;
    if (!isPlain || isBackslash)
      return text;
    return spec::decodeLiteral({.inner = inner, .text = file.text(inner)}, /*bytes=*/false,
                               diagnostics)
        .value_or(text);
  }

  bool scanQuoted() {
    if (isAt(U"''") && !isAt(U"'''") && accept(U"''")) {
      add(Kind::Empty, "ε");
      return true;
    }
    std::optional<std::string> text = takeQuotation();
    if (text)
      add(Kind::Terminal, *text).isQuoted = true;
    return text.has_value();
  }

  bool scanOutput() {
    if (!isAt(U"<\"") && !isAt(U"<“"))
      return false;
    ++at;
    std::optional<std::string> text = accept(U"\"\"") ? "" : takeQuotation();
    if (!text || !accept(U">")) {
      at = begin;
      return false;
    }
    add(Kind::Output, *text);
    return true;
  }

  void scanSign() {
    if (isAt(U"\\") && peek(1).isLetter && peek(2).isLetter) {
      for (++at; peek().isLetter;)
        ++at;
      diagnostics.error({"foreign-notation"}, spanFrom(begin),
                        "this LaTeX command is not known here; paste the sign that it prints");
      return;
    }
    if (accept(U"//")) {
      diagnostics
          .error({"ambiguous-notation"}, spanFrom(begin),
                 "this may be a terminal or begin a comment; put quotes around a terminal, and two "
                 "blanks before a comment")
          .addFix("make it a terminal", spanFrom(begin), "'//'")
          .addFix("make it a comment", spanFrom(begin), "  //");
      return;
    }
    if (llvm::none_of(LongSigns, [&](std::u32string_view sign) { return accept(sign); }))
      ++at;
    std::string text = textOf(begin, at);
    if (text == "..." || text == ". . .")
      text = "…";
    // TeX builds its long arrows from two signs.
    text = text == "-→" ? "→" : text == "=⇒" ? "⇒" : text;
    add(text == "|" ? Kind::Bar : Kind::Sign, text);
  }

  const Sources& file;
  llvm::ArrayRef<Character> characters;
  const llvm::StringSet<>* angledRules;
  Page& page;
  Diagnostics& diagnostics;

  std::vector<Items> lines;
  Items line;
  size_t begin = 0;
  size_t at = 0;
  unsigned blanks = 0;
  /// Of the last line with an arrow.
  std::optional<unsigned> ruleIndent;
  /// One past the offset of the last `*/`, or 0.
  std::optional<size_t> lastCommentEnd;
};

} // namespace

std::vector<Items> splitLines(const Sources& file, Page& page, Diagnostics& diagnostics) {
  std::vector<Character> characters = readCharacters(file, diagnostics);
  // Whether `<` begins a name depends on the left sides, so a first reading collects those.
  llvm::StringSet<> angledRules;
  Diagnostics repeated;
  for (const Items& line : LineSplitter(file, characters, nullptr, page, repeated).run())
    for (auto [index, item] : llvm::enumerate(line)) {
      bool isLast = index + 1 == line.size();
      if (item.is(Item::Kind::Angled) &&
          (isLast ? index == 0
                  : isArrow(line[index + 1]) || (index <= 3 && isWeakArrow(line[index + 1]))))
        angledRules.insert(item.text);
    }
  return LineSplitter(file, characters, &angledRules, page, diagnostics).run();
}

} // namespace anoa::printed
