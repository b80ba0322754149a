#include "Blocks.h"

#include "../Equations/Occurrences.h"
#include "LocalScopes.h"
#include "Statements.h"
#include "Usage.h"

namespace anoa {
namespace {

class BlockReader {
public:
  BlockReader(const Grammar& grammar, const OutsideState& outside, RuleId rule,
              BlockOptions options, Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), outside(outside), surroundings(outside.surroundings), rule(rule),
        options(options), equations(equations), diagnostics(diagnostics) {}

  RuleBlocks run() {
    const Rule& source = grammar.rules[rule];
    forEachExpr(grammar, source, [&](ExprId id) {
      if (grammar.exprs[id].kind == Expr::Kind::Block)
        if (std::optional<CppOutline> outline = outlineBlock(grammar.exprs[id].code, diagnostics))
          outlines.emplace(id, std::move(*outline));
    });
    lasting = findLastingLocals(grammar, source, outlines, surroundings);
    if (!source.drawn)
      readChildren(source.body);
    else
      for (const DrawnMachine::Arc& arc : source.drawn->arcs)
        if (arc.label())
          readChildren(arc.label());
    return std::move(made);
  }

private:
  using Items = std::vector<SequenceItem>;

  /// A shared local that is alive.
  struct Living {
    VariableId variable;
    bool hasOpaqueEnd = false;
    /// It ends after this child of its sequence.
    size_t lastItem = 0;
  };

  static bool holdsStatements(const Expr& expr) {
    return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputText ||
           expr.kind == Expr::Kind::OutputLabel;
  }

  void readChildren(ExprId parent) {
    bool isSequence = grammar.exprs[parent].kind == Expr::Kind::Sequence;
    size_t outer = visible.size();
    Items items;
    std::vector<Living> living;
    for (auto [index, child] : llvm::enumerate(grammar.exprs[parent].children)) {
      const Expr& expr = grammar.exprs[child];
      if (!holdsStatements(expr)) {
        items.push_back({{}, child});
        readChildren(child);
      } else if (expr.kind == Expr::Kind::Block) {
        readBlock(child, index, items, living);
      } else if (StatementId output = addOutput(grammar, rule, child, equations, diagnostics)) {
        items.push_back({output, {}});
      }
      endLocals(index, items, living);
      if (!isSequence && holdsStatements(expr))
        made.layout[child] = items;
      if (!isSequence) {
        items.clear();
        visible.resize(outer);
      }
    }
    if (!items.empty())
      made.layout[parent] = std::move(items);
    visible.resize(outer);
  }

  void endLocals(size_t item, Items& items, std::vector<Living>& living) {
    for (const Living& local : llvm::reverse(living))
      if (local.lastItem == item)
        items.push_back({addEndOfLocal(local.variable, local.hasOpaqueEnd, equations), {}});
    std::erase_if(living, [&](const Living& local) { return local.lastItem == item; });
  }

  /// Whether statements that a local would keep together may have to run apart, or to move a value
  /// one after the other.
  bool mustRunApart(ExprId block, const StatementTokens& tokens) {
    Diagnostics reportedLater;
    std::optional<Mentions> mentions =
        findMentions(grammar, rule, block, tokens, {}, {}, equations, reportedLater);
    if (!mentions)
      return false;
    Usage usage = findUsage(equations, surroundings, tokens, *mentions);
    return llvm::any_of(llvm::enumerate(usage.accesses), [&](const auto& each) {
      const Access& access = each.value();
      const Variable& variable = equations.variables[access.variable];
      if (variable.kind != Variable::Kind::Defined)
        return access.writes;
      // A read before the definition sees the final value.
      return !equations.occurrences[variable.occurrence].isLeftSide() ||
             (access.reads && llvm::any_of(usage.assignments, [&](const PlainAssignment& plain) {
                return plain.target.access == each.index() && !plain.readsTarget;
              }));
    });
  }

  std::vector<CppGroup> cutIntoGroups(ExprId block, const CppOutline& code) {
    if (options.sharesAllLocals)
      return groupStatements(code, LocalSharing::AtAnyCost, surroundings);
    std::vector<CppGroup> groups = groupStatements(code, LocalSharing::No, surroundings);
    bool shares = lasting.contains(block);
    for (const CppGroup& group : groups) {
      if (group.statements.size() == 1)
        continue;
      made.hasGroups = true;
      shares = shares || mustRunApart(block, {grammar.exprs[block].code, code, group});
    }
    return shares ? groupStatements(code, LocalSharing::Yes, surroundings) : groups;
  }

  void readBlock(ExprId block, size_t item, Items& items, std::vector<Living>& living) {
    auto outline = outlines.find(block);
    if (outline == outlines.end())
      return;
    const CppOutline& code = outline->second;
    size_t outer = visible.size();
    llvm::StringSet<> lastingNames;
    for (const CppGroup& group : cutIntoGroups(block, code)) {
      StatementTokens tokens{grammar.exprs[block].code, code, group};
      if (group.declaration && group.declaration->storage == Declaration::Storage::Repeated)
        declareConstants(tokens);
      else if (StatementId statement = readGroup(block, tokens, item, living))
        items.push_back({statement, {}});
      if (!group.declaration)
        refuseLastingLocals(block, tokens);
    }
    for (size_t name : llvm::make_first_range(lastingIn(block)))
      lastingNames.insert(code.text(name));
    auto ended = std::remove_if(visible.begin() + outer, visible.end(), [&](const auto& local) {
      return !lastingNames.contains(local.name) || surroundings.find(local.name);
    });
    visible.erase(ended, visible.end());
  }

