// What every kernel is given: threads, and memory of its own. src/kernels/table.ts says what each computes.
// Nothing here depends on the vector level, so the standard headers of all kernels are included here, once.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <limits>
#include <memory>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "../thread_pool.h"

namespace mcflow {

template <class T>
struct Span {
  T* data;
  size_t size;
};
using Floats = Span<float>;
using Integers = Span<int32_t>;

// Memory that only grows, so that a run allocates in its first steps and never again. Growing zeroes the contents.
class Buffer {
 public:
  template <class T>
  T* reserve(size_t count) {
    const size_t lines = count * sizeof(T) / sizeof(Line) + 1;
    if (lines > capacity_) {
      capacity_ = 0;
      lines_.reset();
      lines_.reset(new Line[lines + lines / 8]());
      capacity_ = lines + lines / 8;
    }
    return reinterpret_cast<T*>(lines_.get());
  }

 private:
  struct alignas(64) Line {
    std::byte bytes[64];
  };
  std::unique_ptr<Line[]> lines_;
  size_t capacity_ = 0;
};

struct Scratch {
  Buffer lines, masks, heights, groups, roots, distances, windows;
  // For each thread, the index + 1 of each phase's box in the chunk at hand. It is left all zero.
  Buffer boxOfPhase;
  // What the table in `distances` was built for: the reach asked, the longest side of a cell, which tells the
  // lattices of a run apart, and the offsets that it holds along each axis.
  float tableReach = -1, tableCell = 0;
  std::array<int, 8> tableRadius{};
};

struct Context {
  ThreadPool& pool;
  int threads;
  // Another thread makes this non-zero to stop the run. It may be null.
  const int32_t* stop;
  Scratch scratch;

  // Every loop that can last calls this, at least each few milliseconds.
  void poll() const {
    if (stop && __atomic_load_n(stop, __ATOMIC_RELAXED)) throw std::runtime_error("stopped");
  }
};

}  // namespace mcflow
