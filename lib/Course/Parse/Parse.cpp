#include "ParseDocument.h"

#include "../EntrySpan.h"
#include "../Show/Schemes/Transducer.h"
#include "EmptyTrees.h"
#include "RuntimeParser.h"
#include "anoa/Analysis/Ell.h"
#include "anoa/Grammar/Print.h"
#include "anoa/Grammar/Scanner.h"
#include "anoa/Plan/Lookahead.h"
#include "anoa/Support/Spelling.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

#include <set>

namespace anoa::course {
namespace {

/// The Earley vector, a derivation and a list of trees can be quadratic in the input.
constexpr size_t MostStudiedTokens = 10000;
constexpr size_t MostDerivedSymbols = 10000000;

/// The symbols in all its sentential forms.
size_t sizeOfDerivation(const Tree& tree, Derivation order) {
  size_t length = 1;
  size_t sum = 1;
  for (std::vector<Node> pending{tree.root()}; !pending.empty();) {
    Node node = pending.back();
    pending.pop_back();
    if (node.is_token())
      continue;
    std::vector<Node> children = node.children();
    length += children.size() - 1;
    sum += length;
    if (order == Derivation::Leftmost)
      std::ranges::reverse(children);
    llvm::append_range(pending, children);
  }
  return sum;
}

/// The first word of `text`. A quoted one may hold blanks.
llvm::StringRef firstWord(llvm::StringRef text, const llvm::StringMap<TokenId>& known) {
  for (size_t end = 2; (text[0] == '\'' || text[0] == '"') && end < text.size() && end < 100; ++end)
    if (text[end] == text[0] && known.contains(text.take_front(end + 1)))
      return text.take_front(end + 1);
  return text.take_until(llvm::isSpace);
}

/// Reads tokens given as `NUM '+' NUM`, `NUM + NUM`, or by the aliases of a Bison file.
std::optional<std::vector<rt::Lexeme>> readTokenNames(const Grammar& grammar, llvm::StringRef text,
                                                      Diagnostics& diagnostics) {
  llvm::StringMap<TokenId> known;
  for (TokenId id : llvm::drop_begin(grammar.tokens.ids()))
    known.try_emplace(grammar.tokens[id].name, id);
  for (TokenId id : llvm::drop_begin(grammar.tokens.ids(), 2))
    if (std::string alias = grammar.tokens[id].literal.value_or(grammar.tokens[id].description);
        !alias.empty())
      for (const std::string& spelling : {alias, quoteLiteral(alias), quoteLiteral(alias, '"')})
        known.try_emplace(spelling, id);

  std::vector<rt::Lexeme> lexemes;
  for (llvm::StringRef rest = text.drop_front(rt::bom_length(text)).ltrim(); !rest.empty();) {
    llvm::StringRef word = firstWord(rest, known);
    Span span{text.size() - rest.size(), text.size() - rest.size() + word.size()};
    if (!known.contains(word)) {
      Speller speller(word);
      for (const Token& token : llvm::drop_begin(grammar.tokens, 2))
        speller.consider(token.name);
      diagnostics
          .error({"unknown-input-token"}, span, "the grammar has no token {}{}", quoteLiteral(word),
                 speller.hint())
          .notes.push_back({span, "here the input is names of tokens and literals, with blanks "
                                  "between them"});
      return std::nullopt;
    }
    lexemes.push_back({known[word].index(), span.begin, span.end});
    rest = rest.drop_front(word.size()).ltrim();
  }
  lexemes.push_back({rt::end_token, text.size(), text.size()});
  return lexemes;
}

bool isInSomeTerminal(const Grammar& grammar, llvm::StringRef sign) {
  return llvm::any_of(grammar.tokens, [&](const Token& token) {
    return token.literal && llvm::StringRef(*token.literal).contains(sign);
  });
}

/// An exam prints the empty input as `ε`, and may close an input with an end marker.
llvm::StringRef withoutMarks(const Grammar& grammar, llvm::StringRef input,
                             Diagnostics& diagnostics) {
  for (llvm::StringRef marker : {"⊣", "$"}) {
    if (llvm::StringRef rest = input.rtrim();
        !isInSomeTerminal(grammar, marker) && rest.consume_back(marker)) {
      diagnostics.note({"course-notation"}, {rest.size(), rest.size() + marker.size()},
                       "this is no terminal, so it is taken for the end marker");
      input = rest;
      break;
    }
  }
  bool isEmptyWord = llvm::is_contained({"ε", "ϵ", "𝜀", "𝜖", "λ", "Λ"}, input.trim()) &&
                     !isInSomeTerminal(grammar, input.trim());
  return isEmptyWord ? input.take_front(0) : input;
}

void hintAtPowers(const Grammar& grammar, llvm::StringRef input, Diagnostics& diagnostics) {
  for (llvm::StringRef sign : {"^", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "¹", "⁰", "ⁿ"})
    if (size_t at = input.find(sign);
        at != llvm::StringRef::npos && !isInSomeTerminal(grammar, sign)) {
      diagnostics.note({"course-notation"}, {at, at + sign.size()},
                       "an input has no powers; write a²b² as aabb");
      return;
    }
}

/// Whether the next token always tells a descent parser what to write.
bool writesInTime(const Grammar& grammar, const Net& bare, const Scheme& outputs) {
  Diagnostics ignored;
  std::optional<Transducer> transducer = buildTransducer(grammar, bare, &outputs, ignored);
  if (!transducer)
    return false;
  for (const Transducer::State& state : transducer->states) {
    RuleId rule = bare.states[state.origin].machine;
    std::set<Symbol> symbols;
    for (const Transducer::Arc& arc : state.arcs) {
      bool isLeftRecursive = state.origin == bare.machines[rule].initial && arc.symbol == rule;
      if (!symbols.insert(arc.symbol).second || (isLeftRecursive && !arc.before.empty()))
        return false;
    }
  }
  return true;
}

class InputParser {
public:
  InputParser(const Grammar& grammar, llvm::StringRef text, const ParseRequest& request,
              Diagnostics& aboutGrammar, Diagnostics& aboutInput)
      : grammar(grammar), text(text), request(request), aboutGrammar(aboutGrammar),
        aboutInput(aboutInput) {}

