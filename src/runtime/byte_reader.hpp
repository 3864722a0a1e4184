#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "pvsbake/runtime.hpp"

namespace pvsbake::detail {

using Bytes = std::span<const std::byte>;

[[noreturn]] inline void throwDamaged(std::string_view cause) {
    throw Error("the file is damaged (" + std::string(cause) + "); copy or bake it again");
}

inline void require(bool holds, std::string_view otherwise) {
    if (!holds) throwDamaged(otherwise);
}

inline std::string_view asText(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

/// Reads little-endian numbers at any alignment, and throws Error rather than pass the end.
class ByteReader {
public:
    explicit ByteReader(Bytes bytes) : rest_(bytes) {}

    [[nodiscard]] Bytes rest() const { return rest_; }

    Bytes take(std::uint64_t count) {
        require(count <= rest_.size(), "a table ends early");
        const Bytes taken = rest_.first(static_cast<std::size_t>(count));
        rest_ = rest_.subspan(taken.size());
        return taken;
    }

    std::uint8_t u8() { return static_cast<std::uint8_t>(take(1)[0]); }
    std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
    std::uint64_t u64() { return number(8); }
    float f32() { return finite(std::bit_cast<float>(u32())); }
    double f64() { return finite(std::bit_cast<double>(u64())); }

    /// An unsigned number of `size` bytes, at most 8.
    std::uint64_t number(std::size_t size) {
        const Bytes bytes = take(size);
        std::uint64_t value = 0;
        if constexpr (std::endian::native == std::endian::little) {
            if (size > 0) std::memcpy(&value, bytes.data(), size);
            return value;
        }
        for (std::size_t i = 0; i < size; ++i) value |= static_cast<std::uint64_t>(bytes[i]) << (8 * i);
        return value;
    }

private:
    template <class Real>
    static Real finite(Real value) {
        require(std::isfinite(value), "a number is not finite");
        return value;
    }

    Bytes rest_;
};

/// `next(axis)` gives each coordinate in turn.
template <class Next>
Bounds readBounds(const Next& next) {
    Bounds box;
    for (std::size_t axis = 0; axis < 3; ++axis) box.low[axis] = next(axis);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        box.high[axis] = next(axis);
        require(box.low[axis] <= box.high[axis] && box.low[axis] > -1e30 && box.high[axis] < 1e30, "a box is wrong");
    }
    return box;
}

}  // namespace pvsbake::detail
