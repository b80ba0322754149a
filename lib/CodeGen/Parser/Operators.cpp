#include "Operators.h"

#include "../Scanner/Matchers.h"
#include "Dispatch.h"

namespace anoa {
namespace {

using Level = OperatorLoop::Level;

std::string isContextAmong(llvm::ArrayRef<unsigned> contexts, size_t contextCount) {
  if (contexts.size() == contextCount)
    return "true";
  if (contextCount > OperatorLoop::MostContextsInMask)
    return fmt::format("context == {}", fmt::join(contexts, " || context == "));
  return fmt::format("{:#x}ULL >> context & 1 /* in context {} */", contextMask(contexts),
                     fmt::join(contexts, " or "));
}

void writeNumberTable(CodeWriter& out, llvm::StringRef name, llvm::ArrayRef<uint64_t> numbers) {
  out.numberArray(fmt::format("static constexpr std::uint{}_t {}[]",
                              unsignedWidthFor(*llvm::max_element(numbers)), name),
                  numbers, {.perLine = 32});
}

void writeOneLevel(CodeWriter& out, const Level& level, size_t contextCount) {
  if (!level.fails.empty())
    out.line("if ({}) {}", isContextAmong(level.fails, contextCount), Fail);
  if (!level.returns.empty())
    out.line("if ({}) goto done;", isContextAmong(level.returns, contextCount));
  if (contextCount > 1)
    out.line("operand = {};", level.operand);
}

void writeLevelTables(CodeWriter& out, const Names& names,
                      const OperatorLoop::Operators& operators) {
  TokenId first = operators.branch.tokens.front();
  auto lookUp = [&](llvm::StringRef name, auto valueOf) {
    std::vector<uint64_t> byToken;
    for (const Level& level : operators.levels)
      for (TokenId token : level.tokens.elements()) {
        byToken.resize(std::max<size_t>(byToken.size(), token.index() - first.index() + 1));
        byToken[token.index() - first.index()] = valueOf(level);
      }
    writeNumberTable(out, name, byToken);
    return fmt::format("{}[hit.kind - {}]", name, kindName(names, first));
  };
  out.open("");
  out.comment("By operator: the contexts that do not take it, as bits, and that of its operand.");
  if (llvm::any_of(operators.levels, [](const Level& level) { return !level.fails.empty(); }))
    out.line("if ({} >> context & 1) {}",
             lookUp("fails", [](const Level& level) { return contextMask(level.fails); }), Fail);
  out.line("if ({} >> context & 1) goto done;",
           lookUp("returns", [](const Level& level) { return contextMask(level.returns); }));
  out.line("operand = {};", lookUp("operands", [](const Level& level) { return level.operand; }));
  out.close();
}

} // namespace

void writeLevelTest(CodeWriter& out, const Names& names, const OperatorLoop& loop,
                    const OperatorLoop::Operators& operators) {
  if (operators.levels.size() == 1)
    writeOneLevel(out, operators.levels.front(), loop.contextCount);
  else
    writeLevelTables(out, names, operators);
}

void writeEarlyReturn(CodeWriter& out, const OperatorLoop& loop) {
  if (loop.contextsByByte.empty())
    return;
  out.open("");
  out.comment("By byte, a bit for each context in which it may begin an operator.");
  writeNumberTable(out, "may_go_on", loop.contextsByByte);
  out.line("if (!(may_go_on[*p] >> context & 1)) goto done;");
  out.close();
}

} // namespace anoa
