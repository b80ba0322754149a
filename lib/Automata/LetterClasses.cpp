#include "anoa/Automata/LetterClasses.h"

#include "anoa/Automata/Letters.h"
#include "anoa/Automata/RegexOps.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

namespace anoa {

void numberClasses(std::vector<RegexRef>& patterns) {
  RegexRef all = makeChoice(patterns);
  std::map<LetterSet, LetterSet> classesOf;
  mapLetters(all, [&](const Regex& node) {
    classesOf.try_emplace(node.letters);
    return makeSequence({});
  });
  // Where a range begins or ends, its set joins or leaves.
  std::map<uint32_t, std::vector<LetterSet*>> changes;
  for (auto& [letters, classes] : classesOf)
    for (LetterRange range : letters)
      for (uint32_t bound : {range.low, range.high + 1})
        changes[bound].push_back(&classes);
  std::set<LetterSet*> members;
  std::set<std::set<LetterSet*>> known;
  for (const std::vector<LetterSet*>& changing : llvm::make_second_range(changes)) {
    for (LetterSet* classes : changing)
      if (!members.insert(classes).second)
        members.erase(classes);
    auto number = static_cast<uint32_t>(known.size());
    if (known.insert(members).second)
      for (LetterSet* classes : members)
        classes->push_back({number, number});
  }
  all = mapLetters(
      all, [&](const Regex& node) { return makeLetters(normalize(classesOf[node.letters])); });
  patterns = patterns.size() == 1 ? std::vector{all} : all->children;
}

} // namespace anoa
