#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace pvsbake {

/// Rising numbers, for holding every cell's row until the file is written. Neighbours in a scene tend to be seen
/// together, so they are kept as runs, in about two bytes each.
class PackedRow {
public:
    PackedRow() = default;
    explicit PackedRow(std::span<const std::uint32_t> members);
    /// Adds `count` numbers from `first` on, which is greater than all so far.
    void append(std::uint32_t first, std::uint32_t count = 1);
    [[nodiscard]] std::vector<std::uint32_t> members() const;
    [[nodiscard]] std::uint32_t size() const { return size_; }

    /// Calls `visit(first, end)` for each run, in rising order. No two touch.
    template <class Visit>
    void forEachRun(const Visit& visit) const {
        std::uint32_t end = 0;
        for (const std::uint8_t *at = steps_.data(), *const last = at + steps_.size(); at != last;) {
            const std::uint32_t first = end + readStep(at);
            end = first + readStep(at);
            visit(first, end);
        }
        if (lastFirst_ != lastEnd_) visit(lastFirst_, lastEnd_);
    }

private:
    static constexpr std::uint32_t kMore = 0x80;

    static std::uint32_t readStep(const std::uint8_t*& at) {
        std::uint32_t step = 0, scale = 1;
        for (; *at >= kMore; scale *= kMore) step += *at++ % kMore * scale;
        return step + *at++ * scale;
    }
    void writeStep(std::uint32_t step);

    std::vector<std::uint8_t> steps_;  ///< How many numbers to skip, and how many to take, for all but the last run.
    std::uint32_t stepsEnd_ = 0, lastFirst_ = 0, lastEnd_ = 0, size_ = 0;
};

using BlockMaker = std::function<std::string(std::size_t firstCell, std::size_t count)>;
/// A frame for each block of so many cells. `bytesOf` is called from any thread.
[[nodiscard]] std::vector<std::string> packBlocks(std::size_t cells, const BlockMaker& bytesOf);

/// A visibility table as docs/format.md has it. Neighbouring rows are coded together, so they should be alike.
[[nodiscard]] std::string encodeTable(std::span<const PackedRow> rows, std::size_t columns);

}  // namespace pvsbake
