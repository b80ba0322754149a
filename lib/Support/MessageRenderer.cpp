#include "anoa/Support/MessageRenderer.h"

namespace anoa {

MessageRenderer::MessageRenderer(const Sources& sources) : sources(sources) {
  for (const SourceFile& file : sources.files())
    maps.emplace_back(sources.text(file.span), file.name);
}

// The runtime renders within one text, so a note in another file begins a diagnostic of its own.
std::string MessageRenderer::render(const Diagnostic& message, bool color) {
  FileId file = sources.fileAt(message.span.begin);
  auto withinFile = [&](Span span) {
    size_t base = sources.files()[file].span.begin;
    return Span{span.begin - base, span.end - base};
  };
  std::string text;
  Diagnostic part{message.severity, withinFile(message.span), message.message, {}};
  for (const Note& note : message.notes) {
    if (sources.fileAt(note.span.begin) == file) {
      part.notes.push_back({withinFile(note.span), note.message});
      continue;
    }
    text += maps[file.index()].render(part, color);
    file = sources.fileAt(note.span.begin);
    part = {Severity::note, withinFile(note.span), note.message, {}};
  }
  return text + maps[file.index()].render(part, color);
}

} // namespace anoa
