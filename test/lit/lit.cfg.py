"""Runs the *.test files. %root is the checkout and %cxx the strictest compile that users may ask."""
# flake8: noqa: F821 (lit defines config and lit_config)

import os
from pathlib import Path

import lit.formats

here = Path(__file__).resolve().parent
build = Path(lit_config.params["build"]).resolve()
warnings = "-std=c++17 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror"

config.name = "anoa"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".test"]
config.excludes = ["Inputs"]
config.test_source_root = str(here)
config.test_exec_root = str(build / "test" / "lit")
config.environment["PATH"] = os.pathsep.join(
    [str(build / "bin"), lit_config.params.get("llvm", "/usr/lib/llvm-19/bin"), os.environ["PATH"]])
config.environment["XDG_CACHE_HOME"] = str(build / "test" / "cache")
if os.environ.get("ANOA_SLOW_TESTS"):
    config.available_features.add("slow")
config.substitutions += [
    ("%root", str(here.parents[1])),
    ("%build", str(build)),
    ("%cxx", f"g++ {warnings}"),
    ("%clangxx", f"clang++-19 {warnings}"),
    # For C++ that includes generated code, and so cannot be linted before that exists.
    ("%tidy", f"clang-tidy-19 --quiet --config-file={here.parents[1]}/.clang-tidy "
              "--header-filter='^$' --extra-arg=-std=c++17"),
    ("%sanitize", "-g -DANOA_CHECKS -fsanitize=address,undefined -fno-sanitize-recover=all"),
]
