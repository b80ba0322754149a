#include "anoa/Support/Template.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ErrorHandling.h"

#include <cassert>

namespace anoa {
namespace {

template <class T> const T& templateEntry(const llvm::StringMap<T>& map, llvm::StringRef name) {
  auto found = map.find(name);
  if (found == map.end())
    llvm::report_fatal_error("a template uses the unknown name '" + name + "'");
  return found->second;
}

} // namespace

void Template::expand(llvm::StringRef text, CodeWriter& out) const {
  llvm::SmallVector<bool> conditions;
  text.consume_back("\n");
  for (llvm::StringRef line : llvm::split(text, '\n')) {
    if (line == "%else") {
      assert(!conditions.empty() && "%else follows %if");
      conditions.back() = !conditions.back();
      continue;
    }
    if (line == "%end") {
      assert(!conditions.empty() && "%end follows %if");
      conditions.pop_back();
      continue;
    }
    if (line.consume_front("%if ")) {
      bool wanted = !line.consume_front("!");
      auto [flag, guarded] = line.split(": ");
      bool holds = templateEntry(flags, flag) == wanted;
      if (guarded.empty())
        conditions.push_back(holds);
      if (guarded.empty() || !holds)
        continue;
      line = guarded;
    }
    if (llvm::is_contained(conditions, false))
      continue;
    if (line.consume_front("%part ")) {
      templateEntry(parts, line)(out);
      continue;
    }

    std::string filled;
    while (line.contains("${")) {
      auto [before, rest] = line.split("${");
      auto [name, after] = rest.split('}');
      filled.append(before).append(templateEntry(values, name));
      line = after;
    }
    out.lines(filled.append(line));
  }
  assert(conditions.empty() && "each %if has an %end");
}

} // namespace anoa
