// The implicit step (1 − hΔ)⁻¹ between Neumann walls, by FFTW's own DCT with measured plans and a stored multiplier.
// The input is 1 plus the slowest mode along the last axis, whose decay is known.
// Usage: fftw_step AXES SIZE TIME_STEP STEPS. Prints {"seconds" of one step, "corner": the first cell at the end}.
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char** argv) {
  if (argc != 5) return fprintf(stderr, "usage: %s AXES SIZE TIME_STEP STEPS\n", argv[0]), 2;
  const int axes = atoi(argv[1]), size = atoi(argv[2]), steps = atoi(argv[4]);
  const double h = atof(argv[3]);
  if (axes < 1 || axes > 3 || size < 1 || steps < 1) return fprintf(stderr, "1 to 3 axes, some cells and steps\n"), 2;
  const int shape[] = {size, size, size};
  const fftwf_r2r_kind dct2[] = {FFTW_REDFT10, FFTW_REDFT10, FFTW_REDFT10};
  const fftwf_r2r_kind dct3[] = {FFTW_REDFT01, FFTW_REDFT01, FFTW_REDFT01};
  const size_t cells = (size_t)pow(size, axes);
  float *u = fftwf_alloc_real(cells), *multiplier = fftwf_alloc_real(cells);
  if (!u || !multiplier) return fprintf(stderr, "out of memory\n"), 1;
  const fftwf_plan forward = fftwf_plan_r2r(axes, shape, u, u, dct2, FFTW_MEASURE);
  const fftwf_plan backward = fftwf_plan_r2r(axes, shape, u, u, dct3, FFTW_MEASURE);

  for (size_t cell = 0; cell < cells; ++cell) {
    double rate = 0;
    for (size_t rest = cell; rest > 0; rest /= size) rate += 2 - 2 * cos(M_PI * (rest % size) / size);
    multiplier[cell] = 1 / (1 + h * rate) / pow(2 * size, axes);
    u[cell] = 1 + cos(M_PI * (cell % size + 0.5) / size);
  }

  const double start = now();
  for (int step = 0; step < steps; ++step) {
    fftwf_execute(forward);
    for (size_t cell = 0; cell < cells; ++cell) u[cell] *= multiplier[cell];
    fftwf_execute(backward);
  }
  printf("{\"seconds\": %.9f, \"corner\": %.9f}\n", (now() - start) / steps, u[0]);
}
