// C++17 has no designated initializers, so fields go in declared order, with their names in
// comments.
#include "WriteTables.h"

#include "anoa/Support/CodeWriter.h"
#include "anoa/Tables/TableStore.h"

#include "llvm/ADT/SmallVectorExtras.h"

namespace anoa {
namespace {

// Each name is written once, so that a comment cannot disagree with its value.
#define ANOA_FIELD(object, member) field(#member, (object).member)

class TableWriter {
public:
  TableWriter(CodeWriter& out, const TableStore& store) : out(out) {
    out.comment("The grammar as data, for the parts of the runtime that are driven by tables.\n"
                "anoa/rt/parse/tables.h explains each field.");
    for (const TableStore::Strings& array : store.stringArrays)
      out.array(declare("const char*", array.name, array.pointers.data()),
                llvm::map_to_vector(array.texts, quoteForCpp), {.separator = ", "});
    for (const TableStore::Numbers& array : store.numberArrays) {
      if (array.wide.empty())
        out.numberArray(declare("std::uint16_t", array.name, array.narrow.data()), array.narrow);
      else
        out.numberArray(declare("std::uint32_t", array.name, array.wide.data()), array.wide);
    }
  }

  void write(const rt::Tables& tables) {
    out.open("constexpr anoa::rt::Tables tables =");
    writeAutomaton(tables);
    out.close(";");
  }

  void write(const rt::LookaheadTables& tables) {
    out.open("constexpr anoa::rt::LookaheadTables tables =");
    out.open("");
    writeAutomaton(tables);
    out.close(",");
    ANOA_FIELD(tables, first_choice);
    ANOA_FIELD(tables, choices);
    ANOA_FIELD(tables, dot_count);
    ANOA_FIELD(tables, first_dot);
    ANOA_FIELD(tables, dot_base);
    ANOA_FIELD(tables, dot_rows);
    ANOA_FIELD(tables, exit_move);
    ANOA_FIELD(tables, moves);
    ANOA_FIELD(tables, opener_start);
    ANOA_FIELD(tables, openers);
    ANOA_FIELD(tables, viable);
    ANOA_FIELD(tables, called);
    ANOA_FIELD(tables, sets);
    out.close(";");
  }

  void write(const rt::EarleyTables& tables) {
    out.open("constexpr anoa::rt::EarleyTables tables =");
    writeCommon(tables);
    ANOA_FIELD(tables, is_circular);
    ANOA_FIELD(tables, net_size);
    ANOA_FIELD(tables, initial);
    ANOA_FIELD(tables, rule);
    ANOA_FIELD(tables, kind);
    ANOA_FIELD(tables, scan_base);
    ANOA_FIELD(tables, scans);
    ANOA_FIELD(tables, call_start);
    ANOA_FIELD(tables, callee);
    ANOA_FIELD(tables, call_target);
    ANOA_FIELD(tables, viable);
    ANOA_FIELD(tables, banned);
    ANOA_FIELD(tables, sets);
    ANOA_FIELD(tables, reads_end);
    out.close(";");
  }

private:
  std::string declare(llvm::StringRef type, llvm::StringRef suffix, const void* data) {
    return fmt::format("constexpr {} {}[]", type, names[data] = fmt::format("tables_{}", suffix));
  }

  std::string spell(bool flag) const { return flag ? "true" : "false"; }
  std::string spell(uint32_t number) const { return std::to_string(number); }
  std::string spell(const char* const* strings) const {
    return strings ? names.at(static_cast<const void*>(strings)) : "nullptr";
  }
  std::string spell(rt::Column column) const {
    if (column.wide)
      return "{nullptr, " + names.at(column.wide) + "}";
    return column.narrow ? "{" + names.at(column.narrow) + ", nullptr}" : "{}";
  }
  std::string spell(rt::Comb comb) const {
    return fmt::format("{{{}, {}}}", spell(comb.check), spell(comb.value));
  }

  template <class Value> void field(llvm::StringRef name, const Value& value) {
    out.line("/* {} */ {},", name, spell(value));
  }

  void writeLayout(const rt::LayoutTables& layout) {
    if (!layout.is_used())
      return out.line("/* layout */ {{}},");
    out.open("/* layout */");
    ANOA_FIELD(layout, newline);
    ANOA_FIELD(layout, indent);
    ANOA_FIELD(layout, dedent);
    ANOA_FIELD(layout, nesting);
    out.line("anoa::rt::guess_line_ends,");
    out.close(",");
  }