  Parsed run() {
    document->derivation = request.derivation;
    document->translates = request.translates;
    if (!analyze() || !findOutputs() || !chooseMethod() || !scan())
      return {};
    bool isQuadratic = wantsForest() || request.derivation != Derivation::None ||
                       (request.trace && method == ParseMethod::Earley);
    if (isQuadratic && lexemes.size() > MostStudiedTokens + 1) {
      aboutInput.error({"input-limit"}, spanOf(MostStudiedTokens),
                       "an Earley vector, a count or a derivation may have {} tokens",
                       MostStudiedTokens);
      return {};
    }
    if (!(wantsForest() ? studyForest() : textbook ? parseByTable() : parseByRuntime()))
      return {};
    if (request.derivation != Derivation::None && !checkSizeOfDerivations())
      return {};
    if (pda)
      addPdaTrace();
    bool isBlank = document->trees.empty() && document->trace.empty() && !document->count;
    if (isBlank)
      return {};
    Parsed result{.text = plainTranslation(), .picked = request.pick ? pickedTree() : ""};
    result.document = std::move(document);
    return result;
  }

private:
  bool wantsForest() const { return request.count || request.treesToList || request.pick; }
  bool isBison() const { return grammar.dialect == Grammar::Dialect::Bison; }
  Span spanOf(size_t lexeme) const { return {lexemes[lexeme].begin, lexemes[lexeme].end}; }

  /// A spec with patterns for only some of its tokens takes either names or text.
  bool readsNames() const {
    auto isRegex = [](const Pattern& pattern) { return pattern.token && !pattern.isLiteral; };
    Diagnostics ignored;
    return request.readsNames ||
           (lacksPatterns(grammar) &&
            (llvm::none_of(grammar.patterns, isRegex) || readTokenNames(grammar, text, ignored)));
  }

