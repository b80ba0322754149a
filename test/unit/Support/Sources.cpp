#include "anoa/Support/Sources.h"

#include "anoa/Support/MessageRenderer.h"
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

TEST(Sources, RemembersHowAFileWasSaved) {
  for (const std::string& bytes :
       {std::string("a\nb"), std::string("\xEF\xBB\xBF\xE9\r\nb\r\n"), std::string("a\rb"),
        inUnits(U"\uFEFFé \xD835\xDF00\r\n", 2, true), inUnits(U"S : ;\n", 2, false),
        inUnits(U"\uFEFF𝜀\n", 4, false)}) {
    Sources sources = llvm::cantFail(Sources::decode("f", bytes));
    EXPECT_EQ(sources.files()[MainFile].savedForm.encode(sources.text()), bytes);
  }
}

TEST(Sources, GivesEachOffsetItsFile) {
  Sources sources("a", "1\n2");
  sources.add("empty", "");
  FileId last = sources.add("b", "3\n45");
  std::string places;
  for (size_t at = 0; at <= sources.text().size(); ++at)
    places += fmt::format("{}:{}:{} ", sources.name(at), sources.line(at), sources.column(at));
  EXPECT_EQ(places, "a:1:1 a:1:2 a:2:1 a:2:2 empty:1:1 b:1:1 b:1:2 b:2:1 b:2:2 b:2:3 ");
  EXPECT_EQ(sources.text(last), "3\n45");
}

TEST(Sources, KeepsEarlierTextsInPlace) {
  const std::string first(100, 'a');
  Sources sources("a", first);
  llvm::StringRef text = sources.text();
  for (int i = 0; i < 50; ++i)
    sources.add("b", std::string(100, 'b'));
  EXPECT_EQ(text, first);
}

TEST(Sources, RendersEachNoteInItsFile) {
  Sources sources("a", "one");
  sources.add("b", "two");
  EXPECT_EQ(MessageRenderer(sources).render(
                {Severity::error, {4, 7}, "x", {{{4, 7}, "same"}, {{3, 3}, "end"}}}),
            "b:1:1: error: x\n    1 | two\n      | ^~~\nb:1:1: note: same\n"
            "a:1:4: note: end\n    1 | one\n      |    ^\n");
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
