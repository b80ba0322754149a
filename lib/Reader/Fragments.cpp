#include "Fragments.h"

#include "anoa/Automata/Recursion.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Support/Digraph.h"
#include "anoa/Support/Limits.h"

namespace anoa {

void FragmentTable::add(llvm::StringRef name, PatternSource source) {
  numbers.try_emplace(name, entries.size());
  entries.push_back({name.str(), source, nullptr});
}

void FragmentTable::add(llvm::StringRef name, RegexRef regex) {
  numbers.try_emplace(name, entries.size());
  entries.push_back({name.str(), std::nullopt, std::move(regex)});
}

void FragmentTable::parseAll() {
  Digraph::Edges edges;
  for (uint32_t user = 0; user < entries.size(); ++user) {
    const std::optional<PatternSource>& source = entries[user].source;
    if (!source || !source->text.contains('{'))
      continue;
    auto noteUse = [&](llvm::StringRef name, Span) {
      if (auto used = numbers.find(name); used != numbers.end())
        edges.emplace_back(user, used->second);
      return makeSequence({});
    };
    Diagnostics reportedLater;
    PatternFlags flags = source->flags;
    flags.mayCall = true;
    parsePattern(source->text, 0, flags, noteUse, reportedLater);
  }
  Digraph::Components cycles = Digraph(entries.size(), edges).components();
  for (uint32_t user : cycles.order) {
    auto use = [&](uint32_t used, Span span) {
      return cycles.of[used] == cycles.of[user] ? makeCall(used, span) : entries[used].regex;
    };
    if (entries[user].source)
      entries[user].regex = parseWith(*entries[user].source, use, nullptr);
  }
}

RegexRef FragmentTable::parseWith(const PatternSource& source,
                                  llvm::function_ref<RegexRef(uint32_t, Span)> use,
                                  PatternContext* context) {
  auto find = [&](llvm::StringRef name, Span span) -> RegexRef {
    if (auto used = numbers.find(name); used != numbers.end())
      return use(used->second, span);
    reportUndefined(name, span);
    return nullptr;
  };
  PatternFlags flags = source.flags;
  flags.mayCall = true;
  if (source.offset)
    return parsePattern(source.text, *source.offset, flags, find, diagnostics, context);
  Diagnostics unplaced;
  RegexRef regex = parsePattern(source.text, 0, flags, find, unplaced, context);
  for (const Message& message : unplaced.all())
    diagnostics.add(message.code, {message.severity, source.span, message.message, {}});
  return regex;
}

RegexRef FragmentTable::parse(const PatternSource& source, PatternContext& context) {
  RegexRef regex =
      parseWith(source, [&](uint32_t used, Span) { return entries[used].regex; }, &context);
  if (!regex || !regex->hasCall)
    return regex;
  bool isSound = true;
  auto bodyOf = [&](uint32_t number) {
    isSound &= entries[number].regex != nullptr;
    return isSound ? entries[number].regex : makeChoice({});
  };
  auto made = makeRecursive(regex, bodyOf, bytes);
  if (!isSound)
    return nullptr;
  if (auto* recursive = std::get_if<RecursivePattern>(&made)) {
    context.delimited = std::move(recursive->delimited);
    return recursive->opening;
  }
  RecursionFailure failure = std::get<RecursionFailure>(made);
  if (failure.kind == RecursionFailure::Kind::LeftRecursion) {
    Entry& entry = entries[failure.fragment];
    diagnostics.error({"bad-pattern"}, entry.source->span,
                      "'{}' can come back to itself before it has matched a character", entry.name);
    entry.regex = nullptr;
  } else if (failure.kind == RecursionFailure::Kind::NoText) {
    diagnostics.error({"bad-pattern"}, source.span,
                      "no text fits this pattern; a recursion needs an alternative that ends it");
  } else {
    diagnostics.error({"scanner-limit"}, source.span,
                      "this makes the scanner too large (the limits are {} states, and {} "
                      "recursive fragments for one pattern)",
                      limits::ScannerStates, limits::Nesting);
  }
  return nullptr;
}

} // namespace anoa
