// `PROGRAM FILE [REPEATS]` prints the checksum, the CPU seconds of the fastest parse, and the bytes
// by which parsing raised the peak of resident memory.
#include "harness.h"

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <vector>

namespace {

constexpr size_t Padding = 64;

std::vector<char> read_padded(const char* path) {
  std::FILE* file = std::fopen(path, "rb");
  if (!file || std::fseek(file, 0, SEEK_END) != 0)
    fail("cannot open the input");
  const size_t size = std::ftell(file);
  std::vector<char> data(size + Padding);
  if (std::fseek(file, 0, SEEK_SET) != 0 || std::fread(data.data(), 1, size, file) != size)
    fail("cannot read the input");
  std::fclose(file);
  return data;
}

// Not getrusage, whose peak starts at that of the parent process.
long peak_bytes() {
  std::FILE* status = std::fopen("/proc/self/status", "r");
  if (!status)
    fail("cannot read /proc/self/status");
  long kilobytes = 0;
  for (char line[256]; kilobytes == 0 && std::fgets(line, sizeof line, status);)
    if (std::strncmp(line, "VmHWM:", 6) == 0)
      kilobytes = std::strtol(line + 6, nullptr, 10);
  std::fclose(status);
  return kilobytes * 1024;
}

} // namespace

void fail(const char* why) {
  std::fprintf(stderr, "error: %s\n", why);
  std::exit(1);
}

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3)
    fail("expected an input file, and perhaps a number of repeats");
  std::vector<char> data = read_padded(argv[1]);
  const long repeats = argc == 3 ? std::strtol(argv[2], nullptr, 10) : 3;

  const long before = peak_bytes();
  long growth = 0;
  uint64_t first = 0;
  double best = 1e30;
  for (long i = 0; i < repeats; ++i) {
    const std::clock_t start = std::clock();
    const uint64_t checksum = parse_all(data.data(), data.size() - Padding);
    best = std::min(best, double(std::clock() - start) / CLOCKS_PER_SEC);
    if (i == 0) {
      first = checksum;
      growth = peak_bytes() - before;
    } else if (checksum != first) {
      fail("the checksum changed between repeats");
    }
  }
  std::printf("%" PRIu64 " %.6f %ld\n", first, best, growth);
}
