#include "anoa/Reader/Reader.h"
#include "anoa/Semantics/AttributeClass.h"
#include "anoa/Semantics/TreePlan.h"

#include <gtest/gtest.h>

namespace anoa {
namespace {

class Classified {
public:
  explicit Classified(const std::string& spec) : file("test.anoa", spec) {
    grammar = readSpec(file, diagnostics);
    equations = grammar ? readEquations(*grammar, diagnostics) : std::nullopt;
    if (equations)
      analysis = classifyAttributes(*grammar, *equations, diagnostics);
    else
      ADD_FAILURE() << diagnostics.all().front().message;
  }

  std::string name() const { return attributeClassName(analysis.attributeClass).str(); }
  std::string obstacle() const { return analysis.obstacle ? quote(*analysis.obstacle) : ""; }
  std::vector<std::string> notes() const {
    std::vector<std::string> lines;
    for (const Note& note : diagnostics.all().back().notes)
      lines.push_back(note.message);
    return lines;
  }
  bool isSwept() const { return planTreeEvaluation(*grammar, *equations).sweep.has_value(); }

  SourceFile file;
  Diagnostics diagnostics;
  std::optional<Grammar> grammar;
  std::optional<Equations> equations;
  AttributeAnalysis analysis;

private:
  std::string quote(const Note& note) const {
    return fmt::format("{} | {}", file.text(note.span), note.message);
  }
};

/// A and B each compute `s` from `i`.
Classified overLeaves(const std::string& rule) {
  return Classified("%inh <int> i : A B; %syn <int> s : S A B;" + rule +
                    "A : 'a' { $$.s = $$.i; } ; B : 'b' { $$.s = $$.i; } ;");
}

/// A computes `s` from `i` and `t` from `j`.
Classified overPairs(const std::string& rule) {
  return Classified("%inh <int> i j : A; %syn <int> s t : A;" + rule +
                    "A : 'a' { $$.s = $$.i; $$.t = $$.j; } ;");
}

TEST(AttributeClass, NeedsAttributes) {
  EXPECT_EQ(Classified("S : 'a' <\"b\"> { f(); } ;").name(), "none");
}

TEST(AttributeClass, IsSWhateverTheOrderOfEquations) {
  Classified s("%syn <int> a b : S; S : { $$.a = $$.b; } 'x' { $$.b = 1; } ;");
  EXPECT_EQ(s.name(), "S");
  EXPECT_EQ(s.obstacle(), "");
}

TEST(AttributeClass, PartialValueOfALoopIsALocal) {
  for (const char* repeat : {"*", "^3"}) {
    Classified l = overLeaves(fmt::format(
        "S : {{ $$.s = 0; }} (A {{ $$.s += 1; $A.i = $$.s; }}){} B {{ $B.i = 0; }} ;", repeat));
    EXPECT_EQ(l.name(), "L");
    EXPECT_EQ(l.obstacle(), "$A.i = $$.s; | $A.i is inherited");
  }
  EXPECT_EQ(overLeaves("S : { $$.s = 0; } (A { $A.i = $$.s; $$.s += $A.s; })* ;").name(), "L");
}

TEST(AttributeClass, NamesTheDependenceThatGoesLeft) {
  Classified sweep = overLeaves("S : (A { $A.i = $B.s; })* B { $B.i = 1; } ;");
  EXPECT_EQ(sweep.name(), "one-sweep");
  EXPECT_EQ(sweep.obstacle(), "$A.i = $B.s; | $A.i depends on $B.s, which is to its right");
  EXPECT_TRUE(sweep.isSwept());
}

TEST(AttributeClass, NamesEachWayToMissOneSweep) {
  EXPECT_EQ(overLeaves("S : A { $A.i = $$.s; } 'x' { $$.s = 1; } ;").obstacle(),
            "$A.i = $$.s; | $A.i depends on $$.s, a synthesized attribute of the left side");
  Classified same = overPairs("S : A { $A.i = 0; $A.j = $A.s; } ;");
  EXPECT_EQ(same.name(), "multi-sweep");
  EXPECT_EQ(same.obstacle(),
            "$A.j = $A.s; | $A.j depends on $A.s, a synthesized attribute of the same symbol");
  EXPECT_FALSE(same.isSwept());
  EXPECT_EQ(overPairs("S : x=A y=A { $x.i = 0; $y.i = $x.s; $y.j = 0; $x.j = $y.t; } ;").obstacle(),
            "$x.j = $y.t; | $x.j depends on $y.t, and 'y' in turn needs 'x', so neither can be "
            "visited first");
}

TEST(AttributeClass, KeepsPathsApart) {
  Classified either = overLeaves("S : A B ('x' { $A.i = $B.s; $B.i = 0; }"
                                 "       | 'y' { $B.i = $A.s; $A.i = 0; }) { $$.s = 0; } ;");
  EXPECT_EQ(either.name(), "one-sweep");
  EXPECT_FALSE(either.diagnostics.hasErrors());
}

/// Not strongly noncircular: the two trees of A, drawn on top of each other, close a cycle.
constexpr const char* KnuthsGrammar = "%inh <int> i j : A; %syn <int> s t : A;"
                                      "S : A { $A.i = $A.t; $A.j = $A.s; } ;"
                                      "A : 'a' { $$.s = $$.i; $$.t = 0; }"
                                      "  | 'b' { $$.t = $$.j; $$.s = 0; }";

TEST(Circularity, IsExact) {
  Classified knuth(std::string(KnuthsGrammar) + ";");
  EXPECT_EQ(knuth.name(), "multi-sweep");
  EXPECT_FALSE(knuth.diagnostics.hasErrors());
}

TEST(Circularity, ShowsTheCycleAndAShortestInput) {
  Classified both(std::string(KnuthsGrammar) + "| '(' x=A y=A ')' { $$.s = $x.s; $$.t = $y.t; } ;");
  EXPECT_EQ(both.name(), "circular");
  EXPECT_EQ(both.notes(), (std::vector<std::string>{
                              "in 'S', $A.j needs $A.s",
                              "in 'A', $$.s needs $x.s",
                              "in 'A', $$.s needs $$.i",
                              "in 'A', $x.i needs $$.i, by an implied copy",
                              "in 'S', $A.i needs $A.t",
                              "in 'A', $$.t needs $y.t",
                              "in 'A', $$.t needs $$.j",
                              "in 'A', $y.j needs $$.j, by an implied copy",
                              "the tree of 'S' for the input '(' 'a' 'b' ')' has this cycle",
                          }));
}

TEST(Circularity, FindsACycleThatTakesTwoRounds) {
  Classified loop("%syn <int> a b c d : S;"
                  "S : { $$.a = $$.d; $$.b = 0; $$.c = 0; }"
                  "    ('x' { $$.c += $$.b; $$.b += $$.a; })* { $$.d = $$.c; } ;");
  EXPECT_EQ(loop.name(), "circular");
  EXPECT_EQ(loop.notes().back(), "the tree of 'S' for the input 'x' 'x' has this cycle");
}

TEST(Circularity, StopsAtItsLimit) {
  // Every permutation of nine attributes is the graph of some tree, and none closes a cycle.
  std::string spec = "%inh <int> i0 i1 i2 i3 i4 i5 i6 i7 i8 : A;"
                     "%syn <int> s0 s1 s2 s3 s4 s5 s6 s7 s8 : A;" +
                     std::string("%inh <int> i j : K; %syn <int> s t : K;") +
                     "S : A K { $K.i = $K.t; $K.j = $K.s;";
  std::string leaf;
  std::string rotate;
  std::string swap;
  for (int k = 0; k < 9; ++k) {
    spec += fmt::format("$A.i{} = 0;", k);
    leaf += fmt::format("$$.s{0} = $$.i{0};", k);
    rotate += fmt::format("$$.s{} = $A.s{};", k, (k + 1) % 9);
    swap += fmt::format("$$.s{} = $A.s{};", k, k < 2 ? 1 - k : k);
  }
  Classified large(spec + "} ; A : 'a' {" + leaf + "} | 'r' A {" + rotate + "} | 's' A {" + swap +
                   "} ; K : 'a' { $$.s = $$.i; $$.t = 0; } | 'b' { $$.t = $$.j; $$.s = 0; } ;");
  ASSERT_TRUE(large.diagnostics.hasErrors());
  EXPECT_NE(large.diagnostics.all().back().message.find("gave up"), std::string::npos);
}

TEST(Circularity, DoesNotRecurseOnALongChain) {
  constexpr int Rules = 20000;
  std::string names;
  std::string rules = "S : R0 { $R0.i = $R0.s; } ;";
  for (int k = 0; k < Rules; ++k) {
    names += fmt::format(" R{}", k);
    rules += k + 1 < Rules ? fmt::format("R{} : 'x' R{} ;", k, k + 1)
                           : fmt::format("R{} : {{ $$.s = $$.i; }} ;", k);
  }
  Classified chain(fmt::format("%inh <int> i :{0}; %syn <int> s :{0}; {1}", names, rules));
  EXPECT_EQ(chain.name(), "circular");
  EXPECT_LT(chain.notes().size(), 30U);
}

TEST(DependenceGraph, HasTheEdgesOfEachEquationAndOfSiblings) {
  Classified sweep = overLeaves("S : A B { $A.i = $B.s; $B.i = 1; $$.s = $A.s; } ;");
  const DependenceGraph& graph = sweep.analysis.graphs.front();
  std::vector<std::string> edges;
  for (const DependenceGraph::Edge& edge : graph.edges)
    edges.push_back(graph.nodes[edge.from].label + " " + graph.nodes[edge.to].label);
  EXPECT_EQ(edges, (std::vector<std::string>{"$B.s $A.i", "$A.s $$.s"}));
  ASSERT_EQ(graph.siblingEdges.size(), 1U);
  EXPECT_EQ(graph.siblings[graph.siblingEdges[0].from].label, "B");
  EXPECT_EQ(graph.siblings[graph.siblingEdges[0].to].label, "A");
  EXPECT_EQ(sweep.file.text(graph.siblingEdges[0].span), "$A.i = $B.s;");
}

} // namespace
} // namespace anoa
