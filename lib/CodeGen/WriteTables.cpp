// Packed tables as C++17, which has no designated initializers: fields go in declared order.
#include "WriteTables.h"

#include "anoa/Tables/TableStore.h"

#include "anoa/Support/CodeWriter.h"
#include "anoa/Tables/Earley.h"

namespace anoa {
namespace {

class TableWriter {
public:
  TableWriter(const TableStore& store, llvm::StringRef name) : name(name) {
    names[nullptr] = "nullptr";
    for (const TableStore::Strings& array : store.stringArrays)
      define("const char*", array.name, array.pointers.data(), array.texts, quoteForCpp);
    auto digits = [](uint32_t number) { return fmt::format_int(number).str(); };
    for (const TableStore::Numbers& array : store.numberArrays) {
      if (array.wide.empty())
        define("std::uint16_t", array.name, array.narrow.data(), array.narrow, digits);
      else
        define("std::uint32_t", array.name, array.wide.data(), array.wide, digits);
    }
  }

  /// `rest` are the fields that `type` adds to rt::CommonTables.
  template <class... Fields>
  std::string finish(llvm::StringRef type, const rt::CommonTables& common, const Fields&... rest) {
    return fmt::format("{}constexpr anoa::rt::{} {} = {};\n", out, type, name,
                       braced(common, rest...));
  }

private:
  template <class Stored, class Elements, class Spell>
  void define(llvm::StringRef type, llvm::StringRef suffix, const Stored* data,
              const Elements& elements, Spell spell) {
    constexpr size_t Columns = 100;
    const auto* address = static_cast<const void*>(data);
    names[address] = fmt::format("{}_{}", name, suffix);
    out += fmt::format("constexpr {} {}[] = {{", type, names[address]);
    size_t column = Columns;
    for (const auto& element : elements) {
      std::string text = spell(element);
      if (column + text.size() >= Columns) {
        out += "\n  ";
        column = 2;
      }
      out += text;
      out += ',';
      column += text.size() + 1;
    }
    out += "\n};\n";
  }

  template <class... Fields> std::string braced(const Fields&... fields) {
    std::string text = "{";
    ++depth;
    ((text += '\n' + std::string(2 * depth, ' ') + field(fields) + ','), ...);
    --depth;
    return text + '\n' + std::string(2 * depth, ' ') + '}';
  }

  std::string field(bool flag) { return flag ? "true" : "false"; }
  std::string field(uint32_t number) { return std::to_string(number); }
  std::string field(const char* const* strings) { return names[static_cast<const void*>(strings)]; }
  std::string field(rt::Column column) {
    return fmt::format("{{{}, {}}}", names.lookup(column.narrow), names.lookup(column.wide));
  }
  std::string field(rt::Comb comb) { return braced(comb.check, comb.value); }
  std::string field(const rt::Names& n) {
    return braced(n.token_count, n.rule_count, n.tokens, n.descriptions, n.rules);
  }
  std::string field(const rt::ScannerTables& s) {
    return braced(s.mode_count, s.is_utf8, s.start, s.byte_class, s.base, s.fallback_base, s.moves,
                  s.accepts, s.inside, s.token, s.mode_switch);
  }
  std::string field(const rt::Hints& h) {
    return braced(h.has_error_rules, h.closer, h.insertable_count, h.insertable,
                  h.forgettable_count, h.group_count, h.group_names, h.group_start, h.group_tokens);
  }
  std::string field(const rt::CommonTables& l) {
    return braced(l.names, l.scanner, l.hints, l.entry_rule);
  }

  llvm::StringRef name;
  llvm::DenseMap<const void*, std::string> names;
  std::string out;
  size_t depth = 0;
};

} // namespace

std::string writeTables(const PackedTables& tables, llvm::StringRef name) {
  const rt::Tables& t = tables.view();
  return TableWriter(tables.arrays(), name)
      .finish("Tables", t, t.state_count, t.first_marker, t.initial, t.action_base,
              t.default_action, t.shared_base, t.goto_base, t.default_goto, t.rows,
              t.reduction_machine, t.reduction_tag, t.reduction_place, t.step_start, t.steps);
}

std::string writeTables(const PackedEarleyTables& tables, llvm::StringRef name) {
  const rt::EarleyTables& t = tables.view();
  return TableWriter(tables.arrays(), name)
      .finish("EarleyTables", t, t.is_circular, t.initial, t.rule, t.kind, t.scan_base, t.scans,
              t.call_start, t.callee, t.call_target, t.viable, t.banned, t.sets);
}

} // namespace anoa
