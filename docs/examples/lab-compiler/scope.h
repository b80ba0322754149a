// Types, variables and scopes.
#pragma once

#include "code.h"

#include <map>

namespace compiler {

/// `unknown` is the type of an undeclared name. It fits anywhere, so one mistake is one message.
enum class Type { unknown, integer, boolean };

inline bool fits(Type found, Type wanted) {
  return found == wanted || found == Type::unknown || wanted == Type::unknown;
}

inline std::string mismatch(Type found, Type wanted) {
  auto name = [](Type type) { return type == Type::integer ? "an int" : "a bool"; };
  return std::string("expected ") + name(wanted) + ", but this is " + name(found);
}

inline std::string quoted(std::string_view name) { return "'" + std::string(name) + "'"; }

struct Variable {
  std::string_view name;
  /// Of an array, the type of its elements.
  Type type = Type::unknown;
  /// A scalar lives in a temporary, and an array in memory.
  Temporary home = no_temporary;
  Array array;

  bool is_array() const { return array.size != 0; }
};

/// `index` means nothing for a scalar.
inline Code assign(const Variable& variable, Temporary index, Temporary value) {
  return variable.is_array() ? store(variable.array, index, value) : copy(variable.home, value);
}

class Scope {
public:
  explicit Scope(const Scope* outer = nullptr) : outer_(outer) {}

  void add(const Variable& variable) { variables_.emplace(variable.name, variable); }
  bool declares(std::string_view name) const { return variables_.count(name) != 0; }

  /// Its type is unknown if there is none.
  Variable find(std::string_view name) const {
    for (const Scope* scope = this; scope; scope = scope->outer_)
      if (scope->declares(name))
        return scope->variables_.at(name);
    return {};
  }

private:
  const Scope* outer_;
  std::map<std::string_view, Variable> variables_;
};

/// Numbers that must not be used twice.
struct Supply {
  Temporary temporary() { return temporaries++; }
  Label label() { return labels++; }
  Variable scalar(std::string_view name, Type type) { return {name, type, temporary(), {}}; }
  Variable array(std::string_view name, Type type, int size) {
    memory += size;
    return {name, type, no_temporary, {memory - size, size}};
  }

  int temporaries = 0;
  int labels = 0;
  long long memory = 0;
};

} // namespace compiler
