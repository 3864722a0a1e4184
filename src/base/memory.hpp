#pragma once

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace pvsbake {

/// Gives the system back what has been freed. A stage frees many small blocks, which the large ones of the next cannot
/// reuse, so without this their peaks would add up.
inline void returnFreeMemory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace pvsbake
