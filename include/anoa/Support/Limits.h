// The generator's stated limits. Passing one is a located error; docs/limits.md lists them.
#pragma once

#include <cstddef>

namespace anoa::limits {

/// Brackets within brackets, in a rule or a pattern. Passes may recurse this deep.
constexpr size_t Nesting = 200;
/// The bounds of `x^m..n` and `x{m,n}`.
constexpr size_t Repetition = 1000;
constexpr size_t ScannerStates = 50000;
/// States of one rule's machine.
constexpr size_t MachineStates = 20000;
/// States of all machines together.
constexpr size_t NetStates = 500000;
constexpr size_t AutomatonStates = 100000;
/// Items in all states of an LR automaton, with ten transitions counting as one.
constexpr size_t AutomatonItems = 3000000;
/// The tokens that all the wildcards in rules stand for.
constexpr size_t WildcardTokens = 200000;
/// Files of one grammar.
constexpr size_t Files = 1000;
/// Errors that a reader shows for one file, and as many warnings.
constexpr size_t Errors = 50;
/// Dependence graphs that the exact test for circular attributes builds, beyond two for each arc.
constexpr size_t CircularityGraphs = 50000;
/// Of a typed tree, which has 16 bits for the one and 11 for the other: tokens, rules and named
/// alternatives; the labels of the grammar and the unlabelled names of any one rule.
constexpr size_t TreeKinds = 65535;
constexpr size_t TreeFields = 2046;
/// The work on a typed tree, and the expressions of one rule in it with each copy counted.
constexpr size_t TreeSteps = 20000000;
constexpr size_t TreePathSize = 500000;

} // namespace anoa::limits
