#include "RuleEdits.h"

#include "AlternativeEdits.h"

namespace anoa {
namespace {

class RuleEditor {
public:
  RuleEditor(const GrammarChanges& changes, llvm::StringRef text, std::vector<SourceEdit>& edits)
      : changes(changes), grammar(changes.original), text(text), actions(grammar, text),
        edits(edits) {}

  bool run() {
    return llvm::all_of(changes.reshapedRules, [&](RuleId rule) { return actions.isBare(rule); }) &&
           llvm::none_of(changes.passedRules,
                         [&](RuleId rule) { return runsActions(grammar, text, rule); }) &&
           llvm::all_of(changes.alternatives, [&](const AlternativeChange& change) {
             return !change.before         ? addRule(change.rule)
                    : change.after.empty() ? drop(change.rule, change.before)
                                           : replace(change);
           });
  }

private:
  llvm::StringRef textOf(Span span) const { return text.slice(span.begin, span.end); }
  Span spanOf(ExprId alternative) const { return findWritten(grammar, text, alternative).span; }
  void insert(size_t at, std::string words) { edits.push_back({{at, at}, std::move(words)}); }

  /// The first new alternative takes the place of the old one. The others are edited copies of it.
  bool replace(const AlternativeChange& change) {
    Span span = spanOf(change.before);
    for (ExprId after : change.after) {
      std::optional<std::vector<SourceEdit>> found =
          editAlternative(changes, text, actions, change, after);
      if (!found)
        return false;
      if (after == change.after.front()) {
        llvm::append_range(edits, *found);
        continue;
      }
      for (SourceEdit& edit : *found)
        edit.span = {edit.span.begin - span.begin, edit.span.end - span.begin};
      insert(span.end, barAfter(span) + applyEdits(textOf(span), *found));
    }
    return true;
  }

  /// A `|` for an alternative to follow this one: below its sign, if it has a line to itself.
  std::string barAfter(Span alternative) const {
    size_t end = alternative.end;
    if (Span next = nextWord(text, end); textOf(next) == ";" && !endOfLineAfter(text, end))
      end = next.end;
    llvm::StringRef before = lineBefore(text, alternative.begin).rtrim();
    if (!endOfLineAfter(text, end) || before.drop_back(!before.empty()).contains('|'))
      return " | ";
    std::string indent = lineBefore(text, alternative.begin).str();
    indent.resize(before.empty() ? indent.size() - std::min<size_t>(indent.size(), 2)
                                 : before.size() - 1);
    std::ranges::replace_if(indent, [](char c) { return c != '\t'; }, ' ');
    return "\n" + indent + "| ";
  }

  /// Deletes the words of an alternative, and one `|` or else the whole definition.
  bool drop(RuleId rule, ExprId alternative) {
    if (!actions.isBare(alternative))
      return false;
    Span span = spanOf(alternative);
    Span next = nextWord(text, span.end);
    if (std::optional<size_t> bar = findBarBefore(rule, alternative))
      edits.push_back(deleteWords(text, {*bar, span.end}));
    else if (textOf(next) == "|")
      edits.push_back(deleteWords(text, {span.begin, next.end}));
    else if (std::optional<size_t> head = findHeadToDrop(rule, span))
      edits.push_back(deleteWords(text, {*head, textOf(next) == ";" ? next.end : span.end}));
    else
      return false;
    return true;
  }

  std::optional<size_t> findBarBefore(RuleId rule, ExprId alternative) const {
    llvm::ArrayRef<ExprId> siblings = grammar.exprs[grammar.rules[rule].body].children;
    if (alternative == siblings.front())
      return std::nullopt;
    Span bar = nextWord(text, spanOf(*std::prev(llvm::find(siblings, alternative))).end);
    bar.end = bar.begin + 1; // The tokenizer takes `||` for one word.
    size_t begin = spanOf(alternative).begin;
    bool isAdjacent = bar.end == begin || nextWord(text, bar.end).begin == begin;
    return textOf(bar) == "|" && isAdjacent ? std::optional(bar.begin) : std::nullopt;
  }

  /// The `name :` of a definition with just this alternative, if the rule can do without it.
  std::optional<size_t> findHeadToDrop(RuleId rule, Span alternative) const {
    const std::string& name = grammar.rules[rule].name;
    llvm::StringRef before = text.take_front(alternative.begin).rtrim();
    if (!before.consume_back(":") || !before.rtrim().ends_with(name))
      return std::nullopt;
    size_t head = before.rtrim().size() - name.size();
    Span next = nextWord(text, alternative.end);
    if (textOf(next) == ";")
      next = nextWord(text, next.end);
    else if (grammar.dialect == Grammar::Dialect::Anoa)
      return std::nullopt;
    // The first rule of a file is its start, unless `%start` says otherwise.
    bool movesStart = rule == grammar.entries.front() && head == grammar.rules[rule].span.begin &&
                      textOf(next) != name;
    if (movesStart || textOf(next) == "|" || lineBefore(text, head).contains("//"))
      return std::nullopt;
    return head;
  }

  /// A new rule holds a mid-rule action of a Bison file, and has the span of that. It goes last.
  bool addRule(RuleId id) {
    const Rule& rule = changes.edited.rules[id];
    WrittenAlternative last = findWritten(grammar, text, grammar.productions.back().sequence);
    size_t end = last.span.end;
    while (textOf(nextWord(text, end)) == ";")
      end = nextWord(text, end).end;
    // Useless alternatives are not in the model, and one of them may follow.
    if (!last.isUnderstood || textOf(nextWord(text, end)).starts_with("|"))
      return false;
    insert(endOfLineAfter(text, end).value_or(end),
           fmt::format("\n\n{} : %empty {} ;", rule.name, textOf(rule.span)));
    return true;
  }

  const GrammarChanges& changes;
  const Grammar& grammar;
  llvm::StringRef text;
  ActionSurvey actions;
  std::vector<SourceEdit>& edits;
};

} // namespace

bool editRules(const GrammarChanges& changes, llvm::StringRef text,
               std::vector<SourceEdit>& edits) {
  return RuleEditor(changes, text, edits).run();
}

} // namespace anoa
