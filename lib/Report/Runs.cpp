#include "Runs.h"

#include "anoa/Automata/Unicode.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa::report {
namespace {

llvm::BitVector markedBytes(const course::Cell& cell) {
  llvm::StringRef text = cell.text;
  llvm::BitVector marked(text.size());
  if (!cell.isMarked)
    return marked;
  for (llvm::StringRef clash : cell.clashes) {
    for (size_t at = text.find(clash); at < text.size(); at = text.find(clash, at + 1)) {
      size_t end = at + clash.size();
      if ((at == 0 || llvm::StringRef(" {").contains(text[at - 1])) &&
          (end == text.size() || llvm::StringRef(" ,}").contains(text[end])))
        marked.set(at, end);
    }
  }
  return marked.any() ? marked : marked.set();
}

/// The bytes of the first character, if a name may have it: a letter, digit, subscript or prime.
size_t nameCharacterSize(llvm::StringRef text) {
  llvm::StringRef rest = text;
  uint32_t letter = rest.empty() ? 0 : takeCodePoint(rest).value_or(0);
  bool isOfName = letter < 0x80 ? llvm::isAlnum(static_cast<char>(letter)) || letter == '_'
                                : letter < 0x2100 || (letter >= 0x3040 && letter < 0xFF00);
  return isOfName ? text.size() - rest.size() : 0;
}

/// Of the name that `text` begins with, such as `E_tail`, `E''` or `<if stmt>`, or 0.
size_t nameSize(llvm::StringRef text) {
  size_t size = 0;
  if (text.size() > 1 && text[0] == '<' && llvm::isAlpha(text[1]) && text.contains('>'))
    size = text.find('>') + 1;
  else if (text.starts_with("$start"))
    size = 1;
  while (size_t next = nameCharacterSize(text.substr(size)))
    size += next;
  while (size != 0 && text.substr(size).starts_with("'"))
    ++size;
  return size;
}

/// Of the quotation that `text` begins with, or 0.
size_t quotedSize(llvm::StringRef text) {
  if (!llvm::StringRef("'\"`").contains(text[0]))
    return 0;
  for (size_t at = 1; at < text.size(); at += text[at] == '\\' ? 2 : 1)
    if (text[at] == text[0])
      return at + 1;
  return 0;
}

} // namespace

std::vector<Run> splitRuns(const course::Cell& cell) {
  llvm::StringRef text = cell.text;
  llvm::BitVector marked = markedBytes(cell);
  std::vector<Run> runs;
  size_t at = 0;
  auto take = [&](size_t size, Run::Kind kind) {
    if (kind != Run::Kind::Plain || runs.empty() || runs.back().kind != kind ||
        runs.back().isMarked != marked[at])
      runs.push_back({"", kind, marked[at]});
    runs.back().text += text.substr(at, size);
    at += size;
  };
  while (at < text.size()) {
    llvm::StringRef rest = text.substr(at);
    size_t digits = rest.take_while(llvm::isDigit).size();
    llvm::StringRef machine = rest.substr(digits);
    if (digits != 0 && machine.consume_front("_") && nameSize(machine) != 0 &&
        !llvm::isDigit(machine[0])) {
      take(digits, Run::Kind::Plain);
      ++at;
      take(nameSize(machine), Run::Kind::Subscript);
    } else if (size_t size = quotedSize(rest)) {
      take(size, Run::Kind::Quoted);
    } else if (size_t name = nameSize(rest)) {
      take(name, Run::Kind::Plain);
    } else {
      takeCodePoint(rest);
      take(text.size() - at - rest.size(), Run::Kind::Plain);
    }
  }
  return runs;
}

} // namespace anoa::report
