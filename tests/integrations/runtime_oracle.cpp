// Gives the C++ runtime's answers, for the other runtimes to be compared with. It opens the file that it is given, and
// for each line of standard input, a word and then numbers, prints a line of numbers.

#include <iostream>
#include <sstream>
#include <vector>

#include "pvsbake/runtime.hpp"

namespace {

using namespace pvsbake;

class Question {
public:
    explicit Question(const std::string& line) {
        std::istringstream words(line);
        words >> kind;
        // Unlike a stream, this reads Infinity and NaN.
        for (std::string word; words >> word;) numbers.push_back(std::stod(word));
    }

    [[nodiscard]] Point point(std::size_t at) const { return {numbers.at(at), numbers.at(at + 1), numbers.at(at + 2)}; }
    [[nodiscard]] Bounds box(std::size_t at) const { return {point(at), point(at + 3)}; }
    [[nodiscard]] std::uint32_t id() const { return static_cast<std::uint32_t>(numbers.at(0)); }

    std::string kind;
    std::vector<double> numbers;
};

using Answer = std::vector<std::uint64_t>;

template <class Ids>
Answer listOf(const Ids& ids) {
    Answer answer;
    for (const auto id : ids) answer.push_back(static_cast<std::uint64_t>(id));
    return answer;
}

Answer verdictOf(bool holds) { return {holds ? 1U : 0U}; }

Answer answerTo(const Question& asked, const BakedLevel& level, Cursor& cursor) {
    if (asked.kind == "move") {
        const std::optional<CellId> cell = cursor.moveTo(asked.point(0));
        return cell ? listOf(std::array{*cell}) : Answer{};
    }
    if (asked.kind == "door") {
        cursor.setDoorOpen(DoorId{asked.id()}, asked.numbers.at(1) != 0);
        return verdictOf(cursor.isDoorOpen(DoorId{asked.id()}));
    }
    if (asked.kind == "change") {
        cursor.setObjectChanged(ObjectId{asked.id()}, asked.numbers.at(1) != 0);
        return verdictOf(cursor.isObjectChanged(ObjectId{asked.id()}));
    }
    if (asked.kind == "objects") return listOf(cursor.visibleObjects());
    if (asked.kind == "object") return verdictOf(cursor.maySee(ObjectId{asked.id()}));
    if (asked.kind == "triangles") return {cursor.visibleTriangles()};
    if (asked.kind == "cells") return listOf(cursor.visibleCells());
    if (asked.kind == "prefetch") return listOf(cursor.prefetch(CellId{asked.id()}));
    if (asked.kind == "box") return verdictOf(cursor.maySee(asked.box(0)));
    if (asked.kind == "sphere") return verdictOf(cursor.maySee(asked.point(0), asked.numbers.at(3)));
    if (asked.kind == "hides") return verdictOf(hides(asked.point(0), asked.box(3), asked.box(9)));
    if (asked.kind == "near") {
        std::vector<CellId> room(level.cellCount());
        return listOf(level.cellsNear(asked.point(0), asked.numbers.at(3), room));
    }
    if (asked.kind == "cull" && asked.numbers.size() >= 16) {
        const auto depth = static_cast<ClipDepth>(asked.numbers.size() > 16 ? static_cast<int>(asked.numbers[16]) : 0);
        return listOf(cursor.cull(Frustum::fromMatrix(std::span(asked.numbers).first<16>(), depth)).objects);
    }
    throw Error("no such question: " + asked.kind);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc != 2) throw Error("usage: runtime_oracle FILE.pvs <QUESTIONS");
        const BakedLevel level = BakedLevel::open(argv[1]);
        Cursor cursor(level);
        for (std::string line; std::getline(std::cin, line);) {
            const char* space = "";
            for (const std::uint64_t number : answerTo(Question(line), level, cursor)) {
                std::cout << space << number;
                space = " ";
            }
            std::cout << '\n';
        }
    } catch (const std::exception& error) {
        std::cerr << "error: " << error.what() << '\n';
        return 2;
    }
}
