#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace pvsbake::detail {

/// A set of numbers below a fixed limit.
class BitSet {
public:
    explicit BitSet(std::size_t limit) : words_(limit / 64 + 1) {}

    void clear() { std::fill(words_.begin(), words_.end(), 0); }
    void insert(std::size_t number) { words_[number / 64] |= std::uint64_t{1} << (number % 64); }
    [[nodiscard]] bool contains(std::size_t number) const { return (words_[number / 64] >> (number % 64) & 1U) != 0; }

    /// Whether it has a member in [first, end). The range is not empty.
    [[nodiscard]] bool anyIn(std::size_t first, std::size_t end) const {
        for (std::size_t word = first / 64; word * 64 < end; ++word) {
            if (wordIn(word, first, end) != 0) return true;
        }
        return false;
    }

    /// Calls `visit(number)` for each member in [first, end), in rising order.
    template <class Visit>
    void forEachIn(std::size_t first, std::size_t end, const Visit& visit) const {
        for (std::size_t word = first / 64; word * 64 < end; ++word) {
            for (std::uint64_t bits = wordIn(word, first, end); bits != 0; bits &= bits - 1)
                visit(word * 64 + static_cast<unsigned>(std::countr_zero(bits)));
        }
    }

private:
    [[nodiscard]] std::uint64_t wordIn(std::size_t word, std::size_t first, std::size_t end) const {
        constexpr std::uint64_t kAll = ~std::uint64_t{0};
        return words_[word] & (word == first / 64 ? kAll << (first % 64) : kAll) &
               (word == end / 64 ? ~(kAll << (end % 64)) : kAll);
    }

    std::vector<std::uint64_t> words_;
};

}  // namespace pvsbake::detail
