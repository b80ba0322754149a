// anoa-bison, the stand-in for Bison.
#include "Options.h"

#include "anoa/Support/MessageRenderer.h"

#include "llvm/Support/Process.h"
#include "llvm/Support/raw_ostream.h"

namespace anoa::bison {
namespace {

/// The exit status that tells Automake's `missing` that the tool is too old.
constexpr int VersionMismatch = 63;

/// Prints a list that grows, each message once.
class MessagePrinter {
public:
  MessagePrinter(const Options& options, const Sources& sources)
      : options(options), sources(sources), renderer(sources) {}

  void print(const Diagnostics& diagnostics) {
    for (const Message& message : llvm::drop_begin(diagnostics.all(), printed))
      llvm::errs() << textOf(message);
    printed = diagnostics.all().size();
  }

private:
  std::string textOf(const Message& message) {
    static constexpr const char* Names[] = {"note", "warning", "error"};
    if (message.span == Span{} && !sources.text().empty())
      return fmt::format("{}: {}: {}\n", sources.name(), Names[static_cast<int>(message.severity)],
                         message.message);
    bool color = options.usesColor.value_or(llvm::errs().has_colors() &&
                                            !llvm::sys::Process::GetEnv("NO_COLOR"));
    std::string text = renderer.render(message, color);
    return options.showsCarets ? text : text.substr(0, text.find('\n') + 1);
  }

  const Options& options;
  const Sources& sources;
  MessageRenderer renderer;
  size_t printed = 0;
};

int write(llvm::ArrayRef<OutputFile> files, const Options& options) {
  for (const OutputFile& file : files)
    for (const OutputFile* other = files.begin(); other != &file; ++other)
      if (other->path == file.path && file.path != "/dev/null")
        return fail("two outputs have the name " + file.path);
  if (llvm::Error error = writeFiles(files, {options.grammarPath}, Unchanged::Rewrite))
    return fail(llvm::toString(std::move(error)));
  return 0;
}

int run(Options& options) {
  llvm::Expected<Sources> sources = Sources::read(options.grammarPath);
  if (!sources)
    return fail(llvm::toString(sources.takeError()));
  MessagePrinter printer(options, *sources);
  options.followsPosix = llvm::sys::Process::GetEnv("POSIXLY_CORRECT").has_value();
  options.beforeSearch = [&](const Diagnostics& diagnostics) { printer.print(diagnostics); };

  Outcome made = compile(*sources, options);
  printer.print(made.diagnostics);
  if (made.diagnostics.has({"newer-bison-required"}))
    return VersionMismatch;
  return write(made.files, options) != 0 || made.diagnostics.hasErrors() ? 1 : 0;
}

} // namespace
} // namespace anoa::bison

int main(int argc, char** argv) {
  auto options = anoa::bison::parseOptions(argc, argv);
  if (const int* status = std::get_if<int>(&options))
    return *status;
  return anoa::bison::run(std::get<anoa::bison::Options>(options));
}
