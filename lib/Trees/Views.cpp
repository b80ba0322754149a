// What each view type offers: its name in C++, its accessors and its cases.
#include "FieldPaths.h"

#include "anoa/Support/CppNames.h"
#include "anoa/Support/HornClauses.h"
#include "anoa/Support/Limits.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringMap.h"

#include <set>

namespace anoa {
namespace {

/// How an alternative, or several, can match one field.
struct FieldUse {
  std::set<Symbol> symbols;
  bool isRequired = false;
  bool isRepeated = false;
  /// How many alternatives have it.
  size_t alternatives = 1;
};
/// In the order written.
using FieldUses = llvm::MapVector<uint32_t, FieldUse>;

/// A forward analysis of which fields may, and which must, have been read at each node.
FieldUses findFieldUses(TreeStudy& study, const FieldPaths& paths,
                        const FieldPaths::Alternative& alternative) {
  auto nodes =
      llvm::ArrayRef(paths.nodes).slice(alternative.start, alternative.limit - alternative.start);
  FieldUses uses;
  for (const FieldPaths::Node& node : nodes)
    if (node.field != 0)
      uses[node.field].symbols.insert(study.grammar.exprs[node.leaf].symbol);
  size_t costOfSweep = nodes.size() * (1 + uses.size() / 64);
  study.budget.spend(costOfSweep);
  if (uses.empty() || study.budget.isSpent())
    return uses;

  std::vector<llvm::BitVector> may(nodes.size(), llvm::BitVector(uses.size()));
  std::vector<llvm::BitVector> must(nodes.size(), llvm::BitVector(uses.size(), true));
  must[0].reset();
  for (bool hasChanged = true; std::exchange(hasChanged, false) && !study.budget.isSpent();) {
    study.budget.spend(costOfSweep);
    for (auto [index, node] : llvm::enumerate(nodes)) {
      llvm::BitVector mayAfter = may[index];
      llvm::BitVector mustAfter = must[index];
      if (auto* use = uses.find(node.field); use != uses.end()) {
        use->second.isRepeated |= mayAfter[use - uses.begin()];
        mayAfter.set(use - uses.begin());
        mustAfter.set(use - uses.begin());
      }
      for (uint32_t next : node.next) {
        size_t target = next - alternative.start;
        // `a.test(b)` asks whether `a` has a bit that `b` lacks.
        hasChanged |= mayAfter.test(may[target]) || must[target].test(mustAfter);
        may[target] |= mayAfter;
        must[target] &= mustAfter;
      }
    }
  }
  for (auto [index, use] : llvm::enumerate(llvm::make_second_range(uses)))
    use.isRequired = must[alternative.end - alternative.start][index];
  return uses;
}

/// The uses of several alternatives together.
struct FieldSummary {
  void add(const FieldUses& more) {
    ++alternatives;
    for (const auto& [field, use] : more) {
      auto [entry, isNew] = uses.insert({field, use});
      if (isNew)
        continue;
      FieldUse& known = entry->second;
      known.symbols.insert(use.symbols.begin(), use.symbols.end());
      known.isRequired &= use.isRequired;
      known.isRepeated |= use.isRepeated;
      ++known.alternatives;
    }
  }
  bool isInAll(const FieldUse& use) const { return use.alternatives == alternatives; }

  FieldUses uses;
  size_t alternatives = 0;
};

class ViewDescriber {
public:
  explicit ViewDescriber(TreeStudy& study)
      : study(study), grammar(study.grammar), views(study.types.views),
        simplicity(views.size() + grammar.rules.size()), firstRuleFact(views.size()) {}

  bool run() {
    nameTypes();
    for (RuleId rule : grammar.rules.ids()) {
      addAccessors(rule);
      if (study.isTooLarge(rule))
        return false;
    }
    for (ViewId id : views.ids()) {
      findCases(id);
      if (study.isTooLarge(views[id].rule))
        return false;
    }
    for (ViewType& view : views)
      view.simplest =
          !view.cases.back() ? ViewId() : *llvm::min_element(view.cases, [&](ViewId a, ViewId b) {
            return simplicity.provenAt(a.index()) < simplicity.provenAt(b.index());
          });
    return true;
  }

private:
  static std::string describe(const ViewType& view) {
    if (view.kind == ViewType::Kind::Choice)
      return "the sum of a label";
    return view.kind == ViewType::Kind::Rule ? "rule '" + view.name + "'" : "#" + view.name;
  }
  static std::string describe(const FieldPaths::Field& field) {
    return (field.isLabel ? "the label '" : "the unlabelled '") + field.name + "'";
  }

