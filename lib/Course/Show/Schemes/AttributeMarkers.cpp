// Markers for inherited attributes and effects: which statements move, and what each marker passes
// on.
#include "Markers.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace anoa::course {
namespace {

/// A marker rule in the making.
struct Draft {
  struct Value {
    std::string name;
    std::string type;
    /// What the rule that uses the marker calls it: `$$.d`.
    std::string outside;
  };

  std::vector<Value> inherited;
  std::vector<Value> synthesized;
  std::vector<std::string> statements;
  /// For each statement that moves here, the inherited values that are given in its place.
  std::vector<std::pair<StatementId, std::vector<size_t>>> origins;
  /// Those that are given beside the marker, for copies that were implied.
  std::vector<size_t> implied;
};

/// What stands between the braces. A long block has a line for each statement.
std::string blockText(llvm::ArrayRef<std::string> statements) {
  constexpr size_t LongestBlock = 60;
  std::string line = llvm::join(statements, " ");
  return line.size() <= LongestBlock || statements.size() == 1
             ? " " + line + " "
             : "\n      " + llvm::join(statements, "\n      ") + " ";
}

class AttributeMarker {
public:
  AttributeMarker(MarkedGrammar& marked, const Equations& equations, Diagnostics& diagnostics)
      : marked(marked), grammar(marked.grammar), equations(equations), diagnostics(diagnostics) {
    for (ExprId id : equations.parentOf.ids())
      if (equations.parentOf[id])
        parentOf[id] = equations.parentOf[id];
    for (StatementId id : equations.statements.ids()) {
      const Statement& statement = equations.statements[id];
      if (statement.isImplied || statement.endsLocal)
        continue;
      if (statement.block)
        statementsIn[statement.block].push_back(id);
      for (const Access& access : statement.accesses) {
        const Variable& variable = equations.variables[access.variable];
        namedOccurrences.insert(variable.occurrence);
        if (access.writes)
          changed.insert(access.variable);
        else
          readers[access.variable].push_back(id);
        std::vector<StatementId>& list = definers[variable.occurrence];
        if (access.writes && variable.kind == Variable::Kind::Defined &&
            !llvm::is_contained(list, id))
          list.push_back(id);
      }
    }
    for (const Attribute& attribute : grammar.attributes)
      attributeNames.insert(attribute.name);
  }

  bool run() {
    for (OccurrenceId id : equations.occurrences.ids())
      if (needsMarker(id) && !markSymbol(id))
        return false;
    for (const auto& [block, statements] : statementsIn)
      markEffects(block, statements);
    for (const auto& [block, statements] : statementsIn)
      rewriteBlock(block, statements);
    return true;
  }

private:
  bool isWithin(ExprId inner, ExprId outer) const {
    while (inner && inner != outer)
      inner = parentOf.lookup(inner);
    return bool(inner);
  }

  bool hasSymbol(ExprId id) const {
    return grammar.exprs[id].kind == Expr::Kind::Symbol ||
           llvm::any_of(grammar.exprs[id].children, [&](ExprId child) { return hasSymbol(child); });
  }

  /// Whether no symbol can come before it in its rule, or else after it.
  bool isAtEdge(ExprId id, bool isFront) const {
    for (ExprId parent; (parent = parentOf.lookup(id)); id = parent) {
      const Expr& outer = grammar.exprs[parent];
      if (outer.kind == Expr::Kind::Separated ||
          (outer.kind == Expr::Kind::Repeat && outer.max > 1))
        return false;
      auto at = llvm::find(outer.children, id);
      if (outer.kind == Expr::Kind::Sequence &&
          std::any_of(isFront ? outer.children.begin() : at + 1,
                      isFront ? at : outer.children.end(),
                      [&](ExprId item) { return hasSymbol(item); }))
        return false;
    }
    return true;
  }

  llvm::ArrayRef<AttributeId> inheritedBy(ExprId symbol) const {
    Symbol named = grammar.exprs[symbol].symbol;
    if (named.isToken())
      return {};
    return grammar.rules[named.rule()].inherited;
  }

  /// A labelled choice counts as one symbol.
  ExprId itemOf(ExprId symbol) const {
    for (ExprId id = parentOf.lookup(symbol); id; id = parentOf.lookup(id))
      if (!grammar.exprs[id].label.empty())
        return id;
    return symbol;
  }

