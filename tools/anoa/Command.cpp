#include "Command.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/StringSaver.h"

namespace anoa {
namespace {

std::vector<const Command*>& registry() {
  static std::vector<const Command*> commands;
  return commands;
}

} // namespace

Command::Command(llvm::StringRef name, llvm::StringRef summary, Run run)
    : name(name), summary(summary), run(run) {
  auto later = llvm::find_if(registry(), [&](const Command* other) { return other->name > name; });
  registry().insert(later, this);
}

llvm::ArrayRef<const Command*> Command::all() { return registry(); }

llvm::cl::OptionCategory& options() {
  static llvm::cl::OptionCategory category("Command options");
  return category;
}

bool InputFlags::areConsistent() const {
  if (!text.isGiven() || !path.isGiven())
    return true;
  cannotRun("give either an input file or -e, not both");
  return false;
}

ExitStatus refuse(llvm::Error error) {
  cannotRun(std::move(error));
  return HasErrors;
}

bool parseArguments(Arguments arguments, llvm::StringRef help) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  std::vector<const char*> words{saver.save(llvm::Twine("anoa ") + arguments.front()).data()};
  // LLVM would replace a word `@x` by the contents of the file x.
  for (llvm::StringRef word : arguments.drop_front()) {
    if (word.starts_with("@") && llvm::StringRef(words.back()) == "-e") {
      words.back() = saver.save("-e=" + word).data();
    } else if (word.starts_with("@") && llvm::sys::fs::exists(word.drop_front())) {
      cannotRun("'" + word + "' cannot begin with '@'; write ./@ in a path, or [@] in a pattern");
      return false;
    } else {
      words.push_back(word.data());
    }
  }
  llvm::cl::HideUnrelatedOptions(options());
  llvm::cl::SetVersionPrinter([](llvm::raw_ostream& out) { out << "anoa " ANOA_VERSION "\n"; });
  return llvm::cl::ParseCommandLineOptions(static_cast<int>(words.size()), words.data(), help,
                                           &llvm::errs());
}

} // namespace anoa
