#include "anoa/Support/OutputFiles.h"

#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa {
namespace {

namespace fs = llvm::sys::fs;

llvm::Error cannotWrite(llvm::StringRef path, const llvm::Twine& why) {
  return llvm::createStringError("cannot write " + path + ": " + why);
}

bool alreadyHolds(const OutputFile& file) {
  auto old = llvm::MemoryBuffer::getFile(file.path);
  return old && (*old)->getBuffer() == file.text;
}

std::error_code writeAndClose(llvm::raw_fd_ostream& stream, llvm::StringRef text) {
  stream << text;
  stream.close();
  std::error_code failure = stream.error();
  stream.clear_error();
  return failure;
}

/// A device or pipe, such as /dev/null, must not be replaced by a file.
std::error_code writeInPlace(const OutputFile& file) {
  std::error_code failure;
  llvm::raw_fd_ostream stream(file.path, failure);
  return failure ? failure : writeAndClose(stream, file.text);
}

struct Staged {
  llvm::SmallString<128> temporary;
  llvm::SmallString<128> target;
};

std::error_code stage(const OutputFile& file, Staged& staged) {
  // Writing through a symbolic link keeps the link.
  if (fs::real_path(file.path, staged.target))
    staged.target = file.path;
  llvm::StringRef directory = llvm::sys::path::parent_path(staged.target);
  if (!directory.empty())
    if (std::error_code failure = fs::create_directories(directory, true, fs::all_all))
      return failure;
  // createUniqueFile would take a '%' in the user's path for a place to randomize.
  for (unsigned attempt = 0;; ++attempt) {
    std::string name = (staged.target + ".tmp" + llvm::Twine(attempt)).str();
    int descriptor = -1;
    std::error_code failure = fs::openFileForWrite(name, descriptor, fs::CD_CreateNew);
    if (failure == std::errc::file_exists)
      continue;
    if (failure)
      return failure;
    staged.temporary = name;
    llvm::raw_fd_ostream stream(descriptor, true);
    return writeAndClose(stream, file.text);
  }
}

} // namespace

llvm::Error writeFiles(llvm::ArrayRef<OutputFile> files, llvm::ArrayRef<std::string> inputs,
                       Unchanged unchanged) {
  for (const OutputFile& file : files) {
    if (fs::is_directory(file.path))
      return cannotWrite(file.path, "it is a directory");
    for (const std::string& input : inputs)
      if (fs::equivalent(file.path, input))
        return cannotWrite(file.path, "it is the input file");
  }

  std::vector<Staged> staged;
  auto removeLeftovers = llvm::make_scope_exit([&] {
    for (const Staged& file : staged)
      if (!file.temporary.empty())
        std::ignore = fs::remove(file.temporary);
  });
  for (const OutputFile& file : files) {
    std::error_code failure;
    if (fs::exists(file.path) && !fs::is_regular_file(file.path))
      failure = writeInPlace(file);
    else if (unchanged == Unchanged::Rewrite || !alreadyHolds(file))
      failure = stage(file, staged.emplace_back());
    if (failure)
      return cannotWrite(file.path, failure.message());
  }
  for (Staged& file : staged) {
    if (std::error_code failure = fs::rename(file.temporary, file.target))
      return cannotWrite(file.target, failure.message());
    file.temporary.clear();
  }
  return llvm::Error::success();
}

} // namespace anoa
