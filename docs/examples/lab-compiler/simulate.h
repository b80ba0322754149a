// A machine with a few registers, a memory for arrays, and spill slots.
#pragma once

#include "allocate.h"

#include <iostream>
#include <stdexcept>

namespace compiler {

/// Numbers have 64 bits and wrap around.
inline long long calculate(long long a, const std::string& op, long long b) {
  auto x = static_cast<unsigned long long>(a);
  auto y = static_cast<unsigned long long>(b);
  if (op == "+" || op == "-" || op == "*")
    return static_cast<long long>(op == "+" ? x + y : op == "-" ? x - y : x * y);
  if (op == "/" || op == "%") {
    if (b == 0)
      throw std::runtime_error("division by zero");
    if (b == -1)
      return op == "/" ? static_cast<long long>(0 - x) : 0;
    return op == "/" ? a / b : a % b;
  }
  if (op == "==" || op == "!=")
    return (a == b) == (op == "==");
  return op == "<" ? a < b : op == "<=" ? a <= b : op == ">" ? a > b : a >= b;
}

/// Throws std::runtime_error if the program does something wrong.
inline void simulate(const Program& program, int register_count, long long memory_size,
                     std::istream& in, std::ostream& out) {
  std::vector<long long> registers(static_cast<std::size_t>(register_count));
  std::vector<long long> memory(static_cast<std::size_t>(memory_size));
  std::map<long long, long long> slots;
  std::map<long long, std::size_t> labels = find_labels(program);

  auto r = [&](int number) -> long long& { return registers.at(static_cast<std::size_t>(number)); };
  auto element = [&](Array array, long long index) -> long long& {
    if (index < 0 || index >= array.size)
      throw std::runtime_error("index " + std::to_string(index) + " is outside the array");
    return memory[static_cast<std::size_t>(array.address + index)];
  };

  for (std::size_t next = 0; next < program.size();) {
    const auto& [kind, target, left, right, number, op, array] = program[next++];
    switch (kind) {
    case Instruction::constant: r(target) = number; break;
    case Instruction::copy: r(target) = r(left); break;
    case Instruction::binary: r(target) = calculate(r(left), op, r(right)); break;
    case Instruction::load: r(target) = element(array, r(left)); break;
    case Instruction::store: element(array, r(left)) = r(right); break;
    case Instruction::clear:
      for (long long index = 0; index < array.size; ++index)
        element(array, index) = 0;
      break;
    case Instruction::input:
      if (!(in >> r(target)))
        throw std::runtime_error("there is no number to read");
      break;
    case Instruction::output: out << r(left) << '\n'; break;
    case Instruction::label: break;
    case Instruction::jump: next = labels.at(number); break;
    case Instruction::jump_if: next = r(left) != 0 ? labels.at(number) : next; break;
    case Instruction::jump_unless: next = r(left) == 0 ? labels.at(number) : next; break;
    case Instruction::reload: r(target) = slots.at(number); break;
    case Instruction::spill: slots[number] = r(left); break;
    }
  }
}

} // namespace compiler
