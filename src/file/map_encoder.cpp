#include "file/map_encoder.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/assert.hpp"
#include "file/map_writer.hpp"

namespace pvsbake {
namespace {

/// A depth's code is the upper half of the least float, no less than it, whose lower half is 0. Codes rise with the
/// logarithm of the depth, and need no library function whose last bit could differ between machines.
std::uint32_t codeOf(float depth) { return (std::bit_cast<std::uint32_t>(depth > 0 ? depth : 0.0F) + 0xFFFFU) >> 16U; }

/// Halves a face's width, keeping the greatest of each four texels, unless more than `most` of those fours differ.
bool halve(std::string& steps, std::size_t width, double most) {
    const std::size_t half = width / 2;
    std::string coarse(half * half, '\0');
    const auto* fine = reinterpret_cast<const std::uint8_t*>(steps.data());
    auto* out = reinterpret_cast<std::uint8_t*>(coarse.data());
    unsigned uneven = 0;
    for (std::size_t row = 0; row < half; ++row, fine += 2 * width, out += half) {
        for (std::size_t x = 0; x < half; ++x) {
            const std::uint8_t a = fine[2 * x], b = fine[2 * x + 1], c = fine[width + 2 * x],
                               d = fine[width + 2 * x + 1];
            out[x] = std::max(std::max(a, b), std::max(c, d));
            uneven += std::min(std::min(a, b), std::min(c, d)) != out[x] ? 1 : 0;
        }
        if (uneven > most * static_cast<double>(coarse.size())) return false;
    }
    steps = std::move(coarse);
    return true;
}

}  // namespace

MapEncoder::MapEncoder(DepthRange range, double gamma, int mostLevel)
    : stepOfCode_(codeOf(std::numeric_limits<float>::infinity()) + 1, format::kEndless),
      gamma_(gamma),
      mostLevel_(mostLevel) {
    const auto [nearest, farthest] = range;
    const std::uint32_t first = codeOf(floatAbove(nearest)), last = codeOf(floatAbove(std::max(nearest, farthest)));
    const std::uint32_t stride = (last - first) / (format::kEndless - 1) + 1;
    std::uint32_t code = 0;
    for (std::uint8_t step = 0; step < format::kEndless; ++step) {
        const std::uint32_t top = first + step * stride;
        depths_[step] = std::bit_cast<float>(top << 16U);
        for (; code <= top; ++code) stepOfCode_[code] = step;
    }
}

MapEncoder::Patches MapEncoder::patchesOf(std::span<const float> face, std::size_t width) const {
    Patches patches;
    patches.reserve(8 * width);
    std::array<std::uint8_t, std::size_t{1} << format::kMaxFaceLevel> steps{};
    const std::string_view line(reinterpret_cast<const char*>(steps.data()), width);
    const std::uint8_t* const stepOfCode = stepOfCode_.data();
    for (std::size_t row = 0, end = 0; row < width; row = end) {
        const float* const depths = &face[row * width];
        for (end = row + 1; end < width && std::memcmp(&face[end * width], depths, width * sizeof(float)) == 0;) ++end;
        for (std::size_t x = 0; x < width; ++x) steps[x] = stepOfCode[codeOf(depths[x])];
        for (std::size_t x = 0; x < width; x = patches.back().right)
            patches.push_back({x, endOfRun(line, x), end - row, steps[x]});
    }
    return patches;
}

void MapEncoder::mergeBands(Patches& patches, std::size_t width) const {
    // A step's bytes go with the length of its outline, and its use with its area times what it gains in depth. So it
    // stays if it gains this many nearest depths, times its thickness as a share of the face.
    constexpr double kLeastGain = 0.125;
    std::array<std::size_t, format::kEndless + 1> area{}, outline{};
    // The first patch that is over the one in hand.
    const Patch *over = nullptr, *rowStart = nullptr;
    for (const Patch& patch : patches) {
        if (patch.left == 0) over = std::exchange(rowStart, &patch);
        area[patch.step] += (patch.right - patch.left) * patch.rows;
        outline[patch.step] += patch.left == 0 ? 0 : patch.rows;
        for (std::size_t x = patch.left; over != nullptr && x < patch.right;) {
            const std::size_t end = std::min(over->right, patch.right);
            outline[patch.step] += over->step == patch.step ? 0 : end - x;
            over += over->right == end ? 1 : 0;
            x = end;
        }
    }
    std::array<std::uint8_t, format::kEndless + 1> raised{};
    std::uint8_t deeper = raised[format::kEndless] = format::kEndless;
    const double least = kLeastGain * depths_[0] * static_cast<double>(width);
    for (std::uint8_t step = format::kEndless; step-- > 0;) {
        if (area[step] == 0) continue;
        if (deeper == format::kEndless || static_cast<double>(area[step]) * (depths_[deeper] - depths_[step]) >
                                              least * static_cast<double>(outline[step]))
            deeper = step;
        raised[step] = deeper;
    }
    for (Patch& patch : patches) patch.step = raised[patch.step];
}

std::string MapEncoder::encode(const BarrierDepths& map) const { return codeMap(facesOf(map)); }

std::string MapEncoder::stepsOf(const Patches& patches, std::size_t width) {
    // Patches are filled by whole words, and the next writes over what was too much.
    constexpr std::size_t kWord = 16;
    std::string steps(width * width + kWord, '\0');
    char* line = steps.data();
    for (const Patch& patch : patches) {
        for (std::size_t x = patch.left; x < patch.right; x += kWord) std::memset(line + x, patch.step, kWord);
        if (patch.right < width) continue;
        for (std::size_t row = 1; row < patch.rows; ++row) std::memcpy(line + row * width, line, width);
        line += patch.rows * width;
    }
    steps.resize(width * width);
    return steps;
}

std::string MapEncoder::facesOf(const BarrierDepths& map) const {
    std::string faces;
    for (std::size_t index = 0; index < format::kFaces; ++index) {
        Patches patches = patchesOf(map.face(index), map.width());
        if (gamma_ > 0 && mostLevel_ >= map.level()) mergeBands(patches, map.width());
        std::string steps = stepsOf(patches, map.width());
        const auto reaches = [&](float depth, char stored) {
            const auto step = static_cast<std::uint8_t>(stored);
            return step == format::kEndless || depths_[step] >= depth;
        };
        PVSBAKE_ASSERT_SLOW(std::ranges::equal(map.face(index), steps, reaches),
                            "a stored depth is no nearer than the true one");
        int level = map.level();
        while (level > 0 && halve(steps, std::size_t{1} << level, level > mostLevel_ ? 1 : gamma_)) --level;
        faces += static_cast<char>(level);
        faces += steps;
    }
    return faces;
}

}  // namespace pvsbake
