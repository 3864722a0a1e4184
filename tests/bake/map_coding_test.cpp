#include "runtime/map_coding.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "file/map_writer.hpp"

using namespace pvsbake;

namespace {

/// Six faces of any level, each with so many rectangles painted over each other.
std::string paintedFaces(Random& random, std::size_t rectangles, std::size_t steps) {
    std::string faces;
    for (int face = 0; face < format::kFaces; ++face) {
        const std::size_t level = random.below(format::kMaxFaceLevel + 1), width = std::size_t{1} << level;
        const auto anyStep = [&] { return static_cast<char>(random.below(steps) * format::kEndless / (steps - 1)); };
        std::string texels(width * width, anyStep());
        for (std::size_t i = 0; i < rectangles; ++i) {
            const std::size_t left = random.below(width), top = random.below(width);
            const std::size_t most = 1 + random.below(width), columns = std::min(1 + random.below(most), width - left);
            const std::size_t bottom = std::min(top + 1 + random.below(most), width);
            const char step = anyStep();
            for (std::size_t row = top; row < bottom; ++row) texels.replace(row * width + left, columns, columns, step);
        }
        faces += static_cast<char>(level);
        faces += texels;
    }
    return faces;
}

std::string decoded(const std::string& coded, int mostLevel = format::kMaxFaceLevel) {
    std::vector<std::byte> buffer;
    return std::string(detail::asText(detail::decodeMap(std::as_bytes(std::span(coded)), mostLevel, buffer)));
}

}  // namespace

TEST_CASE("every map comes back from its coding as it was") {
    Random random(1);
    for (const std::size_t rectangles : {0, 1, 5, 40, 1000}) {
        for (const std::size_t steps : {2, 3, 256}) {
            for (int round = 0; round < 12; ++round) {
                const std::string faces = paintedFaces(random, rectangles, steps);
                CAPTURE(rectangles, steps, round);
                REQUIRE((decoded(codeMap(faces)) == faces));
            }
        }
    }
}

TEST_CASE("a map of noise at the finest level comes back too") {
    Random random(2);
    std::string faces;
    while (faces.size() < format::mapBytesAt(format::kMaxFaceLevel)) {
        faces += static_cast<char>(format::kMaxFaceLevel);
        for (int i = 0; i < 1 << (2 * format::kMaxFaceLevel); ++i) faces += static_cast<char>(random.below(256));
    }
    const std::string coded = codeMap(faces);
    CHECK((decoded(coded) == faces));
    CHECK_THROWS_WITH(decoded(coded, format::kMaxFaceLevel - 1), Catch::Contains("too large"));
}

TEST_CASE("any bytes are a map or an error") {
    Random random(3);
    int refused = 0;
    for (int round = 0; round < 500; ++round) {
        std::string coded = codeMap(paintedFaces(random, 3, 256));
        coded[random.below(coded.size())] = static_cast<char>(random.below(256));
        try {
            const std::string faces = decoded(coded);
            REQUIRE((decoded(codeMap(faces)) == faces));
        } catch (const Error&) {
            ++refused;
        }
    }
    CHECK(refused > 100);
}
