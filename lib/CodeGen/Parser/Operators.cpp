#include "Operators.h"

#include "llvm/ADT/MapVector.h"

namespace anoa {
namespace {

constexpr size_t MostContextsInMask = 64;
/// Fewer first bytes than this are tested as quickly one by one.
constexpr size_t FewestBytesForTable = 4;

uint64_t maskOf(llvm::ArrayRef<unsigned> contexts) {
  uint64_t mask = 0;
  for (unsigned index : contexts)
    mask |= uint64_t{1} << index;
  return mask;
}

std::string isContextAmong(llvm::ArrayRef<unsigned> contexts, size_t contextCount) {
  if (contexts.size() == contextCount)
    return "true";
  if (contextCount > MostContextsInMask)
    return fmt::format("context == {}", fmt::join(contexts, " || context == "));
  return fmt::format("{:#x}ULL >> context & 1", maskOf(contexts));
}

void writeNumberTable(CodeWriter& out, llvm::StringRef name, llvm::ArrayRef<uint64_t> numbers) {
  uint64_t most = *llvm::max_element(numbers);
  out.open("static constexpr std::uint{}_t {}[] =",
           llvm::PowerOf2Ceil(std::max(8, llvm::bit_width(most))), name);
  for (; !numbers.empty(); numbers = numbers.drop_front(std::min<size_t>(32, numbers.size())))
    out.line("{}{},", fmt::join(numbers.take_front(32), most > INT64_MAX ? "U," : ","),
             most > INT64_MAX ? "U" : "");
  out.close(";");
}

Branch branchOfOne(const Operator& one, size_t contextCount, llvm::StringRef fail) {
  Branch branch{one.branch.tokens, {}, one.branch.consumes};
  if (!one.fails.empty())
    branch.code.line("if ({}) {}", isContextAmong(one.fails, contextCount), fail);
  if (!one.returns.empty())
    branch.code.line("if ({}) goto done;", isContextAmong(one.returns, contextCount));
  if (contextCount > 1)
    branch.code.line("operand = {};", one.operand);
  branch.code.append(one.branch.code);
  return branch;
}

Branch branchOfSeveral(llvm::ArrayRef<Operator> alike, llvm::StringRef fail) {
  Branch branch{alike.front().branch.tokens, {}, true};
  for (const Operator& each : alike)
    branch.tokens |= each.branch.tokens;
  size_t first = branch.tokens.front().index();
  auto lookUp = [&](llvm::StringRef name, auto valueOf) {
    std::vector<uint64_t> byToken;
    for (const Operator& each : alike)
      for (TokenId token : each.branch.tokens.elements()) {
        byToken.resize(std::max(byToken.size(), token.index() - first + 1));
        byToken[token.index() - first] = valueOf(each);
      }
    writeNumberTable(branch.code, name, byToken);
    return fmt::format("{}[hit.kind - {}]", name, first);
  };
  CodeWriter& out = branch.code;
  out.open("");
  if (llvm::any_of(alike, [](const Operator& each) { return !each.fails.empty(); }))
    out.line("if ({} >> context & 1) {}",
             lookUp("fails", [](const Operator& each) { return maskOf(each.fails); }), fail);
  out.line("if ({} >> context & 1) goto done;",
           lookUp("returns", [](const Operator& each) { return maskOf(each.returns); }));
  out.line("operand = {};", lookUp("operands", [](const Operator& each) { return each.operand; }));
  out.close();
  out.append(alike.front().branch.code);
  return branch;
}

bool fitsTables(size_t contextCount) {
  return contextCount > 1 && contextCount <= MostContextsInMask;
}

} // namespace

std::vector<Branch> branchesOfOperators(std::vector<Operator> operators, size_t contextCount,
                                        llvm::StringRef fail) {
  std::vector<Branch> branches;
  llvm::MapVector<std::string, std::vector<Operator>, std::map<std::string, unsigned>> byCode;
  for (Operator& each : operators)
    if (each.branch.consumes && fitsTables(contextCount))
      byCode[each.branch.code.finish("")].push_back(std::move(each));
    else
      branches.push_back(branchOfOne(each, contextCount, fail));
  for (const auto& [code, alike] : byCode)
    branches.push_back(alike.size() == 1 ? branchOfOne(alike.front(), contextCount, fail)
                                         : branchOfSeveral(alike, fail));
  return branches;
}

void writeEarlyReturn(CodeWriter& out, llvm::ArrayRef<Operator> operators, size_t contextCount,
                      const ScannerPlanner& matchers) {
  if (!fitsTables(contextCount))
    return;
  std::vector<uint64_t> contexts(256);
  for (const Operator& each : operators)
    for (unsigned byte = 0; byte < contexts.size(); ++byte)
      if (each.branch.tokens.intersects(matchers.tokensSpelledWith(byte)))
        contexts[byte] |= llvm::maskTrailingOnes<uint64_t>(contextCount) & ~maskOf(each.returns);
  if (contexts.size() - llvm::count(contexts, 0) < FewestBytesForTable)
    return;
  out.open("");
  writeNumberTable(out, "may_go_on", contexts);
  out.line("if (!(may_go_on[*p] >> context & 1)) goto done;");
  out.close();
}

} // namespace anoa
