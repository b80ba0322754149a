// Recursive descent as the textbook writes it, and the one-sweep evaluator on a tree.
#include "../Documents.h"
#include "Control.h"

#include "../../EntrySpan.h"
#include "anoa/Analysis/SyntaxAnalysis.h"

namespace anoa::course {
namespace {

struct Procedure {
  std::string name;
  std::vector<std::string> lines;
};

Procedure enclosed(llvm::StringRef keyword, const std::string& name, const std::string& parameters,
                   llvm::ArrayRef<std::string> body) {
  Procedure made{name, {(keyword + (name.empty() ? "" : " ") + name + parameters).str()}};
  for (const std::string& line : body)
    made.lines.push_back("  " + line);
  made.lines.push_back("end " + keyword.str());
  return made;
}

struct ProceduresDocument : Document {
  std::vector<Section> sections() const override {
    std::vector<Section> result;
    for (const std::vector<Procedure>* list : {&parser, &evaluator}) {
      for (const Procedure& procedure : *list)
        result.push_back({.verbatim = procedure.lines});
      if (!list->empty())
        result.push_back({.remarks = list == &parser ? parserRemarks : evaluatorRemarks});
    }
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    auto write = [&](const Procedure& procedure) {
      out.attribute("name", procedure.name);
      writeStrings(out, "lines", procedure.lines);
    };
    writeObjects(out, "parser", parser, write);
    writeObjects(out, "evaluator", evaluator, write);
  }

  /// The main program, which has no name, comes first.
  std::vector<Procedure> parser;
  std::vector<Procedure> evaluator;
  std::vector<std::string> parserRemarks;
  std::vector<std::string> evaluatorRemarks;
};

class ProcedureWriter {
public:
  ProcedureWriter(const Grammar& grammar, Net bare)
      : grammar(grammar), names(grammar, NetEnd), net(std::move(bare)), guides(computeGuides(net)) {
  }

  /// Finds the guide sets of a parser, or else gives the reason that there is none.
  std::optional<Note> chooseByTokens() {
    std::vector<EllConflict> conflicts = findEllConflicts(net, guides);
    std::erase_if(conflicts, [&](const EllConflict& conflict) {
      return conflict.state && !guides.used[net.states[conflict.state].machine];
    });
    auto recursion = llvm::find_if(conflicts, [](auto& one) { return !one.cycle.empty(); });
    if (recursion != conflicts.end())
      return describe(*recursion);
    std::optional<SyntaxAnalysis> settled;
    if (Diagnostics ignored; !conflicts.empty()) {
      settled = analyzeSyntax(grammar, ParserKind::Ell, ignored);
      if (!settled || !settled->acceptable || !settled->descent)
        return describe(conflicts.front());
      net = settled->net;
      guides = settled->guides;
      isSettled = true;
    }
    tokenGuides.clear();
    for (StateId id : net.states.ids())
      tokenGuides.add(guidesOf(id, settled ? &settled->descent->choices[id] : nullptr));
    return std::nullopt;
  }

  /// Without a scheme they only parse, and cannot fail for a step.
  OrReason<std::vector<Procedure>> parser(const Scheme* scheme) const {
    Wording wording{"cc", tokenMembers()};
    wording.members.emplace_back(NetEnd);
    ControlInput input{grammar, names, net, tokenGuides, scheme, Reading::Input};
    auto parameters = [&](RuleId rule) {
      return scheme ? parameterList(scheme->rules[rule].inherited, scheme->rules[rule].synthesized)
                    : "";
    };
    RuleId entry = grammar.entries.front();
    std::vector<Procedure> result{
        enclosed("program", "", "",
                 {"cc := next", "call " + names(entry) + parameters(entry),
                  fmt::format("if cc ∈ {{{}}} then accept else error", NetEnd)})};
    for (RuleId rule : grammar.rules.ids()) {
      if (!guides.used[rule])
        continue;
      OrReason<Flowchart> chart = followMachine(input, rule);
      if (!chart.value)
        return {std::nullopt, chart.reason};
      result.push_back(
          enclosed("procedure", names(rule), parameters(rule), pseudoCode(*chart.value, wording)));
    }
    return {std::move(result), {}};
  }

