// The tree that a generated program has evaluated, as runtime/anoa/rt/evaluate/decorations.h
// records it.
#include "TreeLabels.h"
#include "TreeWalk.h"

#include "anoa/Course/Parse.h"
#include "anoa/Support/Escapes.h"
#include "anoa/rt/tree/tree_builder.h"

#include "llvm/ADT/StringMap.h"

namespace anoa::course {
namespace {

/// The user's C++ runs in the program that wrote the record, so nothing in it is taken on trust.
class RecordReader {
public:
  explicit RecordReader(llvm::StringRef record) : rest(record) {}

  size_t number() {
    size_t value = 0;
    isBroken |= rest.consumeInteger(10, value) || !rest.consume_front(" ");
    return isBroken ? 0 : value;
  }
  llvm::StringRef text() {
    size_t size = number();
    isBroken |= size > rest.size();
    return std::exchange(rest, rest.substr(size)).take_front(size);
  }

  llvm::StringRef rest;
  bool isBroken = false;
};

class DecoratedDocument : public Document {
public:
  DecoratedDocument(const Grammar& grammar, std::string record, bool showsTree)
      : grammar(grammar), record(std::move(record)), showsTree(showsTree) {
    for (TokenId token : grammar.tokens.ids())
      tokenNames.push_back(grammar.nameOf(token).c_str());
    for (const Rule& rule : grammar.rules)
      ruleNames.push_back(rule.name.c_str());
    names.tokens = tokenNames.data();
    names.rules = ruleNames.data();
    names.token_count = tokenNames.size();
  }

  /// False if the record is broken.
  bool read(const Scheme* outputs) {
    RecordReader reader(record);
    llvm::StringRef input = reader.text();
    rt::TreeBuilder builder;
    for (size_t count = reader.number(); builder.size() < count;)
      if (!readNode(reader, builder, input.size()))
        return false;
    if (builder.size() == 0 || builder[builder.size() - 1].size != builder.size() ||
        !builder[builder.size() - 1].is_rule())
      return false;
    Diagnostics ignored;
    labels = TreeLabels(grammar, ignored);
    tree = labels(builder.finish(input, names));
    decorations.resize(tree->size());
    for (size_t node = 0; node < tree->size(); ++node)
      for (size_t count = reader.number(); count > 0 && !reader.isBroken; --count)
        readValue(reader, node);
    walk = walkTree(grammar, *tree, outputs);
    if (outputs)
      translation = translationOf(walk);
    return !reader.isBroken;
  }

  /// The translation and the attributes of the root, exactly as they are without the tree.
  std::string results() const {
    std::string text = asLines(translation.value_or(""));
    for (AttributeId id : grammar.rules[symbolOf(*tree, tree->size() - 1).rule()].synthesized)
      text += grammar.attributes[id].name + " = " + rootValues.lookup(grammar.attributes[id].name) +
              "\n";
    return text;
  }

  /// Past the width of any screen a number stands for the blanks, so the text stays linear.
  std::vector<std::string> outline() const {
    constexpr size_t Deepest = 60;
    std::vector<std::string> lines;
    size_t depth = 0;
    for (const TreeEvent& event : showsTree ? llvm::ArrayRef(walk) : llvm::ArrayRef<TreeEvent>()) {
      if (event.kind == TreeEvent::Kind::Close) {
        --depth;
        continue;
      }
      std::string& line = lines.emplace_back(2 * std::min(depth, Deepest), ' ');
      line += (depth > Deepest ? fmt::format("[{}] ", depth) : "") + labelOf(grammar, *tree, event);
      if (event.kind != TreeEvent::Kind::Open)
        continue;
      ++depth;
      for (const Graph::Attribute& one : decorations[event.node])
        line += fmt::format("  {}{} = {}", one.isInherited ? "↓" : "↑", one.name, one.value);
    }
    return lines;
  }

  std::vector<Section> sections() const override {
    std::vector<Section> result;
    if (showsTree)
      result.push_back({.verbatim = outline(), .isDrawn = true});
    if (!results().empty())
      result.push_back(
          {.verbatim = printableLines(results()), .isDrawn = showsTree && !translation});
    return result;
  }

  Graph graph() const override {
    Graph result{Graph::Layout::Tree};
    if (showsTree)
      drawTree(result, grammar, *tree, walk, decorations, std::nullopt);
    return result;
  }

  void json(llvm::json::OStream& out) const override {
    if (translation)
      out.attribute("translation", validUtf8(*translation));
    out.attributeBegin("tree");
    writeTree(out, *tree, walk, decorations);
    out.attributeEnd();
  }

private:
  bool readNode(RecordReader& reader, rt::TreeBuilder& builder, size_t inputSize) const {
    rt::TreeNode node{};
    for (uint32_t* field : {&node.symbol, &node.size, &node.begin, &node.end})
      *field = reader.number();
    if (reader.isBroken || node.size == 0 || node.size > builder.size() + 1 ||
        node.begin > node.end || node.end > inputSize ||
        node.number() >= (node.is_rule() ? ruleNames : tokenNames).size())
      return false;
    if (node.is_rule())
      builder.close(node.number(), builder.size() + 1 - node.size);
    else
      builder.leaf(node.number(), node.begin, node.end);
    return true;
  }

  void readValue(RecordReader& reader, size_t node) {
    llvm::StringRef name = reader.text();
    llvm::StringRef value = reader.text();
    bool isInherited = name.consume_front("↓");
    name.consume_front("↑");
    if (node + 1 == tree->size() && !isInherited)
      rootValues[name] = value;
    std::string shown;
    if (value.empty() || value.find_first_of("\n\r\t") != llvm::StringRef::npos)
      rt::append_quoted(shown, value, '"');
    else
      shown = printable(value);
    decorations[node].push_back({printable(name), std::move(shown), isInherited});
  }

  const Grammar& grammar;
  /// The tree points into these.
  std::string record;
  std::vector<const char*> tokenNames;
  std::vector<const char*> ruleNames;
  rt::Names names{};
  TreeLabels labels;

  bool showsTree;
  std::optional<Tree> tree;
  TreeWalk walk;
  Decorations decorations;
  llvm::StringMap<std::string> rootValues;
  std::optional<std::string> translation;
};

} // namespace

Parsed showEvaluated(const Grammar& grammar, std::string record, bool showsTree) {
  Diagnostics ignored;
  std::optional<Scheme> outputs = readOutputsToShow(grammar, ignored);
  auto document = std::make_unique<DecoratedDocument>(grammar, std::move(record), showsTree);
  if (!document->read(outputs ? &*outputs : nullptr))
    return {};
  std::string text;
  for (const std::string& line : document->outline())
    text += line + '\n';
  text += document->results();
  return {.document = std::move(document), .text = std::move(text)};
}

} // namespace anoa::course
