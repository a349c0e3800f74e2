# `npm run build:native` drives this through cmake-js, and scripts/prebuilds.js with cross-compilers.
# binding.gyp describes the same build: keep the two alike.
cmake_minimum_required(VERSION 3.19)
project(mcflow LANGUAGES CXX)

set(MCFLOW_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(MCFLOW_WERROR "Treat warnings as errors" OFF)
option(MCFLOW_MUSL "Link an FFTW that was built for glibc into an addon for musl" OFF)

# Unless FFTW_INCLUDE and FFTW_LIBRARY are given, a script finds FFTW or fetches it. It prefers the static library:
# with that the addon needs no FFTW at run time, and has a planner of its own.
foreach(part include library)
  string(TOUPPER "FFTW_${part}" setting)
  if(NOT ${setting})
    execute_process(COMMAND node "${CMAKE_SOURCE_DIR}/scripts/fftw.js" ${part}
      OUTPUT_VARIABLE ${setting} OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  endif()
endforeach()
find_package(Threads REQUIRED)

add_library(mcflow MODULE
  native/levels/avx2.cpp
  native/levels/avx512.cpp
  native/levels/baseline.cpp
  native/levels/levels.cpp
  native/addon.cpp
  native/thread_pool.cpp
  native/transform.cpp)
set_target_properties(mcflow PROPERTIES PREFIX "" SUFFIX ".node" CXX_STANDARD 20 CXX_VISIBILITY_PRESET hidden)
target_include_directories(mcflow SYSTEM PRIVATE
  node_modules/node-addon-api node_modules/node-api-headers/include "${FFTW_INCLUDE}")
target_link_libraries(mcflow PRIVATE "${FFTW_LIBRARY}" Threads::Threads)

# No fused multiply-add and no fast-math: every vector level, and WASM, must round alike.
target_compile_options(mcflow PRIVATE -O3 -ffp-contract=off -fno-math-errno -Wall -Wextra -Wno-psabi)
if(MCFLOW_WERROR)
  target_compile_options(mcflow PRIVATE -Werror)
endif()
if(MCFLOW_SANITIZE)
  target_compile_options(mcflow PRIVATE -O1 -g1 -fsanitize=${MCFLOW_SANITIZE} -fno-sanitize-recover=all)
  target_link_options(mcflow PRIVATE -fsanitize=${MCFLOW_SANITIZE})
  # The check runs AVX2, and optimising the other levels would double the time of the build.
  set_source_files_properties(native/levels/baseline.cpp native/levels/avx512.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()
if(MCFLOW_MUSL)
  target_sources(mcflow PRIVATE native/musl.cpp)
endif()

if(APPLE)
  target_link_options(mcflow PRIVATE -undefined dynamic_lookup LINKER:-exported_symbol,_napi_register_module_v1)
elseif(MINGW)
  # Windows resolves Node-API against node.exe through an import library, made here from the list of its functions.
  execute_process(COMMAND "${CMAKE_DLLTOOL}" -D node.exe -l "${CMAKE_BINARY_DIR}/libnode.a"
    -d "${CMAKE_SOURCE_DIR}/node_modules/node-api-headers/def/node_api.def")
  target_link_libraries(mcflow PRIVATE "${CMAKE_BINARY_DIR}/libnode.a")
  target_link_options(mcflow PRIVATE -static -s)
  # GCC for Windows aligns the stack to 16 bytes, yet spills AVX registers as if to 32 (GCC bug 54412).
  target_compile_options(mcflow PRIVATE -Wa,-muse-unaligned-vector-move)
elseif(MSVC)
  message(FATAL_ERROR "The kernels use the vector extensions of GCC and Clang. On Windows, build with mingw-w64.")
else()
  target_link_options(mcflow PRIVATE "LINKER:--version-script,${CMAKE_SOURCE_DIR}/native/exports.map")
  # Node unloads an addon with the last worker thread that used it, and FFTW's planner would leak each time.
  target_link_options(mcflow PRIVATE LINKER:-z,nodelete)
endif()
