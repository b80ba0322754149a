// Shift-reduce on tables: the runtime drives, and calls back for shifts and reductions.
#include "StackWriter.h"

namespace anoa {
namespace {

class TableParserWriter : StackWriter {
public:
  TableParserWriter(const ParserContext& context, const TableCode& code)
      : StackWriter(context, code.stack), code(code) {}

  void write(CodeWriter& out) {
    writePrologue(out, true);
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
    out.open("switch (reduction.tag)");
    for (auto [index, reduction] : llvm::enumerate(code.reductions)) {
      if (index == code.commonest)
        out.label("default");
      else
        for (ActionId action : reduction.actions)
          out.label(fmt::format("case {}", action.index()));
      out.open("");
      writeReduction(out, reduction, "reduction.machine");
      out.line("return top;");
      out.close();
    }
    out.close();
  }

  const TableCode& code;
};

} // namespace

void writeParser(CodeWriter& out, const ParserContext& context, const TableCode& code) {
  TableParserWriter(context, code).write(out);
}

} // namespace anoa
