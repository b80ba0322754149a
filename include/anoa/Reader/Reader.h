// From a file to a Grammar. The functions give nothing after an error, and report as many errors
// as they can in one run.
#pragma once

#include "anoa/Grammar/Grammar.h"
#include "anoa/Reader/Course.h"
#include "anoa/Support/Diagnostics.h"
#include "anoa/Support/Sources.h"

namespace anoa {

enum class GrammarChecks { All, AllowUselessRules };

/// Reads a spec, a Bison file, an ANTLR file or the course's notation. Unless it is named *.anoa,
/// *.g4, *.y or *.yy, a `%%` line makes it Bison's. A valid spec is always read as a spec, and
/// `course` then only sets how it prints. All but a Bison file also go through checkGrammar, if
/// `checks` is All. The files that the grammar names come through `loader`, and are added to
/// `sources`.
std::optional<Grammar> readGrammar(Sources& sources, const FileLoader& loader,
                                   Diagnostics& diagnostics,
                                   CourseReading course = CourseReading::NotAsked,
                                   GrammarChecks checks = GrammarChecks::All);
/// The same with no further files.
std::optional<Grammar> readGrammar(const Sources& file, Diagnostics& diagnostics,
                                   CourseReading course = CourseReading::NotAsked,
                                   GrammarChecks checks = GrammarChecks::All);

/// Reads a spec and resolves its names. Its rules may still be unused or unproductive.
std::optional<Grammar> readSpec(const Sources& file, Diagnostics& diagnostics);

} // namespace anoa
