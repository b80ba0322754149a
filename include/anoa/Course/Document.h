// What a construction shows, apart from how it is written. A construction describes itself as
// tables, as a graph and as JSON; the writers here turn those into text, DOT and SVG.
//
// Every string is plain text. Each writer escapes it for its own format.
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

  std::string text;
  /// Part of a conflict: followed by `!` in text, and red in a picture.
  bool isMarked = false;
};

using Row = std::vector<Cell>;

/// A title, a table and sentences below it. Any of them may be empty.
struct Section {
  std::string title;
  std::vector<std::string> header;
  std::vector<Row> rows;
  std::vector<std::string> remarks;
};

struct Graph {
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
  };

  struct Edge {
    enum class Style { Solid, Dashed, Double, Line };

    size_t from = 0;
    size_t to = 0;
    std::string label;
    Style style = Style::Solid;
    bool isMarked = false;
  };

  enum class Layout { LeftToRight, Downwards, Tree };

  Layout layout = Layout::LeftToRight;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  /// The captions of the frames that nodes may stand in.
  std::vector<std::string> groups;
};

/// One construction. It may refer to the grammar that it was made from. Each form is built only
/// when asked for, because those of a real grammar are large.
class Document {
public:
  virtual ~Document() = default;

  virtual std::vector<Section> sections() const = 0;
  /// Unless overridden, a picture of the tables.
  virtual Graph graph() const;
  /// An SVG document. Unless overridden, Graphviz lays out graph(), which can fail; see drawGraphs.
  virtual llvm::Expected<std::string> picture() const;
  /// Writes the members of the one JSON object.
  virtual void json(llvm::json::OStream& out) const = 0;
};

/// Fails if the construction is too large, with a message that says so.
using MaybeDocument = llvm::Expected<std::unique_ptr<Document>>;

enum class OutputFormat { Text, Json, Dot, Svg };

/// Only SVG can fail.
llvm::Expected<std::string> writeDocument(const Document& document, OutputFormat format);

std::string writeText(llvm::ArrayRef<Section> sections);
std::string writeDot(const Graph& graph);

/// An SVG document for each graph, from one run of Graphviz. Fails if `dot` is not on the PATH, or
/// if a graph is too large to be laid out in reasonable time.
llvm::Expected<std::vector<std::string>> drawGraphs(llvm::ArrayRef<Graph> graphs);

/// In terminal columns.
size_t displayWidth(llvm::StringRef text);

/// `text` with escapes for control characters and for bytes that are not UTF-8.
std::string printable(llvm::StringRef text);

/// Writes `"key": ["a", "b"]`.
void writeStrings(llvm::json::OStream& out, llvm::StringRef key,
                  llvm::ArrayRef<std::string> values);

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
