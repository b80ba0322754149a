// What a contestant defines, and what harness.cpp gives it.
#pragma once

#include <cstddef>
#include <cstdint>

/// Returns the checksum. `data` is followed by 64 NUL bytes, and must be unchanged on return.
uint64_t parse_all(char* data, size_t size);

[[noreturn]] void fail(const char* why);
