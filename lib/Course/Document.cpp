#include "anoa/Course/Document.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa::course {

Graph Document::graph() const {
  Graph result;
  for (Section& section : sections()) {
    Graph::Node node{.shape = Graph::Node::Shape::Box, .label = section.title};
    if (!section.header.empty())
      node.compartments.push_back({Row(section.header.begin(), section.header.end())});
    node.compartments.push_back(std::move(section.rows));
    node.compartments.emplace_back();
    for (std::string& line : fixedLines(section))
      node.compartments.back().push_back({std::move(line)});
    node.compartments.emplace_back();
    for (std::string& remark : section.remarks)
      node.compartments.back().push_back({std::move(remark)});
    result.nodes.push_back(std::move(node));
  }
  result.layout = Graph::Layout::Downwards;
  return result;
}

std::vector<std::string> fixedLines(const Section& section) {
  std::vector<std::string> lines = section.verbatim;
  for (const SententialForm& form : section.derivation)
    lines.push_back((&form == section.derivation.data() ? "  " : "⇒ ") +
                    (form.symbols.empty() ? "ε" : llvm::join(form.symbols, " ")));
  return lines;
}

std::string printable(llvm::StringRef text) {
  std::string result;
  while (!text.empty()) {
    auto byte = static_cast<unsigned char>(text.front());
    std::optional<uint32_t> letter = takeCodePoint(text);
    if (byte == '\n' || byte == '\t' || byte == '\r')
      result += byte == '\n' ? "\\n" : byte == '\t' ? "\\t" : "\\r";
    else if (letter && llvm::sys::unicode::isPrintable(static_cast<int>(*letter)))
      result += encodeUtf8(*letter);
    else if (letter && *letter >= 0x80)
      result += fmt::format("\\u{{{:X}}}", *letter);
    else
      result += fmt::format("\\x{:02X}", byte);
  }
  return result;
}

void writeStrings(llvm::json::OStream& out, llvm::StringRef key,
                  llvm::ArrayRef<std::string> values) {
  out.attributeArray(key, [&] {
    for (const std::string& value : values)
      out.value(value);
  });
}

} // namespace anoa::course
