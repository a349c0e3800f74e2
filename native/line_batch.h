// Lines of a grid, laid side by side in a buffer: row i of the buffer holds cell i of each.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

#include "shuffle.h"

namespace mcflow {

typedef float Quad __attribute__((vector_size(16)));

inline Quad loadQuad(const float* from) {
  Quad quad;
  std::memcpy(&quad, from, sizeof quad);
  return quad;
}

inline void storeQuad(float* to, Quad quad) { std::memcpy(to, &quad, sizeof quad); }

class LineBatch {
 public:
  // Sixteen neighbouring lines use the whole of each cache line that they touch.
  static constexpr size_t kMostLines = 16;

  // The lines along an axis of a row-major grid, and how many of them a row of the buffer holds: a multiple of four.
  struct Layout {
    size_t length;
    size_t stride;
    size_t lines;
    size_t width;
  };

  LineBatch(const Layout& layout, float* grid, size_t firstLine)
      : layout_(layout), count_(std::min(layout.width, layout.lines - firstLine)) {
    for (size_t l = 0; l < count_; l++) {
      const size_t inner = (firstLine + l) % layout.stride;
      starts_[l] = grid + (firstLine + l - inner) * layout.length + inner;
    }
  }

  // Folded, the even cells of a line come first and the odd ones follow in reverse.
  void gather(float* buffer, bool folded) const {
    if (count_ < layout_.width) std::fill_n(buffer, layout_.length * layout_.width, 0.0f);
    copy<true>(buffer, folded);
  }

  void scatter(float* buffer, bool folded) const { copy<false>(buffer, folded); }

 private:
  using Quads = std::array<float*, 4>;

  static void transpose(const Quads& from, const Quads& to) {
    const Quad a = loadQuad(from[0]), b = loadQuad(from[1]), c = loadQuad(from[2]), d = loadQuad(from[3]);
    const Quad ab[2] = {__builtin_shufflevector(a, b, 0, 4, 1, 5), __builtin_shufflevector(a, b, 2, 6, 3, 7)};
    const Quad cd[2] = {__builtin_shufflevector(c, d, 0, 4, 1, 5), __builtin_shufflevector(c, d, 2, 6, 3, 7)};
    for (int half = 0; half < 2; half++) {
      storeQuad(to[2 * half], __builtin_shufflevector(ab[half], cd[half], 0, 1, 4, 5));
      storeQuad(to[2 * half + 1], __builtin_shufflevector(ab[half], cd[half], 2, 3, 6, 7));
    }
  }

  template <bool inward>
  void copy(float* buffer, bool folded) const {
    const size_t length = layout_.length, stride = layout_.stride, width = layout_.width;
    const auto row = [=](size_t i) { return buffer + width * (!folded ? i : i % 2 == 0 ? i / 2 : length - 1 - i / 2); };
    const bool whole = count_ == width;
    size_t i = 0;
    if (whole && starts_[width - 1] == starts_[0] + (width - 1)) {
      // The lines are neighbours, so a row lies in the grid as it does in the buffer.
      for (float* cells = starts_[0]; i < length; i++) {
        float* const from = inward ? cells + i * stride : row(i);
        float* const to = inward ? row(i) : cells + i * stride;
        for (size_t l = 0; l < width; l += 4) storeQuad(to + l, loadQuad(from + l));
      }
    } else if (whole && stride == 1) {
      for (; i + 4 <= length; i += 4) {
        for (size_t l = 0; l < width; l += 4) {
          const Quads cells{starts_[l] + i, starts_[l + 1] + i, starts_[l + 2] + i, starts_[l + 3] + i};
          const Quads rows{row(i) + l, row(i + 1) + l, row(i + 2) + l, row(i + 3) + l};
          transpose(inward ? cells : rows, inward ? rows : cells);
        }
      }
    }
    for (; i < length; i++) {
      float* const values = row(i);
      for (size_t l = 0; l < count_; l++) {
        float& cell = starts_[l][i * stride];
        (inward ? values[l] : cell) = inward ? cell : values[l];
      }
    }
  }

  const Layout& layout_;
  const size_t count_;
  std::array<float*, kMostLines> starts_{};
};

}  // namespace mcflow
