// What Debian's libstdc++ takes from glibc and musl lacks: just enough to start a JavaScript runtime built for musl.
#include <stdlib.h>

char __libc_single_threaded = 0;

int __cxa_thread_atexit_impl(void) { return 0; }
int _dl_find_object(void) { return -1; }
void arc4random(void) { abort(); }
void __strftime_l(void) { abort(); }
