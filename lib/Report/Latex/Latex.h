// The pieces of a LaTeX document. They define no macro, so that each can be pasted on its own.
// TeX is not asked how wide a text is: widths are estimates in em, a little on the safe side.
#pragma once

#include "../Formats.h"

#include "llvm/ADT/SetVector.h"

namespace anoa::report {

/// Between the margins of the page.
constexpr double LineEms = 48;

/// A text in LaTeX, as the words between which a line may break. A long word is several.
struct Typeset {
  struct Word {
    std::string code;
    /// With the blanks after it.
    double width = 0;
  };

  std::string code() const;
  double width() const;
  double widestWord() const;

  std::vector<Word> words;
};

class Typesetter {
public:
  /// Literals come out in typewriter, and Greek, arrows and primes as mathematics.
  Typeset text(const Cell& cell);
  /// The same, with a `!` after a marked cell.
  Typeset cell(const Cell& cell);
  /// For a typewriter font. Every blank counts, and no character has a special meaning.
  Typeset verbatim(llvm::StringRef line);

  /// Those that pdflatex has no letter for, and that were written as their codes.
  llvm::SmallSetVector<uint32_t, 4> unknownCharacters;

private:
  enum class Font { Text, Typewriter, Verbatim };
  /// Each character, with `open` and `close` around those of one word.
  void append(Typeset& out, llvm::StringRef text, Font font, const std::string& open,
              const std::string& close, double scale);
  Typeset::Word character(uint32_t letter, Font font);
};

/// Shrinks a box that is wider or higher than these lengths of TeX. By default, it then fits a page
/// or a slide, with room for a title.
std::string fitBox(llvm::StringRef box, llvm::StringRef width = "\\linewidth",
                   llvm::StringRef height = "0.8\\textheight");

/// The table of `section` as one box, at its natural width, which is stored in `width`.
std::string latexTabular(const Section& section, Typesetter& typesetter, double& width);
/// The table of `section` as paragraphs that fit the line and break across pages.
std::string latexTable(const Section& section, Typesetter& typesetter);

/// Whether no node has two parents and no edge has a label.
bool isForest(const Graph& graph);
/// Each of these gives TikZ pictures, or says why there are none.
llvm::Expected<std::string> tikzForest(const Graph& graph, Typesetter& typesetter);
llvm::Expected<std::string> tikzGraph(const Graph& graph, Graphviz graphviz,
                                      Typesetter& typesetter);
llvm::Expected<std::string> tikzDiagrams(llvm::ArrayRef<AttributeDiagram> diagrams,
                                         Typesetter& typesetter);

} // namespace anoa::report
