#include "anoa/Tables/Labels.h"

#include "anoa/Support/Limits.h"
#include "anoa/Tables/RowPacker.h"

namespace anoa {

static_assert(limits::TreeKinds == rt::TreeNode::kind_mask &&
              limits::TreeFields + 1 == rt::TreeNode::field_mask);
static_assert(static_cast<uint32_t>(Passing::IfAlone) == rt::LabelTables::if_alone &&
              static_cast<uint32_t>(Passing::Always) == rt::LabelTables::always);

constexpr uint32_t PathShift = rt::LabelTables::path_shift;
// The label automaton has at most TreeKinds paths after a move.
static_assert(limits::TreeKinds >> (32 - PathShift) == 0 && limits::TreeFields >> PathShift == 0);

PackedLabels::PackedLabels(const Grammar& grammar, const TreeTypes& types) : labels(types.labels) {
  auto columnOf = [&](Symbol each) -> uint32_t {
    return each.isToken() ? each.token().index() : grammar.tokens.size() + each.rule().index();
  };
  for (TokenId token : grammar.tokens.ids())
    symbol.push_back(columnOf(token));
  for (const ViewType& type : types.views) {
    if (type.kind == ViewType::Kind::Choice)
      break;
    symbol.push_back(columnOf(type.rule));
    alternatives.push_back(type.kind == ViewType::Kind::Rule ? "" : type.name);
  }

  std::map<std::vector<uint32_t>, uint32_t> placeOfLinks;
  auto addLinks = [&](std::vector<uint32_t> list) {
    auto [entry, isNew] = placeOfLinks.try_emplace(std::move(list), links.size());
    if (isNew)
      llvm::append_range(links, entry->first);
    return entry->second;
  };
  // The bases are not known yet, so a row holds indices of these: a state or type, and its links.
  std::vector<std::pair<uint32_t, uint32_t>> results;
  std::map<std::pair<uint32_t, uint32_t>, int32_t> indexOfResult;
  auto addResult = [&](uint32_t target, std::vector<uint32_t> list) {
    auto [entry, isNew] =
        indexOfResult.try_emplace({target, addLinks(std::move(list))}, results.size());
    if (isNew)
      results.push_back(entry->first);
    return entry->second;
  };
  uint32_t endColumn = grammar.tokens.size() + grammar.rules.size();
  std::vector<SparseRow> rows;
  for (const LabelAutomaton::State& state : types.automaton.states) {
    SparseRow& row = rows.emplace_back(SparseRow{.width = endColumn + 1});
    for (const LabelAutomaton::Move& move : state.moves) {
      std::vector<uint32_t> list;
      list.reserve(move.links.size());
      for (const LabelAutomaton::Link& link : move.links)
        list.push_back(link.field | link.path << PathShift);
      row.entries.push_back({columnOf(move.symbol), addResult(move.target, std::move(list))});
    }
    row.entries.push_back(
        {endColumn, addResult(typeNumber(grammar, state.type),
                              {static_cast<uint32_t>(state.passing) | state.winner << PathShift})});
  }

  PackedRows packed = packRows(rows);
  for (auto [column, value] : llvm::zip_equal(packed.check, packed.value)) {
    if (column == PackedRows::Unused) {
      moves.insert(moves.end(), {endColumn + 1, 0, 0});
      continue;
    }
    auto [target, place] = results[value];
    bool isEnd = static_cast<uint32_t>(column) == endColumn;
    moves.insert(moves.end(),
                 {static_cast<uint32_t>(column), isEnd ? target : packed.base[target], place});
  }
  for (uint32_t state : types.automaton.initial)
    initial.push_back(packed.base[state]);

  for (const std::string& name : llvm::concat<const std::string>(alternatives, labels))
    names.push_back(name.c_str());
  view = {{symbol.data(), names.data(), static_cast<uint32_t>(labels.size()),
           names.data() + alternatives.size()},
          endColumn,
          initial.data(),
          moves.data(),
          links.data()};
}

} // namespace anoa
