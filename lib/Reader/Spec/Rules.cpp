// The right sides of rules, written or drawn.
#include "Cursor.h"
#include "anoa/Support/Limits.h"

namespace anoa::spec {
namespace {

ExprId addReference(SyntaxTree& syntax, Expr::Kind kind, const Word& word, Span span) {
  ExprId id = syntax.grammar.exprs.add({.kind = kind, .span = span});
  syntax.references.push_back({id, word});
  return id;
}

/// Each function gives no id after an error.
class RuleParser {
public:
  RuleParser(Cursor& cursor, SyntaxTree& syntax, llvm::StringRef ruleName)
      : cursor(cursor), syntax(syntax), exprs(syntax.grammar.exprs), ruleName(ruleName) {}

  bool parseAlternatives(std::vector<ExprId>& alternatives) {
    do {
      ExprId sequence = parseSequence();
      if (!sequence || !parseTypeName(sequence))
        return false;
      alternatives.push_back(sequence);
    } while (cursor.accept('|'));
    return true;
  }

  ExprId parseOutput() {
    size_t begin = cursor.take().span.begin;
    const Word& word = cursor.peek();
    if (word.is(Kind::Name)) {
      std::vector<Fix> fixes;
      if (cursor.peek(1).is('>'))
        fixes.push_back(
            {"remove the brackets", {{{begin, cursor.peek(1).span.end}, word.text.str()}}});
      return reject({"foreign-notation"}, word.span,
                    fmt::format("a rule is named without angle brackets; an output is "
                                "written <\"text\"> or <${}>",
                                word.text),
                    fixes);
    }
    if (!cursor.accept(Kind::Literal) && !cursor.accept(Kind::Label))
      return expected("\"text\" or $label after '<'");
    if (!cursor.expect('>', "'>'"))
      return {};
    Span span = cursor.spanFrom(begin);
    if (word.is(Kind::Literal))
      return addReference(syntax, Expr::Kind::OutputText, word, span);
    return exprs.add({.kind = Expr::Kind::OutputLabel, .code = codeOf(word), .span = span});
  }

private:
  using Kind = Word::Kind;

  ExprId add(Expr::Kind kind, std::vector<ExprId> children, Span span) {
    return exprs.add({.kind = kind, .children = std::move(children), .span = span});
  }

  ExprId reject(MessageCode code, Span span, llvm::StringRef message, std::vector<Fix> fixes = {}) {
    cursor.diagnostics.error(code, span, "{}", message).fixes = std::move(fixes);
    return {};
  }

  ExprId expected(llvm::StringRef what) {
    cursor.fail(what);
    return {};
  }

  bool isAtSequenceEnd() const {
    const Word& word = cursor.peek();
    // `x %y` is nearly always a list that lacks a space.
    if (word.is(Kind::Directive) && !word.beginsLine && !isDeclaration(word.text))
      return false;
    return cursor.isAtItem() || word.is(';') || word.is('|') || word.is(')') || word.is(']') ||
           word.is(Kind::TypeName);
  }

  bool parseTypeName(ExprId alternative) {
    if (!cursor.accept(Kind::TypeName))
      return true;
    const Word& name = cursor.previous();
    if (openGroups != 0 || !isAtSequenceEnd() || cursor.peek().is(Kind::TypeName)) {
      reject({"misplaced"}, name.span,
             fmt::format("#{} must be the last word of an alternative of the rule{}", name.text,
                         openGroups != 0 ? ", outside all brackets" : ""));
      return false;
    }
    exprs[alternative].typeName = name.text;
    exprs[alternative].nameSpan = name.span;
    return true;
  }

  ExprId parseSequence() {
    size_t begin = cursor.peek().span.begin;
    std::vector<ExprId> items;
    while (!isAtSequenceEnd()) {
      if (cursor.accept(Kind::Empty))
        continue;
      ExprId item = parseItem();
      if (!item)
        return {};
      items.push_back(item);
    }
    ExprId sequence = add(Expr::Kind::Sequence, std::move(items),
                          cursor.spanFrom(std::min(begin, cursor.previous().span.end)));
    // With a token after it, it is a declaration, and a semicolon is missing.
    if (const Word& next = cursor.peek(1); openGroups == 0 && cursor.peek().isDirective("%right") &&
                                           !next.is(Kind::Name) && !next.is(Kind::Literal)) {
      syntax.rightMarks.push_back({sequence, cursor.take()});
      exprs[sequence].groupsRight = true;
      if (cursor.peek().is(Kind::Block))
        cursor.diagnostics.error({"misplaced"}, cursor.take().span,
                                 "%right ends the alternative; put this block before it");
    }
    return sequence;
  }