  const std::map<size_t, size_t>& lastingIn(ExprId block) const {
    static const std::map<size_t, size_t> none;
    auto found = lasting.find(block);
    return found == lasting.end() ? none : found->second;
  }

  void refuseLastingLocals(ExprId block, const StatementTokens& tokens) {
    auto after = lastingIn(block).lower_bound(tokens.end());
    if (after == lastingIn(block).begin() || std::prev(after)->first < tokens.begin())
      return;
    size_t name = std::prev(after)->first;
    diagnostics.error({"local-not-shared"}, tokens.spanOf(name, name + 1),
                      "a later block uses '{}', but this declaration cannot outlive its block; "
                      "declare a type in %source, and a variable as `T name = value;` before any "
                      "#if or return",
                      tokens.text(name));
  }

  void declareConstants(const StatementTokens& tokens) {
    const CppOutline& code = tokens.outline;
    const CppStatement& statement = tokens.group.statements.front();
    bool isValue = isStateless(surroundings, tokens.range(), [&](size_t i) {
      return code.declares[i] || llvm::any_of(visible, [&](const SharedLocal& other) {
               return other.name == code.text(i) && other.type.isSelfContained();
             });
    });
    for (size_t name : statement.declared)
      visible.push_back({code.text(name).str(),
                         {},
                         code.spell(tokens.begin(), tokens.end()),
                         {isValue ? TypeFacts::Kind::Value : TypeFacts::Kind::Unknown}});
  }

  /// The variable of a declarator of the statement that is added next.
  VariableId addLocal(const StatementTokens& tokens, size_t name, unsigned position) {
    Span span = tokens.spanOf(name, name + 1);
    AttributeId attribute = equations.attributes.add(
        {tokens.text(name).str(), {"anoa::rt::SharedLocal", span}, false, span});
    OccurrenceId left = equations.paths[rule].leftSide;
    VariableId variable =
        equations.variables.add({Variable::Kind::Local, left, attribute,
                                 StatementId(equations.statements.size()), position});
    equations.occurrences[left].variables.push_back(variable);
    return variable;
  }

  TypeFacts typeOf(const Declaration::Declarator& declarator, const StatementTokens& tokens,
                   StatementId declarer) const {
    if (declarator.isReference || tokens.group.declaration->storage == Declaration::Storage::Static)
      return {};
    if (!declarator.isDeduced) {
      CppText type(declarator.type + declarator.bounds);
      return surroundings.factsOf({&type, 0, type.size()});
    }
    // What is made of values is one, unless it has an address or is a lambda.
    const Statement& statement = equations.statements[declarer];
    bool isValue = !statement.traits.isOpaque &&
                   llvm::none_of(statement.accesses, std::mem_fn(&Access::mayEscape)) &&
                   llvm::none_of(llvm::seq(tokens.begin(), tokens.end()),
                                 [&](size_t i) { return tokens.outline.startsLambda(i); });
    return {isValue ? TypeFacts::Kind::Value : TypeFacts::Kind::Unknown};
  }

  StatementId readGroup(ExprId block, const StatementTokens& tokens, size_t item,
                        std::vector<Living>& living) {
    llvm::ArrayRef<Declaration::Declarator> declarators;
    if (tokens.group.declaration)
      declarators = tokens.group.declaration->declarators;
    std::vector<VariableId> declared;
    for (const Declaration::Declarator& declarator : declarators)
      declared.push_back(addLocal(tokens, declarator.names.front(), declared.size()));
    std::optional<Mentions> mentions =
        findMentions(grammar, rule, block, tokens, visible, declared, equations, diagnostics);
    if (!mentions)
      return {};
    StatementId statement = addCppStatement(rule, block, tokens, *mentions, outside, equations);
    for (auto [declarator, variable] : llvm::zip_equal(declarators, declared)) {
      TypeFacts type = typeOf(declarator, tokens, statement);
      Living local{variable, !type.isSelfContained(), item};
      size_t first = declarator.names.front();
      std::string binding = declarator.isBinding
                                ? tokens.outline.spell(first - 1, tokens.outline.next(first - 1))
                                : "";
      for (size_t name : declarator.names) {
        visible.push_back({tokens.text(name).str(), variable, binding, type});
        if (auto last = lastingIn(block).find(name); last != lastingIn(block).end())
          local.lastItem = std::max(local.lastItem, last->second);
      }
      living.push_back(local);
    }
    return statement;
  }

  const Grammar& grammar;
  const OutsideState& outside;
  const Surroundings& surroundings;
  RuleId rule;
  BlockOptions options;
  Equations& equations;
  Diagnostics& diagnostics;

  BlockOutlines outlines;
  LastingLocals lasting;
  SharedLocals visible;
  RuleBlocks made;
};

} // namespace

RuleBlocks readBlocks(const Grammar& grammar, const OutsideState& outside, RuleId rule,
                      BlockOptions options, Equations& equations, Diagnostics& diagnostics) {
  return BlockReader(grammar, outside, rule, options, equations, diagnostics).run();
}

} // namespace anoa
