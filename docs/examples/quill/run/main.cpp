// Runs a Quill program straight from its typed tree.
#include "quill.h"

#include <anoa/read_file.h>

#include <cmath>
#include <iostream>
#include <map>
#include <variant>

namespace {

namespace ast = quill::ast;
using quill::Token;

struct Scope;
struct Closure {
  ast::function code;
  std::shared_ptr<Scope> scope;
};
using Value = std::variant<std::monostate, bool, double, std::string, std::shared_ptr<Closure>>;

struct Scope {
  std::shared_ptr<Scope> outer;
  std::map<std::string_view, Value> variables;
  bool is_captured = false;
};

struct Failure {
  anoa::Span span;
  std::string message;
};

void print(const Value& value) {
  if (const auto* truth = std::get_if<bool>(&value))
    std::cout << (*truth ? "true" : "false");
  else if (const auto* number = std::get_if<double>(&value))
    std::cout << *number;
  else if (const auto* text = std::get_if<std::string>(&value))
    std::cout << *text;
  else
    std::cout << (std::holds_alternative<std::monostate>(value) ? "nothing" : "<function>");
}

class Interpreter {
public:
  /// A function that is stored in the scope it captures would otherwise keep itself alive.
  ~Interpreter() {
    for (const std::shared_ptr<Scope>& each : captured)
      each->variables.clear();
  }

  void run(ast::program program) { run(program.body(), std::make_shared<Scope>()); }

private:
  /// What a `return` gives. It is empty where the statements just ended.
  using Returned = std::optional<Value>;

  /// Keeps a runaway recursion off the end of the machine's stack.
  struct Level {
    Level(int& counter, anoa::Span span) : count(counter) {
      if (++count > 1000)
        throw Failure{span, "calls and expressions nest too deeply here"};
    }
    ~Level() { --count; }
    int& count;
  };

  Returned run(anoa::List<ast::stmt> body, std::shared_ptr<Scope> inner) {
    std::swap(scope, inner);
    Returned result;
    for (ast::stmt each : body) {
      result = run(each);
      if (result)
        break;
    }
    std::swap(scope, inner);
    return result;
  }
  Returned run(ast::block block) { return run(block.body(), within(scope)); }

  Returned run(ast::stmt stmt) {
    Level level(depth, stmt.span());
    return stmt.visit(
        [&](ast::Let let) { return define(let.name(), eval(let.value())); },
        [&](ast::Define fn) { return define(fn.name(), close(fn.function())); },
        [&](ast::Assign assign) {
          variable(assign.target()) = eval(assign.value());
          return Returned();
        },
        [&](ast::If branch) {
          std::optional<ast::block> taken = get<bool>(branch.test()) ? branch.yes() : branch.no();
          return taken ? run(*taken) : Returned();
        },
        [&](ast::While loop) {
          Returned result;
          while (!result && get<bool>(loop.test()))
            result = run(loop.block());
          return result;
        },
        [&](ast::Return exit) { return Returned(exit.value() ? eval(*exit.value()) : Value()); },
        [&](ast::Print line) {
          for (ast::expr each : line.values()) {
            print(eval(each));
            std::cout << (each == line.values().back() ? '\n' : ' ');
          }
          return Returned();
        },
        [&](ast::Evaluate effect) {
          eval(effect.expr());
          return Returned();
        });
  }

  Value eval(ast::expr expr) {
    Level level(depth, expr.span());
    return expr.visit([&](ast::Binary binary) { return apply(binary); },
                      [&](ast::Unary unary) {
                        return unary.op().is(Token::bang) ? Value(!get<bool>(unary.operand()))
                                                          : Value(-get<double>(unary.operand()));
                      },
                      [&](ast::Call call) { return apply(call); },
                      [&](ast::Lambda lambda) { return close(lambda.function()); },
                      [&](ast::Group group) { return eval(group.expr()); },
                      [&](ast::Variable name) { return variable(name.NAME()); },
                      [](ast::Number number) { return Value(number.NUM().as<double>()); },
                      [](ast::String quoted) {
                        return Value(
                            std::string(quoted.text().substr(1, quoted.text().size() - 2)));
                      },
                      [](ast::Boolean truth) { return Value(truth.text() == "true"); });
  }

