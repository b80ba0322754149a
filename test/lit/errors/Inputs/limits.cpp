// `limits KIND [FIELD=N]... PIECE COUNT...` parses each piece repeated COUNT times, and prints the
// messages and the most bytes that parsing had allocated.
#include "code.cpp"
#include "ell.cpp"
#include "tables.cpp"

#include <algorithm>
#include <cstdio>
#include <sanitizer/allocator_interface.h>

namespace {

std::size_t peak = 0;

void on_allocation(const volatile void*, std::size_t) {
  peak = std::max(peak, __sanitizer_get_current_allocated_bytes());
}
void on_release(const volatile void*) {}

anoa::Report parse(std::string_view kind, std::string_view text, const anoa::Limits& limits) {
  if (kind == "ell")
    return ell::parse(text, limits);
  if (kind == "code")
    return code::parse(text, limits);
  if (kind == "tables")
    return tables::parse(text, limits);
  return ell::parse_tree(text, limits);
}

} // namespace

int main(int, char** argv) {
  std::string_view kind = *++argv;
  anoa::Limits limits;
  while (std::sscanf(argv[1], "depth=%zu", &limits.depth) == 1 ||
         std::sscanf(argv[1], "stack=%zu", &limits.stack) == 1 ||
         std::sscanf(argv[1], "input=%zu", &limits.input) == 1 ||
         std::sscanf(argv[1], "errors=%zu", &limits.errors) == 1)
    ++argv;
  std::string pieces;
  for (; argv[1]; argv += 2)
    for (int count = std::atoi(argv[2]); count > 0; --count)
      pieces += argv[1];
  const std::vector<char> exact(pieces.begin(), pieces.end());
  std::string_view text(exact.data(), exact.size());

  std::size_t before = peak = __sanitizer_get_current_allocated_bytes();
  __sanitizer_install_malloc_and_free_hooks(on_allocation, on_release);
  anoa::Report report = parse(kind, text, limits);
  std::size_t used = peak - before;
  anoa::SourceMap map(text);
  for (const anoa::Diagnostic& diagnostic : report.diagnostics)
    std::printf("%zu: %s\n", map.locate(diagnostic.span.begin).column, diagnostic.message.c_str());
  std::printf("%zu messages, %zu bytes\n", report.diagnostics.size(), used);
}
