// Distance transforms. A squared distance is a sum over the axes, so one lower envelope of parabolas for each line of
// each axis gives it in linear time (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012).

// The lowest of the parabolas (x − root)² + height, on the cells of one line.
class LowerEnvelope {
 public:
  LowerEnvelope(int length, bool periodic)
      : length_(length), periodic_(periodic), parabolas_(length), pieces_((periodic ? 3 : 1) * size_t(length) + 1) {}

  // Takes at most one parabola for each cell, in the order of their roots.
  void add(double root, double height, int tag) { parabolas_[count_++] = {root, height, 0, tag}; }

  // Calls visit(x, lowest, its tag) and forgets the parabolas. Returns false if there were none.
  template <class Visit>
  bool solve(Visit visit) {
    if (count_ == 0) return false;
    const int found = periodic_ ? extend(extend(extend(0, -length_), 0), length_) : extend(0, 0);
    pieces_[found].start = kInfinity;
    const Parabola* piece = pieces_.data();
    for (int x = 0; x < length_; ++x) {
      while (piece[1].start < x) ++piece;
      visit(x, (x - piece->root) * (x - piece->root) + piece->height, piece->tag);
    }
    count_ = 0;
    return true;
  }

 private:
  struct Parabola {
    double root, height, start;  // `start` is where a piece of the envelope takes over
    int tag;
  };

  // Adds the parabolas, shifted, to an envelope of `found` pieces, and returns how many it has then.
  int extend(int found, int shift) {
    for (int i = 0; i < count_; ++i) {
      const double root = parabolas_[i].root + shift, height = parabolas_[i].height;
      // Of a parabola's copies around a ring, one more than half a turn away is never the nearest.
      if (shift != 0 && std::abs(root - length_ / 2.0) > length_ + 1) continue;
      double start = -kInfinity;
      for (; found > 0; --found) {
        const Parabola& last = pieces_[found - 1];
        const double gap = root - last.root, rise = height - last.height;
        start = gap > 0 ? root + (rise / gap - gap) / 2 : rise < 0 ? -kInfinity : kInfinity;
        if (start > last.start) break;
      }
      if (start < length_) pieces_[found++] = {root, height, start, parabolas_[i].tag};
    }
    return found;
  }

  const int length_;
  const bool periodic_;
  int count_ = 0;
  std::vector<Parabola> parabolas_, pieces_;
};

// Lets rewrite(line, its first cell, an envelope) change each line along an axis; it returns whether it did. Lines are
// copied out and back in bundles, so that whole cache lines are used.
template <class T, class Rewrite>
inline void rewriteLines(Context& context, const Box& box, int axis, T* values, Rewrite rewrite) {
  constexpr ptrdiff_t kBundle = 16;
  const ptrdiff_t length = box.shape[axis], stride = box.stride[axis], across = (stride + kBundle - 1) / kBundle;
  const ptrdiff_t bundles = box.cells / (stride * length) * across,
                  share = 1 + (1 << 16) / (length * std::min(stride, kBundle));
  const int tasks = int((bundles + share - 1) / share);
  context.pool.run(std::clamp(tasks / 4, 1, context.threads), tasks, [&](int task, int) {
    context.poll();
    LowerEnvelope envelope(int(length), box.periodic);
    std::vector<T> lines(std::min(stride, kBundle) * length);
    for (ptrdiff_t bundle = task * share; bundle < std::min(bundles, (task + 1) * share); ++bundle) {
      const ptrdiff_t column = bundle % across * kBundle, first = bundle / across * stride * length + column;
      const ptrdiff_t count = std::min(kBundle, stride - column);
      for (ptrdiff_t i = 0; i < length; ++i) {
        for (ptrdiff_t k = 0; k < count; ++k) lines[k * length + i] = values[first + i * stride + k];
      }
      bool changed = false;
      for (ptrdiff_t k = 0; k < count; ++k) changed |= rewrite(lines.data() + k * length, first + k, envelope);
      for (ptrdiff_t i = 0; changed && i < length; ++i) {
        for (ptrdiff_t k = 0; k < count; ++k) values[first + i * stride + k] = lines[k * length + i];
      }
    }
  });
}

