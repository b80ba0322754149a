// The automaton for Graphviz. A reduction is a diamond: green if taken, red if it lost a conflict.
#include "Listing.h"

#include "llvm/ADT/StringExtras.h"

namespace anoa::bison {
namespace {

std::string escapeLabel(llvm::StringRef text) {
  std::string escaped;
  for (char c : text)
    escaped.append(c == '"' || c == '\\' ? "\\" : "") += c;
  return escaped;
}

void drawReductions(std::string& out, const Listing& listing, unsigned number,
                    const ListedState& state) {
  std::map<std::pair<unsigned, bool>, std::vector<std::string>> tokens;
  for (const ListedReduction& reduction : state.reductions) {
    std::vector<std::string>& names = tokens[{reduction.rule, reduction.isTaken}];
    if (reduction.token)
      names.push_back(escapeLabel(listing.name(reduction.token)));
    else
      names.clear();
  }
  for (const auto& [key, names] : tokens) {
    auto [rule, isTaken] = key;
    std::string node = fmt::format("\"{}R{}{}\"", number, rule, isTaken ? "" : "d");
    std::string label = names.empty() ? "" : "label=\"[" + llvm::join(names, ", ") + "]\", ";
    out += fmt::format("  {} -> {} [{}style=solid]\n", number, node, label);
    out += fmt::format(" {} [label=\"{}\", fillcolor={}, shape=diamond, style=filled]\n", node,
                       rule == 0 ? "Acc" : fmt::format("R{}", rule),
                       rule == 0 ? 1
                       : isTaken ? 3
                                 : 5);
  }
}

} // namespace

std::string writeGraph(const Job& job, ReportOptions options) {
  options.notation = Notation::Graph;
  Listing listing(job);
  auto nameOf = [&](BisonSymbolId symbol) { return escapeLabel(listing.name(symbol)); };
  std::string out = fmt::format("// Written by anoa-bison.\n\ndigraph \"{}\"\n{{\n"
                                "  node [fontname = courier, shape = box, colorscheme = paired6]\n"
                                "  edge [fontname = courier]\n\n",
                                escapeLabel(job.source.name()));
  for (unsigned number = 0; number < job.decisions.states.size(); ++number) {
    ListedState state = listing.state(number, options.showsClosures);
    out += fmt::format("  {0} [label=\"State {0}\\n\\l", number);
    std::optional<unsigned> previous;
    for (const ListedItem& item : state.items)
      out +=
          fmt::format("{:3}{}\\l", item.rule,
                      listing.itemText(item, std::exchange(previous, item.rule), options, nameOf));
    out += "\"]\n";
    for (auto [symbol, target] : state.transitions) {
      std::string style = fmt::format(
          "{} label=\"{}\"", job.file.isToken(symbol) ? "solid" : "dashed", nameOf(symbol));
      out += fmt::format("  {} -> {} [style={}]\n", number, target,
                         symbol == BisonError ? "dotted" : style);
    }
    drawReductions(out, listing, number, state);
  }
  return out + "}\n";
}

} // namespace anoa::bison
