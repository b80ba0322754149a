#include "anoa/Tables/TableStore.h"

#include "anoa/rt/support/text.h"

namespace anoa {

rt::Column TableStore::column(std::string name, llvm::ArrayRef<uint32_t> values) {
  if (values.empty())
    return {};
  Numbers& array = numberArrays.emplace_back(Numbers{std::move(name)});
  if (*llvm::max_element(values) > UINT16_MAX) {
    array.wide = values;
    return {nullptr, array.wide.data()};
  }
  array.narrow.assign(values.begin(), values.end());
  return {array.narrow.data(), nullptr};
}

const char* const* TableStore::strings(std::string name, std::vector<std::string> texts) {
  if (texts.empty())
    return nullptr;
  Strings& array = stringArrays.emplace_back(Strings{std::move(name), std::move(texts)});
  for (const std::string& text : array.texts)
    array.pointers.push_back(text.c_str());
  return array.pointers.data();
}

rt::Comb TableStore::comb(const std::string& name, const PackedRows& rows, uint32_t width) {
  std::vector<uint32_t> check(rows.check.begin(), rows.check.end());
  std::ranges::replace(check, static_cast<uint32_t>(PackedRows::Unused), width);
  return {column(name + "_check", check),
          column(name + "_value", std::vector<uint32_t>(rows.value.begin(), rows.value.end()))};
}

static std::string describeForInput(const Token& token) {
  if (!token.description.empty())
    return token.description;
  // The `i` of a literal that ignores case means nothing to those who write the input.
  if (token.name.starts_with('\''))
    return llvm::StringRef(token.name).rtrim('i').str();
  if (!token.literal)
    return token.name;
  std::string quoted;
  rt::append_quoted(quoted, *token.literal, '\'');
  return quoted;
}

rt::CommonTables packCommonTables(TableStore& store, const Grammar& grammar, const Net& net,
                                  const ScannerDfa* scanner) {
  std::vector<std::string> tokens;
  std::vector<std::string> descriptions;
  std::vector<std::string> rules;
  for (const Token& token : grammar.tokens) {
    tokens.push_back(token.bareName.empty() ? token.name : token.bareName);
    descriptions.push_back(describeForInput(token));
  }
  descriptions[EndToken.index()] = "end of input";
  for (const Rule& rule : grammar.rules)
    rules.push_back(rule.name);

  rt::CommonTables common;
  common.names.token_count = tokens.size();
  common.names.rule_count = rules.size();
  common.names.tokens = store.strings("token_names", std::move(tokens));
  common.names.descriptions = store.strings("token_descriptions", std::move(descriptions));
  common.names.rules = store.strings("rule_names", std::move(rules));
  if (scanner) {
    common.scanner = packScanner(store, grammar, scanner->dfa);
    common.scanner.layout = packLayout(store, grammar, net);
  }
  if (scanner && scanner->soft)
    common.soft = packSoftTokens(store, grammar, *scanner->soft);
  common.hints = packHints(store, grammar, net);
  if (scanner)
    common.hints.overlaps = packOverlaps(store, grammar);
  std::vector<uint32_t> entries;
  entries.reserve(grammar.entries.size());
  for (RuleId entry : grammar.entries)
    entries.push_back(entry.index());
  common.entry_rule = store.column("entry_rule", entries);
  return common;
}

} // namespace anoa
