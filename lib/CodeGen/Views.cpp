// runtime/anoa/rt/tree/views.h explains the members that a view type has.
#include "Views.h"

#include "anoa/Grammar/Print.h"

#include "anoa/Tables/Labels.h"
#include "anoa/Trees/Comments.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace anoa {
namespace {

class ViewWriter {
public:
  ViewWriter(CodeWriter& out, const Interface& api)
      : out(out), grammar(api.grammar), views(api.input.trees->views), space(api.names.grammar) {
    bool isHidden = llvm::any_of(views, [](const ViewType& view) { return view.cppName == "ast"; });
    prefix = isHidden ? "::" + space + "::ast::" : "ast::";
  }

  void write() {
    out.comment("Views of the nodes of parse_tree: a type for each rule and each #Name.");
    out.line("namespace ast {{");
    out.blank();
    for (const ViewType& view : views) {
      out.line("class {};", className(view));
      if (className(view) != view.cppName)
        out.line("using {} = {};", view.cppName, className(view));
    }
    for (ViewId id : views.ids()) {
      out.blank();
      writeClass(id);
    }
    out.blank();
    for (const ViewType& view : views)
      for (const Accessor& accessor : view.accessors)
        writeAccessor(view, accessor);
    out.blank();
    out.line("}} // namespace ast");
  }

private:
  /// C++ lets no class have a member of its own name, so that is then an alias.
  static std::string className(const ViewType& view) {
    bool isTaken = isMemberOfViews(view.cppName) ||
                   llvm::is_contained(llvm::map_range(view.accessors, std::mem_fn(&Accessor::name)),
                                      view.cppName);
    return isTaken ? "anoa_view_" + view.cppName : view.cppName;
  }

  /// It is qualified, since an accessor may have the same name.
  std::string typeName(ViewId id) const {
    return id ? prefix + views[id].cppName : "::anoa::TokenView";
  }

  std::string resultOf(const Accessor& accessor) const {
    std::string type = typeName(accessor.type);
    return accessor.count == Accessor::Count::One        ? type
           : accessor.count == Accessor::Count::Optional ? "::std::optional<" + type + ">"
                                                         : "::anoa::List<" + type + ">";
  }

  /// A function that tests whether a number is that of one of `types`.
  void writeTest(llvm::StringRef name, llvm::ArrayRef<ViewId> types) {
    std::vector<std::string> tests;
    while (!types.empty()) {
      uint32_t low = typeNumber(grammar, types.front());
      size_t count = 1;
      while (count < types.size() && typeNumber(grammar, types[count]) == low + count)
        ++count;
      tests.push_back(count == 1
                          ? fmt::format("anoa_of == {}", low)
                          : fmt::format("(anoa_of >= {} && anoa_of < {})", low, low + count));
      types = types.drop_front(count);
    }
    out.open("static constexpr bool {}(::std::uint32_t anoa_of)", name);
    out.line("return {};", llvm::join(tests, tests.size() > 3 ? " ||\n       " : " || "));
    out.close();
  }

  /// The levels of a ladder share theirs.
  std::string writeCases(const ViewType& view) {
    auto [entry, isNew] = caseLists.try_emplace(view.cases, "anoa_cases_of_" + view.cppName);
    if (!isNew)
      return entry->second;
    out.open("struct {}", entry->second);
    out.line("using all = ::anoa::rt::CaseList<{}>;",
             llvm::join(llvm::map_to_vector(view.cases, [&](ViewId id) { return typeName(id); }),
                        view.cases.size() > 4 ? ",\n    " : ", "));
    out.line("using simplest = {};", typeName(view.simplest));
    writeTest("has", view.cases);
    out.line("template <class anoa_Result, class anoa_Call>");
    out.open("static anoa_Result choose(::std::uint32_t anoa_of, anoa_Call& anoa_call)");
    out.open("switch (anoa_of)");
    for (ViewId id : view.cases)
      out.line("{}: return anoa_call(::anoa::rt::CaseTag<{}>());",
               id == view.simplest ? "default" : fmt::format("case {}", typeNumber(grammar, id)),
               typeName(id));
    out.close();
    out.close();
    out.close(";");
    out.blank();
    return entry->second;
  }

