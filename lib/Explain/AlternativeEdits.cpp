#include "AlternativeEdits.h"

#include "anoa/Grammar/Print.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

#include <cassert>

namespace anoa {
namespace {

class AlternativeEditor {
public:
  AlternativeEditor(const GrammarChanges& changes, llvm::StringRef text,
                    const ActionSurvey& actions, const AlternativeChange& change, ExprId after)
      : original(changes.original), edited(changes.edited), text(text), actions(actions),
        change(change), written(findWritten(original, text, change.before)),
        isBison(original.dialect == Grammar::Dialect::Bison), editedUpTo(written.span.begin) {
    for (auto [index, item] : llvm::enumerate(written.items))
      oldIndex[item.expr] = index;
    for (ExprId id : edited.exprs[after].children) {
      Expr::Kind kind = edited.exprs[id].kind;
      if (kind == Expr::Kind::Prec && !llvm::is_contained(written.precs, id))
        newPrec = edited.exprs[id].symbol.token();
      if (kind != Expr::Kind::Prec && kind != Expr::Kind::Block) {
        newIndex.try_emplace(id, items.size());
        items.push_back(id);
      }
    }
  }

  std::optional<std::vector<SourceEdit>> run() && {
    if (!written.isUnderstood || !replaceUses() || !checkItems() || !checkReferences())
      return std::nullopt;
    std::string mergedActions;
    if (!editItems(mergedActions))
      return std::nullopt;
    editEnd(mergedActions);
    // What is left of these lies in items and actions that stay where they are.
    llvm::append_range(edits, innerEdits);
    return inOrder(std::move(edits));
  }

private:
  bool isAction(ExprId id) const {
    return oldIndex.contains(id) && isMidRuleAction(original, original.exprs[id]);
  }
  bool isSameList() const {
    return llvm::equal(items, llvm::map_range(written.items, [](auto& item) { return item.expr; }));
  }

  // What the actions rely on.

  /// Notes that the symbols within `root` come or go. False if they have labels or attributes.
  bool disturb(const Grammar& grammar, ExprId root) {
    return llvm::all_of(exprsWithin(grammar, root), [&](ExprId id) {
      const Expr& expr = grammar.exprs[id];
      if (expr.kind == Expr::Kind::Symbol)
        disturbedNames.insert(referenceStem(grammar.nameOf(expr.symbol)));
      return expr.label.empty() &&
             (expr.kind != Expr::Kind::Symbol || !actions.hasAttributes(expr.symbol));
    });
  }

  bool checkItems() {
    if (isSameList())
      return true;
    for (const WrittenItem& item : written.items)
      if (!newIndex.contains(item.expr) && (!item.label.empty() || !disturb(original, item.expr)))
        return false;
    for (ExprId id : items)
      if (!oldIndex.contains(id) && !disturb(edited, id))
        return false;
    return !isBison || (!actions.looksOutside() && checkMidRuleActions() && checkDefaultAction());
  }

  bool checkMidRuleActions() const {
    // Each copy of an action would be a rule of its own, and conflict with the others.
    if (change.after.size() > 1 &&
        llvm::any_of(written.items, [&](const WrittenItem& item) { return isAction(item.expr); }))
      return false;
    if (written.actions.empty() && !items.empty() && isAction(items.back()))
      return false; // It would become the final action.
    // They must keep their order. One that is gone runs last, in the final action.
    std::vector<size_t> places;
    for (const WrittenItem& item : written.items)
      if (isAction(item.expr))
        places.push_back(newIndex.contains(item.expr) ? newIndex.at(item.expr) : items.size());
    return llvm::is_sorted(places);
  }

  /// Without a final action, `$$` is `$1`.
  bool checkDefaultAction() const {
    if (!written.actions.empty() || !actions.isValueRead(change.rule))
      return true;
    auto isMerged = [&](const WrittenItem& item) {
      return isAction(item.expr) && !newIndex.contains(item.expr);
    };
    return !items.empty() && items.front() == written.items.front().expr &&
           llvm::none_of(written.items, isMerged);
  }

