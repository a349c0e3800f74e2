// Interpolates a row-major grid that covers the box, at one point for each lane.

// A value, and its first two derivatives along a vector.
struct Jet {
  Vec value, slope, bend;

  void add(Vec sample, const Jet& weight) {
    value += sample * weight.value, slope += sample * weight.slope, bend += sample * weight.bend;
  }
  // By Leibniz's rule.
  void add(const Jet& a, const Jet& b) {
    value += a.value * b.value;
    slope += a.slope * b.value + a.value * b.slope;
    bend += (a.bend * b.value + a.value * b.bend) + (a.slope + a.slope) * b.slope;
  }
};

// In each group of four lanes, picks four of the eight that a and b have there.
template <int A, int B, int C, int D, size_t... Lane>
inline Vec withinQuads(Vec a, Vec b, std::index_sequence<Lane...>) {
  constexpr int kPick[4] = {A, B, C, D};
  return __builtin_shufflevector(a, b, (Lane / 4 * 4 + kPick[Lane % 4] % 4 + kPick[Lane % 4] / 4 * kLanes)...);
}

// row[i] holds grid[at + i]. That takes one load for each lane, and a transposition.
__attribute__((always_inline)) inline void loadRows(const float* grid, const int* at, Vec* row) {
  Vec quads[4];
  for (int q = 0; q < 4; ++q) {
    const auto quad = [&](int group) { return load<Quad>(grid + at[4 * group + q]); };
#if MCFLOW_LANES == 4
    quads[q] = quad(0);
#else
    const auto pair = [&](int group) {
      return __builtin_shufflevector(quad(group), quad(group + 1), 0, 1, 2, 3, 4, 5, 6, 7);
    };
#if MCFLOW_LANES == 8
    quads[q] = pair(0);
#else
    quads[q] = __builtin_shufflevector(pair(0), pair(2), 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
#endif
#endif
  }
  constexpr auto kAll = std::make_index_sequence<kLanes>();
  const Vec abLow = withinQuads<0, 4, 1, 5>(quads[0], quads[1], kAll),
            abHigh = withinQuads<2, 6, 3, 7>(quads[0], quads[1], kAll);
  const Vec cdLow = withinQuads<0, 4, 1, 5>(quads[2], quads[3], kAll),
            cdHigh = withinQuads<2, 6, 3, 7>(quads[2], quads[3], kAll);
  row[0] = withinQuads<0, 1, 4, 5>(abLow, cdLow, kAll), row[1] = withinQuads<2, 3, 6, 7>(abLow, cdLow, kAll);
  row[2] = withinQuads<0, 1, 4, 5>(abHigh, cdHigh, kAll), row[3] = withinQuads<2, 3, 6, 7>(abHigh, cdHigh, kAll);
}

// The four cells around the points along each axis, and what they weigh.
template <bool Three>
class Stencil {
 public:
  explicit Stencil(const Tiles& tiles) : periodic_(tiles.periodic) {
    for (int k = 2, cells = 1; k >= 0; cells *= shape_[k--]) {
      shape_[k] = k < 3 - tiles.axes ? 1 : tiles.shape[k + tiles.axes - 3], stride_[k] = cells;
    }
  }

  // Along the axis k the points lie `shift` from some cells, and derivatives are taken along `way`. Both are in cells.
  void place(int k, Ints cell, Vec shift, Vec way) {
    const Ints whole = __builtin_convertvector(shift, Ints) + (shift < 0), below = cell + whole;
    const Vec t = shift - __builtin_convertvector(whole, Vec), squared = way * way;
    const bool isInner = bitsOf((below < 1) | (below + 2 >= shape_[k])) == 0;
    if (k == 2) isRow_ = isInner;
    for (int i = 0; i < 4; ++i) {
      Ints at = below + (i - 1);
      for (int lane = 0; !isInner && lane < kLanes; ++lane) at[lane] = folded(at[lane], shape_[k]);
      at_[k][i] = at * stride_[k];
      const auto& [a, b, c, d] = kCatmullRom[i];
      cubic_[k][i] = {((a * t + b) * t + c) * t + d, ((3 * a * t + 2 * b) * t + c) * way,
                      (6 * a * t + 2 * b) * squared};
    }
    linear_[k][1] = {1 - t, -way, Vec{}}, linear_[k][2] = {t, way, Vec{}};
  }

  Jet cubic(const float* grid) const { return sum<0, 4>(grid, cubic_); }
  Jet multilinear(const float* grid) const { return sum<1, 3>(grid, linear_); }

 private:
  // The weight of each cell, as the coefficients of t³, t², t and 1.
  static constexpr float kCatmullRom[4][4] = {
      {-0.5f, 1, -0.5f, 0}, {1.5f, -2.5f, 0, 1}, {-1.5f, 2, 0.5f, 0}, {0.5f, -0.5f, 0, 0}};

  template <int First, int End>
  __attribute__((always_inline)) Jet sum(const float* grid, const Jet (*weights)[4]) const {
    Jet all{};
    for (int z = First; z < (Three ? End : First + 1); ++z) {
      Jet plane{};
      for (int y = First; y < End; ++y) {
        Vec row[4];
        gather(grid, Three ? at_[0][z] + at_[1][y] : at_[1][y], row);
        Jet line{};
        for (int x = First; x < End; ++x) line.add(row[x], weights[2][x]);
        plane.add(line, weights[1][y]);
      }
      if (!Three) return plane;
      all.add(plane, weights[0][z]);
    }
    return all;
  }

  __attribute__((always_inline)) void gather(const float* grid, Ints start, Vec* row) const {
    alignas(64) int at[kLanes];
    store(at, start + at_[2][0]);
    if (isRow_) return loadRows(grid, at, row);
    for (int x = 0; x < 4; ++x) row[x] = beyondWall(grid, start + at_[2][x]);
  }

  __attribute__((noinline)) static Vec beyondWall(const float* grid, Ints at) {
    Vec values{};
    for (int lane = 0; lane < kLanes; ++lane) values[lane] = grid[at[lane]];
    return values;
  }

  // Beyond a wall the grid repeats, or is mirrored.
  int folded(int at, int cells) const {
    if (at >= 0 && at < cells) return at;
    const int period = periodic_ ? cells : 2 * cells, within = (at % period + period) % period;
    return within < cells ? within : period - 1 - within;
  }

  const bool periodic_;
  bool isRow_ = false;
  int shape_[3], stride_[3];
  Ints at_[3][4] = {};
  Jet cubic_[3][4] = {}, linear_[3][4] = {};
};
