#include "transform.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <mutex>
#include <new>
#include <stdexcept>

#include "thread_pool.h"

namespace mcflow {
namespace {

// Sixteen neighbouring lines use the whole of each cache line that they touch.
constexpr size_t kMostLines = 16;
constexpr size_t kBatchCells = 1 << 16;
// Below this, a second thread costs more than it brings.
constexpr size_t kCellsPerThread = 1 << 13;

// Only the execution of a plan is thread-safe, and FFTW's planner is shared by all of the process's worker threads.
std::mutex plannerMutex;

}  // namespace

Transform::Transform(const std::vector<size_t>& shape, bool periodic) {
  for (const size_t length : shape) {
    if (length == 0 || length > INT32_MAX / cells_) throw std::invalid_argument("no transform has this shape");
    cells_ *= length;
    bufferLength_ = std::max(bufferLength_, std::min(length * kMostLines, std::max(length, kBatchCells)));
  }
  reserveBuffers(1);
  size_t stride = cells_;
  for (const size_t length : shape) {
    stride /= length;
    const size_t batch = std::min({kMostLines, bufferLength_ / length, cells_ / length});
    axes_.push_back({length, stride, batch, plan(length, batch, periodic ? FFTW_DHT : FFTW_REDFT10),
                     plan(length, batch, periodic ? FFTW_DHT : FFTW_REDFT01)});
  }
}

void Transform::apply(Context& context, Span<float> values, bool forward) {
  if (static_cast<size_t>(values.size) < cells_) throw std::invalid_argument("the block is smaller than its transform");
  const int threads = std::clamp(static_cast<int>(cells_ / kCellsPerThread), 1, context.threads);
  for (const Axis& axis : axes_) {
    const int batches = static_cast<int>((cells_ / axis.length + axis.batch - 1) / axis.batch);
    const fftwf_plan plan = (forward ? axis.forward : axis.backward).get();
    reserveBuffers(std::min(threads, batches));
    context.pool.run(threads, batches, [&](int batch, int thread) {
      applyToBatch(axis, plan, values.data, batch * axis.batch, buffers_[thread].get());
    });
  }
}

void Transform::applyToBatch(const Axis& axis, fftwf_plan plan, float* values, size_t firstLine, float* buffer) const {
  const size_t length = axis.length;
  const size_t stride = axis.stride;
  const size_t lines = std::min(axis.batch, cells_ / length - firstLine);
  std::array<float*, kMostLines> starts;
  for (size_t l = 0; l < lines; l++) {
    const size_t line = firstLine + l;
    starts[l] = values + line / stride * stride * length + line % stride;
  }
  for (size_t i = 0; i < length; i++) {
    for (size_t l = 0; l < lines; l++) buffer[l * length + i] = starts[l][i * stride];
  }
  std::fill(buffer + lines * length, buffer + axis.batch * length, 0.0f);
  fftwf_execute_r2r(plan, buffer, buffer);
  for (size_t i = 0; i < length; i++) {
    for (size_t l = 0; l < lines; l++) starts[l][i * stride] = buffer[l * length + i];
  }
}

void Transform::reserveBuffers(int threads) {
  while (std::ssize(buffers_) < threads) {
    Buffer buffer(fftwf_alloc_real(bufferLength_));
    if (!buffer) throw std::bad_alloc();
    buffers_.push_back(std::move(buffer));
  }
}

// FFTW_ESTIMATE chooses by rule, where the default chooses by timing and so gives other bits from run to run.
Transform::Plan Transform::plan(size_t length, size_t batch, fftwf_r2r_kind kind) {
  const int n = static_cast<int>(length);
  float* const buffer = buffers_.front().get();
  const std::lock_guard lock(plannerMutex);
  const fftwf_plan made = fftwf_plan_many_r2r(1, &n, static_cast<int>(batch), buffer, nullptr, 1, n, buffer, nullptr, 1,
                                              n, &kind, FFTW_ESTIMATE);
  if (made == nullptr) throw std::runtime_error("FFTW could not plan a transform");
  return Plan(made);
}

void Transform::DestroyPlan::operator()(fftwf_plan plan) const {
  const std::lock_guard lock(plannerMutex);
  fftwf_destroy_plan(plan);
}

}  // namespace mcflow
