#pragma once

#include "Forest.h"
#include "TreeLabels.h"
#include "TreeWalk.h"

#include "anoa/Course/Parse.h"

namespace anoa::course {

/// The result of parsing one input.
struct ParseDocument : Document {
  explicit ParseDocument(const Grammar& grammar) : grammar(grammar) {}

  std::vector<Section> sections() const override;
  Graph graph() const override;
  void json(llvm::json::OStream& out) const override;

  TreeWalk walk(const Tree& tree) const;

  const Grammar& grammar;
  /// None if the grammar has no outputs.
  std::optional<Scheme> outputs;
  /// Owns the names that the trees point to.
  std::shared_ptr<const void> tables;
  TreeLabels labels;
  /// Empty if only the forest was looked at.
  std::string method;
  bool isAccepted = false;
  /// The productions that a trace refers to, and last the trace.
  std::vector<Section> trace;
  /// Of an Earley trace: the lengths of the prefixes that are sentences.
  std::optional<std::vector<size_t>> acceptedPrefixes;
  std::optional<std::string> count;
  bool listsTrees = false;
  std::vector<Tree> trees;
  Derivation derivation = Derivation::None;
  bool translates = false;
};

/// Fills in `trace` and `acceptedPrefixes`.
void addEarleyTrace(ParseDocument& document, const Grammar& grammar, const Net& net,
                    const EarleyVector& vector, llvm::ArrayRef<TokenId> tokens);

} // namespace anoa::course
