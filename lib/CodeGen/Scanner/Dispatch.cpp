#include "Dispatch.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa {

class Dispatcher::Choice {
public:
  Choice(Dispatcher& owner, std::vector<Branch> all, llvm::StringRef fail)
      : owner(owner), grammar(owner.grammar), branches(std::move(all)), fail(fail),
        wanted(grammar.noTokens()) {
    std::erase_if(branches, [](const Branch& branch) { return branch.tokens.empty(); });
    for (auto [index, branch] : llvm::enumerate(branches)) {
      wanted |= branch.tokens;
      if (!branch.consumes && !branch.isError &&
          (!fallback || branch.tokens.size() > branches[*fallback].tokens.size()))
        fallback = index;
    }
    labels.resize(branches.size());
  }

  void write(CodeWriter& out) {
    if (branches.empty())
      return out.lines(fail);
    if (branches.size() == 1 && fallback)
      return out.append(branches.front().code);
    if (owner.matchers)
      findGroups();
    else
      groups.push_back({~ByteSet(), wanted, std::nullopt});
    countUses();
    writeGroups(out);
    for (size_t index = 0; index < branches.size(); ++index)
      if (!labels[index].empty()) {
        out.label(labels[index]);
        out.append(branches[index].code);
      }
  }

private:
  /// First bytes that are treated alike.
  struct Group {
    ByteSet bytes;
    TokenSet tokens;
    /// The branch to take with no scanning.
    std::optional<size_t> branch;
  };

  std::vector<size_t> branchesOn(const TokenSet& tokens) const {
    std::vector<size_t> found;
    for (auto [index, branch] : llvm::enumerate(branches))
      if (branch.tokens.intersects(tokens))
        found.push_back(index);
    return found;
  }

  void findGroups() {
    std::map<size_t, ByteSet> decided;
    std::vector<unsigned> scanned;
    for (unsigned byte = 0; byte < 256; ++byte) {
      std::vector<size_t> found = branchesOn(owner.matchers->tokensSpelledWith(byte));
      if (found.size() == 1 && !branches[found.front()].consumes)
        decided[found.front()].set(byte);
      else if (!found.empty())
        scanned.push_back(byte);
    }
    // Bytes that can begin the same token share their code.
    llvm::IntEqClasses classes(256 + grammar.tokens.size());
    for (unsigned byte : scanned) {
      TokenSet tokens = owner.matchers->tokensStartingWith(byte) & wanted;
      for (TokenId token : tokens.elements())
        classes.join(byte, 256 + token.index());
    }
    std::map<unsigned, Group> byLeader;
    for (unsigned byte : scanned) {
      Group& group =
          byLeader.try_emplace(classes.findLeader(byte), Group{{}, grammar.noTokens(), {}})
              .first->second;
      group.bytes.set(byte);
      group.tokens |= owner.matchers->tokensSpelledWith(byte) & wanted;
    }
    for (auto& [leader, group] : byLeader)
      addGroup(std::move(group));
    for (auto [branch, bytes] : decided)
      if (branch != fallback)
        groups.push_back({bytes, grammar.noTokens(), branch});
  }

  /// Tokens of one byte that take the same branch are not told apart.
  void addGroup(Group group) {
    auto same = llvm::find_if(groups, [&](const Group& other) {
      return isWhole(group) && isWhole(other) &&
             branchesOn(other.tokens) == branchesOn(group.tokens);
    });
    if (same == groups.end())
      return groups.push_back(std::move(group));
    same->bytes |= group.bytes;
    same->tokens |= group.tokens;
  }

  void countUses() {
    uses.resize(branches.size());
    for (const Group& group : groups) {
      for (size_t index : group.branch ? std::vector{*group.branch} : branchesOn(group.tokens))
        uses[index] += index != fallback;
      if (fallback && !group.branch && !isWhole(group))
        ++uses[*fallback];
    }
    if (fallback && owner.matchers)
      ++uses[*fallback];
  }

  static bool isOneLine(const CodeWriter& code) { return llvm::count(code.finish(""), '\n') == 1; }

