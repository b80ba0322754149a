#include "ParsedInput.h"

#include "anoa/read_file.h"

namespace anoa::course {

PickFlag::PickFlag()
    : Flag("pick", "Of an ambiguous input, take the Nth tree that `anoa parse --all` lists",
           llvm::cl::value_desc("N")) {}

bool PickFlag::isValid() const {
  if (!isGiven() || (getValue() >= 1 && getValue() <= MostListedTrees))
    return true;
  cannotRun(fmt::format("--pick must be between 1 and {}", MostListedTrees));
  return false;
}

std::optional<size_t> PickFlag::number() const {
  return isGiven() ? std::optional(getValue()) : std::nullopt;
}

std::optional<Sources> readInput(const InputFlags& given, const Grammar& grammar) {
  if (given.text.isGiven())
    return Sources("<text>", given.text.getValue());
  File read = read_file(given.path, grammar.matchesBytes ? Encoding::bytes : Encoding::text);
  if (read)
    return Sources(given.path == "-" ? "<stdin>" : given.path.getValue(), read.text);
  cannotRun("cannot read '" + given.path + "': " + read.error);
  return std::nullopt;
}

ExitStatus write(const Parsed& result, const FormatFlags& format,
                 llvm::ArrayRef<std::string> inputs) {
  return result.text && format.format() == OutputFormat::Text
             ? format.write(*result.text, inputs)
             : format.write(*result.document, inputs);
}

} // namespace anoa::course
