// G * Σ weight · share for a few phases, on a box: the shares are gathered densely, and filtered along each axis.

constexpr float kRampEnd = 1.2071068f;

// A step, averaged over 1 and over √2. Sampled on the lattice, it keeps the place of a boundary that lies along an axis
// or a diagonal. Any other ramp pins those.
inline Vec ramp(Vec depth) {
  const Vec t = clamped(depth, kRampEnd), beyond = t - clamped(t, 0.2071068f);
  return 0.5f + 0.70710678f * (t - 0.5f * beyond * absolute(beyond));
}

// At a junction the three ramps sum to more than 1. The smaller of two depths is right where both are equal, as for a
// phase whose angle is 180°, so each phase gives up the excess as far as its two depths differ.
inline Vec shareAtJunction(Ints isA, Ints isB, Vec ab, Vec ac, Vec bc, float softness) {
  const auto doubt = [=](Vec share, Vec difference) { return share * (softness + difference * difference); };
  const Vec a = ramp(lesser(ab, ac)), b = ramp(lesser(-ab, bc)), c = ramp(lesser(-ac, -bc));
  const Vec doubtA = doubt(a, ab - ac), doubtB = doubt(b, ab + bc), doubtC = doubt(c, ac - bc);
  const Vec excess = (a + b + c - 1) / (doubtA + doubtB + doubtC + 1e-30f);
  return (isA ? a : isB ? b : c) - excess * (isA ? doubtA : isB ? doubtB : doubtC);
}

// to += weight · the share of a phase, for `count` cells of a row whose planes lie `stride` apart.
inline void addShares(const int32_t* cells, int stride, int count, int phase, float weight, float softness, float* to) {
  for (int x = 0; x < count; x += kLanes) {
    const int32_t* at = cells + x;
    prefetchPlanes(at, 12 * ptrdiff_t{stride} + kLanes - 1, stride, 6);
    const Ints isA = load<Ints>(at) == phase, isB = load<Ints>(at + stride) == phase;
    const Ints wanted = (isA | isB | (load<Ints>(at + 2 * stride) == phase)) & firstLanes(count - x);
    if (!bitsOf(wanted)) continue;
    const Vec ab = load(at + 3 * stride), ac = load(at + 4 * stride), bc = load(at + 5 * stride);
    // Most cells lie at no junction, and are shared by two phases.
    const Ints atJunction = ((ac < kRampEnd) | (bc < -ab)) & wanted;
    Vec share = (isA | isB) ? ramp(isA ? ab : -ab) : Vec{};
    if (bitsOf(atJunction)) share = atJunction ? shareAtJunction(isA, isB, ab, ac, bc, softness) : share;
    store(to + x, load(to + x) + (wanted ? weight * share : Vec{}));
  }
}

// Four vectors, `gap` apart, of Σ taps[t] · from[t · step] for first ≤ t < end.
inline void weighFour(const float* from, int step, int gap, const float* taps, int first, int end, float* to,
                      int toGap) {
  Vec a{}, b{}, c{}, d{};
  for (int t = first; t < end; ++t) {
    const Vec weight = splat(taps[t]);
    const float* at = from + t * step;
    a += weight * load(at), b += weight * load(at + gap), c += weight * load(at + 2 * gap),
        d += weight * load(at + 3 * gap);
  }
  store(to, a), store(to + toGap, b), store(to + 2 * toGap, c), store(to + 3 * toGap, d);
}

class ShareFilter {
 public:
  // The floats that it needs for any box of a window, and that a result takes.
  static size_t roomFor(const Bounds& window) { return (window.length(0) + 3) * planeRoom(window); }

  ShareFilter(const Partition& partition, const Rows& rows, const float* taps, float softness, const Bounds& window,
              float* memory)
      : partition_(partition), rows_(rows), reach_(partition.layout.reach), softness_(softness) {
    for (int k = 0; k < 3; taps += 2 * reach_[k++] + 1) taps_[k] = taps + reach_[k];
    alongZ_ = memory, alongY_ = alongZ_ + planeRoom(window), line_ = alongY_ + planeRoom(window);
    shares_ = line_ + planeRoom(window);
  }

