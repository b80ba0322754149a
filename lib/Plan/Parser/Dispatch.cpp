#include "anoa/Plan/Dispatch.h"

#include "llvm/ADT/IntEqClasses.h"

#include <cassert>
#include <map>

namespace anoa {
namespace {

using Use = BranchCondition::Use;
using Scan = Dispatch::Group::Scan;

class DispatchPlanner {
public:
  DispatchPlanner(llvm::ArrayRef<BranchCondition> branches, ScannerPlanner& scanner,
                  const TokenSet& certain)
      : branches(branches), scanner(scanner), soft(scanner.softTokens()), certain(certain),
        wanted(branches.front().tokens.bound()) {}

  Dispatch run() && {
    size_t possible = 0;
    size_t mostTokens = 0;
    for (auto [index, branch] : llvm::enumerate(branches)) {
      assert(!wanted.intersects(branch.tokens) && "a choice is settled before it is dispatched");
      wanted |= branch.tokens;
      possible += !branch.tokens.empty();
      if (branch.use == Use::Peeks && branch.tokens.size() > mostTokens) {
        mostTokens = branch.tokens.size();
        dispatch.fallback = index;
      }
    }
    if (possible == 0 || (possible == 1 && dispatch.fallback))
      return std::move(dispatch);
    if (scanner.usesStream())
      dispatch.groups.push_back({~ByteSet(), Scan::Stream, {}, casesOn(wanted)});
    else
      groupFirstBytes();
    if (soft && scanner.usesStream())
      dispatch.asked = soft->all;
    return std::move(dispatch);
  }

private:
  /// Bytes after which the token has to be scanned, and the wanted tokens that begin with them.
  struct Starts {
    ByteSet bytes;
    TokenSet tokens;
  };

  std::vector<size_t> branchesOn(const TokenSet& tokens) const {
    std::vector<size_t> found;
    for (auto [index, branch] : llvm::enumerate(branches))
      if (branch.tokens.intersects(tokens))
        found.push_back(index);
    return found;
  }

  std::vector<Dispatch::Case> casesOn(const TokenSet& tokens) const {
    std::vector<Dispatch::Case> cases;
    for (size_t index : branchesOn(tokens))
      if (index != dispatch.fallback)
        cases.push_back({index, branches[index].tokens & tokens});
    return cases;
  }

  bool areWholeTokens(const ByteSet& bytes) const {
    return llvm::all_of(elementsOf(bytes),
                        [&](unsigned byte) { return static_cast<bool>(scanner.wholeToken(byte)); });
  }

  /// Whether it matters if the parser can take `token`, and is not known.
  bool isInDoubt(TokenId token) const {
    // Its closer is sought only when the parser has been asked.
    if (soft->delimited.contains(token))
      return wanted.contains(token) || soft->hidden[token].intersects(wanted);
    if (wanted.contains(token) && scanner.mayStayRefused(token))
      return !soft->hidden[token].empty();
    if (wanted.contains(token) && certain.contains(token))
      return false;
    const auto* own = llvm::find_if(
        branches, [&](const BranchCondition& each) { return each.tokens.contains(token); });
    if (own == branches.end() && dispatch.fallback)
      own = &branches[*dispatch.fallback];
    TokenSet instead = soft->hidden[token] & wanted;
    return own != branches.end() && own->use == Use::Peeks ? !instead.isSubsetOf(own->tokens)
                                                           : !instead.empty();
  }

  Dispatch::Group matchGroup(const ByteSet& bytes, const TokenSet& tokens) {
    TokenSet doubts(wanted.bound());
    if (soft) {
      TokenSet possible(wanted.bound());
      for (unsigned byte : elementsOf(bytes))
        possible |= scanner.tokensSpelledWith(byte) & soft->all;
      for (TokenId token : possible.elements())
        if (isInDoubt(token))
          doubts.insert(token);
    }
    Dispatch::Group group{bytes, Scan::Matcher, scanner.forTokens(tokens | doubts, bytes),
                          casesOn(tokens)};
    if (!doubts.empty()) {
      group.doubts = scanner.addDoubts(doubts);
      dispatch.asked |= soft->withRivals(doubts);
    }
    return group;
  }

  void groupFirstBytes() {
    std::map<size_t, ByteSet> deciding;
    std::vector<unsigned> scanned;
    for (unsigned byte = 0; byte < 256; ++byte) {
      std::vector<size_t> found = branchesOn(scanner.tokensSpelledWith(byte));
      if (found.size() == 1 && branches[found.front()].use != Use::Consumes)
        deciding[found.front()].set(byte);
      else if (!found.empty())
        scanned.push_back(byte);
    }
    for (const auto& [bytes, tokens] : mergeWholeTokens(joinBySharedTokens(scanned))) {
      if (areWholeTokens(bytes) && tokens.size() > 1)
        scanner.needWholeTokenTable();
      if (areWholeTokens(bytes))
        dispatch.groups.push_back({bytes, Scan::OneByte, {}, casesOn(tokens)});
      else
        dispatch.groups.push_back(matchGroup(bytes, tokens));
      assert(dispatch.groups.back().scan != Scan::OneByte ||
             dispatch.groups.back().cases.size() == 1);
    }
    for (auto [branch, bytes] : deciding)
      if (branch != dispatch.fallback)
        dispatch.groups.push_back({bytes, Scan::Nothing, {}, {{branch, branches[branch].tokens}}});
  }

  /// Bytes that can begin the same token share their code.
  std::vector<Starts> joinBySharedTokens(llvm::ArrayRef<unsigned> bytes) const {
    llvm::IntEqClasses classes(256 + wanted.bound());
    for (unsigned byte : bytes) {
      TokenSet tokens = scanner.tokensStartingWith(byte) & wanted;
      for (TokenId token : tokens.elements())
        classes.join(byte, 256 + token.index());
    }
    std::map<unsigned, Starts> byLeader;
    for (unsigned byte : bytes) {
      Starts& starts =
          byLeader.try_emplace(classes.findLeader(byte), Starts{{}, TokenSet(wanted.bound())})
              .first->second;
      starts.bytes.set(byte);
      starts.tokens |= scanner.tokensSpelledWith(byte) & wanted;
    }
    auto joined = llvm::make_second_range(byLeader);
    return {joined.begin(), joined.end()};
  }

  /// Tokens of one byte that take the same branch are not told apart.
  std::vector<Starts> mergeWholeTokens(std::vector<Starts> all) const {
    std::vector<Starts> merged;
    for (Starts& starts : all) {
      auto same = llvm::find_if(merged, [&](const Starts& other) {
        return areWholeTokens(starts.bytes) && areWholeTokens(other.bytes) &&
               branchesOn(other.tokens) == branchesOn(starts.tokens);
      });
      if (same == merged.end()) {
        merged.push_back(std::move(starts));
      } else {
        same->bytes |= starts.bytes;
        same->tokens |= starts.tokens;
      }
    }
    return merged;
  }

  llvm::ArrayRef<BranchCondition> branches;
  ScannerPlanner& scanner;
  const SoftTokens* soft;
  const TokenSet& certain;
  TokenSet wanted;
  Dispatch dispatch;
};

} // namespace

Dispatch planDispatch(llvm::ArrayRef<BranchCondition> branches, ScannerPlanner& scanner,
                      const TokenSet& certain) {
  return branches.empty() ? Dispatch() : DispatchPlanner(branches, scanner, certain).run();
}

} // namespace anoa
