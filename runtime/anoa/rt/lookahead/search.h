// Reads on until one reading is left.
//
// With soft tokens the input is a graph, since a text can be cut into tokens in several ways. The
// reading that is furthest behind goes next, and those that come to the same place go on together.
//
//   a < b < c >> d        ... c --'>>'------------> d
//                              \--'>'--> --'>'-->/
#ifndef ANOA_RUNTIME_SEARCH_H
#define ANOA_RUNTIME_SEARCH_H

#include "../scan/scan_point.h"
#include "readings.h"

namespace anoa::rt {

/// The tokens ahead. A search begins at place 0.
struct TokenGraph {
  struct Edge {
    Lexeme lexeme;
    std::uint32_t to;
    /// The soft token that won here, and may hide another; or none.
    std::uint32_t soft;
  };

  /// The token at `place`, where all compete that are not `refused`.
  virtual Edge edge_from(std::uint32_t place, const Buffer<std::uint32_t>& refused) = 0;
  /// Orders the places, and says which of them have the same text ahead.
  virtual std::size_t progress(std::uint32_t place) const { return place; }
  virtual bool are_same(std::uint32_t one, std::uint32_t other) const { return one == other; }

protected:
  ~TokenGraph() = default;
};

inline bool is_among(const Buffer<std::uint32_t>& tokens, std::uint32_t token) {
  for (std::uint32_t each : tokens)
    if (each == token)
      return true;
  return false;
}

/// The graph of a scanner that can go back.
class ScanGraph final : public TokenGraph, NextTokens {
public:
  void start(const SoftTables& soft, ContextSource& source, const ScanPoint& point) {
    soft_ = &soft;
    source_ = &source;
    points.truncate(0);
    points.push(point);
  }

  Edge edge_from(std::uint32_t place, const Buffer<std::uint32_t>& refused) override {
    refused_ = &refused;
    allowed_ = none;
    points.push(points[place]);
    Lexeme found = source_->read(points.back(), this, ContextSource::everywhere);
    // A delimited text that is never closed is no match, and still hides others.
    std::uint32_t soft = soft_->has(found.kind)   ? found.kind
                         : found.kind == no_match ? allowed_
                                                  : none;
    return {found, static_cast<std::uint32_t>(points.size() - 1), soft};
  }

  std::size_t progress(std::uint32_t place) const override { return points[place].offset; }

  bool are_same(std::uint32_t one, std::uint32_t other) const override {
    const ScanPoint &a = points[one], &b = points[other];
    const LayoutPoint &x = a.layout, &y = b.layout;
    return a.offset == b.offset && a.modes == b.modes && a.own_line == b.own_line &&
           a.queue_end - a.queued == b.queue_end - b.queued && x.brackets == y.brackets &&
           x.block == y.block && x.is_in_line == y.is_in_line && x.line_start == y.line_start &&
           x.held.kind == y.held.kind;
  }

  /// By place.
  Buffer<ScanPoint> points;

private:
  bool has(std::uint32_t token) override {
    if (is_among(*refused_, token))
      return false;
    allowed_ = token;
    return true;
  }

  const SoftTables* soft_ = nullptr;
  ContextSource* source_ = nullptr;
  const Buffer<std::uint32_t>* refused_ = nullptr;
  std::uint32_t allowed_ = none;
};

class ReadingSearch {
public:
  explicit ReadingSearch(Readings& readings) : readings_(readings) {}

  /// Goes on from `start`, which is the newest set. If `first` is given, it is the token at place
  /// 0. Gives no reading if all fail, or if a limit is passed.
  ANOA_NOINLINE Reading run(std::uint32_t start, TokenGraph& graph, const TokenGraph::Edge* first) {
    start_ = start;
    accepted_ = {};
    is_stopped_ = is_overworked = false;
    edges_.truncate(0);
    tips_.truncate(0);
    for (tips_.push({start, 0}); !tips_.empty(); first = nullptr) {
      std::uint32_t place = meet(graph);
      if (first)
        take(*first);
      else
        take_each_token(graph, place);
      if (is_stopped_)
        return {};
      if (tips_.size() == 1 && !accepted_)
        if (Reading only = readings_.only_reading(tips_[0].set))
          return only;
    }
    return accepted_;
  }

  /// The token after a set of the last run.
  const TokenGraph::Edge& edge_after(std::uint32_t set) const { return edges_[set - start_ - 1]; }

  /// The last run passed the limit on work, at this token.
  bool is_overworked = false;
  Lexeme stopped_at;

private:
  struct Tip {
    std::uint32_t set;
    /// Where its token ends.
    std::uint32_t place;
  };

  /// Moves the tips that are furthest behind to `meeting_`, and gives their place.
  std::uint32_t meet(const TokenGraph& graph) {
    std::uint32_t place = tips_[0].place;
    for (std::size_t i = 1; i < tips_.size(); ++i)
      place = graph.progress(tips_[i].place) < graph.progress(place) ? tips_[i].place : place;
    meeting_.truncate(0);
    std::size_t kept = 0;
    for (Tip tip : tips_)
      if (tip.place == place || graph.are_same(tip.place, place))
        meeting_.push(tip.set);
      else
        tips_[kept++] = tip;
    readings_.work += kept;
    tips_.truncate(kept);
    return place;
  }

  /// A soft token that fits has rivals only in tokens. Text to skip takes its place if it does not.
  void take_each_token(TokenGraph& graph, std::uint32_t place) {
    refused_.truncate(0);
    for (std::size_t taken_at = ContextSource::everywhere; !is_stopped_;) {
      TokenGraph::Edge edge = graph.edge_from(place, refused_);
      if (edge.lexeme.begin > taken_at || is_among(refused_, edge.soft))
        return;
      if (take(edge))
        taken_at = edge.lexeme.begin;
      if (edge.soft == none)
        return;
      refused_.push(edge.soft);
    }
  }

  bool take(const TokenGraph::Edge& edge) {
    std::uint32_t token = edge.lexeme.kind;
    if (token >= readings_.tables.names.token_count || token == error_token)
      return false;
    std::uint32_t set = readings_.add_set(meeting_.begin(), meeting_.size(), token);
    const Readings::Set& made = readings_.sets[set];
    is_overworked = readings_.is_overworked(set);
    is_stopped_ = is_overworked || made.is_too_deep;
    if (is_stopped_ || !made.fits()) {
      stopped_at = edge.lexeme;
      readings_.rewind(set - 1);
      return false;
    }
    edges_.push(edge);
    if (made.accepts)
      accepted_ = readings_.best_accepted(set, accepted_);
    if (made.shifts != 0)
      tips_.push({set, edge.to});
    return true;
  }

  Readings& readings_;
  std::uint32_t start_ = 0;
  Reading accepted_;
  bool is_stopped_ = false;
  Buffer<TokenGraph::Edge> edges_;
  Buffer<Tip> tips_;
  Buffer<std::uint32_t> meeting_;
  Buffer<std::uint32_t> refused_;
};

} // namespace anoa::rt

#endif