  Value apply(ast::Binary binary) {
    Token op = binary.op().kind<Token>();
    if (op == Token::amp_amp)
      return get<bool>(binary.left()) && get<bool>(binary.right());
    if (op == Token::bar_bar)
      return get<bool>(binary.left()) || get<bool>(binary.right());
    Value left = eval(binary.left());
    if (op == Token::equal_equal || op == Token::bang_equal)
      return (left == eval(binary.right())) == (op == Token::equal_equal);
    if (const auto* text = std::get_if<std::string>(&left); text && op == Token::plus)
      return *text + get<std::string>(binary.right());
    double a = expect<double>(left, binary.left());
    double b = get<double>(binary.right());
    switch (op) {
    case Token::plus: return a + b;
    case Token::minus: return a - b;
    case Token::star: return a * b;
    case Token::slash: return a / b;
    case Token::percent: return std::fmod(a, b);
    case Token::less: return a < b;
    case Token::less_equal: return a <= b;
    case Token::greater: return a > b;
    default: return a >= b;
    }
  }

  Value apply(ast::Call call) {
    auto callee = get<std::shared_ptr<Closure>>(call.callee());
    anoa::List<anoa::TokenView> params = callee->code.params();
    anoa::List<ast::expr> args = call.args();
    if (args.size() != params.size())
      throw Failure{call.span(), "this gives " + std::to_string(args.size()) + " arguments for " +
                                     std::to_string(params.size())};
    std::shared_ptr<Scope> inner = within(callee->scope);
    for (std::size_t i = 0; i < args.size(); ++i)
      inner->variables[params[i].text()] = eval(args[i]);
    return run(callee->code.block().body(), inner).value_or(Value());
  }

  template <class T> static T expect(const Value& value, ast::expr from) {
    if (!std::holds_alternative<T>(value))
      throw Failure{from.span(), "this value has the wrong type"};
    return std::get<T>(value);
  }
  template <class T> T get(ast::expr expr) { return expect<T>(eval(expr), expr); }

  static std::shared_ptr<Scope> within(std::shared_ptr<Scope> outer) {
    return std::make_shared<Scope>(Scope{std::move(outer), {}});
  }
  Value close(ast::function code) {
    for (auto each = scope; each && !each->is_captured; each = each->outer) {
      each->is_captured = true;
      captured.push_back(each);
    }
    return std::make_shared<Closure>(Closure{code, scope});
  }
  Returned define(anoa::TokenView name, Value value) {
    scope->variables[name.text()] = std::move(value);
    return {};
  }
  Value& variable(anoa::TokenView name) {
    for (Scope* each = scope.get(); each; each = each->outer.get())
      if (auto found = each->variables.find(name.text()); found != each->variables.end())
        return found->second;
    throw Failure{name.span(), "'" + std::string(name.text()) + "' is not defined"};
  }

  std::shared_ptr<Scope> scope;
  std::vector<std::shared_ptr<Scope>> captured;
  int depth = 0;
};

} // namespace

int main(int argc, char** argv) {
  std::string path = argc > 1 ? argv[1] : "-";
  anoa::File file = anoa::read_file(path);
  if (!file) {
    std::cerr << "cannot read " << path << ": " << file.error << '\n';
    return 2;
  }
  auto tree = quill::parse_tree(file.text);
  auto fail = [&](anoa::Span span, const std::string& message) {
    tree.diagnostics.push_back({anoa::Severity::error, span, message, {}});
  };
  if (tree)
    for (ast::Return exit : tree->root().preorder<ast::Return>())
      if (!exit.node().enclosing<ast::function>())
        fail(exit.span(), "this is outside any function");
  try {
    std::cout.precision(15);
    if (tree)
      Interpreter().run(ast::program(tree->root()));
  } catch (const Failure& failure) {
    fail(failure.span, failure.message);
  } catch (const anoa::BadNumber& failure) {
    fail(failure.span, failure.what());
  }
  for (const anoa::Diagnostic& problem : tree.diagnostics)
    std::cerr << anoa::render(problem, file.text, path);
  return tree ? 0 : 1;
}