  bool mayReport() const { return study.diagnostics.errorCount() <= limits::Errors; }

  void checkReserved(llvm::StringRef name, Span span) {
    if (name.starts_with("anoa_") && mayReport())
      study.diagnostics.error({"reserved-name"}, span,
                              "under %ast, names that begin with 'anoa_' are reserved");
  }

  /// Rules go first, so that a clash is reported at the `#Name`.
  void nameTypes() {
    for (ViewType::Kind kind : {ViewType::Kind::Rule, ViewType::Kind::Alternative}) {
      for (ViewId id : views.ids()) {
        if (views[id].kind != kind)
          continue;
        checkReserved(views[id].name, views[id].span);
        nameType(id);
      }
    }
  }

  void nameType(ViewId id) {
    ViewType& view = views[id];
    view.cppName = cppIdentifier(view.name);
    auto [entry, isNew] = typeNames.try_emplace(view.cppName, id);
    if (isNew || !mayReport())
      return;
    const ViewType& other = views[entry->second];
    study.diagnostics
        .error({"name-clash"}, view.span, "{} would be the type ast::{}, and so would {}{}",
               describe(view), view.cppName, describe(other),
               other.kind == ViewType::Kind::Rule ? ""
                                                  : " of rule '" + grammar.nameOf(other.rule) + "'")
        .notes.push_back({other.span, "the other is here"});
  }

  /// A rule has the fields of its unnamed alternatives, and those that all its alternatives have.
  void addAccessors(RuleId rule) {
    const FieldPaths& paths = study.rules[rule];
    std::map<ViewId, FieldSummary> summaries;
    FieldSummary whole;
    std::set<uint32_t> loneFields;
    for (const FieldPaths::Alternative& alternative : paths.alternatives) {
      FieldUses uses = findFieldUses(study, paths, alternative);
      summaries[alternative.type].add(uses);
      whole.add(uses);
      loneFields.insert(alternative.loneFields.begin(), alternative.loneFields.end());
      if (alternative.expr)
        views[alternative.type].alternatives.push_back(alternative.expr);
      if (alternative.isCase)
        requireParts(alternative.type, uses);
    }
    FieldSummary unnamed = std::exchange(summaries[paths.type], whole);
    summaries[paths.type].uses.remove_if([&](const auto& entry) {
      return !unnamed.uses.contains(entry.first) && !whole.isInAll(entry.second);
    });
    std::set<uint32_t> reported;
    for (const auto& [type, summary] : summaries) {
      llvm::StringMap<uint32_t> fieldNames;
      for (const auto& [field, use] : summary.uses) {
        Accessor accessor{cppIdentifier(paths.fields.at(field).name), field};
        accessor.name += isMemberOfViews(accessor.name) ? "_" : "";
        auto [entry, isNew] = fieldNames.try_emplace(accessor.name, field);
        if (!isNew && reported.insert(field).second)
          reportClash(paths.fields.at(field), paths.fields.at(entry->second), accessor.name);
        accessor.count = use.isRepeated                           ? Accessor::Count::Many
                         : use.isRequired && summary.isInAll(use) ? Accessor::Count::One
                                                                  : Accessor::Count::Optional;
        accessor.type = typeOf(use.symbols, type, paths.fields.at(field));
        accessor.canBeAlone = type == paths.type && loneFields.contains(field);
        views[type].accessors.push_back(std::move(accessor));
      }
    }
    for (const FieldPaths::Field& field : llvm::make_second_range(paths.fields))
      if (field.isLabel || !typeNames.contains(field.name))
        checkReserved(field.name, field.span);
  }

  void reportClash(const FieldPaths::Field& field, const FieldPaths::Field& other,
                   llvm::StringRef name) {
    if (mayReport())
      study.diagnostics
          .error({"name-clash"}, field.span, "{} would be the accessor {}(), and so would {}",
                 describe(field), name, describe(other))
          .notes.push_back({other.span, "the other is here"});
  }