  /// Also renumbers each `$n`.
  bool checkReferences() {
    for (const ActionReference& reference : actions.referencesIn(change.before)) {
      if (reference.kind == ActionReference::Kind::Name && disturbedNames.contains(reference.name))
        return false;
      if (reference.kind != ActionReference::Kind::Position)
        continue;
      if (reference.position > written.items.size())
        return false;
      ExprId item = written.items[reference.position - 1].expr;
      if (!newIndex.contains(item) || original.exprs[item].symbol != edited.exprs[item].symbol)
        return false;
      if (size_t position = newIndex.at(item) + 1; position != reference.position)
        innerEdits.push_back({reference.span, std::to_string(position)});
    }
    return true;
  }

  // Uses of a rule that have been replaced under their own id, at any depth.

  bool replaceUses() {
    for (const WrittenItem& item : written.items) {
      if (!newIndex.contains(item.expr))
        continue;
      std::vector<ExprId> within = exprsWithin(original, item.expr);
      bool hasLabel = !item.label.empty() || llvm::any_of(within, [&](ExprId id) {
        return !original.exprs[id].label.empty() && !original.exprs[id].children.empty();
      });
      for (ExprId id : within) {
        const Expr& old = original.exprs[id];
        if (old.kind == edited.exprs[id].kind && old.symbol == edited.exprs[id].symbol)
          continue;
        if (hasLabel || !disturb(original, id) || !disturb(edited, id) ||
            (isAction(id) && !isSharedAction(id)))
          return false;
        innerEdits.push_back({isBison ? item.span : old.span, spell(id)});
      }
    }
    return true;
  }

  /// Whether the new rule that stands for this action, and has the span of its own, does the same.
  bool isSharedAction(ExprId id) const {
    Span code = original.exprs[id].span;
    Span shared = edited.rules[edited.exprs[id].symbol.rule()].span;
    return text.slice(code.begin, code.end) == text.slice(shared.begin, shared.end) &&
           findReferences(text, code).empty();
  }

  // The text.

  /// An expression of the edited grammar, as one item.
  std::string spell(ExprId id) const {
    const Expr& expr = edited.exprs[id];
    if (isBison)
      return expr.symbol.isToken() && expr.symbol != EndToken
                 ? spellToken(edited, text, expr.symbol.token())
             : expr.symbol.isToken() ? text.slice(expr.span.begin, expr.span.end).str()
                                     : edited.nameOf(expr.symbol);
    bool isGroup = expr.kind == Expr::Kind::Sequence || expr.kind == Expr::Kind::Choice;
    return isGroup ? "(" + printExpr(edited, id) + ")" : printExpr(edited, id);
  }

  /// The text of an item that leaves its place, with the edits within it.
  std::string lift(Span span) {
    std::vector<SourceEdit> within;
    llvm::erase_if(innerEdits, [&](const SourceEdit& edit) {
      bool isWithin = span.begin <= edit.span.begin && edit.span.end <= span.end;
      if (isWithin)
        within.push_back({{edit.span.begin - span.begin, edit.span.end - span.begin}, edit.text});
      return isWithin;
    });
    return applyEdits(text.slice(span.begin, span.end), inOrder(std::move(within)));
  }

  void add(SourceEdit edit) {
    editedUpTo = std::max(editedUpTo, edit.span.end);
    edits.push_back(std::move(edit));
  }
  void insert(size_t at, std::string words) { add({{at, at}, std::move(words)}); }

  /// For each old item, whether it stays in its place.
  std::vector<bool> findStaying() const {
    std::vector<bool> stays;
    auto old = llvm::make_filter_range(items, [&](ExprId id) { return oldIndex.contains(id); });
    auto next = old.begin();
    for (const WrittenItem& item : written.items) {
      stays.push_back(next != old.end() && *next == item.expr);
      if (stays.back())
        ++next;
    }
    return stays;
  }

