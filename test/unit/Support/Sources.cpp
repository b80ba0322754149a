#include "anoa/Support/Sources.h"

#include "anoa/Support/Spelling.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

std::string decoded(llvm::StringRef bytes) {
  llvm::Expected<Sources> file = Sources::decode("f", bytes);
  return file ? file->text().str() : toString(file.takeError());
}

std::string inUnits(std::u32string_view text, size_t size, bool isBigEndian) {
  std::string bytes;
  for (char32_t unit : text)
    for (size_t i = 0; i < size; ++i)
      bytes += static_cast<char>(unit >> 8 * (isBigEndian ? size - 1 - i : i));
  return bytes;
}

TEST(Sources, ReadsEveryEncodingAlike) {
  const std::string clean = "S → 'é' ;\n";
  EXPECT_EQ(decoded("\xEF\xBB\xBF" + clean), clean);
  for (bool isBigEndian : {false, true}) {
    EXPECT_EQ(decoded(inUnits(U"\uFEFFS → 'é' ;\r\n", 2, isBigEndian)), clean);
    EXPECT_EQ(decoded(inUnits(U"S → 'é' ;\r\n", 2, isBigEndian)), clean);
    EXPECT_EQ(decoded(inUnits(U"\uFEFFS → 'é' ;\n", 4, isBigEndian)), clean);
  }
}

TEST(Sources, RefusesBrokenUtf16) {
  EXPECT_EQ(decoded(inUnits(U"\uFEFFab", 2, false) + "c"), "cannot read f: it is not valid UTF-16");
}

TEST(Sources, MakesLineEndsPlain) {
  EXPECT_EQ(decoded("a\r\nb\r\r\nc"), "a\nb\nc");
  EXPECT_EQ(decoded("a\rb\r"), "a\nb\n");
  EXPECT_EQ(decoded("a\rb\n"), "a\rb\n");
}

TEST(Sources, KeepsAStrayNulAndLatin1) {
  const std::string text("one NUL \0 is not UTF-16 \xE9\n", 26);
  EXPECT_EQ(decoded(text), text);
}

TEST(Sources, CountsColumnsInCharacters) {
  Sources file("f", "a\n→\xB0x");
  EXPECT_EQ(file.line(6), 2U);
  EXPECT_EQ(file.column(6), 3U);
}

std::string hintFor(llvm::StringRef wrong) {
  Speller speller(wrong);
  for (llvm::StringRef name : {"A", "term", "statement", "statements"})
    speller.consider(name);
  return speller.hint();
}

TEST(Speller, SuggestsOnlyWhatIsClose) {
  EXPECT_EQ(hintFor("trem"), "; did you mean 'term'?");
  EXPECT_EQ(hintFor("statment"), "; did you mean 'statement'?");
  EXPECT_EQ(hintFor("a"), "; did you mean 'A'?");
  EXPECT_EQ(hintFor("B"), "");
  EXPECT_EQ(hintFor("expr"), "");
}

} // namespace
} // namespace anoa
