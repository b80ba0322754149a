#include "anoa/CodeGen/Generate.h"

#include "Evaluator/TreeEvaluator.h"
#include "Interface.h"
#include "Scanner/Tokenizer.h"
#include "anoa/CodeGen/Tables/Depths.h"
#include "anoa/CodeGen/Tables/Earley.h"

#include "llvm/Support/Path.h"

namespace anoa {
namespace {

/// Above this, inlining the scanner at every use costs more in size and compile time than it gains.
constexpr size_t MostStatesToInlineScanner = 250;

struct EmbeddedHeader {
  llvm::StringRef path;
  llvm::StringRef text;
};

constexpr EmbeddedHeader RuntimeHeaders[] = {
#include "RuntimeHeaders.inc"
};

/// Adds the runtime headers that `files` include, directly or not.
void addRuntime(std::vector<OutputFile>& files) {
  std::set<llvm::StringRef> added;
  for (size_t next = 0; next < files.size(); ++next) {
    for (const EmbeddedHeader& header : RuntimeHeaders) {
      bool isRuntime = llvm::StringRef(files[next].path).starts_with("anoa/");
      llvm::StringRef name = isRuntime ? llvm::sys::path::filename(header.path) : header.path;
      if (llvm::StringRef(files[next].text).contains(("#include \"" + name + "\"").str()) &&
          added.insert(header.path).second)
        files.push_back({header.path.str(), header.text.str()});
    }
  }
}

class SourceWriter {
public:
  SourceWriter(const Interface& api, const GenerateOptions& options)
      : api(api), input(api.input), grammar(api.grammar), names(api.names), plan(input.plan),
        options(options), equationWriter(grammar, input.equations, names, input.file),
        matchers(grammar, input.scanner,
                 input.syntax.net.states.size() <= MostStatesToInlineScanner) {}

  void write(CodeWriter& out, llvm::StringRef header) {
    // These come first, because they decide which equations and matchers are needed.
    CodeWriter machinery;
    writeTokenizer(machinery, grammar, matchers);
    machinery.blank();
    writeParser(machinery);
    if (plan.usesTree)
      writeTreeEvaluator(machinery, grammar, input.equations, input.attributes, names,
                         equationWriter, options.decoratesTree);

    writeIncludes(out, header);
    out.line("namespace {} {{\nnamespace {{", names.grammar);
    out.blank();
    writeUserCode(out);
    out.blank();
    out.lines(
        R"(// What follows is generated throughout: its names may hide the user's, and it does not track
// which labels and variables each function ends up using.
#if defined(__GNUC__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#pragma GCC diagnostic ignored "-Wunused"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wsubobject-linkage"
#endif
#endif

using anoa::rt::Bytes;
using anoa::rt::Hit;
using anoa::rt::Ptr;)");
    out.blank();
    out.lines(tables());
    out.blank();
    matchers.write(out);
    out.blank();
    out.append(machinery);
    out.blank();
    writeDrivers(out, api);
    out.blank();
    out.line("}} // namespace");
    out.blank();
    writeDefinitions(out, api, options.decoratesTree);
    out.blank();
    out.line("}} // namespace {}", names.grammar);
    if (options.withMain) {
      out.blank();
      writeMain(out, api, options.decoratesTree);
    }
    out.blank();
    out.lines("#if defined(__GNUC__)\n#pragma GCC diagnostic pop\n#endif");
  }

private:
  void writeIncludes(CodeWriter& out, llvm::StringRef header) const {
    std::set<llvm::StringRef> headers{
        "scan_state.h", plan.form == ParserPlan::Form::Earley ? "earley.h" : "replay.h"};
    if (api.hasFastParser)
      headers.insert(plan.form == ParserPlan::Form::Descent ? "descent.h" : "stack.h");
    if (api.hasFastParser && api.usesStream)
      headers.insert("stream.h");
    if (plan.usesTree)
      headers.insert(TreeEvaluatorHeader);
    if (options.withMain)
      headers.insert("program.h");
    out.line("#include \"{}\"", header);
    out.blank();
    for (llvm::StringRef name : headers)
      out.line("#include \"anoa/{}\"", name);
    out.blank();
    for (const Code& code : grammar.sourceCode)
      out.userCode(code.text, input.file, code.span.begin);
  }