  std::vector<std::string> parserRemarks() const {
    std::vector<std::string> remarks{"cc is the current token, and next reads one more."};
    if (isSettled)
      remarks.emplace_back("The net is not ELL(1). Where guide sets overlap, precedence or %expect "
                           "has given the token to one move.");
    return remarks;
  }

  OrReason<std::vector<Procedure>> evaluator(const Scheme& scheme) const {
    Wording wording{.subject = "child", .members = tokenMembers(), .findsErrors = false};
    for (RuleId rule : grammar.rules.ids())
      wording.members.push_back(names(rule));
    wording.members.emplace_back("none");
    StateGuides bySymbol = symbolGuides();
    ControlInput input{grammar, names, net, bySymbol, &scheme, Reading::Children};

    std::vector<Procedure> result;
    for (RuleId rule : grammar.rules.ids()) {
      if (!guides.used[rule] || !scheme.rules[rule].hasStepsWithin)
        continue;
      OrReason<std::vector<Visits>> cases = listVisits(input, rule);
      if (!cases.value)
        return {std::nullopt, cases.reason};
      std::vector<std::string> body = caseByCase(rule, *cases.value);
      if (cases.value->empty()) {
        OrReason<Flowchart> chart = followMachine(input, rule);
        if (!chart.value)
          return {std::nullopt,
                  {chart.reason.span, chart.reason.message + "; a rule with a loop is visited from "
                                                             "left to right, so give the loop a "
                                                             "rule of its own"}};
        body = pseudoCode(*chart.value, wording);
      }
      Scheme::Variables in{"node"};
      llvm::append_range(in, scheme.rules[rule].inherited);
      result.push_back(enclosed("procedure", names(rule),
                                parameterList(in, scheme.rules[rule].synthesized), body));
    }
    return {std::move(result), {}};
  }

private:
  /// The signs of a set keep their quotes, also in the course's notation.
  std::vector<std::string> tokenMembers() const {
    std::vector<std::string> members;
    for (TokenId token : grammar.tokens.ids())
      members.push_back(names(token).find_first_of("{,}") == std::string::npos
                            ? names(token)
                            : printable(grammar.tokens[token].name));
    return members;
  }

  Note describe(const EllConflict& conflict) const {
    if (!conflict.cycle.empty()) {
      RuleId rule = conflict.cycle.back().callee;
      return {grammar.rules[rule].span,
              fmt::format("{} is left-recursive, so its procedure would call itself for ever; "
                          "`anoa rewrite --remove-left-recursion` removes that",
                          names(rule))};
    }
    const Arc* arc = net.states[conflict.state].arcOn(conflict.first);
    return {grammar.exprs[arc->origins.front()].span,
            fmt::format("the net is not ELL(1): in state {}, {} selects both the arc on {} and {}; "
                        "`anoa show guides` shows every overlap",
                        names.state(net, conflict.state), names.members(conflict.tokens).front(),
                        names(conflict.first),
                        conflict.second ? "that on " + names(*conflict.second) : "the exit")};
  }

  /// `choice` decides who keeps a token that several moves have.
  std::vector<Flowchart::Guide> guidesOf(StateId id, const Choice* choice) const {
    const NetState& state = net.states[id];
    std::vector<TokenSet> sets;
    sets.reserve(state.arcs.size() + 1);
    for (const Arc& arc : state.arcs)
      sets.push_back(guides.guide(net, arc));
    sets.push_back(state.isFinal() ? guides.follow[state.machine] : net.noTokens());
    TokenSet seen = net.noTokens();
    TokenSet shared = net.noTokens();
    for (const TokenSet& set : sets) {
      shared |= seen & set;
      seen |= set;
    }
    std::vector<Flowchart::Guide> result(sets.size());
    for (auto [index, set] : llvm::enumerate(sets)) {
      Move move = index < state.arcs.size() ? Move::follow(index) : Move::leave();
      for (TokenId token : set.elements())
        if (!choice || (shared.contains(token) ? choice->takes(move, token)
                                               : !choice->takes(Move::reject(), token)))
          result[index].push_back(token == EndToken ? grammar.tokens.size() : token.index());
      llvm::sort(result[index]);
    }
    return result;
  }

  StateGuides symbolGuides() const {
    StateGuides result;
    auto tokens = static_cast<unsigned>(grammar.tokens.size());
    for (const NetState& state : net.states) {
      std::vector<Flowchart::Guide>& list = result.emplace_back();
      for (const Arc& arc : state.arcs)
        list.push_back({arc.symbol.isToken() ? arc.symbol.token().index()
                                             : tokens + arc.symbol.rule().index()});
      list.emplace_back(state.isFinal() ? 1 : 0, tokens + grammar.rules.size());
    }
    return result;
  }

