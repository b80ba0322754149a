// The report in Bison's layout, as plain text or as a page with links.
#include "Listing.h"

#include "anoa/Support/Escapes.h"
#include "anoa/Support/TextWidth.h"

namespace anoa::bison {
namespace {

class ReportWriter : Listing {
public:
  ReportWriter(const Job& job, const ReportOptions& options, bool isHtml)
      : Listing(job), options(options), isHtml(isHtml) {}

  std::string run() {
    writeUseless();
    writeConflicts();
    heading("Grammar");
    writeRules(llvm::to_vector(llvm::seq(file.ruleCount())), /*definesRules=*/true);
    writeSymbols();
    for (unsigned number = 0; number < decisions.states.size(); ++number)
      writeState(number);
    return std::move(out);
  }

private:
  template <class... Args> void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::vformat_to(std::back_inserter(out), format, fmt::make_format_args(args...));
  }
  std::string escape(llvm::StringRef text) const {
    return isHtml ? escapeMarkup(text) : text.str();
  }
  /// Text that leads to a rule, state or symbol, or with `isTarget`, is where such links lead.
  std::string link(llvm::StringRef kind, unsigned number, llvm::StringRef text,
                   bool isTarget = false) const {
    if (!isHtml)
      return text.str();
    return fmt::format("<a {}{}{}\">{}</a>", isTarget ? "id=\"" : "href=\"#", kind, number,
                       escapeMarkup(text));
  }
  std::string symbolLink(BisonSymbolId symbol) const {
    return symbol.index() < file.symbolCount() ? link("symbol", symbol.index(), name(symbol))
                                               : escape(name(symbol));
  }
  std::string ruleLink(unsigned rule) const { return link("rule", rule, std::to_string(rule)); }

  /// Sections have two blank lines between them.
  void startSection() { out += out.empty() ? "" : "\n\n"; }
  void heading(llvm::StringRef title) {
    startSection();
    print("{}{}{}\n", isHtml ? "<b>" : "", title, isHtml ? "</b>" : "");
  }

  void writeItem(const ListedItem& item, std::optional<unsigned> previous, bool definesRule) {
    std::string number = std::to_string(item.rule);
    print("  {:{}}{}{}\n", "", 3 - std::min<size_t>(3, number.size()),
          link("rule", item.rule, number, definesRule),
          itemText(item, previous, options, [&](BisonSymbolId id) { return symbolLink(id); }));
  }

  void writeRules(llvm::ArrayRef<unsigned> rules, bool definesRules) {
    std::optional<unsigned> previous;
    for (unsigned rule : rules) {
      if (!previous || file.rules[*previous].left != file.rules[rule].left)
        out += '\n';
      writeItem({rule, NoDot}, std::exchange(previous, rule), definesRules);
    }
  }

  void writeUseless() {
    auto listSymbols = [&](llvm::StringRef title, auto isListed) {
      auto symbols = llvm::make_filter_range(file.symbols.ids(), isListed);
      if (symbols.empty())
        return;
      heading(title);
      out += '\n';
      for (BisonSymbolId symbol : symbols)
        print("    {}\n", escape(name(symbol)));
    };
    listSymbols("Nonterminals useless in grammar",
                [&](BisonSymbolId symbol) { return symbol.index() >= file.symbolCount(); });
    listSymbols("Terminals unused in grammar",
                [&](BisonSymbolId symbol) { return file.isToken(symbol) && isUnused(symbol); });

    for (bool isInGrammar : {true, false}) {
      std::vector<unsigned> rules;
      for (unsigned rule = 0; rule < file.rules.size(); ++rule)
        if (!decisions.isReduced[rule] && (rule >= file.ruleCount()) == isInGrammar)
          rules.push_back(rule);
      if (rules.empty())
        continue;
      heading(isInGrammar ? "Rules useless in grammar"
                          : "Rules useless in parser due to conflicts");
      writeRules(rules, isInGrammar);
    }
  }

  void writeConflicts() {
    if (syntax.automaton.conflicts.empty())
      return;
    startSection();
    for (unsigned number = 0; number < decisions.states.size(); ++number) {
      ConflictTotals totals = conflictsIn(number);
      if (totals.all() == 0)
        continue;
      print("{} conflicts:", link("state", number, fmt::format("State {}", number)));
      if (totals.shiftReduce != 0)
        print(" {} shift/reduce{}", totals.shiftReduce, totals.reduceReduce != 0 ? "," : "");
      if (totals.reduceReduce != 0)
        print(" {} reduce/reduce", totals.reduceReduce);
      out += '\n';
    }
    if (!options.explanations.empty())
      print("\n{}", escape(options.explanations));
  }

