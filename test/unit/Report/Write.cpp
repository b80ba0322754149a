#include "anoa/Report/Write.h"

#include <gtest/gtest.h>

namespace anoa::report {
namespace {

struct Sample : course::Document {
  std::vector<course::Section> sections() const override { return shown; }
  course::Graph graph() const override { return picture; }
  std::vector<course::AttributeDiagram> diagrams() const override { return drawn; }
  void json(llvm::json::OStream& out) const override { out.attribute("n", 1); }

  std::vector<course::Section> shown{{"T", {}, {{"a<b"}}}};
  course::Graph picture;
  std::vector<course::AttributeDiagram> drawn;
};

struct Write : testing::Test {
  /// The text, or the message of the error.
  std::string as(OutputFormat format) {
    llvm::Expected<Written> written =
        writeDocument(sample, format,
                      [&](llvm::StringRef source,
                          llvm::ArrayRef<llvm::StringRef>) -> llvm::Expected<std::string> {
                        sources.push_back(source.str());
                        return answer;
                      });
    if (!written)
      return toString(written.takeError());
    notes = written->notes;
    return written->text;
  }

  testing::AssertionResult has(OutputFormat format, llvm::StringRef part) {
    std::string text = as(format);
    return testing::AssertionResult(llvm::StringRef(text).contains(part)) << text;
  }

  Sample sample;
  std::string answer = "<svg>laid out</svg>\n";
  std::vector<std::string> sources, notes;
};

TEST_F(Write, OnlySvgCallsGraphviz) {
  EXPECT_EQ(as(OutputFormat::Text), "T\n  a<b\n");
  EXPECT_EQ(as(OutputFormat::Json), "{\"n\":1}\n");
  std::string dot = as(OutputFormat::Dot);
  EXPECT_TRUE(llvm::StringRef(dot).contains("a&lt;b"));
  EXPECT_TRUE(sources.empty());
  EXPECT_EQ(as(OutputFormat::Svg), answer);
  EXPECT_EQ(sources, std::vector{dot});
}

TEST_F(Write, AnUnfinishedPictureIsAnError) {
  answer = "<svg>";
  EXPECT_EQ(as(OutputFormat::Svg), "Graphviz failed: it drew 0 of 1 pictures");
}

TEST_F(Write, AHugeGraphIsRefusedBeforeLayout) {
  sample.picture.nodes.resize(2000);
  EXPECT_TRUE(llvm::StringRef(as(OutputFormat::Svg)).contains("too large to lay out"));
  EXPECT_TRUE(sources.empty());
}

TEST_F(Write, AttributeDiagramsNeedNoGraphviz) {
  sample.drawn = {{.leftSide = "S", .attributes = {{.name = "value"}}}};
  EXPECT_TRUE(llvm::StringRef(as(OutputFormat::Svg)).contains(">value</text>"));
  EXPECT_TRUE(sources.empty());
}

TEST_F(Write, EachPartOfASectionIsInEachFormat) {
  sample.shown = {{.title = "title",
                   .header = {"header"},
                   .rows = {{"cell"}},
                   .remarks = {"remark"},
                   .verbatim = {"line"},
                   .derivation = {{{"form"}}},
                   .arcs = "arc"}};
  sample.picture.nodes = {{.label = "node"}};
  for (OutputFormat format : {OutputFormat::Text, OutputFormat::Dot, OutputFormat::Latex})
    for (const char* part : {"title", "header", "cell", "remark", "line", "form", "arc"})
      EXPECT_TRUE(has(format, part));
}

TEST_F(Write, APictureKeepsOnlyTheRemarksOfWhatItDraws) {
  sample.shown = {{.rows = {{"entry"}}, .remarks = {"verdict"}, .isDrawn = true}};
  EXPECT_TRUE(has(OutputFormat::Dot, "entry"));
  sample.picture.nodes = {{.label = "node"}};
  EXPECT_FALSE(has(OutputFormat::Dot, "entry"));
  EXPECT_TRUE(has(OutputFormat::Dot, "verdict"));
}

TEST_F(Write, LatexDoesWithoutALayoutThatItCannotRead) {
  sample.picture.nodes = {{.label = "node"}};
  for (const char* layout : {"", "[]", R"({"bb": "0,0,9,9"})"}) {
    answer = layout;
    EXPECT_TRUE(has(OutputFormat::Latex, "a\\textless{}b"));
    EXPECT_EQ(notes.size(), 1U);
  }
}

TEST_F(Write, OnlyAStateOfANetGetsASubscript) {
  sample.shown = {{.remarks = {"(12_E') 0_<if x> '0_S' a0_S 1_0"}}};
  EXPECT_TRUE(
      has(OutputFormat::Latex, "(12\\textsubscript{E$'$}) 0\\textsubscript{\\textless{}if}"));
  EXPECT_TRUE(has(OutputFormat::Latex, "0\\_S\\textquotesingle{}} "));
  EXPECT_TRUE(has(OutputFormat::Latex, "a0\\_S 1\\_0"));
}

TEST_F(Write, AClashIsAWholeWord) {
  using Words = std::vector<std::string>;
  sample.shown = {{.rows = {{{"aa a ab", Words{"a"}}}, {{"L1", Words{"a"}}}}}};
  EXPECT_TRUE(has(OutputFormat::Latex, "aa \\textcolor{red}{a} ab~!"));
  EXPECT_TRUE(has(OutputFormat::Latex, "\\textcolor{red}{L1}~!"));
}

TEST_F(Write, EachAttributeOfATreeHasItsColour) {
  using Node = course::Graph::Node;
  sample.picture = {course::Graph::Layout::Tree,
                    {{.shape = Node::Shape::Text, .attributes = {{"v", "1"}}},
                     {.shape = Node::Shape::Text, .attributes = {{"d", "2", true}, {"v", "3"}}}},
                    {{0, 1}}};
  EXPECT_TRUE(has(OutputFormat::Dot, R"(#c76a00" point-size="11">↑ v = 1)"));
  EXPECT_TRUE(has(OutputFormat::Dot, R"(#1b6ec2" point-size="11">↓ d = 2)"));
  EXPECT_TRUE(has(OutputFormat::Dot, R"(#c76a00" point-size="11">↑ v = 3)"));
  EXPECT_TRUE(has(OutputFormat::Latex, "{1B6EC2}{\\footnotesize $\\downarrow$ d = 2}"));
}

} // namespace
} // namespace anoa::report
