#include "ProgramCache.h"

#include "Generation.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"
#include "llvm/Support/CachePruning.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/StringSaver.h"

#include <unistd.h>

namespace anoa {
namespace {

namespace fs = llvm::sys::fs;
using Words = std::vector<std::string>;

/// Splits as a shell would, with no expansion.
Words splitWords(llvm::StringRef text) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(text, saver, words);
  return {words.begin(), words.end()};
}

Words wordsOfVariable(llvm::StringRef name) {
  return splitWords(llvm::sys::Process::GetEnv(name).value_or(""));
}

/// The program's path comes first.
llvm::Expected<Words> findCompiler() {
  Words words = wordsOfVariable("CXX");
  for (const std::string& name : words.empty() ? Words{"c++", "g++", "clang++"} : Words{words[0]}) {
    llvm::ErrorOr<std::string> path = llvm::sys::findProgramByName(name);
    if (!path || !fs::can_execute(*path))
      continue;
    words.resize(std::max<size_t>(words.size(), 1));
    words[0] = *path;
    return words;
  }
  return llvm::createStringError(
      (words.empty() ? "no C++ compiler is on the PATH" : "CXX names no program: " + words[0]) +
      "; `anoa parse` needs none");
}

/// Nothing if there is no folder that only this user can write to.
std::optional<std::string> findCacheFolder() {
  llvm::SmallString<128> folder;
  if (!llvm::sys::path::cache_directory(folder) || !llvm::sys::path::is_absolute(folder))
    return std::nullopt;
  llvm::sys::path::append(folder, "anoa");
  fs::file_status status;
  if (fs::create_directories(folder, true, fs::owner_all) || fs::status(folder, status) ||
      status.getUser() != geteuid() ||
      (status.permissions() & (fs::group_write | fs::others_write)) != 0 || !fs::can_write(folder))
    return std::nullopt;
  return folder.str().str();
}

std::optional<std::string> contentsOf(const llvm::Twine& path) {
  auto buffer = llvm::MemoryBuffer::getFile(path);
  return buffer ? std::optional((*buffer)->getBuffer().str()) : std::nullopt;
}

/// Changes when the file does. A large one, such as a compiler, is known by its place and its time.
std::string fingerprintOf(const llvm::Twine& path) {
  constexpr uint64_t MostRead = 1 << 20;
  fs::file_status status;
  if (fs::status(path, status) || !fs::is_regular_file(status))
    return "none";
  if (status.getSize() <= MostRead)
    return "text " + contentsOf(path).value_or("unreadable");
  return fmt::format("file {} {} {}", status.getUniqueID().getFile(), status.getSize(),
                     status.getLastModificationTime().time_since_epoch().count());
}

/// What decides the program, beside its sources and their headers.
Words describeCompiler(const Words& command) {
  Words parts = command;
  // A word may name the compiler behind a launcher, a file of options, or an object file.
  for (llvm::StringRef word : command) {
    word.consume_front("@");
    if (word.empty() || word.starts_with("-"))
      continue;
    parts.push_back(fingerprintOf(word));
    if (llvm::ErrorOr<std::string> program = llvm::sys::findProgramByName(word))
      parts.push_back(fingerprintOf(*program));
  }
  for (const char* name : {"PATH", "CPATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH",
                           "GCC_EXEC_PREFIX", "SDKROOT"})
    parts.push_back(llvm::sys::Process::GetEnv(name).value_or(""));
  return parts;
}

/// Whether the command has a library, or a further source, whose parts may change unseen.
bool hasUnwatchedInput(const Words& command) {
  return llvm::any_of(llvm::drop_begin(command), [](llvm::StringRef word) {
    return word.starts_with("-l") ||
           llvm::is_contained({".c", ".cc", ".cpp", ".cxx"}, llvm::sys::path::extension(word));
  });
}

/// The folders that the command has searched for headers.
Words includeFolders(const Words& command) {
  Words folders;
  for (size_t i = 1; i < command.size(); ++i) {
    llvm::StringRef word = command[i];
    if (word.consume_front("-I") || word.consume_front("-iquote") || word.consume_front("-isystem"))
      folders.push_back(word.empty() && i + 1 < command.size() ? command[++i] : word.str());
  }
  return folders;
}

/// LLVM's pruning looks only at files with this prefix.
std::string entryFor(llvm::StringRef cache, llvm::ArrayRef<std::string> parts) {
  llvm::BLAKE3 hash;
  for (const std::string& part : parts)
    hash.update(fmt::format("{}:{}", part.size(), part));
  return (cache + "/llvmcache-" + llvm::toHex(hash.final<16>(), true)).str();
}

/// `index` is the entry that lists `headers`, one to a line.
std::string programFor(llvm::StringRef cache, const std::string& index, llvm::StringRef headers,
                       const Words& folders) {
  Words parts{index};
  for (llvm::StringRef header : llvm::split(headers, '\n')) {
    parts.push_back(fingerprintOf(header));
    // A new file in a folder that is searched earlier would take the header's place.
    for (const std::string& folder : folders)
      for (size_t slash = header.size(); slash != 0 && slash != llvm::StringRef::npos;) {
        slash = header.rfind('/', slash);
        llvm::StringRef name = header.substr(slash + 1);
        if (fs::is_regular_file(folder + "/" + name))
          parts.push_back(folder + "/" + name.str());
      }
  }
  return entryFor(cache, parts);
}

/// The prerequisites of the rule that a compiler wrote for Make. There a quote is a plain
/// character, and so is a backslash, except before a blank, a `#` or the end of a line.
Words prerequisitesOf(llvm::StringRef rule) {
  Words words(1);
  for (rule = rule.split(": ").second; !rule.empty() && !rule.starts_with("\n");) {
    if (rule.consume_front("\\\n") || rule.consume_front(" ")) {
      words.emplace_back();
      continue;
    }
    if (rule.starts_with("\\ ") || rule.starts_with("\\\t") || rule.starts_with("\\#") ||
        rule.starts_with("$$"))
      rule = rule.drop_front();
    words.back() += rule.front();
    rule = rule.drop_front();
  }
  llvm::erase(words, "");
  return words;
}

/// The headers that the compiler read, one to a line. Nothing if that is not known for sure: it did
/// not say, a name is garbled, or one has changed since it started.
std::optional<std::string> headersRead(llvm::StringRef scratch, llvm::sys::TimePoint<> started) {
  Words paths = prerequisitesOf(contentsOf(scratch + "/headers").value_or(""));
  std::string headers;
  for (llvm::StringRef path : paths) {
    if (path.starts_with(scratch))
      continue;
    fs::file_status status;
    if (fs::status(path, status) || status.getLastModificationTime() > started)
      return std::nullopt;
    headers += path.str() + '\n';
  }
  return paths.empty() ? std::nullopt : std::optional(headers);
}

/// Also removes what a run left that was interrupted long ago.
void prune(const std::string& cache) {
  llvm::pruneCache(cache, {});
  auto yesterday = std::chrono::system_clock::now() - std::chrono::hours(24);
  std::error_code error;
  for (fs::directory_iterator entry(cache, error, false), end; entry != end && !error;
       entry.increment(error))
    if (auto status = entry->status();
        status && fs::is_directory(*status) && status->getLastModificationTime() < yesterday &&
        llvm::sys::path::filename(entry->path()).starts_with("build-"))
      std::ignore = fs::remove_directories(entry->path());
}

ExitStatus compile(Words command, const std::string& scratch, llvm::StringRef source) {
  llvm::append_range(command, Words{"-MD", "-MT", "program", "-MF", scratch + "/headers", "-o",
                                    scratch + "/program", scratch + "/sources/" + source.str()});
  llvm::append_range(command, wordsOfVariable("LDFLAGS"));
  std::string failure;
  // Standard input is for the parser.
  int status =
      llvm::sys::ExecuteAndWait(command[0], llvm::to_vector_of<llvm::StringRef>(command),
                                std::nullopt, {"", std::nullopt, std::nullopt}, 0, 0, &failure);
  if (status < 0)
    return cannotRun("cannot run " + command[0] + ": " + failure);
  return status == 0 ? Success : HasErrors;
}

} // namespace