  /// `mergedActions` gets the text of the mid-rule actions that become part of the final one.
  bool editItems(std::string& mergedActions) {
    std::vector<bool> stays = findStaying();
    llvm::DenseMap<ExprId, std::string> lifted;
    for (auto [item, isStaying] : llvm::zip_equal(written.items, stays)) {
      if (isStaying)
        continue;
      lifted[item.expr] = lift(item.span);
      if (!isAction(item.expr) || newIndex.contains(item.expr))
        continue;
      auto isOwnValue = [](const ActionReference& reference) {
        return reference.kind == ActionReference::Kind::LeftSide;
      };
      if (text[item.span.begin] != '{' || llvm::any_of(findReferences(text, item.span), isOwnValue))
        return false;
      mergedActions += " " + lifted[item.expr];
    }

    // Between each two items that stay, some may leave and some may arrive.
    size_t next = 0;
    for (size_t first = 0, last = 0; first <= written.items.size(); first = ++last, ++next) {
      while (last < stays.size() && !stays[last])
        ++last;
      std::vector<std::string> arriving;
      for (;
           next < items.size() && (last == stays.size() || items[next] != written.items[last].expr);
           ++next)
        arriving.push_back(lifted.contains(items[next]) ? lifted[items[next]] : spell(items[next]));
      if (items.empty() && first != last && mergedActions.empty())
        arriving.emplace_back("%empty");
      if (!replaceItems(first, last, llvm::join(arriving, " ")))
        return false;
    }
    return true;
  }

  /// Puts `words` in the place of the old items [first, last).
  bool replaceItems(size_t first, size_t last, const std::string& words) {
    if (first == last) {
      if (!words.empty() && first == 0)
        insert(written.span.begin, words + " ");
      else if (!words.empty())
        insert(written.items[first - 1].span.end, " " + words);
      return true;
    }
    // A block among them would no longer run between the same symbols.
    Span run{written.items[first].span.begin, written.items[last - 1].span.end};
    for (Span block : written.actions)
      if (run.begin < block.begin && block.end < run.end)
        return false;
    if (!words.empty())
      add({written.items[first++].span, words});
    for (; first < last; ++first)
      add(deleteWord(text, written.items[first].span, {editedUpTo, written.span.end}));
    return true;
  }

  /// Places the new `%prec`, and the actions that are merged into the final one.
  void editEnd(const std::string& mergedActions) {
    if (newPrec) {
      std::string prec = "%prec " + spellToken(edited, text, newPrec);
      for (ExprId old : written.precs)
        edits.push_back({original.exprs[old].span, prec});
      if (written.precs.empty() && !written.items.empty())
        insert(std::max(editedUpTo, written.items.back().span.end), " " + prec);
      else if (written.precs.empty() && !written.actions.empty())
        insert(written.actions.front().begin, prec + " ");
      else if (written.precs.empty())
        insert(written.span.end, " " + prec);
    }
    if (mergedActions.empty())
      return;
    if (!written.actions.empty())
      insert(written.actions.front().begin + 1, mergedActions);
    else if (written.items.size() - items.size() == 1)
      insert(written.span.end, mergedActions);
    else
      insert(written.span.end, " {" + mergedActions + " }");
  }

  const Grammar& original;
  const Grammar& edited;
  llvm::StringRef text;
  const ActionSurvey& actions;
  const AlternativeChange& change;
  WrittenAlternative written;
  bool isBison;

  /// Of the new alternative, without blocks and `%prec`.
  std::vector<ExprId> items;
  TokenId newPrec;
  llvm::DenseMap<ExprId, size_t> oldIndex;
  llvm::DenseMap<ExprId, size_t> newIndex;
  /// A reference by one of these names would dangle, or become ambiguous.
  llvm::StringSet<> disturbedNames;

  /// Edits within an item or action. They move with it.
  std::vector<SourceEdit> innerEdits;
  std::vector<SourceEdit> edits;
  size_t editedUpTo;
};

} // namespace

std::optional<std::vector<SourceEdit>>
editAlternative(const GrammarChanges& changes, llvm::StringRef text, const ActionSurvey& actions,
                const AlternativeChange& change, ExprId after) {
  assert(change.before && llvm::is_contained(change.after, after));
  return AlternativeEditor(changes, text, actions, change, after).run();
}

} // namespace anoa