  ExprId parseItem() {
    const Word& word = cursor.peek();
    if (cursor.accept(Kind::Block))
      return exprs.add({.kind = Expr::Kind::Block, .code = codeOf(word), .span = word.span});
    if (word.is('<'))
      return parseOutput();
    if (!word.isDirective("%prec"))
      return parseList();
    cursor.take();
    if (cursor.isAtRule() || (!cursor.accept(Kind::Name) && !cursor.accept(Kind::Literal)))
      return expected("a token after %prec");
    return addReference(syntax, Expr::Kind::Prec, cursor.previous(),
                        cursor.spanFrom(word.span.begin));
  }

  ExprId parseList() {
    size_t begin = cursor.peek().span.begin;
    size_t heightBeside = std::exchange(height, 0);
    ExprId list = parseRepetition();
    while (list && cursor.accept('%')) {
      size_t itemHeight = std::exchange(height, 0);
      ExprId separator = parseRepetition();
      height = std::max(height, itemHeight);
      if (!separator || !grow())
        return {};
      list = add(Expr::Kind::Separated, {list, separator}, cursor.spanFrom(begin));
    }
    height = std::max(height, heightBeside);
    return list;
  }

  ExprId parseRepetition() {
    const Word& first = cursor.peek();
    bool isLazy = first.isDirective("%lazy") && cursor.accept(Kind::Directive);
    size_t begin = first.span.begin;
    ExprId item = parseLabelled();
    for (size_t count = 0; item; ++count) {
      Expr repeat{.kind = Expr::Kind::Repeat, .children = {item}};
      warnOfUnquotedOperator();
      if (cursor.accept('+'))
        repeat.min = 1;
      else if (cursor.accept('?'))
        repeat.max = 1;
      else if (!cursor.accept('*') && !cursor.accept('^'))
        break;
      // The first operator adds no level, so that `(x)*` counts as one level.
      if ((cursor.previous().is('^') && !parseBounds(repeat)) || (count != 0 && !grow()))
        return {};
      repeat.span = cursor.spanFrom(begin);
      item = exprs.add(std::move(repeat));
    }
    if (!item || !isLazy)
      return item;
    if (exprs[item].kind != Expr::Kind::Repeat)
      return reject({"misplaced"}, first.span,
                    "%lazy comes before an option or a repetition, as in  %lazy x*");
    exprs[item].isLazy = true;
    exprs[item].span.begin = begin;
    return item;
  }

  /// A textbook's `E + T` is a valid rule here, with another meaning.
  void warnOfUnquotedOperator() {
    const Word& left = cursor.previous();
    const Word& sign = cursor.peek();
    const Word& right = cursor.peek(1);
    if ((sign.is('+') || sign.is('*')) && left.is(Kind::Name) && right.is(Kind::Name) &&
        !right.beginsLine && left.span.end != sign.span.begin && sign.span.end != right.span.begin)
      cursor.diagnostics
          .warning({"unquoted-operator"}, sign.span,
                   "this repeats '{0}'; write '{1}' in quotes for a token, or {0}{1} "
                   "with no space for a repetition",
                   left.text, sign.sign)
          .addFix("make it a token", sign.span, fmt::format("'{}'", sign.sign))
          .addFix("keep the repetition", {left.span.end, sign.span.end}, std::string(1, sign.sign));
  }

  bool parseBounds(Expr& repeat) {
    size_t begin = cursor.previous().span.begin;
    auto count = [&] { return cursor.expectNumber("a repetition count", limits::Repetition); };
    std::optional<unsigned> min = count();
    std::optional<unsigned> max = min;
    if (min && cursor.accept(Kind::Range))
      max = cursor.peek().is(Kind::Number) ? count() : Unbounded;
    if (!max)
      return false;
    repeat.min = *min;
    repeat.max = *max;
    if (*min > *max)
      reject({"bad-repetition"}, cursor.spanFrom(begin),
             fmt::format("at least {} is more than at most {}", *min, *max));
    return true;
  }

