#include "Dispatch.h"

#include "../Scanner/Matchers.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

using Scan = Dispatch::Group::Scan;

/// More groups of first bytes than this are written as a `switch`.
constexpr size_t MostGroupsAsIfs = 3;

std::vector<unsigned> countUses(const Dispatch& dispatch, size_t branchCount) {
  std::vector<unsigned> uses(branchCount);
  for (const Dispatch::Group& group : dispatch.groups) {
    for (const Dispatch::Case& each : group.cases)
      ++uses[each.branch];
    if (dispatch.fallback && group.scan == Scan::Matcher)
      ++uses[*dispatch.fallback];
  }
  if (dispatch.fallback)
    ++uses[*dispatch.fallback];
  return uses;
}

} // namespace

void DispatchWriter::write(CodeWriter& out, const Dispatch& dispatch,
                           llvm::ArrayRef<CodeWriter> branches, llvm::StringRef nextTokens) {
  next = nextTokens;
  code = branches;
  uses = countUses(dispatch, branches.size());
  labels.assign(branches.size(), "");
  writeTests(out, dispatch);
  for (auto [label, branch] : llvm::zip_equal(labels, branches))
    if (!label.empty()) {
      out.label(label);
      out.append(branch);
    }
}

void DispatchWriter::writeTests(CodeWriter& out, const Dispatch& dispatch) {
  llvm::ArrayRef<Dispatch::Group> groups = dispatch.groups;
  if (groups.size() == 1 && groups.front().scan == Scan::Stream)
    return writeGroup(out, groups.front(), dispatch.fallback);
  if (groups.size() == 1 && !dispatch.fallback) {
    out.line("if (ANOA_RARELY({})) {}", byteTest(~groups.front().bytes, "*p"), Fail);
    return writeGroup(out, groups.front(), dispatch.fallback);
  }
  if (groups.size() <= MostGroupsAsIfs) {
    for (const Dispatch::Group& group : groups) {
      out.open("if ({})", byteTest(group.bytes, "*p"));
      writeGroup(out, group, dispatch.fallback);
      out.close();
    }
    return take(out, dispatch.fallback);
  }
  out.open("switch (*p)");
  for (const Dispatch::Group& group : groups) {
    std::string cases = caseLabels(group.bytes);
    for (llvm::StringRef line : llvm::split(cases, '\n'))
      out.label(line.drop_back());
    writeGroup(out, group, dispatch.fallback);
  }
  out.label("default");
  take(out, dispatch.fallback);
  out.close();
}

void DispatchWriter::writeGroup(CodeWriter& out, const Dispatch::Group& group,
                                std::optional<size_t> fallback) {
  if (group.scan == Scan::Nothing)
    return take(out, group.cases.front().branch);
  bool isOneToken = group.cases.size() == 1 && group.cases.front().tokens.size() == 1;
  std::string only = isOneToken ? kindName(names, group.cases.front().tokens.front()) : "";
  if (group.scan == Scan::OneByte) {
    out.line("hit = {{p + 1, {}}};", isOneToken ? only : "token_of_byte[*p]");
    return take(out, group.cases.front().branch);
  }

  if (group.scan == Scan::Matcher)
    out.line("hit = {}(p);", matcherName(scanner, group.matcher));
  else
    out.line("hit = look(p{}{});", scanner.soft || scanner.servesLookahead ? ", " : "", next);
  if (group.doubts)
    out.line("if (in_doubt_{}.has(hit.kind){}) hit = settle(p, hit, {});", *group.doubts,
             scanner.doubts[*group.doubts].intersects(scanner.soft->delimited)
                 ? " || hit.kind == anoa::rt::no_match"
                 : "",
             next);
  if (isOneToken && !fallback) {
    out.line("if (ANOA_RARELY(hit.kind != {})) {}", only, Fail);
    take(out, group.cases.front().branch);
  } else if (isOneToken) {
    out.open("if (hit.kind == {})", only);
    take(out, group.cases.front().branch);
    out.close();
    take(out, fallback);
  } else {
    out.open("switch (hit.kind)");
    for (const auto& [branch, tokens] : group.cases) {
      for (TokenId token : tokens.elements())
        out.label("case " + kindName(names, token));
      take(out, branch);
    }
    out.label("default");
    take(out, fallback);
    out.close();
  }
}

void DispatchWriter::take(CodeWriter& out, std::optional<size_t> branch) {
  if (!branch)
    return out.lines(Fail);
  if (uses[*branch] == 1 || llvm::count(code[*branch].finish(""), '\n') == 1)
    return out.append(code[*branch]);
  if (labels[*branch].empty())
    labels[*branch] = fmt::format("branch_{}", labelCount++);
  out.line("goto {};", labels[*branch]);
}

} // namespace anoa
