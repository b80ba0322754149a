// A result as a spec, which can be the operand of the next operation.
#include "Finite.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"
#include "anoa/Grammar/Print.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace anoa::course {
namespace {

/// A rule has no classes, so each letter of one is written out.
constexpr size_t MostLettersInClass = 256;

/// The names that the states were shown with, in quotes where a spec needs them.
std::vector<std::string> specStateNames(const FiniteMachine& machine) {
  std::vector<std::string> names;
  llvm::StringSet<> taken;
  for (const FiniteMachine::State& state : machine.states) {
    std::string name = state.name;
    while (!taken.insert(name).second)
      name += '\'';
    uint16_t number = 0;
    bool isBare = (llvm::to_integer(name, number, 10) && name == std::to_string(number)) ||
                  (isSpecName(name) && name != "initial" && name != "final");
    names.push_back(isBare ? name : quoteLiteral(name, '"'));
  }
  return names;
}

std::string machineAsRule(FiniteMachine machine, const std::string& name,
                          const Alphabet& alphabet) {
  std::string text = "%machine " + name + " {\n";
  if (llvm::none_of(machine.states, std::mem_fn(&FiniteMachine::State::isFinal))) {
    text += "  // The language is empty: nothing leads to the final state.\n";
    machine.states[machine.addState(unusedStateName(machine.states, "unreached"))].isFinal = true;
  }
  std::vector<std::string> names = specStateNames(machine);
  std::string initials, finals;
  for (auto [state, written] : llvm::zip(machine.states, names)) {
    initials += state.isInitial ? " " + written : "";
    finals += state.isFinal ? " " + written : "";
  }
  text += fmt::format("  initial{};\n  final{};\n", initials, finals);
  for (const FiniteMachine::Arc& arc : machine.arcs)
    text += fmt::format("  {} -> {} : {};\n", names[arc.from], names[arc.to],
                        arc.letters.empty() ? "ε" : alphabet.spellInSpec(arc.letters));
  return text + "}\n";
}

} // namespace

bool isSpecName(llvm::StringRef text) {
  return !text.empty() && !llvm::isDigit(text.front()) &&
         llvm::all_of(text, [](char letter) { return llvm::isAlnum(letter) || letter == '_'; });
}

llvm::Expected<std::string> RegularDocument::spec() const {
  assert(machine && "the operation gives a machine");
  LetterSet used;
  for (const FiniteMachine::Arc& arc : machine->arcs)
    used = unite(used, arc.letters);
  std::string text;
  std::vector<std::string> unused;
  std::vector<FiniteMachine::State> tokens;
  for (const LetterSet& letters : alphabet.classes()) {
    if (intersect(used, letters).empty()) {
      unused.push_back(alphabet.spell(letters));
    } else if (countLetters(letters) > MostLettersInClass) {
      return llvm::createStringError(
          fmt::format("a spec names each letter, and {} has more than {}", alphabet.spell(letters),
                      MostLettersInClass));
    } else if (std::string symbol = alphabet.spellInSpec(letters); isSpecName(symbol)) {
      text += "%token " + symbol + ";\n";
      tokens.push_back({symbol});
    }
  }
  if (!unused.empty())
    text += "// No arc has these letters, so only --alphabet brings them back: " +
            llvm::join(unused, " ") + "\n";
  std::string name = unusedStateName(tokens, "M");
  bool isEmptyLanguage = expression && !matchLengths(expression);
  if (!expression || isEmptyLanguage)
    return text + machineAsRule(*machine, name, alphabet);
  return text +
         fmt::format("{} : {} ;\n", name, printRegex(expression, alphabet, RegexStyle::Spec));
}

} // namespace anoa::course
