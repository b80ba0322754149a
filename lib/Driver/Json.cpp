#include "anoa/Driver/Json.h"

#include "anoa/Analysis/Ell.h"
#include "anoa/Support/Escapes.h"

#include "llvm/Support/JSON.h"

namespace anoa {
namespace {

llvm::StringRef jsonName(ConflictReport::Kind kind) {
  switch (kind) {
  case ConflictReport::Kind::ShiftReduce: return "shift-reduce";
  case ConflictReport::Kind::ReduceReduce: return "reduce-reduce";
  case ConflictReport::Kind::Convergence: return "convergence";
  case ConflictReport::Kind::Guide: return "guide";
  case ConflictReport::Kind::LeftRecursion: break;
  }
  return "left-recursion";
}

llvm::StringRef jsonName(ConflictReport::Cause cause) {
  switch (cause) {
  case ConflictReport::Cause::Ambiguity: return "ambiguity";
  case ConflictReport::Cause::Lookahead: return "lookahead";
  case ConflictReport::Cause::Merging: return "merging";
  case ConflictReport::Cause::Unknown: break;
  }
  return "unknown";
}

constexpr std::array CostNames{"nothing", "tokens", "brackets", "more"};

llvm::StringRef jsonName(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

class CheckJson {
public:
  CheckJson(const Compilation& made, llvm::raw_ostream& out) : made(made), json(out, 2) {}

  void write() {
    const std::optional<SyntaxClass>& syntaxClass = made.syntaxClass;
    const std::optional<SyntaxAnalysis>& syntax = made.syntax;
    json.object([&] {
      json.attribute("ell1", syntaxClass ? syntaxClass->ell1 : null());
      json.attribute("elr1", syntaxClass ? syntaxClass->elr1 : null());
      json.attributeArray("left_recursion", [&] { leftRecursion(); });
      json.attribute("parser", made.plan ? parserName(*made.plan) : null());
      json.attribute("states", syntax ? syntax->automaton.states.size() : null());
      json.attribute("shift_reduce", syntax ? syntax->totals.shiftReduce : null());
      json.attribute("reduce_reduce", syntax ? syntax->totals.reduceReduce : null());
      json.attribute("convergence", syntax ? syntax->totals.convergence : null());
      objects("conflicts", made.conflicts.reports, [&](const auto& report) { conflict(report); });
      optionalObject("lookahead", made.conflicts.lookahead, [&](const auto& all) { tally(all); });
      json.attribute("attributes", made.attributes
                                       ? attributeClassName(made.attributes->attributeClass)
                                       : null());
      objects("diagnostics", made.diagnostics.all(), [&](const Message& diagnostic) {
        json.attribute("severity", jsonName(diagnostic.severity));
        json.attribute("code", diagnostic.code.name);
        message(diagnostic);
        objects("notes", diagnostic.notes, [&](const Note& note) { message(note); });
        objects("fixes", diagnostic.fixes, [&](const Fix& each) { fix(each); });
      });
    });
  }

private:
  void leftRecursion() {
    if (!made.syntax)
      return;
    const Net& net = made.syntax->net;
    for (const CallCycle& cycle : findLeftRecursion(net, made.syntax->guides))
      json.array([&] {
        for (const Call& call : cycle)
          json.value(made.grammar->nameOf(net.states[call.from].machine));
      });
  }

  static llvm::json::Value null() { return nullptr; }

  template <class Range, class Fields>
  void objects(llvm::StringRef key, const Range& range, Fields fields) {
    json.attributeArray(key, [&] {
      for (const auto& element : range)
        json.object([&] { fields(element); });
    });
  }

  template <class T, class Fields>
  void optionalObject(llvm::StringRef key, const std::optional<T>& value, Fields fields) {
    if (value)
      json.attributeObject(key, [&] { fields(*value); });
    else
      json.attribute(key, null());
  }

  void tally(const LookaheadTally& tally) {
    json.attribute("count", made.syntax->totals.all() - made.syntax->totalsLeft.all());
    json.attributeObject("cost", [&] {
      for (auto [name, count] : llvm::zip_equal(CostNames, tally.byCost))
        json.attribute(name, count);
    });
    json.attribute("tokens", tally.mostTokens != 0 ? tally.mostTokens : null());
    json.attribute("ambiguities", tally.ambiguities);
    json.attribute("operators", tally.operators);
    json.attribute("unproved", tally.unknown);
  }

  void tokens(llvm::StringRef key, llvm::ArrayRef<TokenId> ids) {
    json.attributeArray(key, [&] {
      for (TokenId id : ids)
        json.value(validUtf8(made.grammar->tokens[id].name));
    });
  }

  void location(Span span) {
    json.attribute("file", validUtf8(sources.name(span.begin)));
    json.attribute("line", sources.line(span.begin));
    json.attribute("column", sources.column(span.begin));
  }

  template <class Said> void message(const Said& said) {
    location(said.span);
    json.attribute("message", validUtf8(said.message));
  }

  void fix(const Fix& fix) {
    json.attribute("title", validUtf8(fix.title));
    objects("edits", fix.edits, [&](const SourceEdit& edit) {
      location(edit.span);
      json.attribute("end_line", sources.line(edit.span.end));
      json.attribute("end_column", sources.column(edit.span.end));
      json.attribute("text", validUtf8(edit.text));
    });
  }

  void conflict(const ConflictReport& report) {
    json.attribute("kind", jsonName(report.kind));
    json.attribute("token", validUtf8(made.grammar->tokens[report.token].name));
    tokens("tokens", report.tokens);
    json.attribute("count", report.count);
    json.attribute("cause", jsonName(report.cause));
    objects("locations", report.locations, [&](Span span) { location(span); });
    tokens("sentence", report.sentence);
    json.attribute("entry", report.entry ? validUtf8(made.grammar->nameOf(report.entry)) : null());
    optionalObject("lookahead", report.cost, [&](LookaheadCost cost) {
      json.attribute("decides", report.isOpen);
      json.attribute("cost", CostNames[static_cast<size_t>(cost.kind)]);
      json.attribute("tokens", cost.tokens != 0 ? cost.tokens : null());
      json.attribute("tree", report.taken ? *report.taken + 1 : null());
    });
    if (report.lost)
      tokens("lost_sentence", *report.lost);
    else
      json.attribute("lost_sentence", null());
  }

  const Compilation& made;
  const Sources& sources = made.sources;
  llvm::json::OStream json;
};

} // namespace

std::string checkAsJson(const Compilation& compilation) {
  std::string text;
  llvm::raw_string_ostream out(text);
  CheckJson(compilation, out).write();
  return text;
}

} // namespace anoa
