// The result of a construction, in no output format. A document describes itself as tables, as a
// picture and as data; the writers in Report turn those into text, DOT, SVG, LaTeX and so on.
//
//   Section{"FIRST", {"rule", "set"}, {{"S", "'a' ε"}}}      FIRST
//                                                              rule  set
//                                                              ----  -----
//                                                              S     'a' ε
//
// Every string is plain, printable text. Each writer escapes it for its own format. One that can
// set subscripts does so for a state of a net, such as `0_S`, wherever it stands.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/JSON.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace anoa::course {

struct Cell {
  Cell() = default;
  Cell(std::string text, bool isMarked = false) : text(std::move(text)), isMarked(isMarked) {}
  Cell(const char* text) : text(text) {}
  /// Marked if there are clashes.
  Cell(std::string text, std::vector<std::string> clashes)
      : text(std::move(text)), isMarked(!clashes.empty()), clashes(std::move(clashes)) {}

  std::string text;
  /// Part of a conflict: followed by `!` in text, and red in a picture.
  bool isMarked = false;
  /// The words of a marked cell that clash. If there are any, only they are red.
  std::vector<std::string> clashes;
};

using Row = std::vector<Cell>;

/// One step of a derivation.
struct SententialForm {
  /// None for ε.
  std::vector<std::string> symbols;
  /// The index of the symbol that the next step rewrites.
  std::optional<size_t> rewritten;
};

/// In the order shown: a title, a table, arcs, verbatim lines, a derivation, and sentences. Any of
/// them may be empty.
struct Section {
  std::string title;
  std::vector<std::string> header;
  std::vector<Row> rows;
  std::vector<std::string> remarks;
  /// Pseudo-code or a grammar: every format keeps the lines and their blanks.
  std::vector<std::string> verbatim;
  std::vector<SententialForm> derivation;
  /// The document's own picture shows all of this but the remarks. What it does not show is set
  /// beside it, so that no format drops a part of the answer.
  bool isDrawn = false;
  /// Those that leave the state that the section is about: `'a' → I1,  S → I2`.
  std::string arcs;
};

/// Nodes and edges with no positions: the writer lays them out.
struct Graph {
  /// Of a node in a decorated tree. Attributes of the same name get the same colour.
  struct Attribute {
    std::string name;
    std::string value;
    bool isInherited = false;
  };

  struct Node {
    enum class Shape { State, Box, Text };

    Shape shape = Shape::State;
    std::string label;
    std::string subscript;
    /// A Box holds these tables below its label, with a line between them.
    std::vector<std::vector<Row>> compartments;
    bool isInitial = false;
    bool isFinal = false;
    bool isMarked = false;
    /// An index into `groups`.
    std::optional<size_t> group;
    /// Those of a Text, which stand with its label.
    std::vector<Attribute> attributes;
    /// The words of the label that are red.
    std::vector<std::string> clashes;
    /// For a node that is an attribute: the number of its colour, which the edges into it share.
    std::optional<size_t> colour;
  };

  struct Edge {
    enum class Style { Solid, Dashed, Double, Line };

    /// Indices into `nodes`.
    size_t from = 0;
    size_t to = 0;
    std::string label;
    Style style = Style::Solid;
    bool isMarked = false;
    /// As in a Cell.
    std::vector<std::string> clashes;
  };

  /// In a Tree, each edge leads from a parent to a child, and those of one parent are in order.
  enum class Layout { LeftToRight, Downwards, Tree };

  Layout layout = Layout::LeftToRight;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  /// The captions of the frames that nodes may stand in.
  std::vector<std::string> groups;
};

/// The dependences of one alternative as a textbook draws them: the left side above its children,
/// each with its inherited attributes on the left and its synthesized ones on the right.
struct AttributeDiagram {
  struct Attribute {
    std::string name;
    /// An index into `children`; none for the left side.
    std::optional<size_t> child;
    bool isInherited = false;
    /// A number that stands for the name in all diagrams of the grammar.
    size_t colour = 0;
  };

  /// `to` needs `from`.
  struct Arrow {
    size_t from = 0;
    size_t to = 0;
    /// A copy that the grammar does not write out.
    bool isImplied = false;
  };

  std::string title;
  std::string leftSide;
  std::vector<std::string> children;
  std::vector<Attribute> attributes;
  /// Between `attributes`.
  std::vector<Arrow> arrows;
  /// The sibling graph, between `children`.
  std::vector<Arrow> siblingArrows;
};

/// One construction. It may refer to the grammar that it was made from. Each form is built only
/// when asked for, because those of a real grammar are large.
class Document {
public:
  virtual ~Document() = default;

  virtual std::vector<Section> sections() const = 0;
  /// With no nodes, the picture is one of the sections.
  virtual Graph graph() const { return {}; }
  /// If there are any, they are a better picture than graph(), for a writer that can draw them.
  virtual std::vector<AttributeDiagram> diagrams() const { return {}; }
  /// Names the construction's data, as the members of an object that the writer has opened.
  virtual void json(llvm::json::OStream& out) const = 0;
};

/// Fails if the construction is too large, with a message that says so.
using MaybeDocument = llvm::Expected<std::unique_ptr<Document>>;

/// The lines of `section` that keep their blanks: the verbatim ones, and then the derivation.
std::vector<std::string> fixedLines(const Section& section);

/// `text` with escapes for control characters and for bytes that are not UTF-8.
std::string printable(llvm::StringRef text);

/// Writes `"key": ["a", "b"]`.
void writeStrings(llvm::json::OStream& out, llvm::StringRef key,
                  llvm::ArrayRef<std::string> values);

/// Writes `"key": [{"title": …, "header": […], "rows": [[…]], "lines": […], "remarks": […]}]`, for
/// steps of a construction that have no data of their own.
void writeSections(llvm::json::OStream& out, llvm::StringRef key, llvm::ArrayRef<Section> sections);

/// Writes `"key": [{…}, {…}]`, with `members(element)` inside each object.
template <class Range, class Members>
void writeObjects(llvm::json::OStream& out, llvm::StringRef key, const Range& range,
                  Members members) {
  out.attributeArray(key, [&] {
    for (const auto& element : range)
      out.object([&] { members(element); });
  });
}

} // namespace anoa::course