  /// It stands before all else, so that generated names hide none of the user's from it.
  void writeUserCode(CodeWriter& out) const {
    for (AttributeId id : grammar.attributes.ids()) {
      const Code& type = grammar.attributes[id].type;
      out.userCode(fmt::format("using {} = {};", names.types[id], type.text), input.file,
                   type.span.begin);
    }
    std::set<std::string> written;
    for (RuleId rule : grammar.rules.ids()) {
      if (grammar.rules[rule].synthesized.empty() || !written.insert(names.values[rule]).second)
        continue;
      out.open("struct {}", names.values[rule]);
      for (AttributeId attribute : grammar.rules[rule].synthesized)
        out.line("{} {};", names.types[attribute], names.attributes[attribute]);
      out.close(";");
    }
    out.open("struct Parameters");
    for (auto [parameter, name] : llvm::zip_equal(grammar.parameters, names.parameters))
      out.userCode(fmt::format("anoa::rt::Same<{}> {};", parameter.type.text, name), input.file,
                   parameter.type.span.begin);
    out.close(";");
    out.blank();
    out.open("struct Equations : anoa::rt::Evaluation, Parameters");
    equationWriter.writeFunctions(out);
    out.close(";");
    if (api.hasActions) {
      out.blank();
      writeScannerActions(out, grammar, names, input.file);
    }
  }

  std::string tables() const {
    const Dfa* scanner = &input.scanner.dfa;
    if (plan.form == ParserPlan::Form::Earley)
      return writeTables(packEarleyTables(grammar, input.syntax, scanner), "tables");
    return writeTables(
        plan.shiftReduce
            ? packTables(grammar, plan.shiftReduce->net, plan.shiftReduce->automaton, scanner)
            : packTables(grammar, input.syntax.net, input.syntax.automaton, scanner),
        "tables");
  }

  void writeParser(CodeWriter& out) {
    ParserContext context{grammar,        input.syntax, input.equations, names,
                          equationWriter, matchers,     api.usesStream,  api.fastTree};
    if (plan.form == ParserPlan::Form::Descent) {
      writeDescentParser(out, context, *plan.descent);
    } else if (plan.form == ParserPlan::Form::ShiftReduceTables) {
      writeShiftReduceTables(out, context, *plan.shiftReduce);
    } else if (plan.form == ParserPlan::Form::ShiftReduceCode) {
      const ShiftReducePlan& made = *plan.shiftReduce;
      std::optional<LrAutomaton> separated =
          separateWaysIn(made.net, computeDepths(made.net), made.automaton);
      writeShiftReduceCode(out, context, made, separated ? *separated : made.automaton);
    }
  }

  const Interface& api;
  const GeneratorInput& input;
  const Grammar& grammar;
  const Names& names;
  const ParserPlan& plan;
  const GenerateOptions& options;
  EquationWriter equationWriter;
  Matchers matchers;
};

/// The grammar's name, as far as `#include "..."` can hold it.
std::string fileStem(llvm::StringRef name) {
  std::string stem;
  for (char byte : name)
    stem += llvm::StringRef("\"\\/?").contains(byte) || static_cast<unsigned char>(byte) < ' '
                ? '_'
                : byte;
  return stem.empty() ? "_" : stem;
}

} // namespace

std::vector<OutputFile> generateParser(const GeneratorInput& input,
                                       const GenerateOptions& options) {
  Names names(input.grammar);
  Interface api(input, names);
  std::string stem = fileStem(input.grammar.name);
  CodeWriter header;
  CodeWriter source;
  for (CodeWriter* out : {&header, &source})
    out->comment(fmt::format("Generated by anoa from {}. Edit that file, not this one.",
                             llvm::sys::path::filename(input.file.name())));
  writeHeader(header, api);
  SourceWriter(api, options).write(source, stem + ".h");
  std::vector<OutputFile> files{{stem + ".h", header.finish(stem + ".h")},
                                {stem + ".cpp", source.finish(stem + ".cpp")}};
  if (options.withRuntime)
    addRuntime(files);
  return files;
}

} // namespace anoa
