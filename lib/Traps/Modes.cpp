// A token that a rule needs where the scanner is in a mode that does not make it.
//
// The search runs the net and the stack of modes together. As in Sharir and Pnueli's analysis of
// procedures, a rule is studied once for each stack that it is entered with. Only the top of a deep
// stack is kept, so the search sees every mode that can occur, and perhaps more.
#include "StudiedSpec.h"
#include "anoa/Automata/Words.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <map>
#include <set>

namespace anoa::traps {
namespace {

class ModeSearch {
public:
  explicit ModeSearch(const StudiedSpec& spec)
      : spec(spec), grammar(spec.grammar), net(spec.syntax.net), makers(grammar.tokens.size()) {
    for (const Pattern& pattern : grammar.patterns) {
      if (pattern.token)
        makers[pattern.token].push_back(&pattern);
      // An action may turn a token into another, so its switch counts as that of a %skip too.
      if ((!pattern.token || pattern.action) && pattern.modeSwitch != Pattern::Switch::None)
        silentSwitches.push_back(&pattern);
      if (pattern.action)
        for (const CodeToken& token : tokenizeCode(pattern.action->text))
          namesInActions.insert(token.text);
    }
  }

  void run(Diagnostics& diagnostics) {
    if (namesInActions.contains("push") || namesInActions.contains("pop"))
      return;
    for (RuleId entry : grammar.entries)
      enter(entry, {}, {});
    for (size_t next = 0; next < visits.size(); ++next) {
      if (budget.isSpent())
        return;
      expand(next);
    }
    std::set<std::pair<TokenId, ModeId>> reported;
    for (const Miss& miss : misses)
      if (!taken.contains({miss.arc, visits[miss.visit].call}) &&
          reported.emplace(miss.arc->symbol.token(), miss.mode).second)
        report(miss, diagnostics);
  }

private:
  static constexpr size_t MostSteps = 300000;
  static constexpr size_t MostDepth = 3;
  static constexpr size_t MostShownTokens = 30;

  /// A rule, entered with one stack.
  struct Call {
    TokenString before;
    /// The visits that wait for it, each with the state to go on in.
    std::vector<std::pair<size_t, StateId>> callers;
    std::vector<size_t> exits;
  };
  struct Visit {
    size_t call = 0;
    StateId state;
    /// A ModeId that names nothing stands for any modes.
    ModeStack stack;
    /// Since the call began.
    TokenString read;
  };
  struct Miss {
    const Arc* arc = nullptr;
    ModeId mode;
    size_t visit = 0;
  };

  static ModeId topOf(const ModeStack& stack) { return stack.empty() ? MainMode : stack.back(); }
  static TokenString joined(TokenString left, llvm::ArrayRef<TokenId> right) {
    llvm::append_range(left, right.take_front(MostShownTokens - left.size()));
    return left;
  }
  static bool applies(const Pattern& pattern, const ModeStack& stack) {
    return !topOf(stack) || topOf(stack) == pattern.mode;
  }
  static ModeStack after(ModeStack stack, const Pattern& pattern) {
    bool isOnUnknown = !stack.empty() && !stack.front();
    switchMode(stack, pattern);
    if (isOnUnknown && (stack.empty() || stack.front()))
      stack.insert(stack.begin(), ModeId());
    if (stack.size() > MostDepth) {
      stack.erase(stack.begin());
      stack.front() = ModeId();
    }
    return stack;
  }

  void add(Visit visit) {
    budget.spend();
    if (seen.emplace(visit.call, visit.state, visit.stack).second)
      visits.push_back(std::move(visit));
  }

  size_t enter(RuleId rule, const ModeStack& stack, TokenString before) {
    auto [entry, isNew] = callIndex.try_emplace({rule, stack}, calls.size());
    if (isNew) {
      calls.push_back({std::move(before)});
      add({entry->second, net.machines[rule].initial, stack});
    }
    return entry->second;
  }

  void resume(size_t caller, StateId state, size_t exit) {
    add({visits[caller].call, state, visits[exit].stack,
         joined(visits[caller].read, visits[exit].read)});
  }

  /// The stacks with which the next token may be scanned.
  std::vector<ModeStack> stacksAfterSkips(const ModeStack& stack) {
    std::vector<ModeStack> stacks{stack};
    for (size_t i = 0; i < stacks.size() && !budget.isSpent(); ++i) {
      budget.spend(silentSwitches.size());
      for (const Pattern* pattern : silentSwitches)
        if (applies(*pattern, stacks[i]))
          if (ModeStack next = after(stacks[i], *pattern); !llvm::is_contained(stacks, next))
            stacks.push_back(std::move(next));
    }
    return stacks;
  }

  void expand(size_t index) {
    Visit visit = visits[index];
    const NetState& state = net.states[visit.state];
    if (state.isFinal()) {
      calls[visit.call].exits.push_back(index);
      for (auto [caller, target] : calls[visit.call].callers)
        resume(caller, target, index);
    }
    std::vector<ModeStack> stacks = stacksAfterSkips(visit.stack);
    for (const Arc& arc : state.arcs) {
      budget.spend();
      if (arc.symbol.isToken()) {
        shift(index, arc, stacks);
        continue;
      }
      size_t call =
          enter(arc.symbol.rule(), visit.stack, joined(calls[visit.call].before, visit.read));
      calls[call].callers.emplace_back(index, arc.target);
      for (size_t exit : calls[call].exits)
        resume(index, arc.target, exit);
    }
  }

