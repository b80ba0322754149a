#include "ParseDocument.h"

#include "anoa/Support/Escapes.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::course {
namespace {

/// The sentential forms, from the root to the sentence. They have the outputs that `walk` has.
std::vector<SententialForm> derive(const Grammar& grammar, const Tree& tree, const TreeWalk& walk,
                                   Derivation order) {
  // The events of each node's children, by their indices.
  std::vector<std::vector<size_t>> children(walk.size());
  std::vector<size_t> open;
  for (auto [index, event] : llvm::enumerate(walk)) {
    if (event.kind == TreeEvent::Kind::Close) {
      open.pop_back();
      continue;
    }
    if (!open.empty())
      children[open.back()].push_back(index);
    if (event.kind == TreeEvent::Kind::Open)
      open.push_back(index);
  }
  auto isRule = [&](size_t event) { return walk[event].kind == TreeEvent::Kind::Open; };
  auto spell = [&](size_t event) {
    return walk[event].kind != TreeEvent::Kind::Output ? printable(tree[walk[event].node].name())
                                                       : labelOf(grammar, tree, walk[event]);
  };
  std::vector<SententialForm> forms;
  for (std::vector<size_t> form{0};;) {
    llvm::append_range(forms.emplace_back().symbols, llvm::map_range(form, spell));
    auto next = llvm::find_if(form, isRule);
    if (next == form.end())
      return forms;
    if (order == Derivation::Rightmost)
      next = llvm::find_if(llvm::reverse(form), isRule).base() - 1;
    forms.back().rewritten = next - form.begin();
    const std::vector<size_t>& right = children[*next];
    form.insert(form.erase(next), right.begin(), right.end());
  }
}

std::vector<SententialForm> derive(const ParseDocument& document, const Tree& tree) {
  return derive(document.grammar, tree,
                document.translates ? document.walk(tree)
                                    : walkTree(document.grammar, tree, nullptr),
                document.derivation);
}

} // namespace

void addEarleyTrace(ParseDocument& document, const Grammar& grammar, const Net& net,
                    const EarleyVector& vector, llvm::ArrayRef<TokenId> tokens) {
  SymbolNames spell(grammar, NetEnd);
  Section section{"Earley vector", {"set", "after", "items", "accepts"}};
  document.acceptedPrefixes.emplace();
  for (auto [position, set] : llvm::enumerate(vector)) {
    std::vector<std::string> items;
    bool accepts = false;
    for (EarleyItem item : set) {
      const NetState& state = net.states[item.state];
      std::string name = spell.state(net, item.state);
      items.push_back(
          fmt::format("⟨{}, {}⟩", state.isFinal() ? "(" + name + ")" : name, item.origin));
      accepts |= state.isFinal() && state.machine == grammar.entries[0] && item.origin == 0;
    }
    if (accepts)
      document.acceptedPrefixes->push_back(position);
    section.rows.push_back({fmt::format("E{}", position),
                            position == 0 ? "" : spell(tokens[position - 1]),
                            llvm::join(items, " "), accepts ? "yes" : ""});
  }
  section.remarks = {
      "A final state is in brackets. A set accepts if the input up to it is a sentence."};
  document.trace = {std::move(section)};
}

TreeWalk ParseDocument::walk(const Tree& tree) const {
  return walkTree(grammar, tree, outputs ? &*outputs : nullptr);
}

std::vector<Section> ParseDocument::sections() const {
  std::vector<Section> result = trace;
  if (count && (!listsTrees || trees.empty()))
    result.push_back({.remarks = {*count}});
  for (const Tree& tree : trees) {
    if (derivation != Derivation::None || &tree == trees.data())
      result.emplace_back();
    result.back().isDrawn = derivation == Derivation::None && !translates;
    if (derivation != Derivation::None)
      result.back().derivation = derive(*this, tree);
    if (derivation != Derivation::None && translates)
      result.emplace_back();
    if (translates)
      llvm::append_range(result.back().verbatim, printableLines(translationOf(walk(tree))));
    else if (derivation == Derivation::None)
      result.back().verbatim.push_back(outputs || grammar.printsAsCourse
                                           ? bracketed(grammar, tree, walk(tree))
                                           : tree.to_string());
  }
  if (listsTrees && !trees.empty() && *count != std::to_string(trees.size()))
    result.push_back({.remarks = {fmt::format("These are {} of {} trees.", trees.size(),
                                              *count == "infinite" ? "infinitely many" : *count)}});
  return result;
}

Graph ParseDocument::graph() const {
  if (trees.empty())
    return Document::graph();
  Graph result{Graph::Layout::Tree};
  for (auto [index, tree] : llvm::enumerate(trees)) {
    if (trees.size() > 1)
      result.groups.push_back(fmt::format("tree {}", index + 1));
    drawTree(result, grammar, tree, walk(tree), {},
             trees.size() > 1 ? std::optional(index) : std::nullopt);
  }
  return result;
}

void ParseDocument::json(llvm::json::OStream& out) const {
  if (!method.empty())
    out.attribute("method", method);
  out.attribute("accepted", isAccepted);
  if (count)
    out.attribute("count", *count);
  if (!trace.empty()) {
    out.attributeArray("trace", [&] {
      for (const Row& row : trace.back().rows) {
        out.object([&] {
          for (auto [key, cell] : llvm::zip(trace.back().header, row))
            out.attribute(key, cell.text);
        });
      }
    });
  }
  if (acceptedPrefixes)
    out.attribute("accepted_prefixes", *acceptedPrefixes);
  if (listsTrees) {
    out.attributeArray("trees", [&] {
      for (const Tree& tree : trees)
        writeTree(out, tree, walk(tree), {});
    });
  } else if (!trees.empty()) {
    out.attributeBegin("tree");
    writeTree(out, trees[0], walk(trees[0]), {});
    out.attributeEnd();
  }
  if (outputs && listsTrees) {
    out.attributeArray("translations", [&] {
      for (const Tree& tree : trees)
        out.value(validUtf8(translationOf(walk(tree))));
    });
  } else if (outputs && !trees.empty()) {
    out.attribute("translation", validUtf8(translationOf(walk(trees[0]))));
  }
  if (derivation != Derivation::None) {
    out.attributeArray("derivations", [&] {
      for (const Tree& tree : trees)
        out.array([&] {
          for (const SententialForm& form : derive(*this, tree))
            out.value(form.symbols.empty() ? "ε" : llvm::join(form.symbols, " "));
        });
    });
  }
}

} // namespace anoa::course
