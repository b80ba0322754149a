// Shift-reduce on tables: the runtime drives, and calls back for shifts and reductions.
#include "StackWriter.h"

namespace anoa {
namespace {

class TableParserWriter : StackWriter {
public:
  TableParserWriter(const ParserContext& context, const MarkedAutomaton& plan)
      : StackWriter(context, plan), initials(plan.automaton.initials) {}

  void write(CodeWriter& out) {
    writePrologue(out, initials);
    out.line(
        "Entry* parse(Ptr p, Entry* top) {{ return anoa::rt::drive<tables>(*this, p, top); }}");
    out.blank();
    out.open("ANOA_INLINE Ptr shift(Entry* top, Ptr p, Hit hit)");
    writeShift(out, !texts.afterReadToken.empty());
    out.line("return p;");
    out.close();
    out.blank();
    out.open("ANOA_INLINE Entry* reduce(anoa::rt::Reduction reduction, Entry* top, "
             "std::size_t length, Ptr p)");
    writeReductions(out);
    out.close();
    out.close(";");
  }

private:
  void writeReductions(CodeWriter& out) {
    struct Case {
      CodeWriter code;
      std::vector<uint32_t> tags;
    };
    std::vector<Case> cases;
    std::map<std::string, size_t> numbers;
    for (ActionId id : plan.actions.ids()) {
      const Action& action = plan.actions[id];
      std::optional<unsigned> length = hasWork(action) ? lengthOf(action) : std::nullopt;
      CodeWriter code;
      writeReduction(code, action, length ? std::to_string(*length) : "length",
                     "reduction.machine");
      auto [entry, isNew] = numbers.try_emplace(code.finish(""), cases.size());
      if (isNew)
        cases.push_back({std::move(code), {}});
      cases[entry->second].tags.push_back(id.index());
    }
    auto commonest =
        std::ranges::max_element(cases, {}, [](const Case& c) { return c.tags.size(); });
    out.open("switch (reduction.tag)");
    for (const Case& each : cases) {
      if (&each == &*commonest)
        out.label("default");
      else
        for (uint32_t tag : each.tags)
          out.label(fmt::format("case {}", tag));
      out.open("");
      out.append(each.code);
      out.line("return top;");
      out.close();
    }
    out.close();
  }

  const std::vector<LrStateId>& initials;
};

} // namespace

void writeShiftReduceTables(CodeWriter& out, const ParserContext& context,
                            const MarkedAutomaton& plan) {
  TableParserWriter(context, plan).write(out);
}

} // namespace anoa