  std::vector<std::string> caseByCase(RuleId rule, llvm::ArrayRef<Visits> cases) const {
    std::vector<std::string> lines;
    for (const Visits& one : cases) {
      if (one.lines.empty())
        continue;
      lines.push_back(fmt::format("{}if node is {} → {} then", lines.empty() ? "" : "else ",
                                  names(rule), names.sequence(one.children)));
      for (const std::string& line : one.lines)
        lines.push_back("  " + line);
    }
    if (!lines.empty())
      lines.emplace_back("end if");
    return lines;
  }

  const Grammar& grammar;
  SymbolNames names;
  Net net;
  Guides guides;
  StateGuides tokenGuides;
  bool isSettled = false;
};

std::optional<Note> whyNotOneSweep(const AttributeAnalysis& analysis) {
  if (analysis.attributeClass <= AttributeClass::OneSweep)
    return std::nullopt;
  return Note{analysis.obstacle->span,
              "the attributes need several sweeps: " + analysis.obstacle->message};
}

} // namespace

std::unique_ptr<Document> showProcedures(const Grammar& grammar, Net bare, bool onlyOverTree,
                                         Diagnostics& diagnostics) {
  std::optional<Equations> equations = readEquations(grammar, diagnostics);
  if (!equations)
    return nullptr;
  AttributeAnalysis analysis = classifyAttributes(grammar, *equations, diagnostics);
  if (diagnostics.hasErrors())
    return nullptr;
  auto refuse = [&](llvm::StringRef what, const Note& why) {
    diagnostics.error({"no-procedures"}, why.span, "there is no {}: {}", what, why.message);
    return nullptr;
  };
  bool evaluates = !equations->statements.empty();
  if (onlyOverTree && !evaluates)
    return refuse("evaluator", {entrySpan(grammar), "the grammar has no equations or outputs"});
  Scheme scheme = evaluates ? makeScheme(grammar, *equations) : Scheme();
  ProcedureWriter writer(grammar, std::move(bare));
  auto document = std::make_unique<ProceduresDocument>();

  // The best is one set of procedures that does it all, and next a parser and then an evaluator.
  std::optional<Note> noParser = onlyOverTree ? std::nullopt : writer.chooseByTokens();
  std::optional<Note> whyTree = noParser;
  document->parserRemarks = writer.parserRemarks();
  if (!onlyOverTree && !noParser) {
    OrReason<std::vector<Procedure>> all = writer.parser(evaluates ? &scheme : nullptr);
    if (all.value) {
      document->parser = std::move(*all.value);
      return document;
    }
    whyTree = analysis.attributeClass > AttributeClass::L ? analysis.obstacle : all.reason;
    document->parser = *writer.parser(nullptr).value;
  }
  if (!evaluates)
    return refuse("recursive-descent parser", *noParser);

  std::optional<Note> noSweep = whyNotOneSweep(analysis);
  OrReason<std::vector<Procedure>> overTree{std::nullopt, noSweep.value_or(Note())};
  if (!noSweep)
    overTree = writer.evaluator(scheme);
  if (!overTree.value) {
    if (noParser)
      refuse("recursive-descent parser", *noParser);
    refuse("one-sweep evaluator", overTree.reason);
    return document->parser.empty() ? nullptr : std::move(document);
  }
  if (whyTree)
    diagnostics.warning({"procedures-need-tree"}, whyTree->span, "{}: {}",
                        noParser
                            ? "there is no recursive-descent parser, so these procedures "
                              "work on the tree"
                            : "the parser cannot evaluate, so more procedures work on the tree",
                        whyTree->message);
  document->evaluator = std::move(*overTree.value);
  document->evaluatorRemarks = {"These procedures visit the tree once, from its root. node[1] is "
                                "the first child of node."};
  auto usesChild = [](const Procedure& one) {
    return llvm::is_contained(one.lines, "  child := first child of node");
  };
  if (llvm::any_of(document->evaluator, usesChild))
    document->evaluatorRemarks.emplace_back("After the last child, child is none.");
  return document;
}

} // namespace anoa::course
