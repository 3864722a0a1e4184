#include "analysis/diff/level_diff.hpp"

#include <algorithm>
#include <unordered_set>

#include "analysis/baked/cell_costs.hpp"
#include "analysis/baked/fine_cells.hpp"
#include "geometry/bounds.hpp"
#include "geometry/disjoint_sets.hpp"
#include "runtime/contents.hpp"

namespace pvsbake {
namespace {

/// One of the two files.
struct DiffSide {
    explicit DiffSide(const BakedLevel& baked)
        : level(baked), file(detail::Contents::of(baked)), costs(costsOfCells(baked)) {}

    [[nodiscard]] std::uint64_t trianglesFrom(std::optional<CellId> cell) const {
        return cell ? costs[static_cast<std::uint32_t>(*cell)].triangles : file.triangles;
    }

    const BakedLevel& level;
    const detail::Contents& file;
    std::vector<CellCost> costs;
};

/// Point `number` of an even spread over a box with some volume, in few decimals. The steps are the powers of the root
/// of x^4 = x + 1, which keeps points off the planes that halve or quarter a box, where walls tend to be.
Point spreadPoint(const Box& box, int number) {
    constexpr Point kSteps = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    Point point{};
    for (int axis = 0; axis < 3; ++axis) {
        const auto at = static_cast<std::size_t>(axis);
        const double size = box.sizes()[axis], along = 0.5 + kSteps[at] * (number + 1);
        double scale = 1;
        while (scale * size < 100) scale *= 10;
        point[at] = std::round((box.min()[axis] + size * (along - std::floor(along))) * scale) / scale;
    }
    return point;
}

/// Cuts space into pieces that are in one fine cell, or none, of each file, and sorts them by how they changed.
class PieceFinder {
public:
    PieceFinder(const BakedLevel& before, const BakedLevel& after, double threshold)
        : before_(before), after_(after), threshold_(threshold) {}

    /// Its places are single pieces.
    LevelDiff find() {
        for (const CellCost& cost : before_.costs) {
            const Bounds box = before_.level.cellBounds(cost.cell);
            addPiece(toBox(box), cost.cell, std::nullopt);
            after_.file.findCellIn(box, [&](std::uint32_t other) {
                if (other >= after_.file.fineCells) return false;
                addPiece(toBox(box).intersection(toBox(after_.file.cellBounds[other])), cost.cell, CellId{other});
                return false;
            });
        }
        for (const CellCost& cost : after_.costs)
            addPiece(toBox(after_.level.cellBounds(cost.cell)), std::nullopt, cost.cell);
        if (diff_.sharedVolume > 0) {
            for (double* mean : {&diff_.meanBefore, &diff_.meanAfter, &diff_.callsBefore, &diff_.callsAfter})
                *mean /= diff_.sharedVolume;
        }
        return std::move(diff_);
    }

private:
    void addPiece(const Box& box, std::optional<CellId> was, std::optional<CellId> is) {
        constexpr int kPoints = 16;
        if (box.sizes().minCoeff() <= std::max({before_.file.slack, after_.file.slack, 1e-30})) return;
        ChangedPlace piece{toBounds(box), 0, {}, before_.trianglesFrom(was), after_.trianglesFrom(is)};
        for (int number = 0; number < kPoints; ++number) {
            const Point eye = spreadPoint(box, number);
            if (findFineCell(before_.level, eye) != was || findFineCell(after_.level, eye) != is) continue;
            piece.eye = eye;
            piece.volume += box.volume() / kPoints;
        }
        if (piece.volume == 0) return;
        if (!was || !is) return placesOf(was ? Change::removed : Change::added).push_back(piece);

        const auto before = static_cast<double>(piece.before), after = static_cast<double>(piece.after);
        diff_.sharedVolume += piece.volume;
        diff_.meanBefore += piece.volume * before;
        diff_.meanAfter += piece.volume * after;
        diff_.callsBefore += piece.volume * static_cast<double>(before_.costs[static_cast<std::size_t>(*was)].calls);
        diff_.callsAfter += piece.volume * static_cast<double>(after_.costs[static_cast<std::size_t>(*is)].calls);
        if (std::abs(after - before) > threshold_ * before) {
            placesOf(after > before ? Change::worse : Change::better).push_back(piece);
        } else if (piece.after != piece.before) {
            diff_.slightVolume += piece.volume;
        }
    }

    std::vector<ChangedPlace>& placesOf(Change change) { return diff_.places[static_cast<std::size_t>(change)]; }

    DiffSide before_, after_;
    double threshold_;
    LevelDiff diff_;
};

double changeAt(const ChangedPlace& place) {
    return std::abs(static_cast<double>(place.after) - static_cast<double>(place.before));
}

std::vector<ChangedPlace> joinTouching(const std::vector<ChangedPlace>& pieces, double gap) {
    std::vector<Bounds> boxes;
    boxes.reserve(pieces.size());
    for (const ChangedPlace& piece : pieces) boxes.push_back(toBounds(grown(toBox(piece.box), gap)));
    const detail::BoundsTree tree(boxes);
    DisjointSets sets(pieces.size());
    for (std::uint32_t piece = 0; piece < pieces.size(); ++piece) {
        tree.findAny(boxes[piece], [&](std::uint32_t other) {
            sets.join(piece, other);
            return false;
        });
    }

    struct Joined {
        Box box;
        double volume = 0, weight = 0;
        const ChangedPlace* greatest = nullptr;
    };
    const auto rankOf = [](const ChangedPlace& piece) { return std::pair(changeAt(piece), piece.volume); };
    std::vector<Joined> joined(pieces.size());
    for (std::uint32_t number = 0; number < pieces.size(); ++number) {
        const ChangedPlace& piece = pieces[number];
        Joined& place = joined[sets.find(number)];
        place.box.extend(toBox(piece.box));
        place.volume += piece.volume;
        place.weight += piece.volume * changeAt(piece);
        if (place.greatest == nullptr || rankOf(piece) > rankOf(*place.greatest)) place.greatest = &piece;
    }
    std::erase_if(joined, [](const Joined& place) { return place.greatest == nullptr; });
    std::ranges::stable_sort(joined, std::greater(), &Joined::weight);

    std::vector<ChangedPlace> places;
    places.reserve(joined.size());
    for (const auto& [box, volume, weight, greatest] : joined)
        places.push_back({toBounds(box), volume, greatest->eye, greatest->before, greatest->after});
    return places;
}

}  // namespace

LevelDiff diffLevels(const BakedLevel& before, const BakedLevel& after, double threshold) {
    LevelDiff diff = PieceFinder(before, after, threshold).find();
    for (std::vector<ChangedPlace>& places : diff.places)
        places = joinTouching(places, detail::Contents::of(after).gap);
    return diff;
}

std::vector<ObjectId> seenOnlyIn(const BakedLevel& level, const BakedLevel& other, const Point& eye) {
    Cursor here(level), there(other);
    here.moveTo(eye);
    there.moveTo(eye);
    std::unordered_set<std::string_view> names;
    for (const ObjectId object : there.visibleObjects()) names.insert(other.objectName(object));
    std::vector<ObjectId> only;
    for (const ObjectId object : here.visibleObjects()) {
        if (!names.contains(level.objectName(object))) only.push_back(object);
    }
    return only;
}

}  // namespace pvsbake
