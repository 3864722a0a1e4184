#pragma once

#include <string>

#include "bake/identity.hpp"
#include "pvsbake/runtime.hpp"

namespace pvsbake {

/// A .pvs file in memory, and what it was made from. Throws Error, naming the path, if it cannot be used.
struct MadeFile {
    explicit MadeFile(const std::string& path);
    MadeFile(const MadeFile&) = delete;
    MadeFile& operator=(const MadeFile&) = delete;

    const std::string bytes;
    const BakedLevel level;
    const BakeIdentity identity;
};

}  // namespace pvsbake
