// Rendering, reading files, trees and scanning.
#include "Parsers.h"

#include "anoa/read_file.h"
#include "anoa/render.h"

#include <random>
#include <sstream>
#include <unicode/uchar.h>

namespace anoa::test {
namespace {

std::string excerpt(const std::string& text, const std::string& marked) {
  size_t begin = text.find(marked);
  return render({Severity::error, {begin, begin + marked.size()}, "m"}, text, "f");
}

TEST(Render, ShowsNotesAndMessagesOfSeveralLines) {
  Diagnostic diagnostic{Severity::warning, {4, 7}, "a\n  b\033", {{{4, 7}, "same"}, {{0, 1}, "c"}}};
  EXPECT_EQ(render(diagnostic, "x\r\n abc\r\n", "f"), "f:2:2: warning: a\n  b\\x1B\n"
                                                      "    2 |  abc\n"
                                                      "      |  ^~~\n"
                                                      "f:2:2: note: same\n"
                                                      "f:1:1: note: c\n"
                                                      "    1 | x\n"
                                                      "      | ^\n");
}

TEST(Render, EndsLinesAtACrInATextWithNoLf) {
  EXPECT_EQ(excerpt("a\rb x\rc\r", "x"), "f:2:3: error: m\n    2 | b x\n      |   ^\n");
  EXPECT_EQ(excerpt("a\rx\n", "x"), "f:1:3: error: m\n    1 | a\\rx\n      |    ^\n");
}

TEST(Render, LinesUpTheCaret) {
  EXPECT_EQ(excerpt("\xEF\xBB\xBF"
                    "a\tb",
                    "b"),
            "f:1:3: error: m\n    1 | a       b\n      |         ^\n");
  EXPECT_EQ(excerpt("日本e\u0301 語", "語"),
            "f:1:6: error: m\n    1 | 日本e\u0301 語\n      |       ^~\n");
  EXPECT_EQ(excerpt("\x01\xE9 \u202E", "\u202E"),
            "f:1:4: error: m\n    1 | \\x01\\xE9 \\u{202E}\n      |          ^~~~~~~~\n");
  EXPECT_EQ(render({Severity::error, {9, 9}, "m"}, "ab", "f"),
            "f:1:3: error: m\n    1 | ab\n      |   ^\n");
}

TEST(Render, CutsALongLine) {
  std::string wing;
  for (int i = 0; i < 5000; ++i)
    wing += "é";
  std::string before = wing.substr(0, 60);
  EXPECT_EQ(excerpt(wing + "x" + wing, "x"),
            fmt::format("f:1:5001: error: m\n    1 | ...{}x{}...\n      | {}^\n", before,
                        wing.substr(0, 2 * 107), std::string(33, ' ')));
}

TEST(Render, LocatesInAnyOrder) {
  std::mt19937 random(1);
  std::string text;
  std::vector<std::pair<size_t, Location>> places;
  for (Location place; text.size() < 20000; ++place.column) {
    places.emplace_back(text.size(), place);
    text += random() % 700 == 0 ? "\n" : std::array{"a", "é", "😀", "\xFF"}[random() % 4];
    if (text.back() == '\n')
      place = {place.line + 1, 0};
  }
  std::ranges::shuffle(places, random);
  SourceMap source(text);
  for (auto [offset, place] : llvm::ArrayRef(places).take_front(2000)) {
    ASSERT_EQ(source.locate(offset).line, place.line);
    ASSERT_EQ(source.locate(offset).column, place.column);
  }
}

TEST(Render, KnowsTheWidthsThatIcuDoes) {
  for (UChar32 code = 0x300; code < 0x30000; code += code < 0x3400 ? 1 : 7) {
    UVersionInfo age;
    u_charAge(code, age);
    int width = u_getIntPropertyValue(code, UCHAR_EAST_ASIAN_WIDTH);
    bool isMark = (U_GET_GC_MASK(code) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0 ||
                  (code >= 0x1160 && code <= 0x11FF);
    // Later versions of Unicode made some older symbols wide.
    bool mayHaveChanged = u_charType(code) == U_OTHER_SYMBOL && rt::cell_width(code) == 1;
    if (u_isdefined(code) && age[0] <= 14 && (!isMark || code <= 0xFFFF) && !mayHaveChanged) {
      ASSERT_EQ(rt::cell_width(code), isMark                                          ? 0U
                                      : width == U_EA_WIDE || width == U_EA_FULLWIDTH ? 2U
                                                                                      : 1U)
          << code;
    }
  }
}

TEST(ReadFile, DecodesUtf16) {
  std::string path = testing::TempDir() + "anoa-read-file-" + std::to_string(getpid());
  auto read = [&](std::string_view bytes, Encoding encoding = Encoding::text) {
    std::FILE* file = std::fopen(path.c_str(), "wb");
    std::fwrite(bytes.data(), 1, bytes.size(), file);
    std::fclose(file);
    return read_file(path, encoding).text;
  };
  using namespace std::string_view_literals;
  EXPECT_EQ(read("\xFF\xFEz\0\xE9\0\xAC\x20\x3D\xD8\0\xDE"sv), "zé€😀");
  EXPECT_EQ(read("\xFE\xFF\0z\xD8\x3D\xDE\0"sv), "z😀");
  EXPECT_EQ(read("\xFF\xFEz\0z"sv), "z\xED\xA0\x80");
  EXPECT_EQ(read("\xFF\xFEz\0"sv, Encoding::bytes), "\xFF\xFEz\0"sv);
  std::remove(path.c_str());
  EXPECT_FALSE(read_file(path));
  EXPECT_FALSE(read_file(testing::TempDir()));
}

enum class TreeToken : uint32_t { NUM = 2 };
enum class TreeRule : uint32_t { S, E };
constexpr bool anoa_is_rule(TreeToken) { return false; }
constexpr bool anoa_is_rule(TreeRule) { return true; }

TEST(Tree, CanBeWalked) {
  Parsers parsers = Parsers::build("%token NUM = /[0-9]+/; S : E NUM E '+' NUM E ; E : %empty ;");
  Tree tree = *parsers.shiftReduce("  12 + 3 ").tree;
  std::ostringstream printed;
  printed << tree;
  EXPECT_EQ(printed.str(), R"((S (E) NUM:"12" (E) '+' NUM:"3" (E)))");
  EXPECT_EQ(tree.root().text(), "12 + 3");
  std::vector<Node> children = tree.root().children();
  ASSERT_EQ(children.size(), 6U);
  EXPECT_TRUE(children[1].is(TreeToken::NUM) && children[2].is(TreeRule::E));
  EXPECT_FALSE(children[1].is(TreeRule{2}));
  EXPECT_TRUE(children[0].span() == Span({0, 0}) && children[2].span() == Span({4, 4}));
  EXPECT_TRUE(children[2].children().empty());
}

TEST(Tree, MayBeVeryDeep) {
  std::string text(200000, 'a');
  Parsers parsers = Parsers::build("S : 'a' S | %empty ;");
  EXPECT_EQ(parsers.shiftReduce(text).printed().size(), 8 * text.size() + 3);
  EXPECT_EQ(parsers.earley(text).printed().size(), 8 * text.size() + 3);
}

rt::Match matchSlowly(const Dfa& dfa, std::string_view text, size_t offset) {
  rt::Match best{rt::none, offset, offset};
  for (uint32_t state = dfa.starts[0]; best.looked < text.size();) {
    uint32_t byte = static_cast<unsigned char>(text[best.looked]);
    auto arc = llvm::find_if(dfa.states[state].arcs, [&](const LetterArc& candidate) {
      return candidate.letters.low <= byte && byte <= candidate.letters.high;
    });
    if (arc == dfa.states[state].arcs.end())
      break;
    state = arc->target;
    ++best.looked;
    if (dfa.states[state].tag != NotFinal)
      best = {dfa.states[state].tag, best.looked, best.looked};
  }
  return best;
}

TEST(Matcher, AgreesWithTheAutomaton) {
  Parsers parsers = Parsers::build("%token A = /(aaa)+b/; %token B = /(a|é)+c/;"
                                   "%token C = /d[a-d]*/; S : (A | B | C | 'a' | 'dab')* ;");
  std::mt19937 random(2);
  std::string text;
  while (text.size() < 5000)
    text += std::string(random() % 2 ? random() % 200 : 1, 'a') +
            std::array{"b", "c", "d", " ", "é"}[random() % 5];
  rt::Matcher matcher(parsers.lrTables.view().scanner, text);
  for (size_t offset = 0; offset <= text.size(); ++offset) {
    rt::Match fast = matcher.match(0, offset);
    rt::Match slow = matchSlowly(parsers.scanner.dfa, text, offset);
    ASSERT_EQ(std::tie(fast.pattern, fast.end, fast.looked),
              std::tie(slow.pattern, slow.end, slow.looked));
  }
}

// Without the memory of failures, each of these would take 10^11 steps.
TEST(Matcher, DoesNotReadARunAgainAndAgain) {
  std::string text(500000, 'a');
  for (const char* spec : {"%token B = /a+b/; S : (B | 'a')* ;", "%token B = /a+b/; S : B* ;"})
    EXPECT_EQ(Parsers::build(spec).shiftReduce(text).tree->root().span().end, text.size());
}

} // namespace
} // namespace anoa::test