  /// The first symbol of a rule finds plain copies where the left side has them.
  bool needsMarker(OccurrenceId id) {
    const Occurrence& occurrence = equations.occurrences[id];
    if (occurrence.isLeftSide() || occurrence.collection || grammar.rules[occurrence.rule].drawn ||
        llvm::all_of(occurrence.symbols, [&](ExprId one) { return inheritedBy(one).empty(); }))
      return false;
    ExprId symbol = occurrence.symbols.front();
    if (itemOf(symbol) != symbol && !namedOccurrences.contains(id))
      return false;
    auto isPlainCopy = [&](StatementId statement) {
      const Statement& one = equations.statements[statement];
      if (!one.isCopy)
        return false;
      const Variable& source = equations.variables[one.accesses[1].variable];
      return source.kind == Variable::Kind::Given &&
             equations.occurrences[source.occurrence].isLeftSide() &&
             source.attribute == equations.variables[one.accesses[0].variable].attribute;
    };
    return !llvm::all_of(definers[id], isPlainCopy) ||
           !llvm::all_of(occurrence.symbols, [&](ExprId one) { return isAtEdge(one, true); });
  }

  /// `isSteady` says that it has the same value wherever it is read.
  static size_t addInput(Draft& draft, Draft::Value value, bool isSteady) {
    for (auto [index, known] : llvm::enumerate(draft.inherited))
      if (isSteady && known.outside == value.outside)
        return index;
    auto isTaken = [&](const Draft::Value& other) { return other.name == value.name; };
    while (llvm::any_of(draft.inherited, isTaken) || llvm::any_of(draft.synthesized, isTaken))
      value.name += '_';
    draft.inherited.push_back(std::move(value));
    return draft.inherited.size() - 1;
  }

  /// What a fragment stands for, with the `@` before it or the `.as<T>()` after it.
  Draft::Value inputFor(const Fragment& fragment, VariableId id, std::string& before,
                        llvm::StringRef& after) const {
    const Variable& variable = equations.variables[id];
    const Occurrence& occurrence = equations.occurrences[variable.occurrence];
    std::string prefix = occurrence.isLeftSide() ? "" : occurrence.name + "_";
    if (variable.attribute) {
      const Attribute& attribute = equations.attributes[variable.attribute];
      return {prefix + attribute.name, attribute.type.text, fragment.text};
    }
    if (before.ends_with('@')) {
      before.pop_back();
      return {prefix + "span", "anoa::Span", "@" + fragment.text};
    }
    if (fragment.text.ends_with(".text"))
      return {prefix + "text", "std::string_view", fragment.text};
    llvm::StringRef call = after.take_front(after.find(')') + 1);
    after = after.drop_front(call.size());
    return {prefix + "value", call.slice(call.find('<') + 1, call.rfind('>')).str(),
            fragment.text + call.str()};
  }

  /// `own` are the variables that the marker synthesizes.
  void moveStatement(Draft& draft, StatementId id, const std::map<VariableId, size_t>& own) const {
    const Statement& statement = equations.statements[id];
    std::vector<std::pair<const Fragment*, std::string>> parts(1);
    for (const Fragment& fragment : statement.written)
      if (fragment.kind == Fragment::Kind::Value)
        parts.emplace_back(&fragment, "");
      else
        parts.back().second += fragment.text;

    std::string text;
    std::vector<size_t> inputs;
    std::map<std::string, size_t> read;
    for (const auto& [fragment, code] : parts) {
      llvm::StringRef after = code;
      VariableId variable = fragment ? statement.accesses[fragment->access].variable : VariableId();
      if (own.contains(variable)) {
        text += "$$." + draft.synthesized[own.at(variable)].name;
      } else if (variable) {
        Draft::Value value = inputFor(*fragment, variable, text, after);
        auto [entry, isNew] = read.try_emplace(value.outside, draft.inherited.size());
        if (isNew)
          entry->second = addInput(draft, std::move(value), !changed.contains(variable));
        if (isNew && entry->second + 1 == draft.inherited.size() && !isGiven(draft, entry->second))
          inputs.push_back(entry->second);
        text += "$$." + draft.inherited[entry->second].name;
      }
      text += after;
    }
    draft.statements.push_back(std::move(text));
    draft.origins.emplace_back(id, std::move(inputs));
  }

