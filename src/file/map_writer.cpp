#include "file/map_writer.hpp"

#include <cstring>

#include "runtime/map_coding.hpp"

namespace pvsbake {
namespace {

/// Its bytes are the digits of one long number, of which `low_` has the last four so far.
class RangeWriter {
public:
    bool code(detail::Chance& chance, bool bit) {
        for (; range_ < detail::Chance::kLeastRange; range_ <<= 8U) shift();
        const std::uint32_t part = chance.partOf(range_);
        low_ += bit ? 0 : part;
        range_ = bit ? part : range_ - part;
        chance.learn(bit);
        return bit;
    }

    /// Takes the number in the range that ends in the most zeros, which a reader supplies.
    std::string finish() && {
        std::uint64_t unit = std::uint64_t{1} << 32U;
        while ((0 - low_) % unit >= range_) unit >>= 8U;
        low_ += (0 - low_) % unit;
        for (std::size_t i = 0; i < kLowBytes; ++i) shift();
        bytes_.erase(0, kLowBytes);
        bytes_.erase(bytes_.find_last_not_of('\0') + 1);
        return std::move(bytes_);
    }

private:
    static constexpr std::size_t kLowBytes = 4;

    void shift() {
        bool carries = low_ >> 32U != 0;
        for (auto digit = bytes_.rbegin(); carries; ++digit) {
            *digit = static_cast<char>(*digit + 1);
            carries = *digit == 0;
        }
        bytes_.push_back(static_cast<char>(low_ >> 24U));
        low_ = static_cast<std::uint32_t>(low_ << 8U);
    }

    std::string bytes_;
    std::uint64_t low_ = 0;  ///< And a carry above them.
    std::uint32_t range_ = 1;
};

}  // namespace

std::size_t endOfRun(std::string_view bytes, std::size_t first) {
    static_assert(std::endian::native == std::endian::little);
    const std::uint64_t like = static_cast<std::uint8_t>(bytes[first]) * 0x0101010101010101U;
    std::size_t end = first + 1;
    for (std::uint64_t word = 0; end + sizeof word <= bytes.size(); end += sizeof word) {
        std::memcpy(&word, &bytes[end], sizeof word);
        if (word != like) return end + static_cast<std::size_t>(std::countr_zero(word ^ like)) / 8;
    }
    return std::min(bytes.find_first_not_of(bytes[first], end), bytes.size());
}

std::string codeMap(std::string_view faces) {
    RangeWriter writer;
    detail::MapModel model(writer);
    while (!faces.empty()) {
        const std::size_t width = std::size_t{1} << model.level(faces[0]);
        faces.remove_prefix(1);
        std::string_view above;
        for (std::size_t row = 0; row < width; ++row, faces.remove_prefix(width)) {
            const std::string_view line = faces.substr(0, width);
            if (row > 0 && model.repeats(line == above)) continue;
            const auto runAt = [&](int column) {
                const auto first = static_cast<std::size_t>(column);
                return detail::MapRun{static_cast<int>(endOfRun(line, first)), static_cast<std::uint8_t>(line[first])};
            };
            model.row(runAt, [](int, const detail::MapRun&) {});
            above = line;
        }
    }
    return std::move(writer).finish();
}

}  // namespace pvsbake
