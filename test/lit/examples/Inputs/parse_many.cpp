// Parses each text on standard input, which is a line with its size and then its bytes.
// The answer is one line: "error" and the first message, or "tree" and then the name, begin and end
// of each node that has several children, or is named "stat". GRAMMAR and HEADER name the parser.
#include HEADER

#include <iostream>
#include <string>

int main() {
  std::ios::sync_with_stdio(false);
  for (std::size_t size = 0; std::cin >> size;) {
    std::string text(size, '\0');
    std::cin.ignore().read(text.data(), static_cast<std::streamsize>(size));
    if (const auto tree = GRAMMAR::parse_tree(text)) {
      std::cout << "tree";
      for (std::size_t i = 0; i < tree->size(); ++i)
        if (const anoa::Node node = (*tree)[i]; node.children().size() > 1 || node.name() == "stat")
          std::cout << ' ' << node.name() << ' ' << node.span().begin << ' ' << node.span().end;
    } else {
      const std::string message = anoa::render(tree.diagnostics.front(), text, "");
      std::cout << "error " << message.substr(0, message.find('\n'));
    }
    std::cout << '\n' << std::flush;
  }
}
