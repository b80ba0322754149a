#include "Rewriting.h"

#include <map>

namespace anoa {
namespace {

using Fragments = std::vector<Fragment>;

/// Appends to a list in which no two pieces of code are neighbours.
void appendFragments(Fragments& list, const Fragments& more) {
  for (const Fragment& fragment : more)
    if (fragment.kind == Fragment::Kind::Code && !list.empty() &&
        list.back().kind == Fragment::Kind::Code)
      list.back().text += fragment.text;
    else
      list.push_back(fragment);
}

/// Collects changes to the tokens of a statement, and applies them at once.
class TokenEditor {
public:
  explicit TokenEditor(const StatementTokens& tokens) : tokens(tokens) {}

  void insertBefore(size_t token, const Fragments& fragments) {
    llvm::append_range(edits[token].before, fragments);
  }
  void insertAfter(size_t token, const Fragments& fragments) {
    llvm::append_range(edits[token].after, fragments);
  }
  /// Takes the place of an earlier replacement that starts at `begin`.
  void replace(size_t begin, size_t end, Fragments fragments) {
    assert(begin < end && "a replacement covers a token");
    edits[begin].instead = std::move(fragments);
    edits[begin].end = end;
  }
  void replace(const Reference& reference, Fragments fragments) {
    replace(reference.begin, reference.end, std::move(fragments));
  }

  enum class Layout { Keep, OneLine };

  Fragments apply(Layout layout) {
    Fragments result;
    for (size_t i = tokens.begin(); i < tokens.end();) {
      if (llvm::StringRef gap = i > tokens.begin() ? tokens.between(i - 1, i) : ""; !gap.empty())
        appendFragments(result, {codeFragment(layout == Layout::Keep ? gap.str() : " ")});
      const Edit& edit = edits[i];
      appendFragments(result, edit.before);
      appendFragments(result, edit.instead.value_or(Fragments{codeFragment(tokens.text(i).str())}));
      appendFragments(result, edit.after);
      i = edit.instead ? edit.end : i + 1;
    }
    return result;
  }

private:
  struct Edit {
    Fragments before;
    /// Stands for this token and those after it, up to `end`.
    std::optional<Fragments> instead;
    size_t end = 0;
    Fragments after;
  };

  const StatementTokens& tokens;
  std::map<size_t, Edit> edits;
};

/// The call becomes an `if`, so that its message is computed only when it is needed.
void rewriteReport(TokenEditor& editor, const ReportCall& call) {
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

/// Whether the token is evaluated whenever its simple statement runs.
bool isAlwaysEvaluated(const StatementTokens& tokens, const CppLeaf& leaf, size_t token) {
  return llvm::none_of(llvm::seq(leaf.begin, token), [&](size_t i) {
    bool opensLambda = tokens.text(i) == "{" && tokens.outline.repeats[i];
    return opensLambda || tokens.isOneOf(i, {"?", "&&", "||", "and", "or"});
  });
}

/// Converts into a local first, so that the statement never runs on a number that did not fit.
void convertBeforeStatement(TokenEditor& editor, const StatementTokens& tokens, const CppLeaf& leaf,
                            const Reference& number) {
  std::string local = fmt::format("anoa_number_{}", number.begin - tokens.begin());
  editor.insertBefore(
      leaf.begin, {codeFragment(fmt::format("{}{} {}; if (!anoa_convert(",
                                            leaf.isBareBody ? "{ " : "", number.numberType, local)),
                   valueFragment(number.access), codeFragment(", " + local + ")) return; ")});
  editor.replace(number, {codeFragment(local)});
  if (leaf.isBareBody)
    editor.insertAfter(leaf.end - 1, {codeFragment(" }")});
}

void rewriteNumber(TokenEditor& editor, const StatementTokens& tokens, const Reference& number) {
  const CppLeaf* leaf = tokens.leafOf(number.begin);
  if (leaf && isAlwaysEvaluated(tokens, *leaf, number.begin))
    return convertBeforeStatement(editor, tokens, *leaf, number);
  editor.replace(number, {codeFragment("anoa_number<" + number.numberType + ">("),
                          valueFragment(number.access), codeFragment(")")});
  if (leaf && !leaf->isBareBody)
    editor.insertAfter(leaf->end - 1, {codeFragment(" if (anoa_stopped) return;")});
}

void rewriteReference(TokenEditor& editor, const StatementTokens& tokens,
                      const Reference& reference) {
  Fragment value = valueFragment(reference.access);
  switch (reference.kind) {
  case Reference::Kind::Attribute:
  case Reference::Kind::Text: return editor.replace(reference, {value});
  case Reference::Kind::Number: return rewriteNumber(editor, tokens, reference);
  case Reference::Kind::Span:
    return editor.replace(reference, {codeFragment("anoa_span("), value, codeFragment(")")});
  }
}

void rewriteAssignment(TokenEditor& editor, const PlainAssignment& assignment) {
  const Reference& target = assignment.target;
  std::string form = assignment.isBraced ? "{" : "";
  // The `=` goes too.
  editor.replace(target.begin, target.end + 1,
                 {{Fragment::Kind::AssignBegin, target.access, form}});
  editor.insertBefore(assignment.semicolon, {{Fragment::Kind::AssignEnd, target.access, form}});
}

} // namespace

std::vector<Fragment> rewriteStatement(const StatementTokens& tokens, const Mentions& mentions,
                                       llvm::ArrayRef<PlainAssignment> assignments) {
  TokenEditor editor(tokens);
  for (const ReportCall& call : mentions.reports)
    rewriteReport(editor, call);
  for (const Reference& reference : mentions.references)
    rewriteReference(editor, tokens, reference);
  for (const PlainAssignment& assignment : assignments)
    rewriteAssignment(editor, assignment);
  return editor.apply(TokenEditor::Layout::Keep);
}

std::vector<Fragment> quoteStatement(const StatementTokens& tokens, const Mentions& mentions) {
  TokenEditor editor(tokens);
  for (const Reference& reference : mentions.references) {
    // The hole leaves out the `@` of `@x`, and the `.as<T>()` of a number.
    size_t begin = reference.begin + (reference.kind == Reference::Kind::Span ? 1 : 0);
    size_t end = reference.kind == Reference::Kind::Number ? begin + 2 : reference.end;
    std::string spelling;
    for (size_t i = begin; i < end; ++i)
      spelling += tokens.text(i);
    editor.replace(begin, end, {valueFragment(reference.access, spelling)});
  }
  return editor.apply(TokenEditor::Layout::OneLine);
}

} // namespace anoa