// Along one axis, a cell's box is as far as its nearer face. So the parabolas are rooted at the faces: of height 0
// where the id changes, which hides all that lies behind, and elsewhere as high as the smaller square on either side.
inline double distanceToEdge(Context& context, int32_t* description, int32_t* ids, float* squares, double band,
                             double hair) {
  const Box box(description);
  const uint8_t* mask = reinterpret_cast<uint8_t*>(ids);
  std::fill_n(squares, box.cells, kInfinity);
  for (int axis = 0; axis < box.axes; ++axis) {
    const int length = box.shape[axis], faces = box.periodic ? length : length - 1;
    if (length == 1) continue;
    // The sign of a square tells the pass that the id changes at the cell's upper face.
    box.eachFaceRange(context, axis, box.periodic, [&](ptrdiff_t from, ptrdiff_t to, ptrdiff_t offset) {
      for (ptrdiff_t cell = from; cell < to; ++cell) {
        if (box.bytes == 1 ? mask[cell] != mask[cell + offset] : ids[cell] != ids[cell + offset]) squares[cell] *= -1;
      }
    });
    const double unit = box.spacing[axis] * box.spacing[axis], perUnit = 1 / unit, limit = band * band;
    rewriteLines(context, box, axis, squares, [=](float* line, ptrdiff_t, LowerEnvelope& envelope) {
      for (int face = 0; face < faces; ++face) {
        const double lower = std::min(line[face], std::abs(line[face + 1 < length ? face + 1 : 0]));
        const bool changes = std::signbit(line[face]);
        if (changes || lower < limit) envelope.add(face + 0.5, changes ? 0 : lower * perUnit, 0);
      }
      return envelope.solve(
          [=](int x, double lowest, int) { line[x] = std::min(std::abs(line[x]), float(lowest * unit)); });
    });
  }
  for (ptrdiff_t cell = 0; cell < box.cells; ++cell) {
    const float distance = std::min(std::sqrt(squares[cell]), float(band));
    squares[cell] = hair > 0 && mask[cell] ? -std::max(distance, float(hair)) : distance;
  }
  return 0;
}

inline void spreadSitesIn(Context& context, const Box& box, int32_t* sites, const void* positions, int count,
                          int firstAxis, double reach) {
  for (int pass = 0; pass < box.axes; ++pass) {
    const int axis = (firstAxis + pass) % box.axes;
    if (box.shape[axis] == 1) continue;
    const double highest = (reach / box.spacing[axis]) * (reach / box.spacing[axis]);
    double scales[kMaxAxes];
    for (int k = 0; k < box.axes; ++k) scales[k] = k == axis ? 0 : box.spacing[k] / box.spacing[axis];
    rewriteLines(context, box, axis, sites, [&](int32_t* line, ptrdiff_t first, LowerEnvelope& envelope) {
      int place[kMaxAxes];
      box.locate(first, place);
      for (int i = 0; i < box.shape[axis]; ++i) {
        if (line[i] == 0) continue;
        require(unsigned(line[i]) <= unsigned(count), "a cell names no site");
        const char* site = static_cast<const char*>(positions) + 8 * ptrdiff_t{line[i] - 1} * box.axes;
        double height = 0;
        for (int k = 0; k < box.axes; ++k) {
          const double offset = k == axis ? 0 : box.wrapped(load<double>(site + 8 * k) - place[k], k) * scales[k];
          height += offset * offset;
        }
        if (height < highest) envelope.add(load<double>(site + 8 * axis), height, line[i]);
      }
      return envelope.solve([=](int x, double lowest, int site) { line[x] = lowest < highest ? site : 0; });
    });
  }
}

inline double spreadSites(Context& context, int32_t* description, int32_t* sites, int32_t* positions, double count) {
  spreadSitesIn(context, Box(description), sites, positions, int(count), 0, kInfinity);
  return 0;
}