  bool analyze() {
    if (!readsNames())
      scanner = buildScanner(grammar, aboutGrammar);
    method = wantsForest() ? ParseMethod::Earley : request.method;
    syntax = analyzeSyntax(grammar,
                           method == ParseMethod::Ell    ? ParserKind::Ell
                           : method == ParseMethod::Elr  ? ParserKind::Elr
                           : method == ParseMethod::Auto ? ParserKind::Auto
                                                         : ParserKind::Earley,
                           aboutGrammar);
    if (syntax)
      checkEmptyTrees(grammar, syntax->net, aboutGrammar);
    if (syntax)
      document->labels = TreeLabels(grammar, aboutGrammar);
    if (syntax && (request.trace || wantsForest()))
      bare = buildNet(grammar, NetKind::Bare, aboutGrammar);
    return !aboutGrammar.hasErrors();
  }

  /// Only a translation and a transducer cannot do without them.
  bool findOutputs() {
    bool tracesPda = request.trace && request.method == ParseMethod::Pda;
    if (request.translates && !hasOutputs(grammar))
      aboutGrammar.error({"no-outputs"}, entrySpan(grammar),
                         "this grammar has no outputs such as <\"text\">, so there is no "
                         "translation; `anoa run` runs equations");
    else if ((request.translates || tracesPda) && hasOutputs(grammar))
      document->outputs = readOutputs(grammar, aboutGrammar);
    else if (!request.count)
      document->outputs = readOutputsToShow(grammar, aboutGrammar);
    if (request.translates && aboutGrammar.has({"paths-disagree"}))
      aboutGrammar.note({"paths-disagree"}, entrySpan(grammar),
                        "for a translation with several values, move one of those paths to a rule "
                        "of its own; each value then has its tree, and --all lists them");
    if (tracesPda && !aboutGrammar.hasErrors())
      pda =
          buildPda(grammar, *bare, document->outputs ? &*document->outputs : nullptr, aboutGrammar);
    return !aboutGrammar.hasErrors();
  }

  /// False if the requested method does not fit the grammar.
  bool chooseMethod() {
    // A generated parser turns left recursion into loops, but the textbook's descent does not.
    // Nor does the textbook's pilot look ahead.
    bool hasNoTrace = request.trace && hasOpenChoices(grammar, syntax->automaton,
                                                      scanner ? scanner->soft.get() : nullptr);
    if (method == ParseMethod::Auto)
      method = !syntax->acceptable || hasNoTrace ? ParseMethod::Earley
               : syntax->descent && findEllConflicts(syntax->net, syntax->guides).empty()
                   ? ParseMethod::Ell
                   : ParseMethod::Elr;
    constexpr std::array Names{"", "ell", "elr", "earley", "pda", "ll1", "slr", "lalr", "lr1"};
    document->method = wantsForest() ? "" : Names[static_cast<size_t>(method)];
    if (method == ParseMethod::Ell && !syntax->acceptable)
      aboutGrammar.error({"method-does-not-fit"}, entrySpan(grammar),
                         "this grammar has no ELL(1) parser; `anoa check --parser=ell` "
                         "says why, and --method=earley takes any grammar");
    else if (method == ParseMethod::Elr && !syntax->acceptable)
      aboutGrammar.error({"method-does-not-fit"}, entrySpan(grammar),
                         "this grammar has no ELR(1) parser; `anoa check` says why, "
                         "and --method=earley takes any grammar");
    else if (method == ParseMethod::Elr && hasNoTrace)
      aboutGrammar.error({"method-does-not-fit"}, grammar.lookahead->span,
                         "the pilot's trace cannot show lookahead; --method=earley shows all "
                         "readings");
    else if (method >= ParseMethod::Ll1)
      textbook = makeTextbook(grammar, aboutGrammar);
    if (textbook)
      method == ParseMethod::Ll1 ? checkPredictions() : buildItemSets();
    return !aboutGrammar.hasErrors();
  }

