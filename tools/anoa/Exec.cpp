// `anoa exec make`: runs a command that finds anoa where it looks for Bison and Flex.
#include "Command.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"

#include <cerrno>
#include <cstring>
#include <unistd.h>

namespace anoa {
namespace {

constexpr const char* ExecHelp = R"(Usage: anoa exec COMMAND [ARGUMENT...]

Runs a command with anoa's stand-ins on its search paths: the programs bison, yacc, flex and lex,
the libraries -lfl, -ll and -ly, and FlexLexer.h. The exit status is the command's.

Examples:
  anoa exec make
  anoa exec cmake -B build && anoa exec cmake --build build
  anoa exec bash                 a shell in which every command sees them
)";

/// As in a shell.
enum ExecFailure { NotExecutable = 126, NotFound = 127 };

void prependToPath(const char* variable, const std::string& folder, const char* otherwise = "") {
  std::string rest = llvm::sys::Process::GetEnv(variable).value_or(otherwise);
  setenv(variable, (rest.empty() ? folder : folder + ':' + rest).c_str(), 1);
}

int runExec(Arguments arguments) {
  Arguments words = arguments.drop_front();
  llvm::StringRef first = words.empty() ? "" : words.front();
  if (first == "--help" || first == "-h") {
    llvm::outs() << ExecHelp;
    return Success;
  }
  if (first == "--")
    words = words.drop_front();
  else if (first.starts_with("-"))
    return cannotRun("unknown option '" + first + "'; `anoa exec --help` shows the usage");
  if (words.empty())
    return cannotRun("no command is given, as in `anoa exec make`");

  namespace path = llvm::sys::path;
  std::string self = llvm::sys::fs::getMainExecutable("anoa", reinterpret_cast<void*>(&runExec));
  std::string folder = path::parent_path(path::parent_path(self)).str() + "/lib/anoa";
  // Otherwise the system's own tool would run in silence.
  for (const char* program : {"/bin/bison", "/bin/flex"})
    if (!llvm::sys::fs::can_execute(folder + program))
      return cannotRun("this installation lacks " + folder + program);
  if (folder.find(':') != std::string::npos)
    return cannotRun("a search path cannot hold " + folder + ", which has a ':'");

  prependToPath("PATH", folder + "/bin", "/usr/local/bin:/usr/bin:/bin");
  for (const char* variable : {"LIBRARY_PATH", "CMAKE_LIBRARY_PATH"})
    prependToPath(variable, folder);
  for (const char* variable : {"CPLUS_INCLUDE_PATH", "CMAKE_INCLUDE_PATH"})
    prependToPath(variable, folder + "/include");

  std::vector<const char*> command = words.vec();
  command.push_back(nullptr);
  execvp(command.front(), const_cast<char* const*>(command.data()));
  int failure = errno;
  cannotRun(llvm::Twine("cannot run '") + command.front() + "': " + std::strerror(failure));
  return failure == ENOENT ? NotFound : NotExecutable;
}

const Command execCommand("exec", "Run a command with anoa in place of Bison and Flex", runExec);

} // namespace
} // namespace anoa
