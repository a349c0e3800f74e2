// Marching cubes, a layer at a time. A layer is a plane of cells in a frame of outside ones.

inline double marchCubes(Context& context, int32_t* description, int32_t* values, int32_t* world, int32_t* cases,
                         int32_t* counts, float* vertices, int32_t* triangles) {
  const Box box(description);
  require(box.axes == 3, "a surface needs three axes");
  const int depth = box.shape[0], height = box.shape[1], width = box.shape[2], row = width + 2;
  const size_t area = size_t(height + 2) * row;
  // For the lower and the upper layer: the cells inside, and the vertices on the three edges that leave each upward.
  std::vector<uint8_t> below(area + 16), above(area + 16);
  std::vector<int32_t> lower(3 * area), upper(3 * area);
  const ptrdiff_t vertexRoom = counts[0], triangleRoom = counts[1];
  ptrdiff_t vertexCount = 0, triangleCount = 0;

  // The vertex keeps clear of the cells' centres, where those of different edges would coincide. Beyond a wall there is
  // no neighbour, and it lies on the wall.
  const auto place = [&](int x, int y, int z, int axis) {
    if (vertexCount >= vertexRoom) return int32_t(vertexCount++);
    double point[3] = {double(x), double(y), double(z)}, share = 0.5;
    if (point[axis] >= 0 && point[axis] + 1 < box.shape[2 - axis]) {
      const ptrdiff_t cell = (ptrdiff_t{z} * height + y) * width + x;
      const double here = box.value(values, cell), next = box.value(values, cell + box.stride[2 - axis]);
      share = std::clamp(here < 0 ? here / (here - next) : next / (next - here), 1e-3, 1 - 1e-3);
      if (here >= 0) share = 1 - share;
    }
    point[axis] += share;
    for (int k = 0; k < 3; ++k) {
      double coordinate = load<double>(world + 2 * k);
      for (int along = 0; along < 3; ++along)
        coordinate += point[along] * load<double>(world + 2 * (3 + 3 * along + k));
      vertices[3 * vertexCount + k] = float(coordinate);
    }
    return int32_t(vertexCount++);
  };

  for (int z = 0; z <= depth; ++z, below.swap(above), lower.swap(upper)) {
    context.poll();
    for (int y = 0; y < height; ++y) {
      uint8_t* to = &above[size_t(y + 1) * row + 1];
      for (int x = 0; x < width; ++x)
        to[x] = z < depth && box.value(values, (ptrdiff_t{z} * height + y) * width + x) < 0;
    }
    // Whether the eight cubes from one on each lie on one side. The frame is outside, so cubes that wrap a row do.
    const auto areEmpty = [&](size_t at) {
      const uint64_t first = load<uint64_t>(&above[at]);
      uint64_t differ = 0;
      for (const size_t corner : {at, at + 1, at + row, at + row + 1}) {
        differ |= (load<uint64_t>(&above[corner]) ^ first) | (load<uint64_t>(&below[corner]) ^ first);
      }
      return differ == 0;
    };
    const auto eachCube = [&](auto visit) {
      for (size_t first = 0; first + row + 1 < area; first += 8) {
        for (size_t at = areEmpty(first) ? area : first; at < first + 8 && at + row + 1 < area; ++at) visit(at);
      }
    };
    eachCube([&](size_t at) {
      const int y = int(at / row) - 1, x = int(at % row) - 1;
      if (above[at] != above[at + 1]) upper[3 * at] = place(x, y, z, 0);
      if (above[at] != above[at + row]) upper[3 * at + 1] = place(x, y, z, 1);
      if (above[at] != below[at]) lower[3 * at + 2] = place(x, y, z - 1, 2);
    });
    eachCube([&](size_t at) {
      const auto square = [&](const uint8_t* inside) {
        return inside[0] | inside[1] << 1 | inside[row] << 2 | inside[row + 1] << 3;
      };
      const int32_t* edges = cases + 16 * (square(&below[at]) | square(&above[at]) << 4);
      for (int k = 0; k < 15 && unsigned(edges[k]) < 24; ++k, ++triangleCount) {
        const int corner = edges[k] / 3;
        const size_t edge = 3 * (at + (corner & 1) + (corner & 2 ? row : 0)) + edges[k] % 3;
        if (triangleCount < triangleRoom) triangles[triangleCount] = (corner & 4 ? upper : lower)[edge];
      }
    });
  }
  require(3 * vertexCount < INT32_MAX && triangleCount < INT32_MAX, "the surface has too many triangles");
  counts[0] = int32_t(vertexCount), counts[1] = int32_t(triangleCount);
  return 0;
}
