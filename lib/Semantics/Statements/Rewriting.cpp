#include "Rewriting.h"

#include "Captures.h"
#include "LocalCode.h"

#include <set>

namespace anoa {
namespace {

class Rewriter {
public:
  Rewriter(const StatementTokens& tokens, const Mentions& mentions, const Moves& moves)
      : tokens(tokens), mentions(mentions), moves(moves), editor(tokens) {}

  void run(const Surroundings& surroundings, llvm::ArrayRef<PlainAssignment> assignments,
           Statement& statement) {
    for (const TestedExpression& tested : moves.tests)
      statement.tests.push_back(addTest(tested, statement.tests.size()));
    for (const ReportCall& call : mentions.reports)
      rewriteReport(call);
    for (const Reference& reference : mentions.references) {
      if (reference.kind == Reference::Kind::Number)
        rewriteNumber(reference);
      else
        editor.replace(reference.begin, reference.end, spell(reference));
    }
    for (const PlainAssignment& assignment : assignments)
      rewriteAssignment(assignment);
    rewriteCaptures(editor, surroundings, tokens, mentions, statement.prelude);
    if (tokens.group.declaration)
      rewriteDeclaration(editor, tokens, mentions);
    for (const CppStatement* braced : inBraces)
      editor.insertAfter(braced->end - 1, {codeFragment(" }")});
    statement.fragments = editor.apply(tokens.begin(), tokens.end(), TokenEditor::Layout::Keep);
  }

private:
  static std::string testName(unsigned index) { return fmt::format("anoa_moves_{}", index); }

  Fragments spell(const Reference& reference) const {
    Fragment value = valueFragment(reference.access);
    auto wrapped = [&](const std::string& function) {
      return Fragments{codeFragment(function + "("), value, codeFragment(")")};
    };
    switch (reference.kind) {
    case Reference::Kind::Number: return wrapped("anoa_number<" + reference.numberType + ">");
    case Reference::Kind::Span: return wrapped("anoa_span");
    case Reference::Kind::Place: return wrapped("anoa_locate");
    case Reference::Kind::Attribute:
    case Reference::Kind::Text: break;
    }
    for (const LastRead& read : moves.reads)
      if (read.reference.begin == reference.begin)
        value = {read.isSpared ? Fragment::Kind::SparedValue : Fragment::Kind::LastValue,
                 reference.access, read.test ? testName(*read.test) : ""};
    return {value};
  }

  /// A variable that is declared here needs a scope of its own: the statement may be the body of an
  /// `if`, or a `case` may jump past it.
  void declareBefore(const CppStatement& statement, const Fragments& declaration) {
    bool isNested = &statement != &tokens.outermostAt(statement.begin) ||
                    tokens.outline.repeats[statement.begin];
    if (isNested && statement.declared.empty() && inBraces.insert(&statement).second)
      editor.insertBefore(statement.begin, {codeFragment("{ ")});
    editor.insertBefore(statement.begin, declaration);
  }

  MoveTest addTest(const TestedExpression& tested, unsigned index) {
    TokenEditor copy(tokens);
    for (const Reference& reference : mentions.referencesIn(tested.begin, tested.end))
      copy.replace(reference.begin, reference.end, spell(reference));
    if (tested.listOf)
      copy.insertBefore(tested.begin, {{Fragment::Kind::Type, *tested.listOf}});
    if (tested.mustBeLvalue)
      copy.insertBefore(tested.begin, {codeFragment("anoa::rt::lvalue(")});
    Fragments expression = copy.apply(tested.begin, tested.end, TokenEditor::Layout::OneLine);
    appendFragments(expression, {codeFragment(tested.mustBeLvalue ? ")" : "")});
    declareBefore(*tested.statement, {{Fragment::Kind::Test, index}});
    return {testName(index), std::move(expression), tested.isTried, tested.calls,
            tokens.spanOf(tested.statement->begin, tested.statement->end).begin};
  }

  /// The call becomes an `if`, so that its message is computed only when it is needed.
  void rewriteReport(const ReportCall& call) {
    bool isWarning = call.kind == ReportCall::Kind::Warning;
    Fragments opening{codeFragment(isWarning ? "anoa_warning(" : ")) { anoa_error(")};
    if (call.defaultLocation)
      appendFragments(opening, {codeFragment("anoa_span("), valueFragment(*call.defaultLocation),
                                codeFragment("),")});
    if (isWarning)
      return editor.replace(call.name, call.name + 2, opening);
    editor.replace(call.name, call.name + 1, {codeFragment("do { if (!")});
    editor.replace(call.comma, call.comma + 1, opening);
    editor.replace(call.close, call.close + 1,
                   {codeFragment(call.kind == ReportCall::Kind::Require
                                     ? "); anoa_stopped = true; return; } } while (false)"
                                     : "); } } while (false)")});
  }

  /// Where it can, it converts into a local first, so that the statement never runs on a number
  /// that did not fit. The function of a shared declaration has a result, and cannot return early.
  void rewriteNumber(const Reference& number) {
    const CppStatement* leaf = tokens.group.declaration ? nullptr : tokens.leafOf(number.begin);
    if (leaf && tokens.isAlwaysEvaluated(number.begin)) {
      std::string local = fmt::format("anoa_number_{}", number.begin - tokens.begin());
      declareBefore(
          *leaf, {codeFragment(fmt::format("{} {}; if (!anoa_convert(", number.numberType, local)),
                  valueFragment(number.access), codeFragment(", " + local + ")) return; ")});
      return editor.replace(number.begin, number.end, {codeFragment(local)});
    }
    editor.replace(number.begin, number.end, spell(number));
    if (leaf && !leaf->isBareBody)
      editor.insertAfter(leaf->end - 1, {codeFragment(" if (anoa_stopped) return;")});
  }

  void rewriteAssignment(const PlainAssignment& assignment) {
    const Reference& target = assignment.target;
    Fragment edge{Fragment::Kind::AssignBegin, target.access, "", assignment.form,
                  assignment.readsTarget};
    // The `=` goes too.
    editor.replace(target.begin, target.end + 1, {edge});
    edge.kind = Fragment::Kind::AssignEnd;
    editor.insertBefore(assignment.semicolon, {edge});
  }

  const StatementTokens& tokens;
  const Mentions& mentions;
  const Moves& moves;
  TokenEditor editor;
  std::set<const CppStatement*> inBraces;
};

} // namespace

void rewriteStatement(const Surroundings& surroundings, const StatementTokens& tokens,
                      const Mentions& mentions, llvm::ArrayRef<PlainAssignment> assignments,
                      const Moves& moves, Statement& statement) {
  Rewriter(tokens, mentions, moves).run(surroundings, assignments, statement);
}

Fragments quoteStatement(const StatementTokens& tokens, const Mentions& mentions) {
  TokenEditor editor(tokens);
  for (const Reference& reference : mentions.references) {
    // The hole leaves out the `@` of `@x`, and the `.as<T>()` of a number.
    bool isPlace =
        reference.kind == Reference::Kind::Span || reference.kind == Reference::Kind::Place;
    size_t begin = reference.begin + isPlace;
    size_t end = reference.kind == Reference::Kind::Number ? begin + 2 : reference.end;
    std::string spelling;
    for (size_t i = begin; i < end; ++i)
      spelling.append(i > begin && tokens.outline.isName(i - 1) && tokens.outline.isName(i), ' ')
          .append(tokens.text(i));
    editor.replace(begin, end, {valueFragment(reference.access, spelling)});
  }
  return editor.apply(tokens.begin(), tokens.end(), TokenEditor::Layout::OneLine);
}

} // namespace anoa
