#pragma once

#include <memory>
#include <vector>

#include "runtime/byte_reader.hpp"

struct ZSTD_DCtx_s;

namespace pvsbake::detail {

/// Unpacks zstd frames, reusing its memory.
class Unpacker {
public:
    Unpacker();
    /// The contents of `frame`, valid until the next call. Throws Error if they are longer than `mostBytes`.
    Bytes unpack(Bytes frame, std::uint64_t mostBytes);
    /// Likewise, but valid until `buffer` changes. It allocates only if the contents pass the buffer's capacity.
    Bytes unpack(Bytes frame, std::uint64_t mostBytes, std::vector<std::byte>& buffer);

private:
    std::unique_ptr<ZSTD_DCtx_s, void (*)(ZSTD_DCtx_s*)> context_;
    std::vector<std::byte> buffer_;
};

/// A list of frames behind a table of where each ends.
class FrameList {
public:
    FrameList() = default;
    /// Throws Error unless `bytes` is such a list of `count` frames.
    FrameList(Bytes bytes, std::uint64_t count);
    [[nodiscard]] Bytes operator[](std::size_t index) const;
    /// The size of the largest contents that an Unpacker would accept with this limit.
    [[nodiscard]] std::size_t largestContents(std::uint64_t mostBytes) const;
    /// The sum of all such sizes.
    [[nodiscard]] std::uint64_t totalContents(std::uint64_t mostBytes) const;

private:
    Bytes ends_, frames_;
};

}  // namespace pvsbake::detail
