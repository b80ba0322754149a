// A table that fits a slide is a tabular, which shrinks if it must. Any other is a longtable, which
// breaks across pages but cannot shrink. It is made to fit by these steps, as far as needed: its
// widest columns wrap, its type gets smaller, and its columns are dealt out to several tables.
#include "Latex.h"

#include "anoa/Support/Format.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"

#include <cmath>

namespace anoa::report {
namespace {

constexpr size_t MostTabularRows = 30;
/// A tabular shrinks to no less than this.
constexpr double LeastTabularScale = 0.7;
/// What a column takes beside its text, in a tabular and in a longtable.
constexpr double TabularPadding = 1.25, LongPadding = 0.9;
/// A page can only break between rows, so a cell of more lines is continued in the next row.
constexpr double MostCellLines = 20;

class TableWriter {
public:
  TableWriter(const Section& section, Typesetter& typesetter) : hasHeader(!section.header.empty()) {
    std::vector<size_t> used = usedColumns(section);
    columns.resize(used.size());
    auto add = [&](const Row& row, double boldness) {
      std::vector<Typeset>& cells = rows.emplace_back();
      for (auto [index, column] : llvm::zip(used, columns)) {
        cells.push_back(typesetter.cell(index < row.size() ? row[index] : Cell()));
        column.natural = std::max(column.natural, boldness * cells.back().width());
        column.least = std::max(column.least, boldness * cells.back().widestWord());
      }
    };
    if (hasHeader)
      add(Row(section.header.begin(), section.header.end()), 1.15);
    for (const Row& row : section.rows)
      add(row, 1);
    // The names of the rows may come after a column of arrows.
    keyColumns = hasHeader && !used.empty() && section.header[used[0]].empty() ? 2 : 1;
    // Wrapping a short cell saves little, and is hard to read.
    for (Column& column : columns)
      column.least = std::max(column.least, std::min(column.natural, 9.0));
  }

  bool isEmpty() const { return columns.empty(); }
  bool suitsTabular() const {
    return rows.size() <= MostTabularRows && tabularWidth() * LeastTabularScale <= LineEms;
  }

  double tabularWidth() const {
    double sum = 0;
    for (const Column& column : columns)
      sum += column.natural + TabularPadding;
    return sum;
  }

  std::string tabular() const {
    std::vector<size_t> all;
    llvm::append_range(all, llvm::seq(columns.size()));
    std::string out = "\\begin{tabular}{|";
    for (size_t i = 0; i < columns.size(); ++i)
      out += "l|";
    return out + "}\n" + body(all, INFINITY, "") + "\\end{tabular}";
  }

  std::string longTables() const {
    struct Size {
      const char* command;
      double scale;
    };
    std::vector<size_t> part;
    llvm::append_range(part, llvm::seq(columns.size()));
    // The letters of small type are wider for their size.
    constexpr Size Normal{"", 1}, Small{"\\footnotesize", 0.86};
    Size size = widthAt(part, INFINITY) <= LineEms ? Normal : Small;
    double line = LineEms / size.scale;

    std::string out;
    part.clear();
    for (size_t column = 0; column < columns.size(); ++column) {
      part.push_back(column);
      if (widthAt(part, 0) > line && part.size() > keyColumns + 1) {
        part.pop_back();
        out += longTable(part, line);
        part.resize(keyColumns);
        part.push_back(column);
      }
    }
    return fmt::format("{{{}\\setlength{{\\tabcolsep}}{{0.4em}}\n{}{}}}\n", size.command, out,
                       longTable(part, line));
  }

private:
  struct Column {
    /// With each cell on one line, and with all the wrapping that is of use.
    double natural = 0, least = 0;

    double cappedAt(double cap) const { return std::max(least, std::min(natural, cap)); }
  };

  double widthAt(llvm::ArrayRef<size_t> part, double cap) const {
    double sum = 0;
    for (size_t column : part)
      sum += columns[column].cappedAt(cap) + LongPadding;
    return sum;
  }

  std::string longTable(llvm::ArrayRef<size_t> part, double line) const {
    double cap = line;
    while (cap > 0 && widthAt(part, cap) > line)
      cap -= 0.25;
    std::string out = "\\begin{longtable}[l]{|";
    // With widths of its own choice, a longtable would need a second run to line up.
    for (size_t column : part)
      out += fmt::format(">{{\\raggedright\\arraybackslash}}p{{{:.3f}\\linewidth}}|",
                         columns[column].cappedAt(cap) / line);
    return out + "}\n" + body(part, cap, "\\endhead\n") + "\\end{longtable}\n";
  }

  std::string body(llvm::ArrayRef<size_t> part, double cap, llvm::StringRef afterHeader) const {
    std::string out = "\\hline\n";
    for (auto [number, row] : llvm::enumerate(rows)) {
      bool isHeader = hasHeader && number == 0;
      std::vector<size_t> written(part.size());
      for (bool hasMore = true; std::exchange(hasMore, false);) {
        std::vector<std::string> cells;
        for (auto [column, next] : llvm::zip(part, written)) {
          const std::vector<Typeset::Word>& words = row[column].words;
          Typeset piece;
          for (double room = MostCellLines * (columns[column].cappedAt(cap) + 1);
               next < words.size() && room > 0; room -= words[next++].width)
            piece.words.push_back(words[next]);
          hasMore |= next < words.size();
          std::string code = piece.code();
          cells.push_back(isHeader && !code.empty() ? "\\textbf{" + code + "}" : code);
        }
        out += llvm::join(cells, " & ") + (hasMore ? " \\\\\n" : " \\\\");
      }
      // A list with no header, such as that of the productions, needs no line between its rows.
      out += hasHeader || number + 1 == rows.size() ? " \\hline\n" : "\n";
      if (isHeader)
        out += afterHeader;
    }
    return out;
  }

  bool hasHeader;
  /// These are repeated in each part of a table that is dealt out.
  size_t keyColumns = 1;
  std::vector<Column> columns;
  std::vector<std::vector<Typeset>> rows;
};

} // namespace

std::string fitBox(llvm::StringRef box, llvm::StringRef width, llvm::StringRef height) {
  return fmt::format("\\resizebox{{\\ifdim\\width>{0} {0}\\else\\width\\fi}}{{!}}{{%\n"
                     "\\resizebox*{{!}}{{\\ifdim\\totalheight>{1} {1}\\else\\totalheight\\fi}}{{%\n"
                     "{2}}}}}",
                     width, height, box);
}

std::string latexTabular(const Section& section, Typesetter& typesetter, double& width) {
  TableWriter table(section, typesetter);
  width = table.tabularWidth();
  return table.isEmpty() ? "" : table.tabular();
}

std::string latexTable(const Section& section, Typesetter& typesetter) {
  TableWriter table(section, typesetter);
  if (table.isEmpty())
    return "";
  return table.suitsTabular() ? "\\noindent" + fitBox(table.tabular()) + "\\par\\smallskip\n"
                              : table.longTables();
}

} // namespace anoa::report
