#include "Latex.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"
#include "anoa/Support/TextWidth.h"

namespace anoa::report {
namespace {

constexpr llvm::StringLiteral LatexPreamble = R"(\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
% A part that is pasted into another document needs only these:
\usepackage{amssymb,array,graphicx,longtable,tikz}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\LTpre}{\smallskipamount}
\setlength{\LTpost}{\smallskipamount}
\renewcommand{\arraystretch}{1.15}
\raggedright
\begin{document}
)";

/// The states of an automaton stand side by side, if they have no more rows and em than this.
constexpr size_t MostCardRows = 20;
constexpr double WidestCard = LineEms / 2 - 1.5;

class LatexWriter {
public:
  Written write(const Document& document, Graphviz graphviz) && {
    std::vector<Section> sections = document.sections();
    Picture picture = draw(document, graphviz);
    // The picture follows the last section that it shows, or else all of them.
    auto lastDrawn = llvm::find_if(llvm::reverse(sections), std::mem_fn(&Section::isDrawn));
    for (Section& section : sections) {
      bool isLastDrawn = lastDrawn != sections.rend() && &section == &*lastDrawn;
      if (section.isDrawn && picture.replacesSections) {
        if (isLastDrawn)
          addBlock(std::exchange(picture.code, ""));
        if (!section.remarks.empty())
          add({.title = section.title, .remarks = section.remarks});
        continue;
      }
      add(section);
      if (isLastDrawn)
        addBlock(std::exchange(picture.code, ""));
    }
    addBlock(picture.code);
    if (!typesetter.unknownCharacters.empty()) {
      uint32_t first = typesetter.unknownCharacters[0];
      size_t others = typesetter.unknownCharacters.size() - 1;
      notes.push_back(fmt::format("pdflatex has no '{}', so it is written as U+{:04X}{}",
                                  printable(encodeUtf8(first)), first,
                                  others == 0 ? "" : fmt::format(", and {} more alike", others)));
    }
    // A document with no page gives no file.
    return {
        fmt::format("{}{}\n\\end{{document}}\n", LatexPreamble, body.empty() ? "\\mbox{}\n" : body),
        std::move(notes)};
  }

private:
  struct Picture {
    std::string code;
    /// A tree in brackets adds nothing to its picture. The table of an automaton does.
    bool replacesSections = false;
  };

  Picture draw(const Document& document, Graphviz graphviz) {
    std::vector<AttributeDiagram> diagrams = document.diagrams();
    Graph graph = diagrams.empty() ? document.graph() : Graph();
    if (diagrams.empty() && graph.nodes.empty())
      return {};
    bool isTree = graph.layout == Graph::Layout::Tree && isForest(graph);
    llvm::Expected<std::string> code = !diagrams.empty() ? tikzDiagrams(diagrams, typesetter)
                                       : isTree          ? tikzForest(graph, typesetter)
                                                         : tikzGraph(graph, graphviz, typesetter);
    if (code)
      return {std::move(*code), isTree};
    notes.push_back("the answer is written without its picture: " + toString(code.takeError()));
    return {"% " + printable(notes.back()) + '\n'};
  }

  void addBlock(const std::string& code) {
    if (code.empty())
      return;
    body += (body.empty() ? "\n" : "\n\\bigskip\n") + code;
    followsCard = false;
  }

  void add(const Section& section) {
    std::string title;
    if (!section.title.empty())
      title =
          "\\textbf{" + typesetter.text(section.title).code() + "}\\par\\nopagebreak\\smallskip\n";
    if (!section.title.empty() && section.header.empty() && !section.rows.empty() &&
        section.rows.size() <= MostCardRows && section.isDrawn) {
      double width = 0;
      std::string table = latexTabular(section, typesetter, width);
      if (width <= WidestCard)
        return addCard(title + fitBox(table, "\\linewidth", "0.6\\textheight") +
                           "\\par\\smallskip\n" + sentences(section),
                       width);
    }
    addBlock(title + latexTable(section, typesetter) + verbatim(section.verbatim) +
             derivation(section.derivation) + sentences(section));
  }

  /// Three or two to a line.
  void addCard(const std::string& content, double width) {
    std::string card = fmt::format(
        "\\begin{{minipage}}[t]{{{}\\linewidth}}\\raggedright\n{}\\medskip\\end{{minipage}}\n",
        width <= LineEms / 3 ? "0.32" : "0.485", content);
    if (followsCard)
      body += card;
    else
      addBlock("\\noindent" + card);
    followsCard = true;
  }

  std::string sentences(const Section& section) {
    std::string out;
    // A line breaks between two arcs, if it can.
    for (llvm::StringRef rest = section.arcs, arc; !rest.empty();) {
      std::tie(arc, rest) = rest.split(",  ");
      Typeset text = typesetter.text(arc.str());
      out += text.width() <= LineEms / 4 ? "\\mbox{" + text.code() + "}" : text.code();
      out += rest.empty() ? "\\par\n" : ",\\quad\n";
    }
    for (const std::string& remark : section.remarks)
      out += typesetter.text(remark).code() + "\\par\n";
    return out;
  }

  /// Not LaTeX's verbatim, which has no Greek, no wrapping, and no place in a plain beamer frame.
  std::string verbatim(llvm::ArrayRef<std::string> lines) {
    constexpr size_t LineColumns = 90;
    if (lines.empty())
      return "";
    bool isWide = llvm::any_of(lines, [](auto& line) { return displayWidth(line) > LineColumns; });
    std::string out = fmt::format("{{\\ttfamily\\raggedright{}\n", isWide ? "\\footnotesize" : "");
    for (const std::string& line : lines)
      out += (displayWidth(line) > LineColumns ? "\\hangindent=4em\\mbox{}" : "\\mbox{}") +
             typesetter.verbatim(line).code() + "\\par\n";
    return out + "}\\smallskip\n";
  }

  /// The symbol that the next step rewrites is underlined.
  std::string derivation(llvm::ArrayRef<course::SententialForm> forms) {
    if (forms.empty())
      return "";
    std::string out = "{\\raggedright\n";
    for (const course::SententialForm& form : forms) {
      Typeset line;
      for (auto [index, symbol] : llvm::enumerate(form.symbols)) {
        std::string code = typesetter.text(symbol).code();
        line.words.push_back(
            {(index == form.rewritten ? "\\underline{" + code + "}" : code) + ' '});
      }
      out += fmt::format("\\hangindent=3em\\makebox[1.5em][l]{{{}}}{}\\par\n",
                         &form == forms.data() ? "" : "$\\Rightarrow$",
                         form.symbols.empty() ? "$\\varepsilon$" : line.code());
    }
    return out + "}\\smallskip\n";
  }

  Typesetter typesetter;
  std::string body;
  bool followsCard = false;
  std::vector<std::string> notes;
};

} // namespace

Written writeLatex(const Document& document, Graphviz graphviz) {
  return LatexWriter().write(document, graphviz);
}

} // namespace anoa::report
