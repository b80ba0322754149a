#include "Numbers.h"

namespace anoa::printed {
namespace {

/// So many blanks set a number in brackets apart from a symbol. One without them needs more, and so
/// does one after an empty alternative.
constexpr unsigned Apart = 2;
constexpr unsigned FarApart = 3;

struct RuleNumber {
  Items* line;
  size_t begin;
  size_t size;
  unsigned value;

  const Item& first() const { return (*line)[begin]; }
};

bool dropEquationNumber(Items& line) {
  constexpr size_t NumberSize = 5;
  constexpr size_t ShortestRule = 3;
  if (line.size() < ShortestRule + NumberSize)
    return false;
  llvm::ArrayRef<Item> end = llvm::ArrayRef(line).take_back(NumberSize);
  if (!end[0].is("(") || end[0].blanks < Apart || !isNumber(end[1]) || !end[2].is(".") ||
      !isNumber(end[3]) || !end[4].is(")"))
    return false;
  line.resize(line.size() - NumberSize);
  return true;
}

void findNumbers(Items& line, RuleStarts starts, std::vector<RuleNumber>& numbers) {
  for (size_t index = 2; index < line.size(); ++index) {
    unsigned value = 0;
    if (!isNumber(line[index]) || llvm::StringRef(line[index].text).getAsInteger(10, value))
      continue;
    bool isEnclosed = index + 1 < line.size() && line[index - 1].isOneOf("([") &&
                      line[index + 1].isOneOf(")]") && line[index].blanks == 0;
    size_t begin = index - isEnclosed;
    size_t end = index + 1 + isEnclosed;
    bool endsAlternative = end == line.size() || line[end].is(Item::Kind::Bar) ||
                           starts.beginsRule(llvm::ArrayRef(line).drop_front(end));
    bool hasBody = !line[begin - 1].is(Item::Kind::Bar) && !starts.isDefining(line[begin - 1]);
    if (isEnclosed ? endsAlternative && line[begin].blanks >= (hasBody ? 1 : FarApart)
                   : end == line.size() && hasBody && line[begin].blanks >= FarApart)
      numbers.push_back({&line, begin, end - begin, value});
  }
}

} // namespace

void dropNumbersAfter(std::vector<Items>& lines, RuleStarts starts, Page& page,
                      Diagnostics& diagnostics) {
  std::vector<RuleNumber> numbers;
  bool someRuleHasNone = false;
  for (Items& line : lines) {
    if (dropEquationNumber(line))
      page.decide("rule numbers are left out");
    size_t before = numbers.size();
    findNumbers(line, starts, numbers);
    someRuleHasNone |= numbers.size() == before &&
                       (line[0].is(Item::Kind::Bar) || llvm::any_of(line, starts.isDefining));
  }
  auto isOutOfOrder = [](const RuleNumber& a, const RuleNumber& b) { return a.value >= b.value; };
  if (numbers.empty() || std::ranges::adjacent_find(numbers, isOutOfOrder) != numbers.end())
    return;
  auto close = llvm::find_if(
      numbers, [](const RuleNumber& number) { return number.first().blanks < Apart; });
  if (numbers.size() == 1 && (numbers[0].size == 1 || close != numbers.end()))
    return;
  if (someRuleHasNone && close != numbers.end()) {
    diagnostics.error({"ambiguous-notation"}, close->first().span,
                      "this may be a rule's number, or terminals; put two blanks before each rule "
                      "number, and none before terminals in brackets");
    return;
  }
  for (const RuleNumber& number : llvm::reverse(numbers))
    number.line->erase(number.line->begin() + static_cast<ptrdiff_t>(number.begin),
                       number.line->begin() + static_cast<ptrdiff_t>(number.begin + number.size));
  page.decide("rule numbers are left out");
}

} // namespace anoa::printed
