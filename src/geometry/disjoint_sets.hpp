#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace pvsbake {

/// Union-find in which a set is named by its least member, so that no result depends on the order of joining.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t count = 0) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0U); }

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(parent_.size()); }
    std::uint32_t add() { return parent_.emplace_back(size()); }

    std::uint32_t find(std::uint32_t member) {
        while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
        return member;
    }

    void join(std::uint32_t a, std::uint32_t b) {
        a = find(a);
        b = find(b);
        parent_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<std::uint32_t> parent_;
};

}  // namespace pvsbake
