#include "anoa/Analysis/Choice.h"

#include <cassert>

namespace anoa {

void Choice::add(Move move, TokenSet tokens) {
  assert(tokens.bound() == tokenCount);
  assert((moves.empty() || moves.back().move < move) && "candidates are found by binary search");
  if (!tokens.empty())
    moves.push_back({move, std::move(tokens)});
}

void Choice::lose(Move move, TokenId token, Loss::Reason reason) {
  assert(takes(move, token));
  moves[find(move) - moves.data()].tokens.erase(token);
  lost.push_back({token, move, reason});
}

void Choice::give(const TokenSet& tokens, Move winner) {
  for (Candidate& candidate : moves) {
    TokenSet own = candidate.tokens & tokens;
    for (TokenId token : own.elements())
      lose(candidate.move, token, Loss::Reason::Open);
  }
  auto isOpen = [&](const Loss& loss) {
    return loss.reason == Loss::Reason::Open && tokens.contains(loss.token);
  };
  llvm::erase_if(lost, [&](const Loss& loss) {
    return isOpen(loss) && (loss.move == winner || winner.kind == Move::Kind::LookAhead);
  });
  for (Loss& loss : lost)
    if (isOpen(loss))
      loss.reason = Loss::Reason::Order;
  auto place = std::ranges::lower_bound(moves, winner, {}, &Candidate::move);
  if (place == moves.end() || place->move != winner)
    place = moves.insert(place, {winner, TokenSet(tokenCount)});
  place->tokens |= tokens;
}

bool Choice::hasFinalLosses() const {
  return llvm::any_of(lost, [](const Loss& loss) {
    return loss.reason != Loss::Reason::Open && loss.reason != Loss::Reason::Order;
  });
}

bool Choice::isSettled() const {
  TokenSet taken(tokenCount);
  for (const Candidate& candidate : moves) {
    if (candidate.tokens.intersects(taken))
      return false;
    taken |= candidate.tokens;
  }
  return true;
}

std::optional<Move> Choice::on(TokenId token) const {
  for (const Candidate& candidate : moves)
    if (candidate.tokens.contains(token))
      return candidate.move;
  return std::nullopt;
}

bool Choice::takes(Move move, TokenId token) const {
  const Candidate* candidate = find(move);
  return candidate && candidate->tokens.contains(token);
}

TokenSet Choice::tokensOf(Move move) const {
  const Candidate* candidate = find(move);
  return candidate ? candidate->tokens : TokenSet(tokenCount);
}

TokenSet Choice::tokensOf(Move move, Loss::Reason reason) const {
  TokenSet tokens = tokensOf(move);
  for (const Loss& loss : lost)
    if (loss.move == move && loss.reason == reason)
      tokens.insert(loss.token);
  return tokens;
}

const Choice::Candidate* Choice::find(Move move) const {
  auto found = std::ranges::lower_bound(moves, move, {}, &Candidate::move);
  return found != moves.end() && found->move == move ? &*found : nullptr;
}

} // namespace anoa
