#include "lab.h"
#include "simulate.h"

#include <fstream>
#include <iomanip>
#include <sstream>

namespace {

using namespace compiler;

std::string listed(const Temporaries& temporaries) {
  std::string text;
  for (Temporary temporary : temporaries)
    text += " t" + std::to_string(temporary);
  return text;
}

void print_liveness(const Program& program) {
  std::vector<Temporaries> live = live_after(program);
  for (std::size_t i = 0; i < program.size(); ++i) {
    std::string text = to_string(program[i], "t");
    text.resize(std::max<std::size_t>(text.size(), 24), ' ');
    std::cout << text << " live:" << listed(live[i]) << '\n';
  }
}

void print_graph(const Interference& graph, const char* indent) {
  for (const auto& [temporary, neighbours] : graph)
    std::cout << indent << 't' << temporary << ':' << listed(neighbours) << '\n';
}

void print_round(const Round& round) {
  std::cout << "  graph\n";
  print_graph(round.graph, "    ");

  std::cout << "  simplify\n";
  for (const auto& [node, neighbours, spill_cost] : round.removals) {
    std::cout << "    remove t" << node << ", degree " << neighbours.size();
    if (spill_cost)
      std::cout << ": may spill, at cost " << std::setprecision(3) << *spill_cost;
    std::cout << '\n';
  }

  std::cout << "  select\n";
  auto colour = [&](Temporary node) {
    return round.spilled.count(node) != 0 ? "spilled"
                                          : "r" + std::to_string(round.colours.at(node));
  };
  for (auto removal = round.removals.rbegin(); removal != round.removals.rend(); ++removal) {
    std::cout << "    t" << removal->node << ": " << colour(removal->node);
    for (Temporary neighbour : removal->neighbours)
      std::cout << (neighbour == *removal->neighbours.begin() ? ", beside t" : ", t") << neighbour
                << " (" << colour(neighbour) << ')';
    std::cout << '\n';
  }
  if (!round.spilled.empty())
    std::cout << "  spill" << listed(round.spilled) << ", and start again\n";
}

int usage() {
  std::cerr << "usage: lab run|code|liveness|interference|colouring|registers FILE [REGISTERS]\n"
               "There are 4 registers unless told, and at least 3.\n";
  return 2;
}

} // namespace

int main(int argc, char** argv) {
  int registers = 4;
  if (argc < 3 || argc > 4 || (argc == 4 && !(std::istringstream(argv[3]) >> registers)) ||
      registers < 3)
    return usage();
  std::string command = argv[1];
  std::ifstream file(argv[2]);
  if (!file) {
    std::cerr << "lab: cannot read " << argv[2] << '\n';
    return 2;
  }
  std::string text(std::istreambuf_iterator<char>(file), {});

  Supply fresh;
  auto result = lab::parse(text, fresh);
  for (const auto& problem : result.diagnostics)
    std::cerr << anoa::render(problem, text, argv[2]);
  if (!result)
    return 1;
  Program program(result->code.instructions.begin(), result->code.instructions.end());

  if (command == "code") {
    for (const Instruction& instruction : program)
      std::cout << to_string(instruction, "t") << '\n';
  } else if (command == "liveness") {
    print_liveness(program);
  } else if (command == "interference") {
    print_graph(interference(program), "");
  } else if (command == "colouring") {
    int number = 0;
    for (const Round& round : allocate(program, registers, fresh).rounds) {
      std::cout << "round " << ++number << '\n';
      print_round(round);
    }
  } else if (command == "registers") {
    Allocation allocation = allocate(program, registers, fresh);
    for (const Instruction& instruction : allocation.program)
      std::cout << to_string(instruction, "r") << '\n';
    std::cout << "spilled:" << (allocation.spilled.empty() ? " none" : listed(allocation.spilled))
              << '\n';
  } else if (command == "run") {
    try {
      simulate(allocate(program, registers, fresh).program, registers, fresh.memory, std::cin,
               std::cout);
    } catch (const std::runtime_error& error) {
      std::cerr << "lab: " << error.what() << '\n';
      return 1;
    }
  } else {
    return usage();
  }
}
