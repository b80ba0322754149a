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
              LocalSharing sharing, Equations& equations, Diagnostics& diagnostics)
      : grammar(grammar), outside(outside), surroundings(outside.surroundings), rule(rule),
        sharing(sharing), equations(equations), diagnostics(diagnostics) {}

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
    ExprId sequence;
  };

  static bool holdsStatements(const Expr& expr) {
    return expr.kind == Expr::Kind::Block || expr.kind == Expr::Kind::OutputText ||
           expr.kind == Expr::Kind::OutputLabel;
  }

  void readChildren(ExprId parent) {
    bool isSequence = grammar.exprs[parent].kind == Expr::Kind::Sequence;
    size_t outer = visible.size();
    Items items;
    for (auto [index, child] : llvm::enumerate(grammar.exprs[parent].children)) {
      const Expr& expr = grammar.exprs[child];
      if (!holdsStatements(expr)) {
        items.push_back({{}, child});
        readChildren(child);
      } else if (expr.kind == Expr::Kind::Block) {
        readBlock(child, index, items);
      } else if (StatementId output = addOutput(grammar, rule, child, equations, diagnostics)) {
        items.push_back({output, {}});
      }
      endLocals(parent, index, items);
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

  void endLocals(ExprId sequence, size_t item, Items& items) {
    auto endsHere = [&](const Living& each) {
      return each.sequence == sequence && each.lastItem == item;
    };
    for (const Living& local : llvm::reverse(living))
      if (endsHere(local))
        items.push_back({addEndOfLocal(local.variable, local.hasOpaqueEnd, equations), {}});
    std::erase_if(living, endsHere);
  }

  /// After `$x.scope = &local;`, the local lives until `x` has been matched.
  void keepLentLocals(const Statement& statement) {
    for (const Access& target : statement.accesses) {
      const Variable& variable = equations.variables[target.variable];
      if (!target.writes || variable.kind != Variable::Kind::Defined)
        continue;
      const TypeFacts& type = surroundings.factsOf(variable.attribute);
      if (type.isSelfContained() && !type.hasView)
        continue;
      std::vector<const Statement*> users{&statement};
      for (Living& local : llvm::reverse(living)) {
        if (llvm::none_of(users, [&](auto* user) { return user->accessTo(local.variable); }))
          continue;
        users.push_back(&equations.statements[equations.variables[local.variable].declarer]);
        const std::vector<ExprId>& items = grammar.exprs[local.sequence].children;
        for (ExprId symbol : equations.occurrences[variable.occurrence].symbols) {
          while (symbol && equations.parentOf[symbol] != local.sequence)
            symbol = equations.parentOf[symbol];
          if (symbol)
            local.lastItem =
                std::max<size_t>(local.lastItem, llvm::find(items, symbol) - items.begin());
        }
      }
    }
  }

  /// Whether statements that a local would keep together may have to run apart, or to move a value
  /// one after the other.
  bool mustRunApart(ExprId block, const StatementTokens& tokens) {
    Diagnostics reportedLater;
    std::optional<Mentions> mentions =
        findMentions(grammar, surroundings, rule, block, tokens, {}, {}, equations, reportedLater);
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
    if (sharing != LocalSharing::No)
      return groupStatements(code, sharing, surroundings);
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

  void readBlock(ExprId block, size_t item, Items& items) {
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
      else if (StatementId statement = readGroup(block, tokens, item))
        items.push_back({statement, {}});
      if (!group.declaration)
        refuseLastingLocals(block, tokens);
      if (group.cutShort)
        diagnostics.warning({"local-ends-early"},
                            tokens.spanOf(group.cutShort->begin, group.cutShort->end),
                            "this ends at its last use, and not with its block, since statements "
                            "have to run apart; declare it as `T name = value;`, and a type in "
                            "%source");
    }
    for (size_t name : llvm::make_first_range(lastingIn(block))) {
      lastingNames.insert(code.text(name));
      warnOfUnseenGlobal(block, code, name);
    }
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

  /// A local that its own block uses may be meant only for that, and hide a global of a header.
  void warnOfUnseenGlobal(ExprId block, const CppOutline& code, size_t name) {
    auto isInDeclaration = [&](size_t i) {
      return llvm::any_of(code.statements, [&](const CppStatement& each) {
        return each.begin <= i && i < each.end && !each.declared.empty() &&
               lastingIn(block).contains(each.declared.front());
      });
    };
    if (!surroundings.hasUnseenCode() ||
        llvm::all_of(code.mentionsOf.lookup(code.text(name)), isInDeclaration))
      return;
    size_t begin = grammar.exprs[block].code.span.begin;
    diagnostics.warning({"local-may-hide"},
                        {begin + code.tokens[name].offset, begin + code.tokens[name].end()},
                        "a later block is taken to use this '{0}'; if it means one from a header, "
                        "write ::{0} there, and if not, declare this in a block of its own",
                        code.text(name));
  }

  void refuseLastingLocals(ExprId block, const StatementTokens& tokens) {
    auto after = lastingIn(block).lower_bound(tokens.end());
    if (after == lastingIn(block).begin() || std::prev(after)->first < tokens.begin())
      return;
    size_t name = std::prev(after)->first;
    diagnostics.error(
        {"local-not-shared"}, tokens.spanOf(name, name + 1),
        "a later block uses '{}', but it cannot outlive its block: that takes the form "
        "`T name = value;` before any #if or return, with a type from outside the "
        "block, any bounds written out, and a value that does not use the name",
        tokens.text(name));
  }

  void declareConstants(const StatementTokens& tokens) {
    const CppOutline& code = tokens.outline;
    const CppStatement& statement = tokens.group.statements.front();
    bool isValue = isStateless(surroundings, tokens.range(), [&](size_t i) {
      return code.declares[i] || llvm::any_of(visible, [&](const VisibleLocal& other) {
               return other.name == code.text(i) && other.type.isSelfContained();
             });
    });
    // Something may point to a constant after the statement that repeats it has ended.
    bool isConstant = llvm::none_of(llvm::seq(tokens.begin(), tokens.end()), [&](size_t i) {
      return code.isOneOf(i, {"using", "namespace", "typedef", "static"});
    });
    VisibleLocal local{"",
                       {},
                       (isConstant ? "static " : "") + code.spell(tokens.begin(), tokens.end()),
                       {isValue ? TypeFacts::Kind::Value : TypeFacts::Kind::Unknown}};
    if (statement.declared.empty())
      visible.push_back(local);
    for (size_t name : statement.declared)
      visible.emplace_back(local).name = code.text(name);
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
      std::string spelled = declarator.type + declarator.bounds;
      CppText type(spelled);
      return surroundings.factsOf({&type, 0, type.size()});
    }
    // What is made of values is one, unless it has an address or is a lambda.
    const Statement& statement = equations.statements[declarer];
    bool isValue = !statement.traits.isOpaque &&
                   llvm::none_of(statement.accesses, std::mem_fn(&Access::mayEscape)) &&
                   llvm::none_of(llvm::seq(tokens.begin(), tokens.end()),
                                 [&](size_t i) { return tokens.outline.startsLambda(i); });
    return {.kind = isValue ? TypeFacts::Kind::Value : TypeFacts::Kind::Unknown, .hasView = true};
  }

  StatementId readGroup(ExprId block, const StatementTokens& tokens, size_t item) {
    llvm::ArrayRef<Declaration::Declarator> declarators;
    if (tokens.group.declaration)
      declarators = tokens.group.declaration->declarators;
    std::vector<VariableId> declared;
    for (const Declaration::Declarator& declarator : declarators)
      declared.push_back(addLocal(tokens, declarator.names.front(), declared.size()));
    std::optional<Mentions> mentions = findMentions(grammar, surroundings, rule, block, tokens,
                                                    visible, declared, equations, diagnostics);
    if (!mentions)
      return {};
    StatementId statement = addCppStatement(rule, block, tokens, *mentions, outside, equations);
    keepLentLocals(equations.statements[statement]);
    for (auto [declarator, variable] : llvm::zip_equal(declarators, declared)) {
      TypeFacts type = typeOf(declarator, tokens, statement);
      Living local{variable, !type.isSelfContained(), item, equations.parentOf[block]};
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
  LocalSharing sharing;
  Equations& equations;
  Diagnostics& diagnostics;

  BlockOutlines outlines;
  LastingLocals lasting;
  VisibleLocals visible;
  std::vector<Living> living;
  RuleBlocks made;
};

} // namespace

RuleBlocks readBlocks(const Grammar& grammar, const OutsideState& outside, RuleId rule,
                      LocalSharing sharing, Equations& equations, Diagnostics& diagnostics) {
  return BlockReader(grammar, outside, rule, sharing, equations, diagnostics).run();
}

} // namespace anoa
