// The automaton of a C parser as code: a label for each state, each rule and each nonterminal.
//
//   yystate_4: /* after NUM */                  yyrule_2: /* sum: sum '+' NUM */
//     YY_SHIFT (); YY_ENTER (4); YY_READ ();      ...the action...
//     switch (yychar) { ... goto yyrule_2; }      goto yyafter_7;
//
// The table-driven loop handles the rare cases, and returns to this code at its next reduction.
#include "Writer.h"

#include "anoa/Support/CodeTokens.h"

namespace anoa::bison {
namespace {

/// In states and cases. An optimizing compiler takes about a second for this many.
constexpr size_t DirectCodeBudget = 3000;

/// The states that the code reaches: those after a nonterminal, and on from there by tokens.
std::vector<bool> findCodedStates(const Job& job) {
  const Decisions& decisions = job.decisions;
  std::vector<bool> isCoded(decisions.states.size());
  std::vector<unsigned> pending;
  auto reach = [&](unsigned state) {
    if (!isCoded[state])
      pending.push_back(state);
    isCoded[state] = true;
  };
  for (auto [state, decided] : llvm::enumerate(decisions.states))
    if (!job.file.isToken(decided.symbol))
      reach(state);
  while (!pending.empty()) {
    unsigned state = pending.back();
    pending.pop_back();
    for (SparseRow::Entry entry : decisions.states[state].actions.entries)
      if (entry.value > 0 && entry.column != BisonError.index())
        reach(entry.value);
  }
  return isCoded;
}

std::string labelOf(int action) {
  return action == 0 ? "yyerrlab"
                     : fmt::format("yy{}_{}", action > 0 ? "state" : "rule", abs(action));
}

/// Cases with the same target are grouped.
void writeSwitch(CodeWriter& out, llvm::StringRef subject,
                 const std::map<int, std::vector<std::string>>& cases, int otherwise) {
  if (cases.empty())
    return out.line("  goto {};", labelOf(otherwise));
  out.line("  switch ({})\n    {{", subject);
  for (const auto& [action, values] : cases)
    out.line("    case {}: goto {};", fmt::join(values, ":\n    case "), labelOf(action));
  out.line("    default: goto {};\n    }}", labelOf(otherwise));
}

void writeState(CodeWriter& out, const Writer& writer, unsigned number) {
  const Decisions::State& state = writer.decisions.states[number];
  const BisonFile& file = writer.file;
  bool isAfterToken = file.isToken(state.symbol);
  out.line("yystate_{}: {}", number, comment("after " + file.symbols[state.symbol].display));
  if (isAfterToken)
    out.line("  YY_SHIFT ();");
  if (number == writer.decisions.finalState)
    return out.line("  yystate = YYFINAL;\n  goto yyenter;");

  bool looksAhead = !state.actions.entries.empty();
  bool isPopped =
      !looksAhead && state.defaultRule != 0 && !file.rules[state.defaultRule].right.empty();
  out.line("  YY_{} ({});", isPopped ? "PASS" : "ENTER", number);
  if (looksAhead)
    out.line("  YY_{} ();", isAfterToken ? "READ" : "PEEK");
  std::map<int, std::vector<std::string>> cases;
  for (SparseRow::Entry entry : state.actions.entries) {
    BisonSymbolId token(entry.column);
    if (token != BisonError)
      cases[entry.value].push_back(
          fmt::format("{} {}", writer.tokenCode(token), comment(file.symbols[token].display)));
  }
  writeSwitch(out, "yychar", cases, -static_cast<int>(state.defaultRule));
}

void writeGotos(CodeWriter& out, const Job& job, BisonSymbolId symbol) {
  const Decisions::Gotos& gotos = job.decisions.gotos[symbol.index() - job.file.tokenCount()];
  std::map<int, std::vector<std::string>> cases;
  for (SparseRow::Entry entry : gotos.targets.entries)
    cases[entry.value].push_back(std::to_string(entry.column));
  out.line("yyafter_{}: {}", symbol.index(), comment(job.file.symbols[symbol].display));
  writeSwitch(out, "*yyssp", cases, static_cast<int>(gotos.defaultTarget));
}

} // namespace

bool suitsDirectCode(const Job& job) {
  if (job.settings.pushes || job.settings.correctsLookahead)
    return false;
  size_t size = job.decisions.states.size();
  for (const Decisions::State& state : job.decisions.states)
    size += state.actions.entries.size();
  if (size > DirectCodeBudget)
    return false;

  // Only the table-driven loop stores every state, and has one end for all actions.
  if (llvm::StringRef(job.source.text()).contains("yyssp"))
    return false;
  return llvm::none_of(job.file.rules, [](const BisonRule& rule) {
    return rule.action && llvm::any_of(tokenizeCode(rule.action->code.text),
                                       [](const CodeToken& token) { return token.text == "goto"; });
  });
}

void addDirectCode(Writer& writer, std::function<void(CodeWriter&, unsigned)> writeAction) {
  std::vector<bool> isCoded = findCodedStates(writer);
  writer.gaps.parts["directRules"] = [&writer, isCoded,
                                      writeAction = std::move(writeAction)](CodeWriter& out) {
    std::vector<bool> isJumpedTo(writer.file.ruleCount());
    for (auto [number, state] : llvm::enumerate(writer.decisions.states)) {
      if (!isCoded[number])
        continue;
      isJumpedTo[state.defaultRule] = true;
      for (SparseRow::Entry entry : state.actions.entries)
        if (entry.value < 0 && entry.column != BisonError.index())
          isJumpedTo[-entry.value] = true;
    }
    for (unsigned number = 1; number < writer.file.ruleCount(); ++number) {
      const BisonRule& rule = writer.file.rules[number];
      out.line("    case {}: {}", number, writer.ruleComment(number));
      if (isJumpedTo[number])
        out.line("    yyrule_{}:", number);
      out.line("      YY_BEGIN_RULE ({});", rule.right.size());
      if (rule.action) {
        out.line("      yyn = {};", number);
        // `break` ends an action.
        out.line("      do");
        writeAction(out, number);
        out.line("      while (0);");
      }
      out.line("      YY_END_RULE ({0}, {1});\n      goto yyafter_{1};\n", rule.right.size(),
               rule.left.index());
    }
  };
  writer.gaps.parts["directStates"] = [&writer, isCoded](CodeWriter& out) {
    for (BisonSymbolId symbol : llvm::drop_begin(writer.symbols(), writer.file.tokenCount() + 1))
      writeGotos(out, writer, symbol);
    for (unsigned state = 0; state < isCoded.size(); ++state)
      if (isCoded[state])
        writeState(out, writer, state);
  };
}

} // namespace anoa::bison