  void writeClass(ViewId id) {
    const ViewType& view = views[id];
    std::string cases = view.cases == std::vector{id} ? "" : writeCases(view);
    if (view.kind == ViewType::Kind::Choice)
      out.comment(fmt::format("What a label of {} stands on.", grammar.nameOf(view.rule)));
    for (ExprId alternative : view.alternatives)
      out.comment(grammar.nameOf(view.rule) + " : " + printExpr(grammar, alternative));
    out.open("class {0} : public ::anoa::rt::ViewBase<{0}>", className(view));
    out.label("public");
    out.line("using anoa_view::anoa_view;");
    for (const Accessor& accessor : view.accessors)
      out.line("{} {}() const;", resultOf(accessor), accessor.name);
    out.blank();
    out.line("using anoa_grammar = ::{}::Rule;", space);
    out.line("static constexpr ::std::uint32_t anoa_type = {};", typeNumber(grammar, id));
    if (view.namedCount != 0)
      out.line("static constexpr ::std::uint32_t anoa_named = {};", view.namedCount);
    if (!cases.empty())
      out.line("using anoa_cases = {};", cases);
    if (view.kind == ViewType::Kind::Choice || view.parts.size() != view.namedCount + 1)
      writeTest("anoa_holds", view.parts);
    if (view.isLevel)
      out.line("static constexpr bool anoa_is_level = true;");
    if (!view.entries.empty())
      writeTest("anoa_enters", view.entries);
    out.close(";");
  }

  void writeAccessor(const ViewType& view, const Accessor& accessor) {
    constexpr std::array Getters{"anoa_one", "anoa_optional", "anoa_list"};
    out.line("inline {} {}::{}() const {{ return {}<{}>({}{}); }}", resultOf(accessor),
             className(view), accessor.name, Getters[static_cast<size_t>(accessor.count)],
             typeName(accessor.type), accessor.field, accessor.canBeAlone ? ", true" : "");
  }

  CodeWriter& out;
  const Grammar& grammar;
  const IdVector<ViewId, ViewType>& views;
  const std::string& space;
  std::string prefix;
  std::map<std::vector<ViewId>, std::string> caseLists;
};

void writeLabelTables(CodeWriter& out, const PackedLabels& tables) {
  auto strings = [&](llvm::StringRef name, llvm::ArrayRef<std::string> texts) {
    out.array(fmt::format("constexpr const char* label_{}[]", name),
              llvm::map_to_vector(texts, quoteForCpp), {.separator = ", "});
  };
  auto numbers = [&](llvm::StringRef name, llvm::ArrayRef<uint32_t> values) {
    out.numberArray(fmt::format("constexpr std::uint32_t label_{}[]", name), values);
  };
  out.comment("anoa/rt/tree/labels.h explains these.");
  numbers("symbol", tables.symbol);
  strings("alternatives", tables.alternatives);
  strings("names", tables.labels);
  numbers("initial", tables.initial);
  numbers("moves", tables.moves);
  numbers("links", tables.links);
  out.open("constexpr anoa::rt::LabelTables label_tables =");
  out.line("{{label_symbol, label_alternatives, /* label_count */ {}, label_names}},",
           tables.labels.size());
  out.line("/* end_column */ {}, label_initial, label_moves, label_links,", tables.view.end_column);
  out.close(";");
}

} // namespace

void writeViews(CodeWriter& out, const Interface& api) { ViewWriter(out, api).write(); }

void writeTreeTables(CodeWriter& out, const Interface& api) {
  if (api.input.trees)
    writeLabelTables(out, PackedLabels(api.grammar, *api.input.trees));
  if (!api.grammar.hasComments())
    return;
  out.array("constexpr bool comment_patterns[]",
            llvm::map_to_vector(api.grammar.patterns,
                                [](const Pattern& pattern) {
                                  return std::string(pattern.isComment ? "true" : "false");
                                }),
            {.separator = ", "});
  out.line(
      "constexpr anoa::rt::CommentTables comment_tables = {{comment_patterns, /* is_plain */ {}}};",
      hasPlainComments(api.grammar));
}

} // namespace anoa
