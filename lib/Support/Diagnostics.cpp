#include "anoa/Support/Diagnostics.h"

#include "llvm/ADT/STLExtras.h"

#include <cassert>

namespace anoa {

std::string applyEdits(llvm::StringRef text, llvm::ArrayRef<SourceEdit> edits) {
  std::string result;
  size_t done = 0;
  for (const SourceEdit& edit : edits) {
    assert(done <= edit.span.begin && "edits are sorted, and do not overlap");
    assert(edit.span.begin <= edit.span.end && edit.span.end <= text.size() &&
           "an edit lies within the text");
    result.append(text.slice(done, edit.span.begin)).append(edit.text);
    done = edit.span.end;
  }
  return result.append(text.substr(done));
}

void Diagnostics::append(const Diagnostics& other) {
  assert(&other != this && "the loop would never end");
  for (const Message& message : other.messages)
    adopt(message);
}

bool Diagnostics::has(MessageCode code) const {
  return llvm::any_of(messages, [&](const Message& message) { return message.code == code; });
}

} // namespace anoa