  ViewId typeOf(const std::set<Symbol>& symbols, ViewId owner, const FieldPaths::Field& field) {
    if (symbols.rbegin()->isToken())
      return {};
    if (symbols.size() == 1)
      return study.rules[symbols.begin()->rule()].type;
    std::string name = views[owner].name + "_" + field.name;
    ViewId choice = views.add({ViewType::Kind::Choice, name, views[owner].rule, field.span});
    nameType(choice);
    members[choice] = symbols;
    return choice;
  }

  /// A case is simple once each of its required fields can be.
  void requireParts(ViewId type, const FieldUses& uses) {
    std::vector<HornClauses::Fact> premises;
    for (const FieldUse& use : llvm::make_second_range(uses)) {
      if (!use.isRequired || use.symbols.begin()->isToken())
        continue;
      premises.push_back(simplicity.addFacts(1));
      for (Symbol symbol : use.symbols)
        simplicity.add(premises.back(), firstRuleFact + symbol.rule().index());
    }
    simplicity.add(type.index(), premises);
  }

  /// `roots`, and the rules that they pass to by the alternatives that `isFollowed` takes.
  std::vector<RuleId>
  reach(llvm::ArrayRef<RuleId> roots,
        llvm::function_ref<bool(RuleId, const FieldPaths::Alternative&)> isFollowed) {
    llvm::SetVector<RuleId, std::vector<RuleId>> rules(roots.begin(), roots.end());
    for (size_t next = 0; next < rules.size(); ++next) {
      RuleId rule = rules[next];
      for (const FieldPaths::Alternative& alternative : study.rules[rule].alternatives) {
        // Each may become a line of the header.
        constexpr size_t CostOfCase = 10;
        study.budget.spend(CostOfCase + alternative.passesTo.size());
        if (isFollowed(rule, alternative))
          rules.insert(alternative.passesTo.begin(), alternative.passesTo.end());
      }
    }
    return rules.takeVector();
  }

  void findCases(ViewId id) {
    ViewType& view = views[id];
    if (view.kind == ViewType::Kind::Alternative) {
      view.cases = view.parts = {id};
      return;
    }
    std::set<ViewId> cases, parts, entries;
    std::vector<RuleId> roots;
    for (Symbol symbol :
         view.kind == ViewType::Kind::Rule ? std::set<Symbol>{view.rule} : members[id]) {
      if (symbol.isRule()) {
        roots.push_back(symbol.rule());
      } else {
        cases.emplace();
        parts.emplace();
      }
    }
    auto isLevel = [&](RuleId rule) { return views[study.rules[rule].type].isLevel; };
    auto isBare = [](RuleId, const auto& each) { return each.passing != Passing::Always; };
    for (RuleId rule : reach(roots, [](RuleId, const auto&) { return true; }))
      for (const FieldPaths::Alternative& alternative : study.rules[rule].alternatives)
        if (alternative.isCase)
          cases.insert(alternative.type);
    for (RuleId rule : reach(roots, isBare))
      for (ViewId type = study.rules[rule].type;
           uint32_t named : llvm::seq(views[type].namedCount + 1))
        parts.emplace(type.index() + named);
    for (RuleId rule : reach(roots, [&](RuleId from, const auto&) { return !isLevel(from); }))
      if (isLevel(rule) && !view.isLevel)
        entries.insert(study.rules[rule].type);
    assert(!cases.empty() && "a productive rule has an alternative that does not pass");

    view.cases.assign(cases.begin(), cases.end());
    view.parts.assign(parts.begin(), parts.end());
    view.entries.assign(entries.begin(), entries.end());
    if (view.kind == ViewType::Kind::Rule)
      for (ViewId each : cases)
        simplicity.add(firstRuleFact + view.rule.index(), each.index());
  }

  TreeStudy& study;
  const Grammar& grammar;
  IdVector<ViewId, ViewType>& views;
  llvm::StringMap<ViewId> typeNames;
  /// What each Choice is one of.
  std::map<ViewId, std::set<Symbol>> members;
  /// A fact for each case, and then for each rule. One that is proven earlier is simpler.
  HornClauses simplicity;
  HornClauses::Fact firstRuleFact;
};

} // namespace

bool isMemberOfViews(llvm::StringRef name) {
  return llvm::is_contained({"text", "span", "node", "visit", "is", "as"}, name);
}

bool describeViews(TreeStudy& study) { return ViewDescriber(study).run(); }

} // namespace anoa
