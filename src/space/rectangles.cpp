#include "space/rectangles.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

class RectangleMerger {
public:
    RectangleMerger(std::vector<FloatBox>& rectangles, std::size_t axis)
        : kept_(rectangles), x_((axis + 1) % 3), y_((axis + 2) % 3) {}

    void merge(RectangleBudget budget) {
        constexpr std::size_t kMostCompared = 16;
        FloatBox all = kept_[0];
        for (const FloatBox& rectangle : kept_) extend(all, rectangle);
        const double tolerable = budget.tolerableWaste * areaOf(all);
        for (const FloatBox& next : kept_) {
            kept_[count_++] = next;
            // Most continue one that is already there, and cost next to nothing.
            mergeBestPair(count_ - 1, tolerable / 100);
            if (count_ > kMostCompared) mergeBestPair(1, kAnyWaste);
        }
        while (mergeBestPair(1, count_ > budget.most ? kAnyWaste : tolerable)) {
        }
        kept_.resize(count_);
    }

private:
    static constexpr double kAnyWaste = std::numeric_limits<double>::max();

    [[nodiscard]] double areaOf(const FloatBox& box) const {
        return (static_cast<double>(box[x_ + 3]) - box[x_]) * (static_cast<double>(box[y_ + 3]) - box[y_]);
    }

    [[nodiscard]] double wasteOf(const FloatBox& a, const FloatBox& b) const {
        double around = 1, shared = 1;
        for (const std::size_t i : {x_, y_}) {
            around *= static_cast<double>(std::max(a[i + 3], b[i + 3])) - std::min(a[i], b[i]);
            shared *= std::max(static_cast<double>(std::min(a[i + 3], b[i + 3])) - std::max(a[i], b[i]), 0.0);
        }
        return around - areaOf(a) - areaOf(b) + shared;
    }

    /// Of the pairs whose later member is `from` or later. False if it would waste more than `most`.
    bool mergeBestPair(std::size_t from, double most) {
        double least = kAnyWaste;
        std::size_t first = 0, second = 0;
        for (std::size_t j = from; j < count_; ++j) {
            for (std::size_t i = 0; i < j; ++i) {
                const double waste = wasteOf(kept_[i], kept_[j]);
                if (waste < least) std::tie(least, first, second) = std::tuple(waste, i, j);
            }
        }
        if (second == 0 || least > most) return false;
        extend(kept_[first], kept_[second]);
        kept_[second] = kept_[--count_];
        return true;
    }

    std::vector<FloatBox>& kept_;  ///< The first count_ are merged; the rest wait or are spent.
    std::size_t x_, y_, count_ = 0;
};

}  // namespace

void mergeRectangles(std::vector<FloatBox>& rectangles, std::size_t axis, RectangleBudget budget) {
    if (rectangles.size() > 1) RectangleMerger(rectangles, axis).merge(budget);
}

}  // namespace pvsbake
