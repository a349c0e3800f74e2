// Lets Debian's static FFTW serve on musl. It calls only one function that musl lacks, to report a failed assertion.
#include <cstdarg>
#include <cstdio>

extern "C" int __fprintf_chk(std::FILE* stream, int, const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  const int written = std::vfprintf(stream, format, arguments);
  va_end(arguments);
  return written;
}
