#include "PseudoCode.h"

#include "anoa/Support/Format.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <algorithm>

namespace anoa::course {
namespace {

class BlockPrinter {
public:
  explicit BlockPrinter(const Wording& wording) : wording(wording) {}

  std::vector<std::string> run(Block block) && {
    simplify(block);
    if (!block.empty() && block.back().kind == Kind::Return)
      block.pop_back();
    print(block);
    return std::move(lines);
  }

private:
  using Kind = Construct::Kind;

  static bool isOnly(const Block& block, Kind kind) {
    return block.size() == 1 && block[0].kind == kind;
  }

  /// Joins each guard with the move after it, and each `else` with the `if` that it holds.
  void simplify(Block& block) const {
    Block result;
    for (Construct& one : block) {
      simplify(one.body);
      for (Construct::Arm& arm : one.arms)
        simplify(arm.body);
      if (one.otherwise)
        simplify(*one.otherwise);
      if (one.otherwise && isOnly(*one.otherwise, Kind::If)) {
        Construct inner = std::move(one.otherwise->front());
        llvm::append_range(one.arms, inner.arms);
        one.otherwise = std::move(inner.otherwise);
      }
      if (one.kind == Kind::Guard && !wording.findsErrors)
        continue;
      bool isWholeMove = one.isMove && isShort({one}) && !one.text.ends_with(":= cc");
      if (!result.empty() && result.back().kind == Kind::Guard &&
          (one.kind == Kind::Return || isWholeMove))
        result.back() = {.kind = Kind::If, .arms = {{result.back().guide, {std::move(one)}}}};
      else
        result.push_back(std::move(one));
    }
    block = std::move(result);
  }

  static std::string textOf(const Construct& simple) {
    return simple.kind == Kind::Exit     ? "exit loop"
           : simple.kind == Kind::Return ? "return"
                                         : simple.text;
  }

  /// Whether it can follow `then` on the same line.
  static bool isShort(const Block& block) {
    constexpr size_t Longest = 50;
    return block.empty() || isOnly(block, Kind::Exit) || isOnly(block, Kind::Return) ||
           (isOnly(block, Kind::Line) && block[0].text.size() <= Longest &&
            !llvm::StringRef(block[0].text).contains("else") && !block[0].text.starts_with("if"));
  }
  static std::string textOf(const Block& isShort) {
    return isShort.empty() ? "skip" : textOf(isShort[0]);
  }

  std::string test(const Flowchart::Guide& guide, bool fits = true) const {
    auto names = llvm::map_range(guide, [&](unsigned index) { return wording.members[index]; });
    return fmt::format("{} {} {{{}}}", wording.subject, fits ? "∈" : "∉", llvm::join(names, ", "));
  }

  void line(const std::string& text) { lines.push_back(std::string(2 * depth, ' ') + text); }

  void nest(const Block& block) {
    ++depth;
    if (block.empty())
      line("skip");
    print(block);
    --depth;
  }

  void printIf(const Construct& choice, bool mayFail) {
    std::vector<std::pair<std::string, Block>> arms;
    Flowchart::Guide idle;
    for (const Construct::Arm& arm : choice.arms)
      if (arm.body.empty() && !choice.otherwise)
        unite(idle, arm.guide);
      else
        arms.emplace_back((arms.empty() ? "if " : "else if ") + test(arm.guide) + " then",
                          arm.body);
    if (choice.otherwise && !choice.otherwise->empty())
      arms.emplace_back("else", *choice.otherwise);
    std::string failure;
    if (!choice.otherwise && mayFail)
      failure = idle.empty() ? "error" : "if " + test(idle, false) + " then error";
    if (arms.empty()) {
      if (!failure.empty())
        line(failure);
      return;
    }

    bool areShort = llvm::all_of(llvm::make_second_range(arms), isShort);
    for (const auto& [head, body] : arms) {
      line(areShort ? head + " " + textOf(body) : head);
      if (!areShort)
        nest(body);
    }
    if (areShort && arms.size() == 1 && failure == "error")
      lines.back() += " else error";
    else if (!failure.empty())
      line("else " + failure);
    if (!areShort)
      line("end if");
  }

  void printLoop(Block body) {
    Construct& last = body.back();
    bool endsInTest = last.kind == Kind::If && last.otherwise;
    if (endsInTest && body.size() == 1 && isOnly(*last.otherwise, Kind::Exit)) {
      Flowchart::Guide guide;
      for (const Construct::Arm& arm : last.arms)
        unite(guide, arm.guide);
      line("while " + test(guide) + " do");
      last.otherwise.reset();
      ++depth;
      if (last.arms.size() == 1)
        print(last.arms[0].body);
      else
        printIf(last, false);
      --depth;
      return line("end while");
    }
    if (endsInTest && last.arms.size() == 1 &&
        ((isOnly(last.arms[0].body, Kind::Exit) && last.otherwise->empty()) ||
         (last.arms[0].body.empty() && isOnly(*last.otherwise, Kind::Exit)))) {
      std::string until = "until " + test(last.arms[0].guide, last.otherwise->empty());
      body.pop_back();
      line("repeat");
      nest(body);
      return line(until);
    }
    line("loop");
    nest(body);
    line("end loop");
  }

  void print(const Block& block) {
    for (const Construct& one : block) {
      switch (one.kind) {
      case Kind::Guard: line("if " + test(one.guide, false) + " then error"); break;
      case Kind::If: printIf(one, wording.findsErrors); break;
      case Kind::Loop: printLoop(one.body); break;
      case Kind::Label:
        lines.push_back(one.text + ":");
        depth = 1;
        break;
      default: line(textOf(one));
      }
    }
  }

  const Wording& wording;
  std::vector<std::string> lines;
  size_t depth = 0;
};

} // namespace

void unite(Flowchart::Guide& guide, const Flowchart::Guide& more) {
  Flowchart::Guide both;
  std::ranges::set_union(guide, more, std::back_inserter(both));
  guide = std::move(both);
}

std::vector<std::string> printBlock(Block block, const Wording& wording) {
  return BlockPrinter(wording).run(std::move(block));
}

} // namespace anoa::course
