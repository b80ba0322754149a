#include "TreeEvaluator.h"

#include "EvaluatorText.h"

namespace anoa {

std::string EvaluatorText::call(const StatementUse& use,
                                llvm::ArrayRef<std::string> arguments) const {
  return fmt::format("equations.{}({});", equationWriter.function(use), fmt::join(arguments, ", "));
}

std::string EvaluatorText::taken(AttributeId attribute, llvm::StringRef value) const {
  return fmt::format("anoa::rt::take<{}>({})", names.types[attribute], value);
}

std::string EvaluatorText::decoration(AttributeId id, llvm::StringRef node,
                                      llvm::StringRef value) const {
  const Attribute& attribute = grammar.attributes[id];
  return fmt::format("decorations.add({}, {}, {}, anoa::rt::show({}));", node,
                     id.index() + (attribute.isInherited ? 0 : grammar.attributes.size()),
                     quoteForCpp((attribute.isInherited ? "↓" : "↑") + attribute.name), value);
}

// The prefixes keep these apart from the user's macros, which `Token::ECHO` would not be.
std::string EvaluatorText::nodeSymbol(Symbol symbol) const {
  if (symbol == Symbol(EndOfChildren))
    return "anoa::rt::TreeNode::no_child";
  namedSymbols.insert(symbol);
  return symbol.isToken() ? "leaf_" + names.tokens[symbol.token()]
                          : "node_" + names.rules[symbol.rule()];
}

void EvaluatorText::openEntry(CodeWriter& out, RuleId rule) const {
  std::string inherited;
  for (AttributeId attribute : grammar.rules[rule].inherited)
    inherited += fmt::format("[[maybe_unused]] {}& inherited_{}, ", names.types[attribute],
                             names.attributes[attribute]);
  out.blank();
  out.line("bool evaluate_{}(const anoa::Tree& tree, std::string_view text, Equations& equations,",
           names.rules[rule]);
  out.open("    {}anoa::rt::Slot<{}>& result{})", inherited, names.values[rule],
           decorate ? ", std::string& decorated" : "");
  if (decorate)
    out.line("anoa::rt::Decorations decorations(tree);");
}

void EvaluatorText::closeEntry(CodeWriter& out, RuleId rule,
                               llvm::ArrayRef<std::string> results) const {
  if (decorate)
    out.line("decorated = decorations.record(text);");
  std::vector<std::string> members;
  for (auto [attribute, value] : llvm::zip_equal(grammar.rules[rule].synthesized, results))
    members.push_back(taken(attribute, value));
  out.line("result.emplace(anoa::rt::gather<{}>({}));", names.values[rule],
           fmt::join(members, ", "));
  out.line("return true;");
  out.close();
}

void writeTreeEvaluator(CodeWriter& out, const Grammar& grammar, const Equations& equations,
                        const TreeEvaluation& plan, const Names& names,
                        EquationWriter& equationWriter, bool decorate) {
  std::set<Symbol> symbols;
  EvaluatorText text{grammar, equations, plan.schedule, names, equationWriter, decorate, symbols};
  CodeWriter body;
  if (const auto* sweeps = std::get_if<SweepCode>(&plan.code))
    writeSweepEvaluator(body, text, *sweeps);
  else
    writeTaskEvaluator(body, text, std::get<TaskCode>(plan.code));

  out.blank();
  out.comment("The symbols of the tree's nodes. The end of the input stands for no more children.");
  out.open("enum NodeSymbol : std::uint32_t");
  for (Symbol symbol : symbols)
    out.line("{} = {},", text.nodeSymbol(symbol),
             symbol.isToken() ? std::to_string(symbol.token().index())
                              : fmt::format("anoa::rt::rule_node({})", symbol.rule().index()));
  out.close(";");
  out.append(body);
}

} // namespace anoa
