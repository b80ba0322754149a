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
  DispatchPlanner(llvm::ArrayRef<BranchCondition> branches, ScannerPlanner& scanner)
      : branches(branches), scanner(scanner), wanted(branches.front().tokens.bound()) {}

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
        dispatch.groups.push_back(
            {bytes, Scan::Matcher, scanner.forTokens(tokens, bytes), casesOn(tokens)});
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
  TokenSet wanted;
  Dispatch dispatch;
};

} // namespace

Dispatch planDispatch(llvm::ArrayRef<BranchCondition> branches, ScannerPlanner& scanner) {
  return branches.empty() ? Dispatch() : DispatchPlanner(branches, scanner).run();
}

} // namespace anoa
