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

std::string contentsOf(const llvm::Twine& path) {
  auto buffer = llvm::MemoryBuffer::getFile(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

/// LLVM's pruning looks only at files with this prefix.
std::string entryFor(llvm::StringRef cache, llvm::ArrayRef<std::string> parts) {
  llvm::BLAKE3 hash;
  for (const std::string& part : parts)
    hash.update(fmt::format("{}:{}", part.size(), part));
  return (cache + "/llvmcache-" + llvm::toHex(hash.final<16>(), true)).str();
}

/// `index` is the entry that lists `headers`, one to a line.
std::string programFor(llvm::StringRef cache, const std::string& index, llvm::StringRef headers) {
  Words parts{index};
  for (llvm::StringRef header : llvm::split(headers, '\n'))
    parts.push_back(header.empty() ? "" : contentsOf(header));
  return entryFor(cache, parts);
}

/// The user's headers among the prerequisites that the compiler wrote for Make.
std::string userHeaders(llvm::StringRef scratch) {
  std::string headers;
  for (llvm::StringRef word : splitWords(contentsOf(scratch + "/headers")))
    if (word = word.trim('\n'); !word.starts_with(scratch) && fs::is_regular_file(word))
      headers += word.str() + '\n';
  return headers;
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
  llvm::append_range(command, Words{"-MMD", "-MF", scratch + "/headers", "-o", scratch + "/program",
                                    scratch + "/sources/" + source.str()});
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
      wordsOfVariable("LDFLAGS").empty() ? findCacheFolder() : std::nullopt;
  std::string index;
  if (cache) {
    Words parts = *command;
    for (const OutputFile& file : files)
      parts.push_back(file.text);
    index = entryFor(*cache, parts);
    program = programFor(*cache, index, contentsOf(index));
    if (fs::can_execute(program))
      return Success;
  }

  llvm::SmallString<128> folder;
  if (std::error_code error = fs::createUniqueDirectory(cache ? *cache + "/build" : "anoa", folder))
    return cannotRun("cannot make a temporary directory: " + error.message());
  scratch = folder.str();
  ExitStatus status = writeUnder(scratch + "/sources", files.vec(), grammarPath);
  if (status == Success)
    status = compile(*command, scratch, files[1].path);
  if (status != Success)
    return status;
  program = scratch + "/program";
  if (cache) {
    prune(*cache);
    std::string headers = userHeaders(scratch);
    std::string kept = programFor(*cache, index, headers);
    // Failing to keep it costs only time.
    if (!llvm::errorToBool(writeFiles(OutputFile{index, headers}, {})) &&
        !fs::rename(program, kept))
      program = kept;
  }
  return Success;
}

} // namespace anoa
