#pragma once

#include <fftw3.h>

#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "kernels/signatures.h"

namespace mcflow {

// The DCT-II and its inverse the DCT-III, or the Hartley transform, in place along every axis of a row-major grid.
// FFTW transforms a batch of lines at a time in a buffer that fits the cache. The batches do not depend on the number
// of threads, so neither do the bits.
class Transform {
 public:
  Transform(const std::vector<size_t>& shape, bool periodic);

  void apply(Context& context, Span<float> values, bool forward);

 private:
  struct DestroyPlan {
    void operator()(fftwf_plan plan) const;
  };
  struct FreeBuffer {
    void operator()(float* buffer) const { fftwf_free(buffer); }
  };
  using Plan = std::unique_ptr<std::remove_pointer_t<fftwf_plan>, DestroyPlan>;
  using Buffer = std::unique_ptr<float[], FreeBuffer>;

  struct Axis {
    size_t length;
    size_t stride;
    size_t batch;
    Plan forward;
    Plan backward;
  };

  void reserveBuffers(int threads);
  Plan plan(size_t length, size_t batch, fftwf_r2r_kind kind);
  void applyToBatch(const Axis& axis, fftwf_plan plan, float* values, size_t firstLine, float* buffer) const;

  size_t cells_ = 1;
  size_t bufferLength_ = 0;
  std::vector<Axis> axes_;
  std::vector<Buffer> buffers_;
};

}  // namespace mcflow
