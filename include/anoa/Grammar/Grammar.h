// The one model of a grammar, as written: what the reader of each notation produces.
// Names are resolved; C++ is kept as text.
#pragma once

#include "anoa/Automata/PatternContext.h"
#include "anoa/Automata/Regex.h"
#include "anoa/Grammar/Symbol.h"
#include "anoa/diagnostic.h"

#include "llvm/ADT/STLExtras.h"

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace anoa {

using ExprId = Id<struct ExprTag>;
using AttributeId = Id<struct AttributeTag>;
using ModeId = Id<struct ModeTag>;
using PatternId = Id<struct PatternTag>;

constexpr ModeId MainMode{0};

/// C++ from the file, without its outer braces. `text` is exactly the source at `span`.
struct Code {
  std::string text;
  Span span;
};

struct Token {
  /// `NUM`, or for an undeclared literal its quoted and escaped form `'+'`. The first two tokens
  /// are `$end` and `error`.
  std::string name;
  /// What Grammar::nameOf gives in place of a quoted `name`, in the course's notation: `+`.
  std::string bareName;
  /// What messages about the input call it, if not `name`: `number`, `end of input`.
  std::string description;
  /// The text, in UTF-8 or bytes, of a token that is a literal.
  std::optional<std::string> literal;
  Precedence precedence;
  /// Only names a precedence level, like `NEG`: it is in no rule and no scanner makes it.
  bool precedenceOnly = false;
  /// `%soft`: its patterns compete only where the parser can take it next.
  bool isSoft = false;
  /// The declaration, or else the first use.
  Span span;
  Span precedenceSpan;
};

/// One way for the scanner to match text. Each literal token has one too.
struct Pattern {
  enum class Switch { None, Push, Pop, Replace };
  struct ModeChange {
    Switch kind = Switch::None;
    ModeId mode;
  };

  /// Over code points, or over bytes under `%bytes`. Case is already folded in.
  RegexRef regex;
  PatternContext context;
  /// None for text that is skipped.
  TokenId token;
  ModeId mode = MainMode;
  /// On a tie a literal beats a pattern, and then the lower PatternId wins.
  bool isLiteral = false;
  bool ignoresCase = false;
  /// The rule for blanks that a spec without `%skip` gets. It is the last pattern. Also that
  /// for line ends under `%layout`, which is the first.
  bool isImplied = false;
  /// `%comment`: it has no token, and a tree keeps its matches.
  bool isComment = false;
  /// `%more`: it has no token, and its text is the start of the next match.
  bool isMore = false;
  Switch modeSwitch = Switch::None;
  /// For Push and Replace.
  ModeId pushedMode;
  /// What follows that in `-> pop, push(a)`.
  std::vector<ModeChange> laterChanges;
  /// A declaration in `%mode a b` makes a pattern for each mode, one after another. All but the
  /// first name the first here.
  PatternId original;
  std::optional<Code> action;
  Span span;
  /// As a spec writes it, if that is not the text at `span`.
  std::string spelling;

  std::vector<ModeChange> modeChanges() const {
    std::vector<ModeChange> all = laterChanges;
    if (modeSwitch != Switch::None)
      all.insert(all.begin(), {modeSwitch, pushedMode});
    return all;
  }
  void addModeChange(ModeChange change) {
    if (modeSwitch != Switch::None)
      return laterChanges.push_back(change);
    modeSwitch = change.kind;
    pushedMode = change.mode;
  }
};

/// A `%fragment`. Its regex is already part of the patterns that use it.
struct PatternFragment {
  std::string name;
  /// Of its pattern or literal.
  Span span;
  /// As a spec writes it, if that is not the text at `span`.
  std::string spelling;
};

struct Mode {
  std::string name;
  Span span;
};

/// A node of a rule's right side.
struct Expr {
  enum class Kind {
    Symbol,
    /// The children in order; with none, the empty sequence. Every alternative and every bracketed
    /// group is one, even if it holds a single item.
    Sequence,
    /// Its children are Sequences.
    Choice,
    /// `min` to `max` times the only child: `*`, `+`, `?`, `[ ]` and `^`.
    Repeat,
    /// `children[0] % children[1]`.
    Separated,
    /// `{ code }`.
    Block,
    /// `<"text">`, with the unescaped text in `code.text`.
    OutputText,
    /// `<$label>`, with the label in `code.text`.
    OutputLabel,
    /// `%prec symbol`.
    Prec
  };

  Kind kind = Kind::Sequence;
  std::vector<ExprId> children;
  Symbol symbol;
  /// On a Symbol, or on a Choice whose alternatives are single symbols.
  std::string label;
  /// `#Name`, on a Sequence that is an alternative of a rule. Several of one rule may share it.
  std::string typeName;
  /// Of `label` or `typeName`. A reader may leave it empty, and messages then use `span`.
  Span nameSpan;
  uint32_t min = 0;
  uint32_t max = Unbounded;
  /// Of a Repeat: under `%lookahead` it takes as little as it can.
  bool isLazy = false;
  /// Of an alternative of a rule with operators: it ends in `%right`.
  bool groupsRight = false;
  /// Of a Choice of single tokens: it is written `.`, or as `~` and the tokens that it lacks.
  bool isWildcard = false;
  Code code;
  Span span;
};

/// A rule given as `%machine`, with the user's own numbers or names for its states.
struct DrawnMachine {
  struct Arc {
    unsigned from = 0;
    unsigned to = 0;
    /// A Symbol expression; none for ε.
    ExprId symbol;
    Span span;
    /// If the arc has outputs, a Sequence of them and `symbol`, in the order written.
    ExprId withOutputs;

    /// All that the arc holds; none for a bare ε.
    ExprId label() const { return withOutputs ? withOutputs : symbol; }
  };
  std::vector<unsigned> initials;
  std::vector<unsigned> finals;
  std::vector<Arc> arcs;
  /// Of the states that have a name. They are numbered after the others, in the order of the names.
  std::map<unsigned, std::string> names;

  std::string nameOf(unsigned state) const {
    auto name = names.find(state);
    return name == names.end() ? std::to_string(state) : name->second;
  }
};

struct Rule {
  std::string name;
  /// A Choice of all the rule's alternatives; none if the rule is drawn.
  ExprId body;
  std::optional<DrawnMachine> drawn;
  /// In declared order.
  std::vector<AttributeId> synthesized;
  std::vector<AttributeId> inherited;
  /// The empty rule that stands for a mid-rule action of a Bison file.
  bool isMidRuleAction = false;
  /// `%operators`: an earlier alternative binds tighter. See Operators.h.
  bool hasOperators = false;
  /// The name where it is first defined.
  Span span;
};

/// One for each distinct name, direction and type, however many rules have it.
struct Attribute {
  std::string name;
  Code type;
  bool isInherited = false;
  Span span;
};

struct Parameter {
  std::string name;
  Code type;
  Span span;
};

/// An alternative of a Bison file.
struct Production {
  RuleId rule;
  /// A Sequence of Symbols in the rule's body, then perhaps a Prec.
  ExprId sequence;
  Precedence precedence;
};

/// The tokens of `%layout`. Only `newline` has a pattern.
struct LineTokens {
  TokenId newline;
  TokenId indent;
  TokenId dedent;

  std::array<TokenId, 3> all() const { return {newline, indent, dedent}; }
};

/// `%lookahead`: a conflict is decided by reading on.
struct LookaheadScope {
  /// Only conflicts that involve one of these rules; with none, all. They are names, which outlast
  /// a rewrite.
  std::vector<std::string> rules;
  Span span;
};

struct Grammar {
  enum class Dialect { Anoa, Bison };
  enum class LrType { Lalr, Ielr, Canonical };

  Dialect dialect = Dialect::Anoa;
  /// The file is in the course's notation. It means what a spec would, so its dialect is Anoa, but
  /// the text at a span is not a spec's.
  bool isCourseText = false;
  /// The same for an ANTLR file.
  bool isAntlrText = false;
  /// Rules and symbols are printed as a textbook does. Set it with useCourseNotation.
  bool printsAsCourse = false;
  /// As written; code generators make an identifier of it.
  std::string name;

  IdVector<TokenId, Token> tokens;
  IdVector<RuleId, Rule> rules;
  IdVector<ExprId, Expr> exprs;
  /// Some rule has `EOF`, and a parser goes on after it. In a Bison file the end token accepts.
  bool readsEnd = false;
  /// At least one.
  std::vector<RuleId> entries;
  /// Bison files only, in Bison's order, which decides reduce-reduce conflicts.
  std::vector<Production> productions;
  /// Bison files only: `%define lr.type` and `%define lr.keep-unreachable-state`.
  LrType lrType = LrType::Lalr;
  bool keepsUnreachableStates = false;
  /// Bison files only: `%glr-parser`, under which `%expect-rr` counts.
  bool isGlr = false;

  /// At least MainMode, in a .anoa file.
  IdVector<ModeId, Mode> modes;
  IdVector<PatternId, Pattern> patterns;
  std::vector<PatternFragment> fragments;
  bool matchesBytes = false;
  /// `%skip;`: no blanks are skipped unless a pattern says so.
  bool keepsBlanks = false;
  std::optional<LineTokens> layout;
  /// `%ast`: the header gets a view type for each rule.
  bool hasAst = false;

  IdVector<AttributeId, Attribute> attributes;
  std::vector<Parameter> parameters;
  /// `%pure`: C++ functions, types and constants that touch no state.
  std::vector<std::string> pureNames;
  std::vector<Code> headerCode;
  std::vector<Code> sourceCode;

  std::optional<unsigned> expectedShiftReduce;
  std::optional<unsigned> expectedReduceReduce;
  Span expectSpan;
  std::optional<LookaheadScope> lookahead;

  const std::string& nameOf(Symbol symbol) const {
    if (symbol.isRule())
      return rules[symbol.rule()].name;
    const Token& token = tokens[symbol.token()];
    return token.bareName.empty() ? token.name : token.bareName;
  }
  bool looksAhead() const { return lookahead.has_value(); }
  bool isLineToken(TokenId token) const {
    return layout && llvm::is_contained(layout->all(), token);
  }
  /// Whether the nodes of a tree carry labels, and the names of alternatives.
  bool labelsTrees() const {
    return hasAst || llvm::any_of(exprs, [](const Expr& expr) { return !expr.typeName.empty(); });
  }
  bool hasComments() const {
    return llvm::any_of(patterns, [](const Pattern& pattern) { return pattern.isComment; });
  }
  TokenSet noTokens() const { return TokenSet(tokens.size()); }
};

} // namespace anoa