  ExprId parseLabelled() {
    if (!cursor.peek().is(Kind::Name) || !cursor.peek(1).is('='))
      return parsePrimary();
    const Word& label = cursor.take();
    cursor.take();
    ExprId primary = parsePrimary();
    if (!primary)
      return {};
    ExprId target = withoutBrackets(primary);
    auto isBareSymbol = [&](ExprId id) {
      return exprs[id].kind == Expr::Kind::Symbol && exprs[id].label.empty();
    };
    auto isOneSymbol = [&](ExprId id) {
      return exprs[id].children.size() == 1 && isBareSymbol(exprs[id].children[0]);
    };
    Expr& expr = exprs[target];
    if (!isBareSymbol(target) && (expr.kind != Expr::Kind::Choice || !expr.label.empty() ||
                                  !(expr.isWildcard || llvm::all_of(expr.children, isOneSymbol))))
      reject({"bad-label"}, cursor.spanFrom(label.span.begin),
             "a label names one symbol, or a choice of single symbols");
    expr.label = label.text;
    expr.nameSpan = label.span;
    return primary;
  }

  ExprId withoutBrackets(ExprId id) const {
    while (exprs[id].kind == Expr::Kind::Sequence && exprs[id].children.size() == 1)
      id = exprs[id].children[0];
    return id;
  }

  ExprId parsePrimary() {
    const Word& word = cursor.peek();
    if (!cursor.isAtRule() && (cursor.accept(Kind::Name) || cursor.accept(Kind::Literal)))
      return addReference(syntax, Expr::Kind::Symbol, word, word.span);
    if (word.is('.') || word.is('~'))
      return parseWildcard();
    if (word.is('('))
      return parseGroup(')');
    if (word.is('[')) {
      ExprId group = parseGroup(']');
      if (!group)
        return {};
      return exprs.add(
          {.kind = Expr::Kind::Repeat, .children = {group}, .max = 1, .span = exprs[group].span});
    }
    if (word.is(Kind::Pattern))
      return reject({"misplaced"}, word.span,
                    "a pattern cannot stand in a rule; name it with %token NAME = /…/;");
    if (word.is(Kind::Directive) && !isDeclaration(word.text) && !word.isDirective("%prec") &&
        !word.isDirective("%lazy"))
      return reject({"unknown-directive"}, word.span,
                    fmt::format("unknown directive '{}'; for a separated list, write "
                                "'% {}'",
                                word.text, word.text.drop_front()),
                    {{"insert a space", {{word.span, "% " + word.text.drop_front().str()}}}});
    return expected("a symbol");
  }

  ExprId parseWildcard() {
    const Word& sign = cursor.take();
    Expr wildcard{.kind = Expr::Kind::Choice, .isWildcard = true};
    if (sign.is('~')) {
      bool isBracketed = cursor.accept('(');
      do {
        const Word& word = cursor.peek();
        if (cursor.isAtRule() || (!cursor.accept(Kind::Name) && !cursor.accept(Kind::Literal)))
          return expected("a token to leave out");
        wildcard.children.push_back(addReference(syntax, Expr::Kind::Symbol, word, word.span));
      } while (isBracketed && cursor.accept('|'));
      if (isBracketed && !cursor.expect(')', "'|' or ')' among the tokens to leave out"))
        return {};
    }
    wildcard.span = cursor.spanFrom(sign.span.begin);
    return exprs.add(std::move(wildcard));
  }

  ExprId parseGroup(char closer) {
    const Word& opener = cursor.take();
    if (++openGroups > limits::Nesting)
      return rejectNesting();
    std::vector<ExprId> alternatives;
    if (!parseAlternatives(alternatives))
      return {};
    if (!cursor.accept(closer)) {
      Span gap = cursor.spanFrom(cursor.previous().span.end);
      cursor.diagnostics.error({"unclosed"}, gap, "missing '{}'", closer)
          .addFix(fmt::format("insert '{}'", closer), gap, std::string(1, closer))
          .notes.push_back({opener.span, fmt::format("to close this '{}'", opener.sign)});
      return {};
    }
    --openGroups;
    if (!grow())
      return {};
    Span span = cursor.spanFrom(opener.span.begin);
    if (alternatives.size() > 1)
      return add(Expr::Kind::Sequence, {add(Expr::Kind::Choice, alternatives, span)}, span);
    exprs[alternatives[0]].span = span;
    return alternatives[0];
  }

