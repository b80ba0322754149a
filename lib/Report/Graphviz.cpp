#include "anoa/Course/Document.h"
#include "anoa/Support/Format.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

namespace anoa::course {
namespace {

/// Layout time grows faster than the square of the edges that are not those of a tree.
constexpr size_t MostTreeNodes = 5000;
constexpr size_t MostDrawnNodes = 1000;
constexpr size_t MostDrawnCrossEdges = 400;
constexpr unsigned LayoutSeconds = 60;

/// A file that is removed with this object.
struct ScratchFile {
  llvm::SmallString<128> path;
  llvm::FileRemover remover;

  llvm::Error create(llvm::StringRef contents) {
    if (std::error_code failure = llvm::sys::fs::createTemporaryFile("anoa", "tmp", path))
      return llvm::createStringError("cannot make a temporary file: " + failure.message());
    remover.setFile(path);
    return llvm::errorCodeToError(llvm::sys::writeFileWithEncoding(path, contents));
  }

  std::string read() const {
    auto buffer = llvm::MemoryBuffer::getFile(path);
    return buffer ? (*buffer)->getBuffer().str() : "";
  }
};

bool isDrawable(const Graph& graph) {
  return graph.nodes.size() <=
             (graph.layout == Graph::Layout::Tree ? MostTreeNodes : MostDrawnNodes) &&
         graph.edges.size() <= graph.nodes.size() + MostDrawnCrossEdges;
}

} // namespace

llvm::Expected<std::string> Document::picture() const {
  llvm::Expected<std::vector<std::string>> pictures = drawGraphs(graph());
  if (!pictures)
    return pictures.takeError();
  return std::move(pictures->front());
}

llvm::Expected<std::vector<std::string>> drawGraphs(llvm::ArrayRef<Graph> graphs) {
  llvm::ErrorOr<std::string> dot = llvm::sys::findProgramByName("dot");
  if (!dot)
    return llvm::createStringError(
        "pictures need Graphviz, and its `dot` is not on the PATH: install it, as with "
        "`apt install graphviz` or `brew install graphviz`");
  std::string source;
  for (const Graph& graph : graphs) {
    if (!isDrawable(graph))
      return llvm::createStringError(
          fmt::format("a picture of {} nodes and {} arcs is too large to lay out; "
                      "`anoa report` shows a large grammar in parts, and --format=dot gives the "
                      "picture's source",
                      graph.nodes.size(), graph.edges.size()));
    source += writeDot(graph);
  }

  ScratchFile input, output, messages;
  if (llvm::Error error = llvm::joinErrors(
          input.create(source), llvm::joinErrors(output.create(""), messages.create(""))))
    return error;
  std::string failure;
  int status = llvm::sys::ExecuteAndWait(*dot, {"dot", "-Tsvg"}, std::nullopt,
                                         {input.path.str(), output.path.str(), messages.path.str()},
                                         LayoutSeconds, 0, &failure);

  std::vector<std::string> pictures;
  std::string all = output.read();
  for (llvm::StringRef rest = all; rest.contains("</svg>");) {
    auto [picture, after] = rest.split("</svg>");
    pictures.push_back(picture.ltrim().str() + "</svg>\n");
    rest = after;
  }
  if (status != 0 || pictures.size() != graphs.size())
    return llvm::createStringError("Graphviz failed: " + failure +
                                   printable(llvm::StringRef(messages.read()).trim()));
  return pictures;
}

} // namespace anoa::course