  void writeScanner(llvm::StringRef name, const rt::ScannerTables& scanner) {
    out.open("/* {} */", name);
    ANOA_FIELD(scanner, mode_count);
    ANOA_FIELD(scanner, is_utf8);
    ANOA_FIELD(scanner, start);
    ANOA_FIELD(scanner, byte_class);
    ANOA_FIELD(scanner, base);
    ANOA_FIELD(scanner, fallback_base);
    ANOA_FIELD(scanner, moves);
    ANOA_FIELD(scanner, accepts);
    ANOA_FIELD(scanner, inside);
    ANOA_FIELD(scanner, token);
    ANOA_FIELD(scanner, mode_switch);
    ANOA_FIELD(scanner, next_switch);
    ANOA_FIELD(scanner, test_start);
    ANOA_FIELD(scanner, test_pattern);
    ANOA_FIELD(scanner, test_target);
    ANOA_FIELD(scanner, context_start);
    ANOA_FIELD(scanner, contexts);
    writeLayout(scanner.layout);
    out.close(",");
  }

  void writeSoft(const rt::SoftTables& soft) {
    if (soft.token_count == 0)
      return out.line("/* soft */ {{}},");
    out.open("/* soft */");
    ANOA_FIELD(soft, token_count);
    ANOA_FIELD(soft, kind);
    writeScanner("apart", soft.apart);
    ANOA_FIELD(soft, rival_start);
    ANOA_FIELD(soft, rivals);
    ANOA_FIELD(soft, rank);
    out.close(",");
  }

  void writeAutomaton(const rt::Tables& tables) {
    writeCommon(tables);
    ANOA_FIELD(tables, state_count);
    ANOA_FIELD(tables, first_marker);
    ANOA_FIELD(tables, initial);
    ANOA_FIELD(tables, action_base);
    ANOA_FIELD(tables, default_action);
    ANOA_FIELD(tables, shared_base);
    ANOA_FIELD(tables, goto_base);
    ANOA_FIELD(tables, default_goto);
    ANOA_FIELD(tables, rows);
    ANOA_FIELD(tables, reduction_machine);
    ANOA_FIELD(tables, reduction_tag);
    ANOA_FIELD(tables, reduction_place);
    ANOA_FIELD(tables, step_start);
    ANOA_FIELD(tables, steps);
    ANOA_FIELD(tables, accepting);
  }

  void writeCommon(const rt::CommonTables& common) {
    out.open("");
    out.open("/* names */");
    ANOA_FIELD(common.names, token_count);
    ANOA_FIELD(common.names, rule_count);
    ANOA_FIELD(common.names, tokens);
    ANOA_FIELD(common.names, descriptions);
    ANOA_FIELD(common.names, rules);
    out.close(",");
    writeScanner("scanner", common.scanner);
    out.open("/* hints */");
    ANOA_FIELD(common.hints, has_error_rules);
    ANOA_FIELD(common.hints, closer);
    ANOA_FIELD(common.hints, tags);
    ANOA_FIELD(common.hints, insertable_count);
    ANOA_FIELD(common.hints, insertable);
    ANOA_FIELD(common.hints, forgettable_count);
    ANOA_FIELD(common.hints, groups_after);
    ANOA_FIELD(common.hints, groups);
    ANOA_FIELD(common.hints, group_tokens);
    ANOA_FIELD(common.hints, overlaps);
    out.close(",");
    ANOA_FIELD(common, entry_rule);
    writeSoft(common.soft);
    out.close(",");
  }

  CodeWriter& out;
  /// Of the arrays, by their addresses.
  llvm::DenseMap<const void*, std::string> names;
};

#undef ANOA_FIELD

} // namespace

void writeTables(CodeWriter& out, const PackedTables& tables) {
  TableWriter(out, tables.arrays()).write(tables.view());
}

void writeTables(CodeWriter& out, const PackedLookaheadTables& tables) {
  TableWriter(out, tables.arrays()).write(tables.view());
}

void writeTables(CodeWriter& out, const PackedEarleyTables& tables) {
  TableWriter(out, tables.arrays()).write(tables.view());
}

} // namespace anoa
