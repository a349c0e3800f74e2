# The build of CMakeLists.txt, for node-gyp: keep the two alike.
{
  "variables": {
    "flags": ["-std=c++20", "-O3", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden", "-Wno-psabi"],
  },
  "targets": [
    {
      "target_name": "mcflow",
      "sources": [
        "native/levels/avx2.cpp",
        "native/levels/avx512.cpp",
        "native/levels/baseline.cpp",
        "native/levels/levels.cpp",
        "native/addon.cpp",
        "native/thread_pool.cpp",
        "native/transform.cpp",
      ],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")", "<!(node scripts/fftw.js include .)"],
      "libraries": ["<!(node scripts/fftw.js library build)"],
      "cflags_cc": ["<@(flags)"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-std=gnu++17"],
      "cflags!": ["-fno-omit-frame-pointer"],
      "xcode_settings": {
        "OTHER_CPLUSPLUSFLAGS": ["<@(flags)"],
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
      },
      "conditions": [
        ["OS=='linux'", {"ldflags": ["-Wl,--version-script=../native/exports.map", "-Wl,-z,nodelete"]}],
      ],
    },
  ],
}