  void shift(size_t index, const Arc& arc, llvm::ArrayRef<ModeStack> stacks) {
    TokenId token = arc.symbol.token();
    auto go = [&](ModeStack stack) {
      taken.emplace(&arc, visits[index].call);
      add({visits[index].call, arc.target, std::move(stack), joined(visits[index].read, token)});
    };
    if (token == ErrorToken)
      return go({ModeId()});
    for (const ModeStack& stack : stacks) {
      if (makers[token].empty() || makers[token].front()->isImplied ||
          namesInActions.contains(grammar.tokens[token].name))
        go(stack);
      for (const Pattern* pattern : makers[token])
        if (applies(*pattern, stack))
          go(after(stack, *pattern));
    }
    if (!taken.contains({&arc, visits[index].call}))
      misses.push_back({&arc, topOf(stacks.front()), index});
  }

  std::string inventName(const std::string& literal) {
    constexpr llvm::StringRef Signs = "+-*/%=<>!&|^~?:;,.()[]{}@#$'\"";
    constexpr llvm::StringRef Names[] = {
        "PLUS",  "MINUS", "STAR",   "SLASH",  "PERCENT",  "EQUAL",    "LESS",   "GREATER",
        "BANG",  "AMP",   "BAR",    "CARET",  "TILDE",    "QUERY",    "COLON",  "SEMICOLON",
        "COMMA", "DOT",   "LPAREN", "RPAREN", "LBRACKET", "RBRACKET", "LBRACE", "RBRACE",
        "AT",    "HASH",  "DOLLAR", "TICK",   "QUOTE"};
    std::string name;
    for (char c : literal) {
      if (size_t sign = Signs.find(c); sign != llvm::StringRef::npos)
        name += (name.empty() ? "" : "_") + Names[sign].str();
      else if (llvm::isAlpha(c))
        name += llvm::toUpper(c);
    }
    auto isTaken = [&](const auto& symbol) { return symbol.name == name; };
    if (name.empty() || name == "EOF")
      name += "TOKEN";
    while (llvm::any_of(grammar.tokens, isTaken) || llvm::any_of(grammar.rules, isTaken) ||
           !invented.insert(name).second)
      name += '_';
    return name;
  }

  /// Declares the token in `mode` too. A literal loses its place in `main` once it is declared.
  std::string declarationFor(TokenId id, ModeId mode) {
    const Token& token = grammar.tokens[id];
    const Pattern& pattern = *makers[id].front();
    std::string modes = grammar.modes[mode].name;
    bool isUndeclared = token.name.starts_with('\'');
    if (isUndeclared &&
        llvm::any_of(taken, [&](const auto& each) { return each.first->symbol == id; }))
      modes = "main " + modes;
    if (isUndeclared && !namesOfLiterals.contains(id))
      namesOfLiterals[id] = inventName(*token.literal);
    std::string line =
        fmt::format("%token {} = {}{};", isUndeclared ? namesOfLiterals[id] : token.name,
                    spec.sources.text(pattern.span), printEffects(grammar, pattern));
    return mode == MainMode ? line : fmt::format("%mode {} {{ {} }}", modes, line);
  }

  void report(const Miss& miss, Diagnostics& diagnostics) {
    TokenId token = miss.arc->symbol.token();
    const Visit& visit = visits[miss.visit];
    TokenString before = joined(calls[visit.call].before, visit.read);
    std::string text = spec.spell(before).text + spec.samples[token];
    Span span = miss.arc->origins.empty() ? grammar.tokens[token].span
                                          : grammar.exprs[miss.arc->origins.front()].span;
    addCure(diagnostics.warning(
                {"token-of-another-mode"}, span,
                "here the scanner is in mode '{}', which never makes {}{}",
                grammar.modes[miss.mode].name, grammar.nameOf(token),
                before.size() < MostShownTokens ? ", so " + quoteSample(text) + " fails" : ""),
            spec.declare(declarationFor(token, miss.mode)));
  }

  const StudiedSpec& spec;
  const Grammar& grammar;
  const Net& net;
  IdVector<TokenId, std::vector<const Pattern*>> makers;
  std::vector<const Pattern*> silentSwitches;
  llvm::StringSet<> namesInActions;
  llvm::StringSet<> invented;
  std::map<TokenId, std::string> namesOfLiterals;

  Budget budget{MostSteps};
  std::vector<Call> calls;
  std::map<std::pair<RuleId, ModeStack>, size_t> callIndex;
  std::vector<Visit> visits;
  std::set<std::tuple<size_t, StateId, ModeStack>> seen;
  /// Each with the call in which it was.
  std::set<std::pair<const Arc*, size_t>> taken;
  std::vector<Miss> misses;
};

} // namespace

void findTokensOfOtherModes(const StudiedSpec& spec, Diagnostics& diagnostics) {
  if (spec.grammar.modes.size() > 1)
    ModeSearch(spec).run(diagnostics);
}

} // namespace anoa::traps