  // Starts a sum of shares that are zero outside `source`.
  void open(const Bounds& source) {
    source_ = source;
    width_ = roundUp(source.length(2), kLanes), plane_ = roundUp(source.length(1) * width_, 4 * kLanes);
    std::fill_n(shares_, source.length(0) * size_t(plane_) + kLanes, 0.f);
  }

  void add(const PhaseBox& box, float weight) {
    const Bounds cells = common(widened(box, partition_.layout.skirt), source_);
    const int columns = partition_.layout.shape[2];
    // A row is cut at the walls. Beyond a reflecting one it runs backward.
    for (int x = cells.low[2], count; x < cells.high[2]; x += count) {
      const int at = partition_.fold(x, 2), period = 2 * columns;
      const bool backward = !partition_.layout.periodic && (x % period + period) % period >= columns;
      count = std::min(cells.high[2] - x, backward ? at + 1 : columns - at);
      for (int z = cells.low[0]; z < cells.high[0]; ++z) {
        for (int y = cells.low[1]; y < cells.high[1]; ++y) {
          float* to =
              shares_ + (z - source_.low[0]) * size_t(plane_) + (y - source_.low[1]) * width_ + x - source_.low[2];
          const int32_t* row = rows_.at(z, y) + at;
          if (!backward) {
            addShares(row, columns, count, box.phase, weight, softness_, to);
            continue;
          }
          for (int i = 0; i < count; i += kLanes) store(line_ + i, Vec{});
          addShares(row + 1 - count, columns, count, box.phase, weight, softness_, line_);
          for (int i = 0; i < count; ++i) to[i] += line_[count - 1 - i];
        }
      }
    }
  }

  // The strides of a result.
  static int rowOf(const Bounds& target) { return roundUp(target.length(2), kLanes); }
  static int planeOf(const Bounds& target) { return rowOf(target) * roundUp(target.length(1), 4); }

  // Taps that meet only zeros are left out. `source` must lie within reach of `target`.
  void filter(const Bounds& target, float* to) const {
    const auto [low, high] = source_;
    const int row = rowOf(target), padded = row + 2 * reach_[2] + kLanes, first = target.low[2] - reach_[2];
    const bool isFlat = !partition_.one[0];
    float* rows = isFlat ? shares_ : alongZ_ + 3 * width_;
    std::fill_n(rows - 3 * width_, 3 * width_, 0.f), std::fill_n(rows + plane_, 3 * width_, 0.f);
    std::fill_n(alongY_, 4 * padded, 0.f);
    for (int z = target.low[0]; z < target.high[0]; ++z, to += planeOf(target)) {
      for (int at = 0; !isFlat && at < plane_; at += 4 * kLanes) {
        weighFour(shares_ + (z - low[0]) * ptrdiff_t{plane_} + at, plane_, kLanes, taps_[0],
                  std::max(-reach_[0], low[0] - z), std::min(reach_[0] + 1, high[0] - z), rows + at, kLanes);
      }
      for (int y = target.low[1]; y < target.high[1]; y += 4) {
        for (int x = 0; x < width_; x += kLanes) {
          weighFour(rows + (y - low[1]) * width_ + x, width_, width_, taps_[1], std::max(-reach_[1], low[1] - y - 3),
                    std::min(reach_[1] + 1, high[1] - y), alongY_ + low[2] - first + x, padded);
        }
        for (int x = target.low[2]; x < target.high[2]; x += kLanes) {
          weighFour(alongY_ + x - first, 1, padded, taps_[2], std::max(-reach_[2], low[2] - x - kLanes + 1),
                    std::min(reach_[2] + 1, high[2] - x), to + (y - target.low[1]) * row + x - target.low[2], row);
        }
      }
    }
  }

 private:
  static size_t planeRoom(const Bounds& window) {
    return size_t(window.length(1) + 8) * roundUp(window.length(2) + 4 * kLanes, 16);
  }

  const Partition& partition_;
  const Rows& rows_;
  const int32_t* reach_;
  const float softness_;
  const float* taps_[3];  // at their centres
  float *alongZ_, *alongY_, *line_, *shares_;
  Bounds source_{};
  int width_ = 0, plane_ = 0;
};
