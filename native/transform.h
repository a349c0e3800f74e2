#pragma once

#include <fftw3.h>

#include <complex>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "kernels/context.h"
#include "line_batch.h"

namespace mcflow {

// The DCT-II and its inverse the DCT-III, or the Hartley transform, in place along every axis of a row-major grid.
// FFTW transforms a batch of lines at a time in buffers that fit the cache. The batches do not depend on the number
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

  struct Axis : LineBatch::Layout {
    std::vector<std::complex<float>> factors;
    Plan fourier;
  };

  void reserveBuffers(int threads);
  Plan plan(const Axis& axis);
  void applyToBatch(const Axis& axis, const LineBatch& batch, bool forward, float* buffer) const;

  bool periodic_;
  size_t cells_ = 1;
  // A thread's buffer has two halves of this length, for what goes into FFTW and what comes out.
  size_t half_ = 0;
  std::vector<Axis> axes_;
  std::vector<Buffer> buffers_;
};

}  // namespace mcflow
