// Recursive descent over an ANTLR file. After an error the cursor shows the end of the file, so
// each function simply runs out.
#include "Cursor.h"
#include "anoa/Automata/Letters.h"
#include "anoa/Automata/Unicode.h"
#include "anoa/Support/Limits.h"

namespace anoa::antlr {
namespace {

bool isSurrogate(uint32_t letter) { return letter >= Surrogates.low && letter <= Surrogates.high; }

class FileParser {
public:
  FileParser(const Sources& sources, FileId id, Diagnostics& diagnostics)
      : cursor(sources, id, diagnostics), diagnostics(diagnostics) {}

  File run() && {
    parseHeading();
    while (!cursor.hasFailed() && !cursor.peek().is(Word::Kind::End) &&
           diagnostics.errorCount() <= limits::Errors) {
      parseItem();
      while (cursor.hasFailed() && diagnostics.errorCount() <= limits::Errors)
        cursor.recover();
    }
    return std::move(file);
  }

private:
  using Kind = Element::Kind;

  struct Option {
    Name name;
    Name value;
  };

  void drop(Span span, llvm::StringRef what, llvm::StringRef effect = "") {
    if (!cursor.hasFailed())
      diagnostics.warning({"target-code"}, span,
                          "{} is code for one of ANTLR's targets, and is "
                          "dropped{}",
                          what, effect);
  }

  void dropAction(llvm::StringRef what) {
    if (cursor.peek().is("{"))
      drop(cursor.takeAction(), what);
    else
      cursor.failExpecting("'{'");
  }

  void dropArguments(llvm::StringRef what) {
    if (cursor.peek().is("["))
      drop(cursor.takeArguments(), what);
    else
      cursor.failExpecting("'['");
  }

  void parseHeading() {
    if (cursor.accept("lexer"))
      file.kind = File::Kind::Lexer;
    else if (cursor.accept("parser"))
      file.kind = File::Kind::Parser;
    if (!cursor.accept("grammar"))
      cursor.failExpecting("'grammar NAME;' at the start of an ANTLR file");
    file.name = cursor.expectName("the name of the grammar");
    cursor.expect(";");
  }

  void parseItem() {
    if (cursor.peek().is("@"))
      return parseNamedAction();
    Name first = cursor.expectName("a rule");
    bool isBeforeBrace = cursor.peek().is("{");
    bool isBeforeName = cursor.peek().is(Word::Kind::Name);
    if (isBeforeBrace && first.text == "options") {
      for (const Option& option : parseOptions())
        applyToFile(option);
    } else if (isBeforeBrace && (first.text == "tokens" || first.text == "channels")) {
      parseNameList(first.text == "tokens" ? file.tokens : file.channels);
    } else if (isBeforeName && first.text == "import") {
      parseImports();
    } else if (isBeforeName && first.text == "mode") {
      mode = cursor.expectName("the name of a mode");
      if (mode.text == "DEFAULT_MODE")
        mode = {};
      else
        file.modes.push_back(mode);
      cursor.expect(";");
    } else if (isBeforeName && llvm::is_contained({"fragment", "public", "private", "protected"},
                                                  llvm::StringRef(first.text))) {
      parseDefinition(cursor.expectName("the name of a rule"), first.text == "fragment");
    } else if (!cursor.hasFailed()) {
      parseDefinition(std::move(first), /*isFragment=*/false);
    }
  }

  /// `@header {…}`, `@lexer::members {…}` or `@init {…}`.
  void parseNamedAction() {
    cursor.take();
    Name name = cursor.expectName("the name of an action");
    if (cursor.accept("::"))
      name = cursor.expectName("the name of an action");
    dropAction("@" + name.text);
  }

  void parseNameList(std::vector<Name>& names) {
    cursor.take();
    while (cursor.peek().is(Word::Kind::Name)) {
      names.push_back(cursor.expectName("a name"));
      if (!cursor.accept(","))
        break;
    }
    cursor.expect("}");
  }

  void parseImports() {
    do {
      Name name = cursor.expectName("the name of a grammar");
      file.imports.push_back(cursor.accept("=") ? cursor.expectName("the name of a grammar")
                                                : name);
    } while (cursor.accept(","));
    cursor.expect(";");
  }

  Name parseOptionValue() {
    size_t begin = cursor.peek().span.begin;
    std::string text;
    if (cursor.peek().is("{")) {
      cursor.takeAction();
    } else if (cursor.peek().is(Word::Kind::Literal)) {
      text = cursor.take().text.drop_front().drop_back();
    } else if (cursor.peek().is(Word::Kind::Number)) {
      text = cursor.take().text;
    } else {
      text = cursor.expectName("the value of the option").text;
      while (cursor.accept("."))
        text += "." + cursor.expectName("a name").text;
    }
    return {text, cursor.spanFrom(begin)};
  }

  std::vector<Option> parseOptions() {
    std::vector<Option> options;
    cursor.expect("{");
    while (cursor.peek().is(Word::Kind::Name)) {
      Name name = cursor.expectName("the name of an option");
      cursor.expect("=");
      options.push_back({std::move(name), parseOptionValue()});
      cursor.expect(";");
    }
    cursor.expect("}");
    return cursor.hasFailed() ? std::vector<Option>() : options;
  }

