// Railroad diagrams. Each part is drawn with its entry at (0, 0) and its exit at (width, 0).
#include "Html.h"

#include "anoa/Support/TextWidth.h"

namespace anoa::report {
namespace {

/// The radius of a bend, and the space between parts.
constexpr int Bend = 9;
constexpr int HalfBox = 11;

struct Track {
  int width = 0;
  /// How far it reaches above and below the line.
  int up = 0;
  int down = 0;
  std::string shapes;

  void place(const Track& part, int x, int y) {
    if (!part.shapes.empty())
      shapes += x == 0 && y == 0
                    ? part.shapes
                    : fmt::format("<g transform=\"translate({} {})\">{}</g>", x, y, part.shapes);
    up = std::max(up, part.up - y);
    down = std::max(down, part.down + y);
  }
  void draw(const std::string& path) { shapes += "<path d=\"" + path + "\"/>"; }
};

int textPixels(llvm::StringRef text) {
  return static_cast<int>(CharacterWidth * static_cast<double>(displayWidth(text)));
}

Track inSeries(llvm::ArrayRef<Track> parts) {
  Track track;
  std::string path;
  for (const Track& part : parts) {
    if (track.width != 0) {
      path += fmt::format("M{} 0h{}", track.width, Bend);
      track.width += Bend;
    }
    track.place(part, track.width, 0);
    track.width += part.width;
  }
  if (!path.empty())
    track.draw(path);
  return track;
}

/// The first part is on the line, and the others below it.
Track inParallel(llvm::ArrayRef<Track> parts) {
  if (parts.size() == 1)
    return parts[0];
  Track track;
  for (const Track& part : parts)
    track.width = std::max(track.width, part.width + 4 * Bend);
  std::string path;
  for (const Track& part : parts) {
    int y = &part == parts.data() ? 0 : std::max(track.down + Bend + part.up, 2 * Bend);
    track.place(part, 2 * Bend, y);
    if (y == 0)
      path += fmt::format("M0 0h{}m{} 0H{}", 2 * Bend, part.width, track.width);
    else
      path += fmt::format(
          "M0 0q{0} 0 {0} {0}V{1}q0 {0} {0} {0}m{2} 0H{3}q{0} 0 {0} -{0}V{0}q0 -{0} {0} -{0}", Bend,
          y - Bend, part.width, track.width - 2 * Bend);
  }
  track.draw(path);
  return track;
}

/// `body`, with a way back below it that passes through `back`.
Track inLoop(const Track& body, const Track& back, const std::string& caption) {
  Track track;
  int inner = std::max({body.width, back.width, textPixels(caption), Bend});
  track.width = inner + 4 * Bend;
  int y = std::max(body.down + Bend + back.up, 2 * Bend);
  int bodyX = (track.width - body.width) / 2, backX = (track.width - back.width) / 2;
  track.place(body, bodyX, 0);
  track.place(back, backX, y);
  track.draw(fmt::format("M0 0H{1}m{2} 0H{3}m-{0} 0m-{0} 0q{0} 0 {0} {0}V{4}q0 {0} -{0} {0}H{5}"
                         "m-{6} 0H{7}q-{0} 0 -{0} -{0}V{0}q0 -{0} {0} -{0}M{8} {9}l3 -5l3 5",
                         Bend, bodyX, body.width, track.width, y - Bend, backX + back.width,
                         back.width, 2 * Bend, Bend - 3, y / 2 + 2));
  if (!caption.empty()) {
    track.down += 15;
    track.shapes += fmt::format("<text class=caption x=\"{}\" y=\"{}\">{}</text>", track.width / 2,
                                track.down - 2, caption);
  }
  return track;
}

class RailroadBuilder {
public:
  RailroadBuilder(const Grammar& grammar, const SymbolNames& names)
      : grammar(grammar), names(names) {}

  /// A way back is travelled from right to left, so its sequences are drawn backwards.
  Track trackOf(ExprId id, bool isBackwards) const {
    const Expr& expr = grammar.exprs[id];
    std::vector<Track> parts;
    for (ExprId child : expr.children) {
      bool isWayBack = expr.kind == Expr::Kind::Separated && !parts.empty();
      parts.push_back(trackOf(child, isBackwards != isWayBack));
    }
    switch (expr.kind) {
    case Expr::Kind::Symbol: return box(expr.symbol);
    case Expr::Kind::Sequence:
      std::erase_if(parts, [](const Track& part) { return part.width == 0; });
      if (isBackwards)
        std::ranges::reverse(parts);
      return inSeries(parts);
    case Expr::Kind::Choice: return inParallel(parts);
    case Expr::Kind::Separated: return inLoop(parts[0], parts[1], "");
    case Expr::Kind::Repeat: return repetition(expr, parts[0]);
    default: return {};
    }
  }

private:
  Track box(Symbol symbol) const {
    Track track{textPixels(names(symbol)) + 2 * Bend, HalfBox, HalfBox};
    track.shapes =
        fmt::format(R"(<rect {} y="-{}" width="{}" height="{}"/><text x="{}" y="4">{}</text>)",
                    symbol.isToken() ? "class=token rx=\"11\"" : "class=rule", HalfBox, track.width,
                    2 * HalfBox, track.width / 2, escapeMarkup(names(symbol)));
    if (symbol.isRule())
      track.shapes =
          fmt::format("<a href=\"#rule-{}\">{}</a>", symbol.rule().index(), track.shapes);
    return track;
  }

  static Track repetition(const Expr& expr, const Track& body) {
    if (expr.max == 0)
      return {};
    uint32_t least = std::max(expr.min, 1U);
    std::string caption;
    if (expr.max != Unbounded)
      caption = least == expr.max ? fmt::format("{} times", least)
                                  : fmt::format("{} to {} times", least, expr.max);
    else if (least > 1)
      caption = fmt::format("{} or more times", least);
    Track track = expr.max == 1 ? body : inLoop(body, {}, caption);
    return expr.min == 0 ? inParallel({Track(), track}) : track;
  }

  const Grammar& grammar;
  const SymbolNames& names;
};

} // namespace

std::string railroadDiagram(const Grammar& grammar, const SymbolNames& names, RuleId rule) {
  constexpr int Lead = 16, Margin = 8;
  Track body = RailroadBuilder(grammar, names).trackOf(grammar.rules[rule].body, false);
  Track whole;
  whole.place(body, Lead, 0);
  whole.draw(fmt::format("M1 -6v12m0 -6H{0}m{1} 0h{2}m0 -6v12", Lead, body.width, Lead - 1));
  return fmt::format("<svg class=drawing role=img aria-label=\"{0}\" width=\"{1}\" height=\"{2}\" "
                     "viewBox=\"0 -{3} {1} {2}\">{4}</svg>",
                     "Railroad diagram of " + escapeMarkup(names(rule)), body.width + 2 * Lead,
                     body.up + body.down + 2 * Margin, body.up + Margin, whole.shapes);
}

} // namespace anoa::report