  static bool isGiven(const Draft& draft, size_t input) {
    return llvm::is_contained(draft.implied, input) ||
           llvm::any_of(draft.origins,
                        [&](const auto& one) { return llvm::is_contained(one.second, input); });
  }

  bool sharesLocals(llvm::ArrayRef<StatementId> block) const {
    return llvm::any_of(block, [&](auto id) { return !equations.statements[id].prelude.empty(); });
  }

  /// Null if the statement can move to the marker of `target`.
  const char* whyStuck(StatementId id, OccurrenceId target) {
    const Statement& statement = equations.statements[id];
    if (sharesLocals(statementsIn[statement.block]))
      return "its block has a C++ local, which a marker would not see";
    for (ExprId symbol : equations.occurrences[target].symbols)
      if (!isWithin(symbol, parentOf.lookup(statement.block)))
        return "it applies only on some of the paths to that symbol";
    for (const Access& access : statement.accesses) {
      const Variable& variable = equations.variables[access.variable];
      bool isOwn = variable.occurrence == target && variable.kind == Variable::Kind::Defined;
      if (access.writes && !isOwn)
        return "it also changes another attribute";
      if (isOwn && id != definers[target].front() && access.writes &&
          llvm::any_of(readers[access.variable], [&](StatementId reader) {
            return !llvm::is_contained(definers[target], reader);
          }))
        return "another statement reads that attribute while it changes";
      if (variable.kind == Variable::Kind::Match &&
          equations.occurrences[variable.occurrence].isLeftSide())
        return "it needs the text of the whole rule";
    }
    return nullptr;
  }

  /// Whether the first statement that writes the variable assigns it.
  bool isDefined(VariableId variable, llvm::ArrayRef<StatementId> statements) const {
    for (StatementId id : statements)
      for (const Access& access : equations.statements[id].accesses)
        if (access.variable == variable && access.writes)
          return !access.reads;
    return false;
  }

  bool isCollected(ExprId symbol) const {
    return llvm::any_of(equations.occurrences, [&](const Occurrence& each) {
      return each.collection && llvm::is_contained(each.symbols, symbol);
    });
  }

  /// What `$name` calls the occurrence. One that nothing names gets a label, if it needs one. It is
  /// empty if that would take the symbol out of a collection.
  std::string nameFor(OccurrenceId id) {
    const Occurrence& occurrence = equations.occurrences[id];
    Expr& symbol = grammar.exprs[occurrence.symbols.front()];
    auto isNamesake = [&](const Occurrence& other) {
      return &other != &occurrence && other.rule == occurrence.rule && !other.isLeftSide() &&
             !other.collection && other.name == occurrence.name &&
             alternativeOf(other.symbols.front()) == alternativeOf(occurrence.symbols.front());
    };
    if (namedOccurrences.contains(id) || llvm::none_of(equations.occurrences, isNamesake))
      return occurrence.name;
    if (isCollected(occurrence.symbols.front())) {
      bool isAmbiguous = llvm::any_of(equations.occurrences, [&](const Occurrence& other) {
        return isNamesake(other) && parentOf.lookup(other.symbols.front()) == occurrence.scope;
      });
      return isAmbiguous ? "" : occurrence.name;
    }
    return symbol.label = freshLabel(alternativeOf(occurrence.symbols.front()), occurrence.name);
  }

  ExprId alternativeOf(ExprId id) const {
    while (parentOf.contains(parentOf.lookup(id)))
      id = parentOf.lookup(id);
    return id;
  }

  bool hasName(ExprId id, llvm::StringRef name) const {
    const Expr& expr = grammar.exprs[id];
    return expr.label == name ||
           (expr.kind == Expr::Kind::Symbol && grammar.nameOf(expr.symbol) == name) ||
           llvm::any_of(expr.children, [&](ExprId child) { return hasName(child, name); });
  }

  std::string freshLabel(ExprId alternative, const std::string& base) const {
    for (unsigned number = 1;; ++number)
      if (std::string label = fmt::format("{}_{}", base, number); !hasName(alternative, label))
        return label;
  }