  bool grow() { return ++height <= limits::Nesting || rejectNesting(); }

  ExprId rejectNesting() {
    return reject({"nesting-limit"}, cursor.previous().span,
                  fmt::format("rule '{}' passes the limit of {} levels of nesting", ruleName,
                              limits::Nesting));
  }

  Cursor& cursor;
  SyntaxTree& syntax;
  IdVector<ExprId, Expr>& exprs;
  llvm::StringRef ruleName;
  /// Bounds this parser's recursion.
  size_t openGroups = 0;
  /// The levels within the item being parsed. It bounds the recursion of later passes, which
  /// operators deepen as well as brackets.
  size_t height = 0;
};

class MachineParser {
public:
  MachineParser(Cursor& cursor, SyntaxTree& syntax) : cursor(cursor), syntax(syntax) {}

  DrawnMachine parse(const Word& name) && {
    bool isWhole = true;
    while (!cursor.peek().is('}') && (isAtArc() || !cursor.isAtItem())) {
      if (!parseLine() || !cursor.expectSemicolon("this line of the machine")) {
        isWhole = false;
        cursor.recover(syntax.skippedNames);
      }
    }
    if (isWhole && machine.initials.empty())
      cursor.diagnostics.error({"bad-machine"}, name.span, "machine '{}' has no 'initial' state",
                               name.text);
    if (isWhole && machine.finals.empty())
      cursor.diagnostics.error({"bad-machine"}, name.span, "machine '{}' has no 'final' state",
                               name.text);
    numberNamedStates();
    return std::move(machine);
  }

private:
  using Kind = Word::Kind;

  /// While the machine is read, the named states are numbered from here.
  static constexpr unsigned FirstNamed = 1000000000;

  bool isAtState(size_t ahead = 0) const {
    const Word& word = cursor.peek(ahead);
    return word.is(Kind::Number) || word.is(Kind::Name) || word.is(Kind::Literal);
  }

  /// `p -> q` may also begin a rule, where a closing brace is missing.
  bool isAtArc() const {
    return isAtState() && cursor.peek(1).is(Kind::Arrow) &&
           (!cursor.isAtRule() || (isAtState(2) && cursor.peek(3).is(':')) || isClosedLater());
  }

  bool isClosedLater() const {
    size_t ahead = 0;
    while (!cursor.peek(ahead).is(Kind::End) && !cursor.peek(ahead).is(Kind::Directive) &&
           !cursor.peek(ahead).is('}'))
      ++ahead;
    return cursor.peek(ahead).is('}');
  }

  std::optional<unsigned> parseState() {
    const Word& word = cursor.peek();
    if (word.is(Kind::Number))
      return cursor.expectNumber("a state number", FirstNamed - 1);
    if (!isAtState() || word.text.empty()) {
      cursor.fail("the number or name of a state");
      return std::nullopt;
    }
    cursor.take();
    std::optional<std::string> name =
        word.is(Kind::Name) ? word.text.str()
                            : decodeLiteral(word, /*bytes=*/false, cursor.diagnostics);
    if (!name)
      return std::nullopt;
    if (unsigned number = 0; !llvm::StringRef(*name).getAsInteger(10, number) &&
                             number < FirstNamed && *name == std::to_string(number))
      return number;
    return namedStates.try_emplace(*name, FirstNamed + namedStates.size()).first->second;
  }

  /// In the order of the names, with `q2` before `q10`, so that tables list them as a person would.
  void numberNamedStates() {
    std::vector<unsigned*> uses;
    for (unsigned& state : llvm::concat<unsigned>(machine.initials, machine.finals))
      uses.push_back(&state);
    for (DrawnMachine::Arc& arc : machine.arcs)
      uses.insert(uses.end(), {&arc.from, &arc.to});
    unsigned next = 0;
    for (const unsigned* state : uses)
      if (*state < FirstNamed)
        next = std::max(next, *state + 1);

    auto names = llvm::to_vector(namedStates.keys());
    llvm::sort(names,
               [](llvm::StringRef a, llvm::StringRef b) { return a.compare_numeric(b) < 0; });
    std::vector<unsigned> numbers(names.size());
    for (llvm::StringRef name : names) {
      numbers[namedStates[name] - FirstNamed] = next;
      machine.names[next++] = name;
    }
    for (unsigned* state : uses)
      if (*state >= FirstNamed)
        *state = numbers[*state - FirstNamed];
  }