  bool truthOf(const Option& option) {
    if (option.value.text != "true" && option.value.text != "false")
      diagnostics.error({"bad-setting"}, option.value.span, "{} is either true or false",
                        option.name.text);
    return option.value.text == "true";
  }

  void ignore(const Option& option) {
    diagnostics.warning({"no-effect"}, option.name.span, "the option '{}' has no effect here",
                        option.name.text);
  }

  void applyToFile(const Option& option) {
    llvm::StringRef name = option.name.text;
    if (name == "tokenVocab")
      file.lexer = option.value;
    else if (name == "caseInsensitive")
      file.ignoresCase = truthOf(option);
    else if (llvm::is_contained({"superClass", "contextSuperClass", "TokenLabelType"}, name))
      drop(option.value.span, "this class");
    else if (!llvm::is_contained({"language", "accessLevel", "exportMacro"}, name))
      ignore(option);
  }

  void parseDefinition(Name name, bool isFragment) {
    Definition definition{.name = std::move(name), .isFragment = isFragment, .mode = mode};
    isInToken = definition.name.isOfToken();
    if (isFragment && !isInToken)
      cursor.fail({"wrong-kind-of-name"}, definition.name.span,
                  "only a lexer rule can be a fragment, and its name begins with a capital");
    else if (file.kind == (isInToken ? File::Kind::Parser : File::Kind::Lexer))
      cursor.fail({"misplaced"}, definition.name.span,
                  fmt::format("a {} grammar cannot have the {} rule '{}'",
                              isInToken ? "parser" : "lexer", isInToken ? "lexer" : "parser",
                              definition.name.text));
    parseRuleHeading(definition);
    if (!cursor.accept(":"))
      cursor.failExpecting(fmt::format("':' after the rule name '{}'", definition.name.text));
    definition.body = parseChoice(/*depth=*/0);
    if (isInToken && cursor.peek().is("->"))
      parseCommands(definition);
    if (!cursor.accept(";"))
      cursor.failExpecting(fmt::format("';' at the end of rule '{}'", definition.name.text));
    while (cursor.accept("catch")) {
      if (cursor.peek().is("["))
        cursor.takeArguments();
      dropAction("this handler");
    }
    if (cursor.accept("finally"))
      dropAction("this handler");
    file.definitions.push_back(std::move(definition));
  }

  void parseRuleHeading(Definition& definition) {
    if (!isInToken && cursor.peek().is("["))
      dropArguments("this list of parameters");
    for (;;) {
      if (cursor.accept("returns")) {
        dropArguments("this list of results");
      } else if (cursor.accept("locals")) {
        dropArguments("this list of locals");
      } else if (cursor.accept("throws")) {
        do
          drop(parseOptionValue().span, "this exception");
        while (cursor.accept(","));
      } else if (cursor.peek().is("@")) {
        parseNamedAction();
      } else if (!cursor.accept("options")) {
        return;
      } else {
        for (const Option& option : parseOptions())
          if (isInToken && option.name.text == "caseInsensitive")
            definition.ignoresCase = truthOf(option);
          else
            ignore(option);
      }
    }
  }

  void parseCommands(Definition& definition) {
    Span arrow = cursor.take().span;
    do {
      Command& command = definition.commands.emplace_back(cursor.expectName("a lexer command"));
      if (cursor.accept("(")) {
        command.argument = parseOptionValue();
        cursor.expect(")");
      }
    } while (cursor.accept(","));
    if (definition.body.children.size() > 1 || cursor.peek().is("|"))
      cursor.fail({"misplaced"}, arrow,
                  "commands belong to a whole lexer rule; put its alternatives in brackets");
  }

  /// `<assoc=right>` and the like. Says whether it has that.
  bool parseElementOptions() {
    if (!cursor.accept("<"))
      return false;
    bool groupsRight = false;
    do {
      Option option{cursor.expectName("the name of an option")};
      if (cursor.accept("="))
        option.value = parseOptionValue();
      if (option.name.text != "assoc")
        continue;
      groupsRight = option.value.text == "right";
      if (!groupsRight && option.value.text != "left")
        cursor.fail({"bad-setting"}, option.name.span, "assoc is either left or right");
    } while (cursor.accept(","));
    cursor.expect(">");
    return groupsRight;
  }

  Element parseChoice(size_t depth) {
    size_t begin = cursor.peek().span.begin;
    Element choice{.kind = Kind::Choice};
    do {
      Element& alternative = choice.children.emplace_back(parseSequence(depth));
      if (depth == 0 && !isInToken && cursor.accept("#"))
        alternative.label = cursor.expectName("the name of the alternative");
    } while (cursor.accept("|"));
    choice.span = cursor.spanFrom(begin);
    return choice;
  }

  bool isAtElement() const {
    const Word& word = cursor.peek();
    return word.is(Word::Kind::Name) || word.is(Word::Kind::Literal) ||
           llvm::is_contained({"(", "[", "{", ".", "~"}, word.text);
  }

