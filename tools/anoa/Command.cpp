#include "Command.h"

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

bool parseArguments(Arguments arguments, llvm::StringRef help) {
  std::string program = std::string("anoa ") + arguments.front();
  std::vector<const char*> words = arguments.vec();
  words.front() = program.c_str();
  llvm::cl::HideUnrelatedOptions(options());
  llvm::cl::SetVersionPrinter([](llvm::raw_ostream& out) { out << "anoa " ANOA_VERSION "\n"; });
  return llvm::cl::ParseCommandLineOptions(static_cast<int>(words.size()), words.data(), help,
                                           &llvm::errs());
}

} // namespace anoa
