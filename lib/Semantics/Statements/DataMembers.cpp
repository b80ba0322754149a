#include "DataMembers.h"

namespace anoa {
namespace {

class MemberReader {
public:
  MemberReader(const Surroundings& surroundings, const CppText& code, size_t braces)
      : surroundings(surroundings), code(code), at(braces + 1), end(code.partner(braces)) {}

  std::vector<DataMember> run() && {
    while (at < end) {
      if (code.isDirective(at) ||
          code.isOneOf(at, {";", "}", "public", "protected", "private", ":"}))
        ++at;
      else if (code.isOneOf(at, {"using", "typedef", "friend", "template", "enum"}))
        skipDeclaration();
      else
        readDeclaration();
    }
    return std::move(members);
  }

private:
  using Handles = TypeFacts::Handles;

  /// Up to its semicolon, or past its body.
  void skipDeclaration() {
    for (bool isBody = false; at < end && !isBody && code.text(at) != ";"; at = code.next(at))
      isBody = code.text(at) == "{" && !code.isOneOf(code.next(at), {",", "{"});
  }

  void readDeclaration() {
    size_t begin = at;
    for (int angles = 0; at < end && code.text(at) != ";"; at = code.next(at)) {
      angles += code.angles(at);
      if (angles > 0)
        continue;
      // The members of an inner class count as those of this one.
      if (code.text(at) == "{")
        return void(++at);
      if (code.isOneOf(at, {"(", "operator"})) {
        if (code.isOneOf(at - 1, {"decltype", "alignas"}))
          members.push_back({"", Handles::Unseen});
        else if (code.text(at) == "(" && code.text(at + 1) == "*")
          members.push_back({"", Handles::Some});
        return skipDeclaration();
      }
      if (code.isFreeName(at) && code.isOneOf(at + 1, {"=", ";", ",", "{", "[", ":"}) &&
          !code.isOneOf(at - 1, {"struct", "class", "union"}))
        return readDeclarators({&code, begin, at});
    }
  }

  void readDeclarators(const CodeRange& type) {
    // No type is left for the `x` of `struct { ... } x;`.
    Handles handles =
        type.begin == type.end ? Handles::Unseen : surroundings.factsOf(type).handlesAsPart();
    for (size_t i = type.begin; i < type.end; ++i)
      if (code.text(i) == "mutable")
        handles = Handles::Some;
    members.push_back({code.text(at), handles});
    while (at < end && code.text(at) != ";")
      at = code.next(at);
    for (size_t comma : code.commasIn(type.end, std::min(at, end)))
      members.push_back(code.isFreeName(comma + 1) ? DataMember{code.text(comma + 1), handles}
                                                   : DataMember{"", Handles::Some});
  }

  const Surroundings& surroundings;
  const CppText& code;
  size_t at;
  size_t end;
  std::vector<DataMember> members;
};

} // namespace

std::vector<DataMember> listDataMembers(const Surroundings& surroundings, const CppText& code,
                                        size_t braces) {
  return MemberReader(surroundings, code, braces).run();
}

} // namespace anoa