ProgramCache::~ProgramCache() {
  if (!scratch.empty())
    std::ignore = fs::remove_directories(scratch);
}

ExitStatus ProgramCache::build(llvm::ArrayRef<OutputFile> files, const std::string& grammarPath) {
  llvm::Expected<Words> command = findCompiler();
  if (!command)
    return cannotRun(command.takeError());
  llvm::SmallString<128> grammar(grammarPath);
  std::ignore = fs::make_absolute(grammar);
  llvm::append_range(
      *command, Words{"-std=c++17", "-O1", "-iquote", llvm::sys::path::parent_path(grammar).str()});
  llvm::append_range(*command, wordsOfVariable("CXXFLAGS"));

  // What LDFLAGS names may change unseen.
  std::optional<std::string> cache =
      wordsOfVariable("LDFLAGS").empty() && !hasUnwatchedInput(*command) ? findCacheFolder()
                                                                         : std::nullopt;
  Words folders = includeFolders(*command);
  std::string index;
  if (cache) {
    Words parts = describeCompiler(*command);
    for (const OutputFile& file : files)
      parts.push_back(file.text);
    index = entryFor(*cache, parts);
    program = programFor(*cache, index, contentsOf(index).value_or(""), folders);
    if (fs::can_execute(program))
      return Success;
  }

  llvm::SmallString<128> folder;
  if (std::error_code error = fs::createUniqueDirectory(cache ? *cache + "/build" : "anoa", folder))
    return cannotRun("cannot make a temporary directory: " + error.message());
  scratch = folder.str();
  ExitStatus status = writeGenerated(placeUnder(scratch + "/sources", files.vec()), grammarPath);
  llvm::sys::TimePoint<> started = std::chrono::system_clock::now();
  if (status == Success)
    status = compile(*command, scratch, files[1].path);
  if (status != Success)
    return status;
  program = scratch + "/program";
  if (std::optional<std::string> headers = cache ? headersRead(scratch, started) : std::nullopt) {
    prune(*cache);
    std::string kept = programFor(*cache, index, *headers, folders);
    // Failing to keep it costs only time.
    if (!llvm::errorToBool(writeFiles(OutputFile{index, *headers}, {})) &&
        !fs::rename(program, kept))
      program = kept;
  }
  return Success;
}

} // namespace anoa
