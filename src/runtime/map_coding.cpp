#include "runtime/map_coding.hpp"

namespace pvsbake::detail {
namespace {

class RangeReader {
public:
    explicit RangeReader(Bytes bytes) : bytes_(bytes) {}

    bool code(Chance& chance, bool /*wanted*/) {
        for (; range_ < Chance::kLeastRange; range_ <<= 8U, ++next_)
            code_ = code_ << 8U | (next_ < bytes_.size() ? std::to_integer<std::uint32_t>(bytes_[next_]) : 0);
        const std::uint32_t part = chance.partOf(range_);
        const bool bit = code_ < part;
        code_ -= bit ? 0 : part;
        range_ = bit ? part : range_ - part;
        chance.learn(bit);
        return bit;
    }

private:
    Bytes bytes_;
    std::size_t next_ = 0;
    std::uint32_t range_ = 1, code_ = 0;
};

}  // namespace

Bytes decodeMap(Bytes coded, int mostLevel, std::vector<std::byte>& buffer) {
    if (buffer.size() < format::mapBytesAt(mostLevel)) buffer.resize(format::mapBytesAt(mostLevel));
    RangeReader reader(coded);
    MapModel model(reader);
    std::byte* out = buffer.data();
    for (int face = 0; face < format::kFaces; ++face) {
        const int level = model.level(0), width = 1 << level;
        require(level <= mostLevel, "an occlusion map is too large");
        *out++ = static_cast<std::byte>(level);
        const auto fill = [&](int column, const MapRun& run) {
            std::fill(out + column, out + run.end, static_cast<std::byte>(run.step));
        };
        for (int row = 0; row < width; ++row, out += width) {
            if (row > 0 && model.repeats(false)) {
                std::copy_n(out - width, width, out);
            } else {
                model.row([](int) { return MapRun(); }, fill);
            }
        }
    }
    return {buffer.data(), out};
}

}  // namespace pvsbake::detail
