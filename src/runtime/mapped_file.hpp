#pragma once

#include <string>

#include "runtime/byte_reader.hpp"

namespace pvsbake::detail {

/// A regular file, mapped for reading. This is the runtime's only use of the operating system.
class MappedFile {
public:
    /// `path` is UTF-8. Throws Error with the system's reason.
    explicit MappedFile(const std::string& path);
    MappedFile(const MappedFile&) = delete;
    MappedFile& operator=(const MappedFile&) = delete;
    ~MappedFile();

    [[nodiscard]] Bytes bytes() const { return {static_cast<const std::byte*>(start_), size_}; }

private:
    void* start_ = nullptr;  ///< Null for an empty file, which no system maps.
    std::size_t size_ = 0;
};

}  // namespace pvsbake::detail