  void writeSymbols() {
    IdVector<BisonSymbolId, std::string> onLeft(file.symbols.size());
    IdVector<BisonSymbolId, std::string> onRight(file.symbols.size());
    IdVector<BisonSymbolId, std::optional<unsigned>> lastUse(file.symbols.size());
    for (unsigned rule = 0; rule < file.ruleCount(); ++rule) {
      onLeft[file.rules[rule].left] += ' ' + ruleLink(rule);
      for (BisonSymbolId symbol : file.rules[rule].right)
        if (std::exchange(lastUse[symbol], rule) != rule)
          onRight[symbol] += ' ' + ruleLink(rule);
    }
    auto writeHead = [&](BisonSymbolId symbol, int number) {
      const std::string& type = file.symbols[symbol].type;
      print("    {}{} ({})", link("symbol", symbol.index(), name(symbol), /*isTarget=*/true),
            escape(type.empty() ? "" : " <" + type + ">"), number);
    };

    heading("Terminals, with rules where they appear");
    out += '\n';
    for (BisonSymbolId token : tokensByCode()) {
      writeHead(token, file.symbols[token].code);
      print("{}\n", onRight[token]);
    }
    heading("Nonterminals, with rules where they appear");
    out += '\n';
    for (unsigned number = file.tokenCount(); number < file.symbolCount(); ++number) {
      BisonSymbolId symbol(number);
      writeHead(symbol, static_cast<int>(number));
      print("\n        on left:{}\n", onLeft[symbol]);
      if (!onRight[symbol].empty())
        print("        on right:{}\n", onRight[symbol]);
    }
  }

  /// Lines of a symbol, or none for `$default`, and what is done on it, in aligned columns.
  using ActionLines = std::vector<std::pair<BisonSymbolId, std::string>>;
  void writeActions(const ActionLines& lines) {
    auto width = [&](BisonSymbolId symbol) {
      return displayWidth(symbol ? name(symbol) : "$default");
    };
    size_t widest = 0;
    for (const auto& line : lines)
      widest = std::max(widest, width(line.first));
    out += lines.empty() ? "" : "\n";
    for (const auto& [symbol, action] : lines)
      print("    {}{:{}}{}\n", symbol ? symbolLink(symbol) : "$default", "",
            widest + 2 - width(symbol), action);
  }

  void writeState(unsigned number) {
    ListedState listed = state(number, options.showsClosures);
    heading(link("state", number, fmt::format("State {}", number), /*isTarget=*/true));
    out += '\n';
    std::optional<unsigned> previous;
    for (const ListedItem& item : listed.items)
      writeItem(item, std::exchange(previous, item.rule), /*definesRule=*/false);

    ActionLines shifts;
    ActionLines errors;
    ActionLines reductions;
    ActionLines gotos;
    for (auto [symbol, target] : listed.transitions)
      (file.isToken(symbol) ? shifts : gotos)
          .emplace_back(symbol, (file.isToken(symbol) ? "shift, and go to " : "go to ") +
                                    link("state", target, fmt::format("state {}", target)));
    for (BisonSymbolId token : listed.errors)
      errors.emplace_back(token, "error (nonassociative)");
    for (const ListedReduction& reduction : listed.reductions) {
      std::string text = reduction.rule == 0
                             ? "accept"
                             : fmt::format("reduce using rule {} ({})", ruleLink(reduction.rule),
                                           symbolLink(file.rules[reduction.rule].left));
      reductions.emplace_back(reduction.token, reduction.isTaken ? text : '[' + text + ']');
    }
    for (const ActionLines* lines : {&shifts, &errors, &reductions, &gotos})
      writeActions(*lines);

    if (!options.showsResolutions || listed.resolutions.empty())
      return;
    out += '\n';
    for (const ListedResolution& resolution : listed.resolutions)
      print("    Conflict between rule {} and token {} resolved as {}{} ({}).\n",
            ruleLink(resolution.rule), symbolLink(resolution.token),
            resolution.outcome == "error" ? "an " : "", resolution.outcome,
            escape(resolution.reason));
  }

  const ReportOptions& options;
  bool isHtml;
  std::string out;
};

} // namespace

std::string writeReport(const Job& job, const ReportOptions& options) {
  return ReportWriter(job, options, /*isHtml=*/false).run();
}

std::string writeHtml(const Job& job, const ReportOptions& options) {
  ReportOptions all{true, true, true, Notation::Unicode, options.explanations};
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>{0}</title>
<style>
:root {{ color-scheme: light dark }}
a {{ text-decoration: none }}
:target {{ background: Mark; color: MarkText }}
</style>
</head>
<body>
<h1>{0}</h1>
<pre>{1}</pre>
</body>
</html>
)",
                     escapeMarkup(job.source.name()),
                     ReportWriter(job, all, /*isHtml=*/true).run());
}

} // namespace anoa::bison
