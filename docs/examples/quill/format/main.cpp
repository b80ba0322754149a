// Lays out a Quill program, and keeps its comments. The typed tree decides where blanks and line
// ends go. The tokens are then copied in their order, each with the comments that go with it.
#include "quill.h"

#include <anoa/read_file.h>

#include <algorithm>
#include <cassert>
#include <iostream>

namespace {

namespace ast = quill::ast;

class Page {
public:
  Page(const anoa::Tree& parsed, std::string_view text) : tree(parsed), source(text) {}

  /// Copies the next token, which has this text.
  Page& operator<<([[maybe_unused]] std::string_view expected) {
    while (tree[next].is_rule())
      ++next;
    anoa::Node token = tree[next++];
    assert(token.text() == expected);
    own_lines(token.comments_before());
    // A comment before a closing brace is indented like the statements above it.
    depth -= token.is(quill::Token::rbrace);
    write(token.span(), /*may_follow_blank_line=*/!token.is(quill::Token::rbrace));
    depth += token.is(quill::Token::lbrace);
    for (const anoa::Comment& comment : token.comments_after()) {
      space().write(comment.span, false);
      gap = comment.text.substr(0, 2) == "//" ? Gap::line : Gap::space;
    }
    return *this;
  }

  Page& space() {
    gap = std::max(gap, Gap::space);
    return *this;
  }
  Page& line() {
    gap = Gap::line;
    is_in_statement = false;
    return *this;
  }

  std::string finish() {
    line().own_lines(tree.comments_at_end());
    return out.empty() ? out : out + '\n';
  }

private:
  enum class Gap { none, space, line };

  void own_lines(anoa::Comments comments) {
    for (const anoa::Comment& comment : comments) {
      bool was_in_statement = is_in_statement;
      gap = Gap::line;
      write(comment.span, true);
      gap = Gap::line;
      is_in_statement = was_in_statement;
    }
  }

  void write(anoa::Span span, bool may_follow_blank_line) {
    std::string_view passed = source.substr(copied, span.begin - copied);
    if (gap == Gap::line && !out.empty()) {
      bool has_blank_line = std::count(passed.begin(), passed.end(), '\n') > 1;
      out += has_blank_line && may_follow_blank_line && !is_in_statement ? "\n\n" : "\n";
      out.append(2 * (depth + 2 * std::size_t{is_in_statement}), ' ');
    } else if (gap == Gap::space) {
      out += ' ';
    }
    out += source.substr(span.begin, span.end - span.begin);
    copied = span.end;
    gap = Gap::none;
    is_in_statement = true;
  }

  const anoa::Tree& tree;
  std::string_view source;
  std::string out;
  /// The next node of the tree, and the end of the text that has been copied.
  std::size_t next = 0;
  std::size_t copied = 0;
  std::size_t depth = 0;
  Gap gap = Gap::none;
  /// A line that a comment breaks goes on further in.
  bool is_in_statement = false;
};

Page& space(Page& page) { return page.space(); }
Page& operator<<(Page& page, Page& (*gap)(Page&)) { return gap(page); }
Page& operator<<(Page& page, anoa::TokenView token) { return page << token.text(); }
Page& operator<<(Page& page, ast::expr expr);
Page& operator<<(Page& page, ast::stmt stmt);

template <class View> Page& operator<<(Page& page, anoa::List<View> items) {
  for (std::size_t i = 0; i < items.size(); ++i)
    (i == 0 ? page : page << "," << space) << items[i];
  return page;
}

Page& operator<<(Page& page, ast::block block) {
  page << "{";
  for (ast::stmt each : block.body())
    page.line() << each;
  bool is_empty = block.body().empty() && block.node().comments_within().empty();
  return (is_empty ? page : page.line()) << "}";
}

Page& operator<<(Page& page, ast::function code) {
  return page << "(" << code.params() << ")" << space << code.block();
}

Page& operator<<(Page& page, ast::expr expr) {
  expr.visit([&](ast::Binary n) { page << n.left() << space << n.op() << space << n.right(); },
             [&](ast::Unary n) { page << n.op() << n.operand(); },
             [&](ast::Call n) { page << n.callee() << "(" << n.args() << ")"; },
             [&](ast::Lambda n) { page << "fn" << n.function(); },
             [&](ast::Group n) { page << "(" << n.expr() << ")"; },
             [&](auto word) { page << word.text(); });
  return page;
}

Page& operator<<(Page& page, ast::stmt stmt) {
  stmt.visit(
      [&](ast::Let n) {
        page << "let" << space << n.name() << space << "=" << space << n.value() << ";";
      },
      [&](ast::Define n) { page << "fn" << space << n.name() << n.function(); },
      [&](ast::Assign n) { page << n.target() << space << "=" << space << n.value() << ";"; },
      [&](ast::If n) {
        page << "if" << space << n.test() << space << n.yes();
        if (n.no())
          page << space << "else" << space << *n.no();
      },
      [&](ast::While n) { page << "while" << space << n.test() << space << n.block(); },
      [&](ast::Return n) {
        page << "return";
        if (n.value())
          page << space << *n.value();
        page << ";";
      },
      [&](ast::Print n) { page << "print" << space << n.values() << ";"; },
      [&](ast::Evaluate n) { page << n.expr() << ";"; });
  return page;
}

/// The printing above recurses, and this walk does not.
std::optional<anoa::Node> find_too_deep(anoa::Node root) {
  std::optional<anoa::Node> found;
  int depth = 0;
  root.walk(
      [&](anoa::Node node) {
        if (++depth > 1000 && !found)
          found = node;
        return !found;
      },
      [&](anoa::Node) { --depth; });
  return found;
}

} // namespace

int main(int argc, char** argv) {
  std::string path = argc > 1 ? argv[1] : "-";
  anoa::File file = anoa::read_file(path);
  if (!file) {
    std::cerr << "cannot read " << path << ": " << file.error << '\n';
    return 2;
  }
  auto tree = quill::parse_tree(file.text);
  if (std::optional<anoa::Node> deep = tree ? find_too_deep(tree->root()) : std::nullopt)
    tree.diagnostics.push_back({anoa::Severity::error, deep->span(), "this nests too deeply", {}});
  for (const anoa::Diagnostic& problem : tree.diagnostics)
    std::cerr << anoa::render(problem, file.text, path);
  if (!tree)
    return 1;

  Page page(*tree, file.text);
  for (ast::stmt each : ast::program(tree->root()).body())
    page.line() << each;
  std::cout << page.finish();
}
