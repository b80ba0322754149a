// What a parser does at one state, by the next token. Shift-reduce and recursive descent share this
// form, and every back end and table is made from it.
//
//   e : e '+' e | NUM ;  %left '+';      after `e '+' e`:   reduce   on '+' $end
//                                                           shift    lost '+' to precedence
//
// Settling a conflict deletes nothing: the move that loses a token is kept, with the reason.
#pragma once

#include "anoa/Grammar/Symbol.h"

#include <optional>

namespace anoa {

struct Move {
  enum class Kind : uint8_t {
    /// Shift-reduce: follow the state's transition on the token.
    Shift,
    /// Shift-reduce: make the state's reduction `index`.
    Reduce,
    /// Shift-reduce: read on to find which move of the state's open choice `index` to make.
    LookAhead,
    /// Descent: take the state's arc `index`.
    Follow,
    /// Descent: go on with what a left-recursive rule has matched as its left operand.
    Repeat,
    /// Descent: leave the rule.
    Return,
    /// `%nonassoc` makes the token an error, so no default move may cover it.
    Reject
  };

  Kind kind = Kind::Reject;
  uint32_t index = 0;

  static constexpr Move shift() { return {Kind::Shift}; }
  static constexpr Move reduce(size_t index) {
    return {Kind::Reduce, static_cast<uint32_t>(index)};
  }
  static constexpr Move lookAhead(size_t index) {
    return {Kind::LookAhead, static_cast<uint32_t>(index)};
  }
  static constexpr Move follow(size_t index) {
    return {Kind::Follow, static_cast<uint32_t>(index)};
  }
  static constexpr Move repeat() { return {Kind::Repeat}; }
  static constexpr Move leave() { return {Kind::Return}; }
  static constexpr Move reject() { return {Kind::Reject}; }

  friend constexpr auto operator<=>(Move, Move) = default;
};

/// On a token that no candidate has, the input is wrong.
class Choice {
public:
  struct Candidate {
    Move move;
    /// Those that it has not lost.
    TokenSet tokens;
  };

  struct Loss {
    enum class Reason : uint8_t {
      /// Its precedence was compared with the winner's.
      Precedence,
      /// The `%nonassoc` of another move made the token an error.
      Rejected,
      /// Nothing in the grammar decides. A shift wins, or else the earliest reduction.
      Conflict,
      /// Another reduction has a higher `%prec`.
      Outranked,
      /// A conflict that is left to `%lookahead`. Until then it counts as settled like any other.
      Open,
      /// Under `%lookahead`, the best reading never makes this move.
      Order
    };

    TokenId token;
    Move move;
    Reason reason = Reason::Conflict;
  };

  Choice() = default;
  explicit Choice(size_t tokenCount) : tokenCount(tokenCount) {}

  /// Moves come in increasing order. One without tokens is left out.
  void add(Move move, TokenSet tokens);
  /// Takes from `move` a token that it has.
  void lose(Move move, TokenId token, Loss::Reason reason);
  /// Replaces what was settled about the `tokens` of an open conflict.
  void give(const TokenSet& tokens, Move winner);

  /// Sorted by move.
  llvm::ArrayRef<Candidate> candidates() const { return moves; }
  /// In the order in which they were settled.
  llvm::ArrayRef<Loss> losses() const { return lost; }

  /// Whether a move has lost a token for good, so that some trees are ruled out.
  bool hasFinalLosses() const;
  /// Whether no two candidates share a token.
  bool isSettled() const;
  std::optional<Move> on(TokenId token) const;
  bool takes(Move move, TokenId token) const;
  TokenSet tokensOf(Move move) const;
  /// With the tokens that the move has lost for `reason`.
  TokenSet tokensOf(Move move, Loss::Reason reason) const;

private:
  const Candidate* find(Move move) const;

  size_t tokenCount = 0;
  std::vector<Candidate> moves;
  std::vector<Loss> lost;
};

} // namespace anoa