  bool markSymbol(OccurrenceId id) {
    const Occurrence& occurrence = equations.occurrences[id];
    const std::vector<StatementId>& statements = definers[id];
    for (StatementId statement : statements) {
      if (const char* why = whyStuck(statement, id)) {
        diagnostics.error({"no-markers"}, equations.statements[statement].span,
                          "this cannot move to a marker before '{}': {}", occurrence.name, why);
        return false;
      }
    }
    std::string name = nameFor(id);
    if (name.empty()) {
      diagnostics.error({"no-markers"}, grammar.exprs[occurrence.symbols.front()].span,
                        "a marker cannot tell this '{}' from the other in its sequence, and a "
                        "block collects both by that name",
                        occurrence.name);
      return false;
    }
    Draft draft;
    std::map<VariableId, size_t> own;
    for (VariableId variable : occurrence.variables) {
      if (equations.variables[variable].kind != Variable::Kind::Defined)
        continue;
      const Attribute& attribute = grammar.attributes[equations.variables[variable].attribute];
      // A name that another attribute has could take part in an implied copy.
      std::string result = occurrence.name + "_" + attribute.name;
      while (attributeNames.contains(result))
        result += '_';
      own[variable] = draft.synthesized.size();
      draft.synthesized.push_back({result, attribute.type.text, "$" + name + "." + attribute.name});
      if (isDefined(variable, statements))
        continue;
      draft.implied.push_back(
          addInput(draft, {attribute.name, attribute.type.text, "$$." + attribute.name}, false));
      draft.statements.push_back(
          fmt::format("$$.{} = $$.{};", result, draft.inherited.back().name));
    }
    for (StatementId statement : statements)
      moveStatement(draft, statement, own);
    std::set<ExprId> items;
    for (ExprId symbol : occurrence.symbols)
      items.insert(itemOf(symbol));
    place(draft, {items.begin(), items.end()});
    return true;
  }

  /// A block of nothing but effects, which read only what is settled before it.
  void markEffects(ExprId block, llvm::ArrayRef<StatementId> statements) {
    auto isSettled = [&](const Access& access) {
      const Variable& variable = equations.variables[access.variable];
      const Occurrence& occurrence = equations.occurrences[variable.occurrence];
      if (changed.contains(access.variable) || variable.kind == Variable::Kind::Defined)
        return false;
      return occurrence.isLeftSide() ? variable.kind == Variable::Kind::Given
                                     : grammar.exprs[occurrence.symbols.back()].span.begin <
                                           grammar.exprs[block].span.begin;
    };
    Draft draft;
    for (StatementId id : statements) {
      const Statement& statement = equations.statements[id];
      if (replacements.contains(id))
        continue;
      if (!statement.traits.isEffect || statement.traits.reports || sharesLocals(statements) ||
          !llvm::all_of(statement.accesses, isSettled))
        return;
      moveStatement(draft, id, {});
    }
    if (!draft.statements.empty() && !isAtEdge(block, false))
      place(draft, {block});
  }

  AttributeId attributeFor(const Draft::Value& value, bool isInherited, Span span) {
    for (AttributeId id : grammar.attributes.ids())
      if (const Attribute& known = grammar.attributes[id]; known.name == value.name &&
                                                           known.type.text == value.type &&
                                                           known.isInherited == isInherited)
        return id;
    return grammar.attributes.add({value.name, {value.type, span}, isInherited, span});
  }

  ExprId addBlock(llvm::ArrayRef<std::string> statements, Span span) {
    return grammar.exprs.add(
        {.kind = Expr::Kind::Block, .code = {blockText(statements), span}, .span = span});
  }

  /// Equal markers are one rule, or else alternatives that begin alike would be in conflict.
  RuleId ruleFor(const Draft& draft, Span span) {
    auto attributesFor = [&](llvm::ArrayRef<Draft::Value> values, bool isInherited) {
      std::set<AttributeId> ids;
      for (const Draft::Value& value : values)
        ids.insert(attributeFor(value, isInherited, span));
      return std::vector(ids.begin(), ids.end());
    };
    std::vector<AttributeId> inherited = attributesFor(draft.inherited, true);
    std::vector<AttributeId> synthesized = attributesFor(draft.synthesized, false);
    auto [known, isNew] = markers.try_emplace({draft.statements, inherited, synthesized});
    if (isNew) {
      known->second = marked.addMarker({addBlock(draft.statements, span)}, span);
      grammar.rules[known->second].inherited = inherited;
      grammar.rules[known->second].synthesized = synthesized;
    }
    return known->second;
  }