  void take(CodeWriter& out, std::optional<size_t> index) {
    if (!index)
      return out.lines(fail);
    if (uses[*index] == 1 || isOneLine(branches[*index].code))
      return out.append(branches[*index].code);
    if (labels[*index].empty())
      labels[*index] = fmt::format("branch_{}", owner.labels++);
    out.line("goto {};", labels[*index]);
  }

  /// Each byte is a token by itself, and all take one branch.
  bool isWhole(const Group& group) const {
    return owner.matchers && llvm::all_of(elementsOf(group.bytes), [&](unsigned byte) {
             return static_cast<bool>(owner.matchers->wholeToken(byte));
           });
  }

  std::string numbered(TokenId token) const {
    return fmt::format("{} /* {} */", token.index(), commentSafe(grammar.tokens[token].name));
  }
  static std::string commentSafe(llvm::StringRef name) {
    std::string safe;
    for (char byte : name) {
      llvm::StringRef last = llvm::StringRef(safe).take_back();
      if ((last == "*" && byte == '/') || (last == "/" && byte == '*') ||
          (last == "?" && byte == '?'))
        safe += ' ';
      safe += byte;
    }
    return safe;
  }

  void writeGroup(CodeWriter& out, const Group& group) {
    if (group.branch)
      return take(out, group.branch);
    std::vector<size_t> found = branchesOn(group.tokens);
    if (isWhole(group)) {
      out.line("hit = {{p + 1, {}}};",
               group.tokens.size() == 1 ? numbered(group.tokens.front()) : "token_of_byte[*p]");
      return take(out, found.front());
    }
    out.line("hit = {}(p);", owner.matchers
                                 ? matcherName(owner.matchers->soFar(),
                                               owner.matchers->forTokens(group.tokens, group.bytes))
                                 : "look");
    std::erase(found, fallback);
    if (found.size() == 1 && (branches[found.front()].tokens & group.tokens).size() == 1) {
      std::string token = numbered((branches[found.front()].tokens & group.tokens).front());
      if (!fallback) {
        out.line("if (ANOA_RARELY(hit.kind != {})) {}", token, fail);
        return take(out, found.front());
      }
      out.open("if (hit.kind == {})", token);
      take(out, found.front());
      out.close();
      return take(out, fallback);
    }
    out.open("switch (hit.kind)");
    for (size_t index : found) {
      TokenSet tokens = branches[index].tokens & group.tokens;
      for (TokenId token : tokens.elements())
        out.label("case " + numbered(token));
      take(out, index);
    }
    out.label("default");
    take(out, fallback);
    out.close();
  }

  void writeGroups(CodeWriter& out) {
    if (!owner.matchers)
      return writeGroup(out, groups.front());
    if (groups.size() == 1 && !fallback) {
      out.line("if (ANOA_RARELY({})) {}", byteTest(~groups.front().bytes, "*p"), fail);
      return writeGroup(out, groups.front());
    }
    if (groups.size() <= 3) {
      for (const Group& group : groups) {
        out.open("if ({})", byteTest(group.bytes, "*p"));
        writeGroup(out, group);
        out.close();
      }
      return take(out, fallback);
    }
    out.open("switch (*p)");
    for (const Group& group : groups) {
      std::string cases = caseLabels(group.bytes);
      for (llvm::StringRef line : llvm::split(cases, '\n'))
        out.label(line.drop_back());
      writeGroup(out, group);
    }
    out.label("default");
    take(out, fallback);
    out.close();
  }

  Dispatcher& owner;
  const Grammar& grammar;
  std::vector<Branch> branches;
  llvm::StringRef fail;
  TokenSet wanted;
  /// The branch that is also taken on every token that is wrong.
  std::optional<size_t> fallback;
  std::vector<Group> groups;
  std::vector<unsigned> uses;
  /// Of the branches that are reached from several places.
  std::vector<std::string> labels;
};

void Dispatcher::write(CodeWriter& out, std::vector<Branch> branches, llvm::StringRef fail) {
  Choice(*this, std::move(branches), fail).write(out);
}

} // namespace anoa
