// What the kernels look like from outside. src/kernels/kernels.ts says what each computes.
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
  Buffer lines, masks, offers, groups, roots, distances, windows;
  // What the table in `distances` was built for: the reach asked, and the offsets that it holds along each axis.
  float tableReach = -1;
  std::array<int, 8> tableRadius{};
};

struct Context {
  ThreadPool& pool;
  int threads;
  Scratch scratch;
};

struct Kernels {
  double (*convolve)(Context&, Integers, Floats, Floats, Floats, double, double, double);
  double (*scaleModes)(Context&, Integers, Floats, Floats, double, double);
  double (*split)(Context&, Integers, Floats, Integers, Integers, double);
  double (*strip)(Context&, Integers, Integers, Integers, Integers, double);
  double (*cone)(Context&, Integers, Floats, Integers, Floats, Integers, Integers, double, double, double);
  double (*castBeams)(Context&, Integers, Integers, Integers, Floats, Integers, Floats, Integers, double, double,
                      double);
  double (*average)(Context&, Integers, Floats, Floats, Floats, Integers, double);
  double (*findFeet)(Context&, Integers, Floats, Integers, Integers, Floats);
  double (*measureToFeet)(Context&, Integers, Floats, Floats, Integers, Integers, Integers, Integers, Floats, double,
                          double);
  double (*selectPhase)(Context&, Integers, Integers, Floats, Floats);
  double (*hinge)(Context&, Integers, Floats, double, double);
  double (*bid)(Context&, Integers, Floats, Floats, Integers, Floats, Integers);
  double (*weighWalls)(Context&, Integers, Integers, Floats, Floats, Floats, Floats, Floats, Floats, double);
  double (*fairWalls)(Context&, Integers, Integers, Floats, Floats, Floats, Floats, Floats, Floats, double);
};

#define MCFLOW_KERNELS(X) \
  X(convolve)             \
  X(scaleModes)           \
  X(split)                \
  X(strip)                \
  X(cone)                 \
  X(castBeams)            \
  X(average)              \
  X(findFeet)             \
  X(measureToFeet)        \
  X(selectPhase)          \
  X(hinge)                \
  X(bid)                  \
  X(weighWalls)           \
  X(fairWalls)

}  // namespace mcflow