  void insertBefore(ExprId item, llvm::ArrayRef<ExprId> added) {
    ExprId parent = parentOf.lookup(item);
    if (grammar.exprs[parent].kind != Expr::Kind::Sequence) {
      ExprId group = grammar.exprs.add({.children = {item}, .span = grammar.exprs[item].span});
      *llvm::find(grammar.exprs[parent].children, item) = group;
      parentOf[group] = parent;
      parent = parentOf[item] = group;
    }
    std::vector<ExprId>& items = grammar.exprs[parent].children;
    items.insert(llvm::find(items, item), added.begin(), added.end());
  }

  /// Puts the marker before each of `items`, and copies where its statements stood.
  void place(const Draft& draft, const std::vector<ExprId>& items) {
    Span span = grammar.exprs[items.front()].span;
    RuleId marker = ruleFor(draft, span);
    std::string name = grammar.rules[marker].name;
    ExprId alternative = alternativeOf(items.front());
    bool needsLabel =
        hasName(alternative, name) && !(draft.inherited.empty() && draft.synthesized.empty());
    if (needsLabel)
      name = freshLabel(alternative, name);
    auto giving = [&](llvm::ArrayRef<size_t> inputs) {
      std::vector<std::string> copies;
      for (size_t input : inputs)
        copies.push_back(fmt::format("${}.{} = {};", name, draft.inherited[input].name,
                                     draft.inherited[input].outside));
      return copies;
    };
    std::vector<std::string> beside = giving(draft.implied);
    for (const auto& [statement, inputs] : draft.origins)
      replacements[statement] = giving(inputs);
    std::vector<std::string>& last =
        draft.origins.empty() ? beside : replacements[draft.origins.back().first];
    for (const Draft::Value& value : draft.synthesized)
      last.push_back(fmt::format("{} = ${}.{};", value.outside, name, value.name));

    for (ExprId item : items) {
      std::vector<ExprId> added{marked.addUse(marker, span)};
      grammar.exprs[added[0]].label = needsLabel ? name : "";
      if (!beside.empty())
        added.push_back(addBlock(beside, span));
      insertBefore(item, added);
    }
  }

  void rewriteBlock(ExprId block, llvm::ArrayRef<StatementId> statements) {
    if (llvm::none_of(statements, [&](StatementId id) { return replacements.contains(id); }))
      return;
    std::vector<std::string> texts;
    for (StatementId id : statements)
      if (replacements.contains(id))
        llvm::append_range(texts, replacements[id]);
      else
        texts.push_back(equations.statements[id].text());
    grammar.exprs[block].code.text = blockText(texts);
    if (texts.empty())
      std::erase(grammar.exprs[parentOf.lookup(block)].children, block);
  }

  MarkedGrammar& marked;
  Grammar& grammar;
  const Equations& equations;
  Diagnostics& diagnostics;

  llvm::DenseMap<ExprId, ExprId> parentOf;
  std::map<ExprId, std::vector<StatementId>> statementsIn;
  /// The written statements that define or update what each symbol inherits.
  std::map<OccurrenceId, std::vector<StatementId>> definers;
  std::map<VariableId, std::vector<StatementId>> readers;
  std::set<VariableId> changed;
  std::set<OccurrenceId> namedOccurrences;
  llvm::StringSet<> attributeNames;

  std::map<std::tuple<std::vector<std::string>, std::vector<AttributeId>, std::vector<AttributeId>>,
           RuleId>
      markers;
  std::map<StatementId, std::vector<std::string>> replacements;
};

} // namespace

bool addAttributeMarkers(MarkedGrammar& marked, const Equations& equations,
                         Diagnostics& diagnostics) {
  return AttributeMarker(marked, equations, diagnostics).run();
}

} // namespace anoa::course