  void checkPredictions() {
    SymbolNames names(textbook->grammar, TableEnd);
    for (RuleId rule : textbook->nonterminals) {
      for (const auto& [token, productions] : predictions(*textbook, rule)) {
        if (productions.size() < 2)
          continue;
        aboutGrammar.error({"table-conflict"}, textbook->grammar.rules[rule].span,
                           "this grammar is not LL(1): on {} the table has both {} and {}; "
                           "`anoa show ll1` shows it",
                           names(token), textbook->spell(names, productions[0]),
                           textbook->spell(names, productions[1]));
        return;
      }
    }
  }

  /// As in Bison, the conflicts of a Bison file are only a warning.
  void buildItemSets() {
    TableKind kind = method == ParseMethod::Slr    ? TableKind::Slr
                     : method == ParseMethod::Lalr ? TableKind::Lalr
                                                   : TableKind::Lr1;
    itemSets = ItemSets::build(*textbook, kind);
    if (!itemSets)
      return reportHugeAutomaton(grammar, aboutGrammar);
    bool isAllowed = isBison() || (syntax->conflictsAreExpected && syntax->totals.all() != 0);
    for (auto [number, state] : llvm::enumerate(itemSets->states)) {
      for (const auto& [token, entry] : itemSets->actions(*textbook, state)) {
        if (entry.actions.size() < 2)
          continue;
        RuleId rule = textbook->productions[entry.actions[1].number].rule;
        aboutGrammar.add(
            {"table-conflict"},
            {isAllowed ? Severity::warning : Severity::error, textbook->grammar.rules[rule].span,
             fmt::format("this grammar is not {}: on {} state {} has {}{}; `anoa show {}` shows "
                         "the table",
                         tableName(kind), SymbolNames(grammar, TableEnd)(token), number,
                         entry.text(), isAllowed ? ", and the first move is taken" : "",
                         document->method)});
        return;
      }
    }
  }

  bool scan() {
    runtime.emplace(grammar, *syntax, scanner ? &*scanner : nullptr, method == ParseMethod::Earley,
                    Limits{.work = request.work});
    document->tables = runtime->owner();
    if (!scanner) {
      lexemes = readTokenNames(grammar, text, aboutInput).value_or(lexemes);
      return !lexemes.empty();
    }
    auto acting = llvm::find_if(grammar.patterns, [](const Pattern& one) { return one.action; });
    if (acting != grammar.patterns.end())
      aboutGrammar.warning({"scanner-actions-not-run"}, acting->span,
                           "`anoa parse` does not run scanner actions; `anoa run` does");
    // With soft tokens the runtime's parsers scan by themselves. All else needs them beforehand.
    if (!scanner->soft || request.trace || wantsForest() || textbook ||
        request.derivation != Derivation::None)
      lexemes = runtime->scan(text);
    return true;
  }

  Tree finish(rt::TreeBuilder& tree) const {
    return document->labels(tree.finish(text, runtime->tables().names));
  }

  /// Reports what the runtime finds, and gives the tree if the input is a sentence.
  std::optional<Tree> runRuntime() {
    rt::TreeBuilder tree;
    Report report;
    rt::Outcome outcome = runtime->parse(text, lexemes, tree, report);
    for (Diagnostic& diagnostic : report.diagnostics)
      aboutInput.add({"input-error"}, std::move(diagnostic));
    if (outcome != rt::Outcome::accepted)
      return std::nullopt;
    return finish(tree);
  }

  /// How often the tree of the input reads `EOF`.
  size_t countEnds() const {
    if (!grammar.readsEnd)
      return 0;
    rt::TreeBuilder tree;
    Report ignored;
    if (runtime->parse(text, lexemes, tree, ignored) != rt::Outcome::accepted)
      return 0;
    return llvm::count_if(llvm::seq(tree.size()),
                          [&](size_t node) { return tree[node].symbol == rt::end_token; });
  }

  /// Up to text that is no token, or else with each `EOF` that rules read.
  std::vector<TokenId> tokens() const {
    std::vector<TokenId> result;
    for (size_t i = 0; lexemes[i].kind != rt::end_token && lexemes[i].kind < grammar.tokens.size();
         ++i)
      result.emplace_back(lexemes[i].kind);
    result.insert(result.end(), countEnds(), EndToken);
    return result;
  }

