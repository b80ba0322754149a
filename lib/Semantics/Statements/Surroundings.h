// The C++ around a grammar's blocks, as far as the spec shows it: its parameters, what `%header`
// and `%source` declare, and what `%pure` promises.
//
//   %source { int line = 1; int current_line() { return line; } }
//
// has the variable `line`, and a function that reaches it. A name that is not found here may be
// anything.
#pragma once

#include "CppText.h"
#include "anoa/Grammar/Grammar.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

#include <deque>
#include <memory>

namespace anoa {

struct TypeFacts {
  /// From the best known to the least.
  enum class Kind {
    /// A built-in number, or an enum.
    Number,
    /// Made of those and of the standard library's value types.
    Value,
    /// Has a part that `%pure` names.
    Promised,
    Pointer,
    Unknown
  };

  /// Whether it has parts through which a const one can still change something: a pointer, a
  /// reference or a `mutable` member.
  enum class Handles { None, Unseen, Some };

  Kind kind = Kind::Unknown;
  /// These two are of what a pointer or a reference leads to.
  Handles handles = Handles::Unseen;
  bool isConst = false;
  bool isPointer = false;
  bool isReference = false;
  /// It has a `string_view`, which may point into another attribute.
  bool hasView = false;
  /// It has a map, whose `[]` inserts.
  bool hasMap = false;

  bool isScalar() const { return kind == Kind::Number || kind == Kind::Pointer; }
  /// Working on it touches nothing else.
  bool isSelfContained() const { return kind <= Kind::Promised && !isReference; }
  /// The spec shows no way to change anything through it.
  bool seemsReadOnly() const { return isConst && handles != Handles::Some; }
  /// What a part of this type adds to a const whole.
  Handles handlesAsPart() const {
    return (isPointer || isReference) && !isConst ? Handles::Some : handles;
  }
};

/// The tokens [begin, end) of `code`.
struct CodeRange {
  const CppText* code = nullptr;
  size_t begin = 0;
  size_t end = 0;
};

struct Entity {
  enum class Kind { Namespace, Type, Function, Variable, Parameter, Macro };

  Kind kind = Kind::Variable;
  /// Of a type, a variable or a parameter.
  TypeFacts type;
  /// Its declarations, whose names it reaches.
  std::vector<CodeRange> code;
  /// Of a function: the spec has no body for it.
  bool isOnlyDeclared = false;
  /// Of a function: some parameter is a reference that is not const.
  bool takesReference = false;
  /// Of a function: it takes the address of a parameter that is a reference, const or not.
  bool mayKeepAddress = false;
  /// It has a `static`, and so is state itself.
  bool hasStatic = false;

  bool isVariable() const { return kind == Kind::Variable || kind == Kind::Parameter; }
  bool isConstant() const {
    return isVariable() && type.isConst && type.kind <= TypeFacts::Kind::Promised;
  }
};

class Surroundings {
public:
  /// `attributes` must outlive it. They begin with those of the grammar, and may grow.
  Surroundings(const Grammar& grammar, const IdVector<AttributeId, Attribute>& attributes);

  /// Null if the spec does not declare it.
  const Entity* find(llvm::StringRef name) const;
  bool isPromised(llvm::StringRef name) const { return promised.contains(name); }
  /// Whether the name at `index` is one of the standard library, and not the user's own.
  bool mayBeStandard(const CppText& code, size_t index) const;
  /// A macro of the spec, `assert`, or a name in capitals that the spec does not declare.
  bool mayBeMacro(const CppText& code, size_t index) const;
  /// Whether the spec overloads this operator outside a class.
  bool overloads(llvm::StringRef spelling) const { return operators.contains(spelling); }
  /// Whether each data member of this name that the spec declares holds only its own value.
  bool isPlainMember(llvm::StringRef name) const;
  /// Whether it includes a header of the user's, which may declare anything.
  bool hasUnseenCode() const { return includesOwnHeader; }

  TypeFacts factsOf(const CodeRange& type) const;
  const TypeFacts& factsOf(AttributeId attribute) const { return readType(attribute).facts; }
  const CodeRange& typeOf(AttributeId attribute) const { return readType(attribute).range; }

private:
  class Reader;

  struct AttributeType {
    std::string text;
    CppText code{text};
    CodeRange range{&code, 0, code.size()};
    TypeFacts facts;

    explicit AttributeType(std::string text) : text(std::move(text)) {}
  };

  CodeRange keep(llvm::StringRef code);
  const AttributeType& readType(AttributeId attribute) const;

  std::vector<std::unique_ptr<CppText>> texts;
  llvm::StringMap<Entity> entities;
  llvm::StringSet<> promised;
  llvm::StringSet<> operators;
  llvm::StringMap<TypeFacts::Handles> members;
  bool includesOwnHeader = false;
  const IdVector<AttributeId, Attribute>& attributes;
  /// Of those that have been asked for, and all before them.
  mutable std::deque<AttributeType> attributeTypes;
};

} // namespace anoa