  Element parseSequence(size_t depth) {
    Element sequence{.groupsRight = parseElementOptions()};
    size_t begin = cursor.peek().span.begin;
    while (isAtElement()) {
      if (cursor.peek().is("{"))
        parseAction();
      else
        sequence.children.push_back(parseRepeat(depth));
    }
    sequence.span = cursor.spanFrom(begin);
    return sequence;
  }

  void parseAction() {
    Span span = cursor.takeAction();
    if (cursor.accept("?"))
      drop(span, "this predicate", ", as if it were always true");
    else
      drop(span, "this action");
    parseElementOptions();
  }

  Element parseRepeat(size_t depth) {
    size_t begin = cursor.peek().span.begin;
    Element item = parseAtom(depth);
    if (item.is(Kind::Name) && (cursor.accept("=") || cursor.accept("+="))) {
      Name label{item.text, item.span};
      item = parseAtom(depth);
      item.label = std::move(label);
    }
    Element repeat{.kind = Kind::Repeat};
    if (cursor.accept("+"))
      repeat.min = 1;
    else if (cursor.accept("?"))
      repeat.max = 1;
    else if (!cursor.accept("*"))
      return item;
    repeat.isLazy = cursor.accept("?");
    repeat.span = cursor.spanFrom(begin);
    repeat.children.push_back(std::move(item));
    return repeat;
  }

  Element parseAtom(size_t depth) {
    size_t begin = cursor.peek().span.begin;
    if (depth >= limits::Nesting / 2)
      cursor.fail(
          {"nesting-limit"}, cursor.peek().span,
          fmt::format("this passes the limit of {} levels of nesting", limits::Nesting / 2));
    Element atom;
    if (cursor.peek().is(Word::Kind::Name)) {
      atom = {.kind = Kind::Name, .text = cursor.take().text.str()};
    } else if (cursor.peek().is(Word::Kind::Literal)) {
      atom = parseLiteralOrRange();
    } else if (cursor.peek().is("[") && isInToken) {
      atom = {.kind = Kind::Set, .set = cursor.takeSet()};
    } else if (cursor.peek().is("[")) {
      cursor.fail({"misplaced"}, cursor.peek().span,
                  "a set of characters can stand only in a lexer rule");
    } else if (cursor.accept(".")) {
      atom.kind = Kind::Any;
    } else if (cursor.accept("~")) {
      atom.kind = Kind::Not;
      atom.children.push_back(parseAtom(depth + 1));
    } else if (cursor.accept("(")) {
      if (cursor.accept("options")) {
        for (const Option& option : parseOptions())
          ignore(option);
        cursor.expect(":");
      }
      cursor.accept(":");
      atom = parseChoice(depth + 1);
      cursor.expect(")");
    } else {
      cursor.failExpecting("a name, a literal or '('");
    }
    atom.span = cursor.spanFrom(begin);
    if (!isInToken && atom.is(Kind::Name) && cursor.peek().is("["))
      dropArguments("this list of arguments");
    if (size_t after = cursor.peek().span.begin; parseElementOptions())
      diagnostics.warning({"no-effect"}, cursor.spanFrom(after),
                          "assoc has no effect here; it belongs at the start of the alternative");
    return atom;
  }

  Element parseLiteralOrRange() {
    size_t begin = cursor.peek().span.begin;
    std::vector<uint32_t> letters = cursor.takeLiteral();
    if (!cursor.accept("..")) {
      // Such a literal matches nothing, like the empty set.
      if (llvm::any_of(letters, isSurrogate))
        return {.kind = Kind::Set};
      Element literal{.kind = Kind::Literal};
      for (uint32_t letter : letters)
        literal.text += encodeUtf8(letter);
      return literal;
    }
    if (!cursor.peek().is(Word::Kind::Literal)) {
      cursor.failExpecting("a literal after '..'");
      return {};
    }
    std::vector<uint32_t> last = cursor.takeLiteral();
    if (!isInToken)
      cursor.fail({"misplaced"}, cursor.spanFrom(begin), "a range can stand only in a lexer rule");
    else if (letters.size() != 1 || last.size() != 1)
      cursor.fail({"bad-pattern"}, cursor.spanFrom(begin), "each end of a range is one character");
    else if (last[0] < letters[0])
      cursor.fail({"bad-pattern"}, cursor.spanFrom(begin), "this range runs backwards");
    else
      return {.kind = Kind::Set, .set = {subtract({{letters[0], last[0]}}, {Surrogates})}};
    return {};
  }

  Cursor cursor;
  Diagnostics& diagnostics;
  File file;
  Name mode;
  bool isInToken = false;
};

} // namespace

const Element& Element::bare() const {
  bool isWrapper = (is(Kind::Sequence) || is(Kind::Choice)) && children.size() == 1;
  return isWrapper ? children[0].bare() : *this;
}

std::optional<File> parseFile(const Sources& sources, FileId file, Diagnostics& diagnostics) {
  size_t errorsBefore = diagnostics.errorCount();
  File parsed = FileParser(sources, file, diagnostics).run();
  if (diagnostics.errorCount() != errorsBefore)
    return std::nullopt;
  return parsed;
}

} // namespace anoa::antlr
