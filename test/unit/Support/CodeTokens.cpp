#include "anoa/Support/CodeTokens.h"

#include "llvm/ADT/Twine.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

std::string splitCode(llvm::StringRef code) {
  std::string parts;
  for (const CodeToken& token : tokenizeCode(code))
    parts += (parts.empty() ? "" : "·") + token.text.str();
  return parts;
}

TEST(CodeTokens, SplitsLikeACompiler) {
  EXPECT_EQ(splitCode("$$.v<<=a->b::c/*x*/@$ // y"), "$·$·.·v·<<=·a·->·b·::·c·@·$");
  EXPECT_EQ(splitCode("1'000u+.5e-3-'a'"), "1'000u·+·.5e-3·-·'a'");
  EXPECT_EQ(splitCode(R"-(u8"a\"" R"x()")x" f"b")-"), R"-(u8"a\""·R"x()")x"·f·"b")-");
  EXPECT_EQ(splitCode("a\n #define X \\\n 1\nb # c"), "a·#define X \\\n 1·b·#·c");
  EXPECT_EQ(splitCode("don't\nstop'"), "don·'·t·stop·'");
}

TEST(CodeTokens, FindsTheEndOfABlock) {
  for (llvm::StringRef block : {"{}", "{ {} '}' \"}\" }", "{ // }\n /* } */ }", "{ R\"(\n})\" }",
                                "{ 1'0; }", "{\n#include <map> }"})
    EXPECT_EQ(findClosingBrace((block + " ' }").str(), 0), block.size() - 1) << block.str();
  EXPECT_EQ(findClosingBrace("{ { }", 0), std::nullopt);
  EXPECT_EQ(findClosingBrace("{ /* }", 0), std::nullopt);
}

} // namespace
} // namespace anoa
