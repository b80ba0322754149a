// How the parts of a grammar stand in its file. The model has the span of each symbol, but not what
// lies around it: labels, a Bison file's final actions, the bars between alternatives.
//
//   | e[left] '+' { note(); } e  %prec ADD  { $$ = $left + $4; }
//     └─────┘ └─┘ └─────────┘ ╵  └───────┘  └──────────────────┘
//              items                precs          actions
//
// Both notations have the comments and quotes of C, so the tokenizer for C++ skips them here.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Support/Diagnostics.h"

namespace anoa {

struct WrittenItem {
  ExprId expr;
  /// With its label, and for a mid-rule action with its braces and type.
  Span span;
  /// Of a Bison file only, since the model has those of a spec.
  llvm::StringRef label;
};

struct WrittenAlternative {
  /// From the first word to the last. Without words it is empty, just after the `:` or `|`.
  Span span;
  /// All but `precs` and `actions`. In a Bison file, item i is `$(i + 1)`.
  std::vector<WrittenItem> items;
  std::vector<ExprId> precs;
  /// With their braces: the blocks of a spec outside brackets, or a Bison file's final action.
  std::vector<Span> actions;
  /// False if it holds a directive for GLR parsers or `%expect`. The rest may then be incomplete.
  bool isUnderstood = true;
};

WrittenAlternative findWritten(const Grammar& grammar, llvm::StringRef text, ExprId alternative);

bool isMidRuleAction(const Grammar& grammar, const Expr& expr);

/// A `$…` or `@…` in an action.
struct ActionReference {
  enum class Kind {
    /// `$$`.
    LeftSide,
    /// `$2`; `span` is that of the number.
    Position,
    /// `$name` or `$[name]`, up to the first `.` or `-`.
    Name,
    /// `$0`, `$-1`, or one in a preprocessor line: it may depend on any rule.
    Unknown
  };

  Kind kind = Kind::Unknown;
  bool isLocation = false;
  size_t position = 0;
  llvm::StringRef name;
  Span span;
};

std::vector<ActionReference> findReferences(llvm::StringRef text, Span code);
/// A name as far as a reference to it can be told from a member access or a subtraction.
llvm::StringRef referenceStem(llvm::StringRef name);

/// The span of the first word at or after `offset`, past blanks and comments. Empty at the end.
Span nextWord(llvm::StringRef text, size_t offset);
/// What stands before `offset` on its line.
llvm::StringRef lineBefore(llvm::StringRef text, size_t offset);
/// The end of the line, if only blanks and a comment follow `offset` on it.
std::optional<size_t> endOfLineAfter(llvm::StringRef text, size_t offset);

/// A token as the grammar's own notation writes it.
std::string spellToken(const Grammar& grammar, llvm::StringRef text, TokenId token);

/// The edit that deletes `word` and the blanks on one side of it, within `bounds`.
SourceEdit deleteWord(llvm::StringRef text, Span word, Span bounds);
/// The edit that deletes all of `span` but its comments, and its line too if that leaves it blank.
SourceEdit deleteWords(llvm::StringRef text, Span span);

/// Sorts by place. Insertions at one place keep their order.
std::vector<SourceEdit> inOrder(std::vector<SourceEdit> edits);

} // namespace anoa
