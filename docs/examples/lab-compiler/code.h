// Three-address code. Before register allocation its operands are any number of temporaries, and
// afterwards they are registers.
#pragma once

#include <list>
#include <string>
#include <string_view>

namespace compiler {

using Temporary = int;
using Label = int;
constexpr Temporary no_temporary = -1;
constexpr Label no_label = -1;

/// A stretch of memory.
struct Array {
  long long address = 0;
  long long size = 0;
};

struct Instruction {
  enum Kind {
    constant,    // target = number
    copy,        // target = left
    binary,      // target = left op right
    load,        // target = array[left]
    store,       // array[left] = right
    clear,       // array[...] = 0
    input,       // read target
    output,      // write left
    label,       // number:
    jump,        // goto number
    jump_if,     // if left goto number
    jump_unless, // unless left goto number
    reload,      // target = the spill slot `number`
    spill        // the spill slot `number` = left
  };

  Kind kind;
  Temporary target = no_temporary;
  Temporary left = no_temporary;
  Temporary right = no_temporary;
  long long number = 0;
  std::string op{};
  Array array{};
};

/// It can be moved and joined in constant time, but not copied: the equations only ever move it.
struct Code {
  Code() = default;
  Code(Instruction instruction) : instructions{std::move(instruction)} {}
  Code(Code&&) = default;
  Code& operator=(Code&&) = default;

  void operator+=(Code more) { instructions.splice(instructions.end(), more.instructions); }
  friend Code operator+(Code first, Code second) {
    first += std::move(second);
    return first;
  }

  std::list<Instruction> instructions;
};

inline Code constant(Temporary target, long long number) {
  return Instruction{Instruction::constant, target, no_temporary, no_temporary, number};
}
inline Code copy(Temporary target, Temporary source) {
  return Instruction{Instruction::copy, target, source};
}
inline Code binary(Temporary target, Temporary left, std::string_view op, Temporary right) {
  return Instruction{Instruction::binary, target, left, right, 0, std::string(op)};
}
inline Code load(Temporary target, Array array, Temporary index) {
  return Instruction{Instruction::load, target, index, no_temporary, 0, "", array};
}
inline Code store(Array array, Temporary index, Temporary value) {
  return Instruction{Instruction::store, no_temporary, index, value, 0, "", array};
}
inline Code clear(Array array) {
  return Instruction{Instruction::clear, no_temporary, no_temporary, no_temporary, 0, "", array};
}
inline Code input(Temporary target) { return Instruction{Instruction::input, target}; }
inline Code output(Temporary value) {
  return Instruction{Instruction::output, no_temporary, value};
}

inline Code with_label(Instruction::Kind kind, Label label, Temporary test = no_temporary) {
  return Instruction{kind, no_temporary, test, no_temporary, label};
}
inline Code mark(Label label) { return with_label(Instruction::label, label); }
inline Code jump(Label label) { return with_label(Instruction::jump, label); }
inline Code jump_if(Temporary test, Label label) {
  return with_label(Instruction::jump_if, label, test);
}
inline Code jump_unless(Temporary test, Label label) {
  return with_label(Instruction::jump_unless, label, test);
}

/// `prefix` is "t" for temporaries and "r" for registers.
inline std::string to_string(const Instruction& instruction, const std::string& prefix) {
  std::string target = prefix + std::to_string(instruction.target);
  std::string left = prefix + std::to_string(instruction.left);
  std::string right = prefix + std::to_string(instruction.right);
  std::string number = std::to_string(instruction.number);
  std::string array = "array" + std::to_string(instruction.array.address);
  switch (instruction.kind) {
  case Instruction::constant: return target + " = " + number;
  case Instruction::copy: return target + " = " + left;
  case Instruction::binary: return target + " = " + left + " " + instruction.op + " " + right;
  case Instruction::load: return target + " = " + array + "[" + left + "]";
  case Instruction::store: return array + "[" + left + "] = " + right;
  case Instruction::clear: return "clear " + array;
  case Instruction::input: return "read " + target;
  case Instruction::output: return "write " + left;
  case Instruction::label: return "L" + number + ":";
  case Instruction::jump: return "goto L" + number;
  case Instruction::jump_if: return "if " + left + " goto L" + number;
  case Instruction::jump_unless: return "unless " + left + " goto L" + number;
  case Instruction::reload: return target + " = slot" + number;
  case Instruction::spill: break;
  }
  return "slot" + number + " = " + left;
}

} // namespace compiler
