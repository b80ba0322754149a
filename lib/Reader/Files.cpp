#include "Files.h"

#include "anoa/Support/Limits.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Path.h"

namespace anoa {
namespace {

std::string withoutDots(llvm::StringRef path) {
  llvm::SmallString<128> plain(path);
  llvm::sys::path::remove_dots(plain, /*remove_dot_dot=*/true);
  return plain.str().str();
}

} // namespace

FileId GrammarFiles::find(llvm::StringRef path, Span place, Diagnostics& diagnostics) {
  namespace paths = llvm::sys::path;
  llvm::SmallString<128> whole;
  if (!paths::is_absolute(path))
    whole = paths::parent_path(sources.name(place.begin));
  paths::append(whole, path);
  // Where a folder is a link, its `..` is not the folder before it in the path.
  paths::remove_dots(whole, /*remove_dot_dot=*/false);
  if (whole == "-")
    whole = "./-";

  for (FileId file : sources.files().ids())
    if (sources.files()[file].name == whole)
      return file;
  if (sources.files().size() >= limits::Files) {
    diagnostics.error({"file-limit"}, place, "a grammar may have at most {} files", limits::Files);
    return {};
  }
  llvm::Expected<std::string> bytes =
      loader ? loader(whole) : llvm::createStringError("there are no further files");
  if (!bytes) {
    diagnostics.error({"missing-file"}, place, "cannot read {}: {}", withoutDots(whole),
                      toString(bytes.takeError()));
    return {};
  }
  llvm::Expected<Sources> alone = Sources::decode(whole.str().str(), *bytes);
  if (!alone) {
    diagnostics.error({"bad-encoding"}, place, "{}", toString(alone.takeError()));
    return {};
  }
  // One file has many paths, and only the disk knows which they are. An equal text means the same,
  // unless it names files beside it.
  bool namesOthers = alone->text().contains("%include");
  for (FileId file : sources.files().ids())
    if (paths::filename(sources.files()[file].name) == paths::filename(whole) &&
        sources.text(file) == alone->text() &&
        (!namesOthers || withoutDots(sources.files()[file].name) == withoutDots(whole)))
      return file;
  return sources.add(whole.str().str(), alone->text(), alone->files()[MainFile].savedForm);
}

} // namespace anoa
