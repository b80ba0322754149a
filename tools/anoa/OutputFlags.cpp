#include "OutputFlags.h"

#include "Graphviz.h"
#include "anoa/Support/OutputFiles.h"

#include "llvm/Support/Path.h"
#include "llvm/Support/WithColor.h"

namespace anoa::course {

OutputFlag::OutputFlag()
    : Flag("o", "Write to this file, and not to standard output", llvm::cl::value_desc("FILE")) {}

ExitStatus OutputFlag::write(std::string text, llvm::ArrayRef<std::string> inputs) const {
  constexpr size_t MostForTerminal = 1000000;
  if (empty() && text.size() > MostForTerminal && llvm::outs().is_displayed())
    return cannotRun(fmt::format(
        "the output has {} MB, too much for a terminal; write it to a file with -o, or pipe it",
        text.size() / MostForTerminal));
  if (empty() || getValue() == "-")
    llvm::outs() << text;
  else if (llvm::Error error =
               writeFiles(OutputFile{getValue(), std::move(text)}, inputs, Unchanged::Rewrite))
    return cannotRun(std::move(error));
  return Success;
}

FormatFlags::FormatFlags()
    : named("format", "The form of the output",
            llvm::cl::values(clEnumValN(OutputFormat::Text, "text", "aligned tables (default)"),
                             clEnumValN(OutputFormat::Json, "json", "one JSON object"),
                             clEnumValN(OutputFormat::Dot, "dot", "a graph for Graphviz"),
                             clEnumValN(OutputFormat::Svg, "svg", "a picture, drawn by Graphviz"),
                             clEnumValN(OutputFormat::Latex, "latex", "a document for pdflatex"))),
      json("json", "Short for --format=json") {}

OutputFormat FormatFlags::format() const {
  if (named.isGiven())
    return named;
  llvm::StringRef extension = llvm::sys::path::extension(output);
  return json || extension == ".json" ? OutputFormat::Json
         : extension == ".dot"        ? OutputFormat::Dot
         : extension == ".svg"        ? OutputFormat::Svg
         : extension == ".tex"        ? OutputFormat::Latex
                                      : OutputFormat::Text;
}

bool FormatFlags::infersFrom(llvm::StringRef extension) const {
  return !named.isGiven() && !json && llvm::sys::path::extension(output) == extension;
}

ExitStatus FormatFlags::write(const Document& document, llvm::ArrayRef<std::string> inputs) const {
  llvm::StringRef extension = llvm::sys::path::extension(output);
  if (!named.isGiven() && llvm::is_contained({".png", ".pdf", ".jpg"}, extension))
    return cannotRun(
        "a picture is written as .svg; for other kinds, pipe --format=dot into `dot -T" +
        extension.drop_front() + "`");
  llvm::Expected<report::Written> written = report::writeDocument(document, format(), runGraphviz);
  if (!written)
    return cannotRun(written.takeError());
  for (const std::string& note : written->notes)
    llvm::WithColor::note(llvm::errs(), "anoa") << note << '\n';
  return output.write(std::move(written->text), inputs);
}

ExitStatus FormatFlags::write(std::string text, llvm::ArrayRef<std::string> inputs) const {
  return format() == OutputFormat::Text ? output.write(std::move(text), inputs)
                                        : cannotRun("this can only be shown as text");
}

ExitStatus FormatFlags::write(const Comparison& comparison,
                              llvm::ArrayRef<std::string> inputs) const {
  ExitStatus status = write(*showComparison(comparison), inputs);
  return status == Success && comparison.difference ? HasErrors : status;
}

ListFlags::ListFlags(size_t longest)
    : maxLength("max-length", "List the words up to this length", llvm::cl::value_desc("N"),
                llvm::cl::init(longest)),
      limit("limit", "List this many words at most (default 20, or all up to --max-length)",
            llvm::cl::value_desc("N"), llvm::cl::init(20)) {}

ListBounds ListFlags::bounds() const {
  constexpr size_t MostListed = 100000;
  return {maxLength, maxLength.isGiven() && !limit.isGiven() ? MostListed
                                                             : std::min<size_t>(limit, MostListed)};
}

ExitStatus ListFlags::write(std::vector<std::string> words, const FormatFlags& format,
                            llvm::ArrayRef<std::string> inputs) const {
  if (bounds().limit != limit && words.size() == bounds().limit)
    llvm::WithColor::note(llvm::errs(), "anoa")
        << "the list stops at " << words.size() << " words, the most that it may have\n";
  return format.write(*showWordList(std::move(words)), inputs);
}

} // namespace anoa::course