  bool parseLine() {
    const Word& word = cursor.peek();
    if (word.is(Kind::Number) || isAtArc())
      return parseArcs();
    if (!word.is(Kind::Name) || (word.text != "initial" && word.text != "final"))
      return cursor.fail("'initial', 'final' or an arc such as 0 -> 1 : 'a'");
    cursor.take();
    do {
      std::optional<unsigned> state = parseState();
      if (!state)
        return false;
      (word.text == "initial" ? machine.initials : machine.finals).push_back(*state);
    } while (isAtState() && !cursor.peek(1).is(Kind::Arrow) && !isAtKeyword());
    return true;
  }

  /// At `initial` or `final` with a state after it, where a semicolon is missing.
  bool isAtKeyword() const {
    const Word& word = cursor.peek();
    return word.is(Kind::Name) && (word.text == "initial" || word.text == "final") &&
           word.beginsLine && isAtState(1);
  }

  bool parseArcs() {
    size_t begin = cursor.peek().span.begin;
    std::optional<unsigned> from = parseState();
    if (!from || !cursor.expect(Kind::Arrow, "'->'"))
      return false;
    std::optional<unsigned> to = parseState();
    if (!to || !cursor.expect(':', "':' and the arc's symbol"))
      return false;
    do {
      DrawnMachine::Arc arc{*from, *to};
      if (!parseLabel(arc))
        return false;
      arc.span = cursor.spanFrom(begin);
      machine.arcs.push_back(arc);
    } while (cursor.accept('|'));
    return true;
  }

  /// A symbol or ε, with any outputs before and after it. Beside an output, ε may be left out.
  bool parseLabel(DrawnMachine::Arc& arc) {
    size_t begin = cursor.peek().span.begin;
    std::vector<ExprId> items;
    if (!parseOutputs(items))
      return false;
    const Word& word = cursor.peek();
    if (cursor.accept(Kind::Name) || cursor.accept(Kind::Literal))
      items.push_back(arc.symbol = addReference(syntax, Expr::Kind::Symbol, word, word.span));
    else if (!cursor.accept(Kind::Empty) && items.empty())
      return cursor.fail("a symbol or ε");
    if (!parseOutputs(items))
      return false;
    if (items.size() > (arc.symbol ? 1U : 0U))
      arc.withOutputs =
          syntax.grammar.exprs.add({.children = std::move(items), .span = cursor.spanFrom(begin)});
    return true;
  }

  bool parseOutputs(std::vector<ExprId>& items) {
    while (cursor.peek().is('<'))
      if (!items.emplace_back(RuleParser(cursor, syntax, "").parseOutput()))
        return false;
    return true;
  }

  Cursor& cursor;
  SyntaxTree& syntax;
  DrawnMachine machine;
  llvm::StringMap<unsigned> namedStates;
};

} // namespace

bool parseRule(Cursor& cursor, SyntaxTree& syntax) {
  RuleDefinition& rule = syntax.rules.emplace_back();
  rule.name = cursor.take();
  cursor.take();
  if (!RuleParser(cursor, syntax, rule.name.text).parseAlternatives(rule.alternatives))
    return false;
  if (const Word& word = cursor.peek(); word.is(')') || word.is(']')) {
    cursor.diagnostics.error({"syntax-error"}, word.span, "this '{}' closes nothing", word.sign)
        .addFix("remove it", word.span, "");
    return false;
  }
  return cursor.expectSemicolon(fmt::format("rule '{}'", rule.name.text));
}

bool parseMachine(Cursor& cursor, SyntaxTree& syntax) {
  if (!cursor.expect(Word::Kind::Name, "the name of a rule"))
    return false;
  RuleDefinition& rule = syntax.rules.emplace_back();
  rule.name = cursor.previous();
  if (!cursor.expect('{', "'{'"))
    return false;
  rule.drawn = MachineParser(cursor, syntax).parse(rule.name);
  cursor.expect('}', "'}' at the end of the machine");
  return true;
}

} // namespace anoa::spec
