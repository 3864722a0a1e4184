#pragma once

#include "bake/identity.hpp"
#include "baked_file.hpp"

namespace pvsbake {

/// A .pvs file, and what it was made from. Throws Error, naming the path, if it cannot be used.
struct MadeFile : BakedFile {
    explicit MadeFile(const std::string& path) : BakedFile(path), identity(identityOfFile(bytes(), contents())) {}

    const BakeIdentity identity;
};

}  // namespace pvsbake
