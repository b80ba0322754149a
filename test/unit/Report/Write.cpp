#include "anoa/Report/Write.h"

#include <gtest/gtest.h>

namespace anoa::report {
namespace {

struct Sample : course::Document {
  std::vector<course::Section> sections() const override { return {{"T", {}, {{"a<b"}}}}; }
  course::Graph graph() const override {
    course::Graph result = Document::graph();
    result.nodes.resize(nodes);
    return result;
  }
  std::vector<course::AttributeDiagram> diagrams() const override { return drawn; }
  void json(llvm::json::OStream& out) const override { out.attribute("n", 1); }

  size_t nodes = 1;
  std::vector<course::AttributeDiagram> drawn;
};

struct Write : testing::Test {
  /// The text, or the message of the error.
  std::string as(OutputFormat format) {
    llvm::Expected<Written> written =
        writeDocument(sample, format,
                      [&](llvm::StringRef source, llvm::StringRef) -> llvm::Expected<std::string> {
                        sources.push_back(source.str());
                        return answer;
                      });
    if (!written)
      return toString(written.takeError());
    notes = written->notes;
    return written->text;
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
  sample.nodes = 2000;
  EXPECT_TRUE(llvm::StringRef(as(OutputFormat::Svg)).contains("too large to lay out"));
  EXPECT_TRUE(sources.empty());
}

TEST_F(Write, AttributeDiagramsNeedNoGraphviz) {
  sample.drawn = {{.leftSide = "S", .attributes = {{.name = "value"}}}};
  EXPECT_TRUE(llvm::StringRef(as(OutputFormat::Svg)).contains(">value</text>"));
  EXPECT_TRUE(sources.empty());
}

} // namespace
} // namespace anoa::report
