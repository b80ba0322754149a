// `--course`, which every command that reads a grammar takes.
#pragma once

#include "Command.h"

#include "anoa/Reader/Course.h"

namespace anoa {

struct CourseFlag : Flag<CourseReading> {
  explicit CourseFlag(llvm::StringRef help = "Read and print grammars as a textbook does")
      : Flag("course", help, llvm::cl::ValueOptional, llvm::cl::init(CourseReading::NotAsked),
             llvm::cl::values(
                 clEnumValN(CourseReading::Infer, "", "tell terminals from operators by the rules"),
                 clEnumValN(CourseReading::Bnf, "bnf", "( ) [ ] * + are terminals"),
                 clEnumValN(CourseReading::Ebnf, "ebnf", "( ) [ ] * + are operators"))) {}
};

} // namespace anoa
