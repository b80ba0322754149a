#include "anoa/Course/Document.h"

#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Unicode.h"

namespace anoa::course {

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

void writeSections(llvm::json::OStream& out, llvm::StringRef key,
                   llvm::ArrayRef<Section> sections) {
  writeObjects(out, key, sections, [&](const Section& section) {
    out.attribute("title", section.title);
    writeStrings(out, "header", section.header);
    out.attributeArray("rows", [&] {
      for (const Row& row : section.rows) {
        out.array([&] {
          for (const Cell& cell : row)
            out.value(cell.text);
        });
      }
    });
    writeStrings(out, "lines", fixedLines(section));
    writeStrings(out, "remarks", section.remarks);
  });
}

} // namespace anoa::course
