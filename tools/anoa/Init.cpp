// `anoa init NAME`: a copy of starter/, with the name filled in.
#include "Command.h"

#include "anoa/CodeGen/Generate.h"
#include "anoa/Support/Embedded.h"
#include "anoa/Support/OutputFiles.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace anoa {
namespace {

constexpr llvm::StringLiteral InitHelp =
    R"(Writes a small working project into the folder NAME: a spec, a main, a CMakeLists.txt and an
input. It replaces no file.

Example:
  anoa init calc && cd calc
  cmake -B build && cmake --build build && build/calc example.txt
)";

constexpr EmbeddedFile StarterFiles[] = {
#include "Starter.inc"
};

/// The name of the folder, as it can name a grammar, its namespace and a CMake target alike.
std::string projectName(llvm::StringRef folder) {
  llvm::SmallString<128> path = folder;
  std::ignore = llvm::sys::fs::make_absolute(path);
  llvm::sys::path::remove_dots(path, true);
  std::string name = namespaceOf(llvm::sys::path::filename(path));
  bool isCMakeTarget =
      llvm::is_contained({"all", "clean", "depend", "help", "install", "preinstall"}, name);
  return isCMakeTarget ? name + '_' : name;
}

std::string replaceAll(llvm::StringRef text, llvm::StringRef mark, llvm::StringRef name) {
  return llvm::join(llvm::split(text, mark), name);
}

int runInit(Arguments arguments) {
  Operand folder("NAME");
  if (!parseArguments(arguments, InitHelp))
    return CannotRun;
  if (folder.empty())
    return cannotRun("the name is empty");

  std::string name = projectName(folder);
  std::vector<OutputFile> files;
  for (const EmbeddedFile& file : StarterFiles) {
    llvm::SmallString<128> path(folder);
    llvm::sys::path::append(path, replaceAll(llvm::sys::path::stem(file.path), "NAME", name));
    if (llvm::sys::fs::exists(path))
      return cannotRun(path + " exists already, so nothing is written");
    files.push_back({path.str().str(), replaceAll(file.text, "@NAME@", name)});
  }
  if (llvm::Error failure = writeFiles(files, {}))
    return cannotRun(std::move(failure));
  for (const OutputFile& file : files)
    llvm::outs() << "wrote " << file.path << '\n';
  llvm::outs() << "In that folder, build and run it with:\n"
               << "  cmake -B build && cmake --build build && build/" << name << " example.txt\n";
  return Success;
}

const Command initCommand("init", "Start a project: a spec, a main and a CMakeLists.txt", runInit);

} // namespace
} // namespace anoa