  /// Nothing after an error. Each of its steps counts for `weight`, by what is made of it later.
  std::optional<EarleyVector> vectorOf(const Net& net, size_t weight) {
    auto made = earleyVector(net, 0, tokens(), request.work / weight);
    if (auto* vector = std::get_if<EarleyVector>(&made))
      return std::move(*vector);
    aboutInput.error(
        {"work-limit"},
        spanOf(std::min<size_t>(std::get<OverworkedAt>(made).position, lexemes.size() - 1)),
        "the Earley vector up to here passes the limit of {} steps; --work raises it",
        request.work);
    return std::nullopt;
  }

  bool traceEarley() {
    constexpr size_t WeightOfPrinting = 4;
    std::optional<EarleyVector> vector = vectorOf(*bare, WeightOfPrinting);
    if (vector)
      addEarleyTrace(*document, grammar, *bare, *vector, tokens());
    return vector.has_value();
  }

  /// A derivation has a line for each rule in the tree, as long as the input at worst.
  bool checkSizeOfDerivations() {
    size_t symbols = 0;
    for (const Tree& tree : document->trees)
      symbols += sizeOfDerivation(tree, request.derivation);
    if (symbols > MostDerivedSymbols)
      aboutInput.error({"input-limit"}, spanOf(0),
                       "the derivation of this input has {} symbols, and the limit is {}", symbols,
                       MostDerivedSymbols);
    return symbols <= MostDerivedSymbols;
  }

  void addTrace(Trace trace) {
    if (document->outputs && document->isAccepted) {
      addOutputs(trace, grammar, document->trees[0], document->walk(document->trees[0]));
      if (trace.direction == Trace::Direction::Descent &&
          !writesInTime(grammar, *bare, *document->outputs))
        trace.section.remarks.emplace_back(
            "The outputs are those of the finished tree. A real parser cannot know each one at its "
            "move; `anoa show procedures` shows when it can write them.");
    }
    document->trace.push_back(std::move(trace.section));
  }

  void addPdaTrace() {
    const Tree* tree = document->trees.empty() ? nullptr : document->trees.data();
    document->trace = {
        tracePda(grammar, *pda, lexemes, tree, tree ? document->walk(*tree) : TreeWalk())};
  }

  std::optional<std::string> plainTranslation() const {
    if (!request.translates || request.trace || request.treesToList || document->trees.empty() ||
        request.derivation != Derivation::None)
      return std::nullopt;
    return asLines(translationOf(document->walk(document->trees[0])));
  }

  std::string pickedTree() const {
    std::string fields;
    for (const Tree& tree : document->trees)
      for (auto [index, node] : llvm::enumerate(llvm::ArrayRef(raw_nodes(tree), tree.size())))
        fields += fmt::format("{} {} {} {}\n",
                              (node.symbol & rt::TreeNode::rule_bit) |
                                  rt::TreeAccess::number(tree[index]),
                              node.size, node.begin, node.end);
    return fields;
  }

  bool parseByRuntime() {
    if (request.trace && method == ParseMethod::Earley && !traceEarley())
      return false;
    if (std::optional<Tree> tree = runRuntime())
      document->trees.push_back(std::move(*tree));
    document->isAccepted = !document->trees.empty();
    if (request.trace && method != ParseMethod::Earley && !pda)
      addTrace(method == ParseMethod::Ell ? traceDescent(grammar, *syntax, lexemes)
                                          : tracePilot(grammar, *syntax, *bare, lexemes));
    return true;
  }

