// Expressions that are valid, but were probably written in another notation. Each hint is a guess,
// so it is only a warning, and an expression gets at most one.
#include "Finite.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

namespace anoa::course {
namespace {

struct NotationHint {
  /// A POSIX expression, whose first group is the place to point at.
  const char* shape;
  const char* message;
};

constexpr const char* ClassIsNoOption =
    "in a pattern, [ ] is one letter of a class; for an option, write ( )? or give --course";

constexpr NotationHint PatternHints[] = {
    // A class that holds one letter, or letters with an operator of expressions.
    {R"((\[[[:alnum:]]\]))", ClassIsNoOption},
    {R"((\[[[:alnum:] ()|*+?]*[[:alnum:]][ )]*[*+?|][[:alnum:] ()|*+?]*\]))", ClassIsNoOption},
    {R"((\[[ (]*[[:alnum:]]+( +[[:alnum:]]+)+[ )]*\]))", ClassIsNoOption},
    {R"((\[[[:alnum:]]*\([[:alnum:]]+\)[[:alnum:]]*\]))", ClassIsNoOption},
    {R"((\[[[:alnum:]]+\[[[:alnum:]]+\][[:alnum:]]*\]))", ClassIsNoOption},
    {"(ε|ϵ|λ|∅|Σ|¬|∩|∪|·|∗|⁺|²|³)",
     "in a pattern this is a letter; --course gives it its textbook meaning"},
    {R"(( \| |[*+?)] [[:alnum:](]))", "in a pattern a blank is a letter; --course ignores blanks"}};

constexpr NotationHint CourseHints[] = {
    {R"((\[([[:alnum:]]-[[:alnum:]])+\]))",
     "under --course, [ ] is an option and no class; write the letters with | between them"},
    {R"((\{)[^}]*,[^}]*\})", "braces and commas are letters here; write a set as (a | b)"},
    {R"([^^](\{)[[:digit:]]+\})", "braces are letters here; write a power as x^3"},
    {R"([])[:digit:]}](_)\{?[[:digit:]])",
     "this is read as a letter; write a range of powers as x^2..5"},
    {R"(^ *[[:upper:]er][^ =(|]{0,3} +(=) )",
     "this is read as a letter, and so is the name before it; give only the right side"},
    {R"([*)] +(-|\\) )", "this is read as a letter; a difference is x ∖ y, or x ∩ ¬y"},
    {"^[^[:upper:]]+(U)[^A-TV-Z]+$", "this is read as a letter; a union is x | y, or x ∪ y"},
    {"[[:<:]](eps|epsilon|lambda)[[:>:]]", "these are read as letters; the empty word is ε, or ()"},
    {"(φ|ϕ|Φ|ø|𝜙|𝜑)", "this is read as a letter; the empty language is ∅"},
    {R"(^ *(\$).+\$ *$)", "this is read as a letter; leave out the dollar signs of LaTeX"},
    {R"([*)] *(&))", "this is read as a letter; an intersection is x ∩ y"},
    {R"(^ *([~!]) *\()", "this is read as a letter; a complement is ¬x"}};

/// `text` with `_` for each byte that is escaped or quoted. An escaped blank stays. The name
/// of a LaTeX command counts as escaped.
std::string withoutEscapes(llvm::StringRef text, Notation notation) {
  std::string masked = text.str();
  bool isQuoted = false;
  for (size_t i = 0; i < masked.size(); ++i) {
    if (notation == Notation::Course && text[i] == '\'')
      isQuoted = !isQuoted;
    if (isQuoted) {
      masked[i] = '_';
    } else if (text[i] == '\\' && i + 1 < masked.size() && text[i + 1] != ' ') {
      masked[i] = '_';
      masked[++i] = '_';
      while (notation == Notation::Course && llvm::isAlpha(text[i]) && i + 1 < text.size() &&
             llvm::isAlpha(text[i + 1]))
        masked[++i] = '_';
    }
  }
  return masked;
}

/// The first `+`, if each stands evenly between two operands and nothing else is a union.
std::optional<size_t> findInfixPlus(llvm::StringRef text, llvm::StringRef unmasked) {
  if (text.contains('|') || text.contains("∪") || unmasked.contains("\\mid") ||
      unmasked.contains("\\cup") || !text.contains('+'))
    return std::nullopt;
  for (size_t at = text.find('+'); at != llvm::StringRef::npos; at = text.find('+', at + 1)) {
    llvm::StringRef before = text.take_front(at), after = text.drop_front(at + 1);
    if (after.ltrim().empty() || llvm::StringRef(")]").contains(after.ltrim().front()) ||
        before.ends_with("^") || before.ends_with("^{") ||
        (after.starts_with(" ") && !before.ends_with(" ")))
      return std::nullopt;
  }
  return text.find('+');
}

} // namespace

void hintAtNotation(llvm::StringRef text, Notation notation, Diagnostics& diagnostics) {
  if (diagnostics.has({"regex-reading"}))
    return;
  std::string masked = withoutEscapes(text, notation);
  bool isCourse = notation == Notation::Course;
  for (const NotationHint& hint :
       isCourse ? llvm::ArrayRef(CourseHints) : llvm::ArrayRef(PatternHints)) {
    llvm::SmallVector<llvm::StringRef> groups;
    if (llvm::Regex(hint.shape).match(masked, &groups)) {
      auto begin = static_cast<size_t>(groups[1].data() - masked.data());
      diagnostics.warning({"regex-reading"}, {begin, begin + groups[1].size()}, "{}", hint.message);
      return;
    }
  }
  if (std::optional<size_t> plus = isCourse ? findInfixPlus(masked, text) : std::nullopt)
    diagnostics.warning({"regex-reading"}, {*plus, *plus + 1},
                        "this + means one or more, as ⁺ does; a union is x | y");
}

} // namespace anoa::course
