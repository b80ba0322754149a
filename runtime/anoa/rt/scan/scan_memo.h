// What came of running an automaton from a state at an offset, so that no stretch of the input is
// read from that state twice.
#ifndef ANOA_RUNTIME_SCAN_MEMO_H
#define ANOA_RUNTIME_SCAN_MEMO_H

#include "../support/buffer.h"
#include "../support/check.h"

namespace anoa::rt {

template <std::size_t Stride> class OffsetMemo {
public:
  /// Outcomes are kept only at multiples of this, so a scan may overrun one by as much.
  static constexpr std::size_t stride = Stride;

  /// Null if it is not known. A state is never 0.
  const std::size_t* find(std::uint32_t state, std::size_t offset) const {
    if (offset >= end_ || offset % stride != 0)
      return nullptr;
    const Entry& entry = slot(state, offset);
    return entry.state != 0 ? &entry.outcome : nullptr;
  }

  /// Once scanning has passed all that is known, it is dropped, so that memory need not grow with
  /// the input.
  void pass(std::size_t offset) {
    if (offset >= end_)
      entries_.truncate(count_ = end_ = 0);
  }

  ANOA_COLD void add(std::uint32_t state, std::size_t offset, std::size_t outcome) {
    ANOA_ASSERT(state != 0 && offset % stride == 0);
    if (2 * ++count_ > entries_.size()) {
      Buffer<Entry> old = static_cast<Buffer<Entry>&&>(entries_);
      entries_.zero(old.empty() ? 64 : 2 * old.size());
      for (const Entry& entry : old)
        if (entry.state != 0)
          slot(entry.state, entry.offset) = entry;
    }
    slot(state, offset) = {offset, outcome, state};
    end_ = offset < end_ ? end_ : offset + 1;
  }

private:
  struct Entry {
    std::size_t offset;
    std::size_t outcome;
    std::uint32_t state;
  };

  ANOA_COLD Entry& slot(std::uint32_t state, std::size_t offset) const {
    // An empty slot ends the search.
    ANOA_ASSERT(!entries_.empty() && 2 * count_ <= entries_.size());
    std::uint64_t hash = (offset / stride + (std::uint64_t{state} << 24)) * 0x9E3779B97F4A7C15U;
    for (std::size_t i = static_cast<std::uint32_t>(hash >> 32);; ++i) {
      Entry& entry = entries_[i & (entries_.size() - 1)];
      if (entry.state == 0 || (entry.state == state && entry.offset == offset))
        return entry;
    }
  }

  /// A hash table whose size is a power of two.
  Buffer<Entry> entries_;
  std::size_t count_ = 0;
  /// Above every offset in it.
  std::size_t end_ = 0;
};

using ScanMemo = OffsetMemo<32>;

} // namespace anoa::rt

#endif
