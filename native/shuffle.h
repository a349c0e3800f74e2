// Before version 12, GCC spells a shuffle otherwise: the lanes to take are a vector of integers.
#pragma once

#if !__has_builtin(__builtin_shufflevector)
#define __builtin_shufflevector(a, b, ...) __builtin_shuffle(a, b, decltype((a) < (b)){__VA_ARGS__})
#endif
