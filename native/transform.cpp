// FFTW's own cosine and Hartley transforms use no vector instructions, and take several times as long as its complex
// Fourier transform Z of the same length. Each follows from that by mixing opposite modes, a[k] Z[k] + b[k] Z[n − k]:
//   Hartley   a = (1 + i)/2, b its conjugate;
//   DCT-II    a = exp(−πik/2n), b its conjugate, on the folded line (Makhoul, 1980);
//   DCT-III   the transpose of that, so it mixes first, with b = i·a, and counts mode 0 half.
// These maps are real, so the real and the imaginary part each carry a line.
#include "transform.h"

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <new>
#include <numbers>
#include <stdexcept>

#include "thread_pool.h"

namespace mcflow {
namespace {

using Complex = std::complex<float>;

// Longer lines go through in narrower batches, to stay in the cache.
constexpr size_t kBatchCells = 1 << 16;
// Below this, a second thread costs more than it brings.
constexpr size_t kCellsPerThread = 1 << 15;

// Only the execution of a plan is thread-safe, and FFTW's planner is shared by all of the process's worker threads.
std::mutex plannerMutex;

fftwf_complex* asComplex(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

std::vector<Complex> mixingFactors(size_t length, bool periodic) {
  std::vector<Complex> factors(length, Complex(0.5f, 0.5f));
  if (periodic) return factors;
  for (size_t k = 0; k < length; k++) factors[k] = Complex(std::polar(1.0, -std::numbers::pi * k / (2 * length)));
  return factors;
}

// Mixes rows of `width` floats. `partner(k, a[k])` gives b[k].
template <class Partner>
void mix(float* from, float* to, size_t width, const std::vector<Complex>& factors, Partner partner) {
  const size_t length = factors.size();
  for (size_t k = 0; k < length; k++) {
    const Complex a = factors[k], b = partner(k, a);
    float* const own = from + k * width;
    float* const opposite = from + (k == 0 ? 0 : length - k) * width;
    for (size_t l = 0; l < width; l += 4) {
      const Quad z = loadQuad(own + l), w = loadQuad(opposite + l);
      const Quad turned = a.imag() * z + b.imag() * w;
      const Quad timesI = __builtin_shufflevector(turned, turned, 1, 0, 3, 2) * Quad{-1, 1, -1, 1};
      storeQuad(to + k * width + l, a.real() * z + b.real() * w + timesI);
    }
  }
}

}  // namespace

Transform::Transform(const std::vector<size_t>& shape, bool periodic) : periodic_(periodic) {
  for (const size_t length : shape) {
    if (length == 0 || length > INT32_MAX / cells_) throw std::invalid_argument("no transform has this shape");
    cells_ *= length;
  }
  size_t stride = cells_;
  for (const size_t length : shape) {
    stride /= length;
    const size_t lines = cells_ / length;
    const size_t quads = std::min((lines + 3) / 4, kBatchCells / (4 * length));
    const size_t width = std::clamp<size_t>(4 * quads, 4, LineBatch::kMostLines);
    axes_.push_back({{length, stride, lines, width}, mixingFactors(length, periodic), nullptr});
    // A multiple of 64 bytes, so that both halves are aligned.
    half_ = std::max(half_, (length * width + 15) / 16 * 16);
  }
  reserveBuffers(1);
  for (Axis& axis : axes_) axis.fourier = plan(axis);
}

void Transform::apply(Context& context, Span<float> values, bool forward) {
  if (static_cast<size_t>(values.size) < cells_) throw std::invalid_argument("the block is smaller than its transform");
  const int threads = std::clamp(static_cast<int>(cells_ / kCellsPerThread), 1, context.threads);
  for (const Axis& axis : axes_) {
    const int batches = static_cast<int>((axis.lines + axis.width - 1) / axis.width);
    // A task is a run of batches, or two threads would write to the ends of the same cache lines all the time.
    const int tasks = std::min(batches, 4 * threads);
    const auto firstBatch = [&](size_t task) { return task * batches / tasks; };
    reserveBuffers(std::min(threads, tasks));
    context.pool.run(threads, tasks, [&](int task, int thread) {
      for (size_t batch = firstBatch(task); batch < firstBatch(task + 1); batch++) {
        context.poll();
        applyToBatch(axis, LineBatch(axis, values.data, batch * axis.width), forward, buffers_[thread].get());
      }
    });
  }
}

void Transform::applyToBatch(const Axis& axis, const LineBatch& batch, bool forward, float* buffer) const {
  float* const spare = buffer + half_;
  const auto fourier = [&] { fftwf_execute_dft(axis.fourier.get(), asComplex(buffer), asComplex(spare)); };
  if (forward || periodic_) {
    batch.gather(buffer, !periodic_);
    fourier();
    mix(spare, buffer, axis.width, axis.factors, [](size_t, Complex a) { return std::conj(a); });
    batch.scatter(buffer, false);
  } else {
    batch.gather(spare, false);
    mix(spare, buffer, axis.width, axis.factors,
        [](size_t k, Complex a) { return k == 0 ? Complex() : Complex(-a.imag(), a.real()); });
    fourier();
    batch.scatter(spare, true);
  }
}

void Transform::reserveBuffers(int threads) {
  while (std::ssize(buffers_) < threads) {
    Buffer buffer(fftwf_alloc_real(2 * half_));
    if (!buffer) throw std::bad_alloc();
    buffers_.push_back(std::move(buffer));
  }
}

// FFTW_ESTIMATE chooses by rule, where the default chooses by timing and so gives other bits from run to run.
Transform::Plan Transform::plan(const Axis& axis) {
  const int n = static_cast<int>(axis.length);
  const int pairs = static_cast<int>(axis.width / 2);
  float* const buffer = buffers_.front().get();
  const std::lock_guard lock(plannerMutex);
  const fftwf_plan made =
      fftwf_plan_many_dft(1, &n, pairs, asComplex(buffer), nullptr, pairs, 1, asComplex(buffer + half_), nullptr, pairs,
                          1, FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
  if (made == nullptr) throw std::runtime_error("FFTW could not plan a transform");
  return Plan(made);
}

void Transform::DestroyPlan::operator()(fftwf_plan plan) const {
  const std::lock_guard lock(plannerMutex);
  fftwf_destroy_plan(plan);
}

}  // namespace mcflow