  bool parseByTable() {
    TableRun run = itemSets ? runShiftReduce(*textbook, *itemSets, lexemes, request.trace)
                            : runPredictive(*textbook, lexemes, request.trace);
    if (request.trace && textbook->grammar.rules.size() != textbook->givenRules)
      document->trace.push_back(
          textbook->describe(SymbolNames(textbook->grammar, TableEnd), itemSets.has_value()));
    document->isAccepted = !run.rejectedAt;
    if (!run.rejectedAt)
      document->trees.push_back(finish(run.tree));
    else if (runRuntime())
      aboutInput.error({"sentence-lost-to-conflict"}, spanOf(*run.rejectedAt),
                       "the input is a sentence, but the table has no "
                       "move here, because of how it settles conflicts");
    if (request.trace)
      addTrace(std::move(run.trace));
    return true;
  }

  bool studyForest() {
    if (request.trace && !pda && !traceEarley())
      return false;
    // The tries of a Bison file keep repeated productions apart.
    const Net& net = isBison() ? syntax->net : *bare;
    std::vector<TokenId> input = tokens();
    std::optional<Forest> forest = Forest();
    if (input.size() + 1 >= lexemes.size()) {
      std::optional<EarleyVector> vector = vectorOf(net, 1);
      if (!vector)
        return false;
      forest = Forest::build(net, grammar.entries[0], *vector, input, request.work);
    }
    if (!forest) {
      aboutInput.error({"forest-limit"}, spanOf(0),
                       "this input is too long and too ambiguous to count its trees; --work raises "
                       "the limit");
      return false;
    }
    std::string count = forest->count();
    document->isAccepted = count != "0";
    if (!document->isAccepted)
      runRuntime();
    std::vector<rt::TreeBuilder> trees =
        forest->trees(request.pick.value_or(request.treesToList.value_or(0)), lexemes);
    if (request.pick && document->isAccepted && trees.size() < *request.pick) {
      aboutInput.error({"no-such-tree"}, {lexemes.front().begin, lexemes.back().end},
                       "there is no tree {}: this input has {}", *request.pick,
                       counted(trees.size(), "tree"));
      return false;
    }
    if (!request.pick)
      document->count = std::move(count);
    document->listsTrees = request.treesToList.has_value();
    for (rt::TreeBuilder& tree :
         llvm::MutableArrayRef(trees).take_back(request.pick ? 1 : SIZE_MAX))
      document->trees.push_back(finish(tree));
    return true;
  }

  const Grammar& grammar;
  llvm::StringRef text;
  const ParseRequest& request;
  Diagnostics& aboutGrammar;
  Diagnostics& aboutInput;

  ParseMethod method = ParseMethod::Auto;
  std::optional<ScannerDfa> scanner;
  std::optional<SyntaxAnalysis> syntax;
  std::optional<Net> bare;
  std::optional<Textbook> textbook;
  std::optional<ItemSets> itemSets;
  /// Only for its trace.
  std::optional<Pda> pda;
  std::optional<RuntimeParser> runtime;
  std::vector<rt::Lexeme> lexemes;
  std::unique_ptr<ParseDocument> document = std::make_unique<ParseDocument>(grammar);
};

} // namespace

bool lacksPatterns(const Grammar& grammar) {
  TokenSet made = grammar.noTokens();
  made.insert(ErrorToken);
  made.insert(EndToken);
  for (const Pattern& pattern : grammar.patterns)
    if (pattern.token)
      made.insert(pattern.token);
  return grammar.dialect == Grammar::Dialect::Bison ||
         llvm::any_of(grammar.exprs, [&](const Expr& expr) {
           return expr.kind == Expr::Kind::Symbol && expr.symbol.isToken() &&
                  !made.contains(expr.symbol.token()) && !grammar.isLineToken(expr.symbol.token());
         });
}

Parsed parseInput(const Grammar& grammar, llvm::StringRef input, const ParseRequest& request,
                  Diagnostics& aboutGrammar, Diagnostics& aboutInput) {
  if (grammar.isCourseText)
    input = withoutMarks(grammar, input, aboutInput);
  Parsed parsed = InputParser(grammar, input, request, aboutGrammar, aboutInput).run();
  if (grammar.isCourseText && aboutInput.hasErrors())
    hintAtPowers(grammar, input, aboutInput);
  return parsed;
}

} // namespace anoa::course
