// `stack PLAN PLACE [depth=N] [tree] PIECE COUNT...` parses each piece repeated COUNT times, and
// prints the messages and the result. PLACE is `main`, or a `thread` or `fiber` of 256 KB.
#include "code.cpp"
#include "descent.cpp"
#include "sweep.cpp"
#include "tables.cpp"

#include <cstdio>
#include <pthread.h>
#include <ucontext.h>

namespace {

constexpr std::size_t StackSize = 256 << 10;

std::string_view plan;
std::string text;
anoa::Limits limits;
bool wants_tree = false;

void print_messages(const anoa::Report& report) {
  for (const anoa::Diagnostic& diagnostic : report.diagnostics)
    std::printf("%zu: %s\n", diagnostic.span.begin, diagnostic.message.c_str());
}

template <auto parse, auto parse_tree> [[gnu::noinline]] void parse_and_print() {
  long effects = 0;
  if (wants_tree) {
    auto tree = parse_tree(text, limits);
    print_messages(tree);
    if (tree.has_value())
      std::printf("%zu nodes in %zu bytes\n", tree->size(), tree->to_string().size());
    return;
  }
  auto result = parse(text, &effects, limits);
  print_messages(result);
  if (result)
#ifdef BYTES
    std::printf("n = %ld\n", result->plain.n);
#else
    std::printf("n = %ld, %ld effects\n", result->n, effects);
#endif
}

// parse_tree takes the parameters only if a scanner action could use them.
#ifdef SCANNER_ACTS
#define TREE_ARGUMENTS(input, most) input, nullptr, most
#else
#define TREE_ARGUMENTS(input, most) input, most
#endif

#define PLAN(name)                                                                                 \
  auto parse_##name(std::string_view input, long* effects, const anoa::Limits& most) {             \
    return name::parse(input, effects, most);                                                      \
  }                                                                                                \
  auto tree_##name(std::string_view input, const anoa::Limits& most) {                             \
    return name::parse_tree(TREE_ARGUMENTS(input, most));                                          \
  }
PLAN(code)
PLAN(descent)
PLAN(sweep)
PLAN(tables)

void run() {
  if (plan == "code")
    parse_and_print<parse_code, tree_code>();
  else if (plan == "descent")
    parse_and_print<parse_descent, tree_descent>();
  else if (plan == "sweep")
    parse_and_print<parse_sweep, tree_sweep>();
  else
    parse_and_print<parse_tables, tree_tables>();
}

void run_on_thread() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, StackSize);
  pthread_t thread{};
  auto body = [](void*) -> void* { return run(), nullptr; };
  if (pthread_create(&thread, &attributes, body, nullptr) == 0)
    pthread_join(thread, nullptr);
}

void run_on_fiber() {
  std::vector<char> stack(StackSize);
  ucontext_t caller;
  ucontext_t fiber;
  getcontext(&fiber);
  fiber.uc_stack.ss_sp = stack.data();
  fiber.uc_stack.ss_size = stack.size();
  fiber.uc_link = &caller;
  makecontext(&fiber, run, 0);
  swapcontext(&caller, &fiber);
}

} // namespace

int main(int, char** argv) {
  plan = *++argv;
  std::string_view place = *++argv;
  argv += std::sscanf(argv[1], "depth=%zu", &limits.depth) == 1;
  wants_tree = argv[1] == std::string_view("tree");
  for (argv += wants_tree; argv[1]; argv += 2)
    for (int count = std::atoi(argv[2]); count > 0; --count)
      text += argv[1];
  if (place == "thread")
    run_on_thread();
  else if (place == "fiber")
    run_on_fiber();
  else
    run();
}
