#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/baked/level_text.hpp"
#include "analysis/baked/made_file.hpp"
#include "analysis/diff/level_diff.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "geometry/bounds.hpp"
#include "runtime/contents.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

struct DiffArguments {
    std::string before, after;
    double threshold = 0.02;
    std::uint64_t places = 5;
    bool json = false;
};

double volumeOfPlaces(std::span<const ChangedPlace> places) {
    double volume = 0;
    for (const ChangedPlace& place : places) volume += place.volume;
    return volume;
}

/// Such as "1,200 -> 1,500 (+25.0%)".
std::string changeText(double before, double after) {
    const auto whole = [](double number) { return withCommas(static_cast<std::uint64_t>(std::llround(number))); };
    const std::string share =
        before > 0 && after != before ? fmt::format(" ({:+.1f}%)", 100 * (after / before - 1)) : "";
    return fmt::format("{} -> {}{}", whole(before), whole(after), share);
}

class DiffPrinter {
public:
    explicit DiffPrinter(const DiffArguments& arguments)
        : arguments_(arguments),
          before_(arguments.before),
          after_(arguments.after),
          diff_(diffLevels(before_.level(), after_.level(), arguments.threshold)) {
        if (const std::string settings = settingsDifference(before_.identity, after_.identity); !settings.empty())
            printWarning(fmt::format("the settings differ too: {} has {}", arguments.before, settings));
        if (before_.identity.baker != after_.identity.baker)
            printWarning("different versions of pvsbake baked these files, which may itself change what is drawn");
        if (diff_.sharedVolume == 0) printWarning("no place has a cell in both files; are they of the same level?");
    }

    void printJson() const {
        Json json{{"before", totalsOf(before_, diff_.meanBefore, diff_.callsBefore)},
                  {"after", totalsOf(after_, diff_.meanAfter, diff_.callsAfter)},
                  {"shared_volume", diff_.sharedVolume}};
        for (std::size_t change = 0; change < kChangeNames.size(); ++change) {
            Json places = Json::array();
            for (const ChangedPlace& place : shown(change)) {
                places.push_back({{"box", toSixNumbers(place.box)},
                                  {"volume", place.volume},
                                  {"eye", place.eye},
                                  {"triangles_before", place.before},
                                  {"triangles_after", place.after}});
                if (!isShared(change)) continue;
                places.back()["now_visible"] = namesOnlyIn(after_.level(), before_.level(), place.eye);
                places.back()["no_longer_visible"] = namesOnlyIn(before_.level(), after_.level(), place.eye);
            }
            json[std::string(kChangeNames[change])] = {{"volume", volumeOfPlaces(diff_.places[change])},
                                                       {"count", diff_.places[change].size()},
                                                       {"places", places}};
        }
        fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
    }

    void printText() const {
        const Json before = totalsOf(before_, diff_.meanBefore, diff_.callsBefore),
                   after = totalsOf(after_, diff_.meanAfter, diff_.callsAfter);
        fmt::print("{} -> {}\n", forTerminal(arguments_.before), forTerminal(arguments_.after));
        for (const char* name : {"objects", "triangles", "cells", "bytes"})
            fmt::print("  {:<11}{}\n", name, changeText(before[name], after[name]));
        fmt::print("  {:<11}{} triangles, in the mean over the space in both\n", "drawn",
                   changeText(diff_.meanBefore, diff_.meanAfter));
        fmt::print("  {:<11}{}\n", "calls", changeText(diff_.callsBefore, diff_.callsAfter));

        bool changed = false;
        for (std::size_t change = 0; change < kChangeNames.size(); ++change) {
            if (diff_.places[change].empty()) continue;
            changed = true;
            printPlaces(change);
        }
        if (diff_.slightVolume > 0) {
            fmt::print("\n{:.3g}% of the space changed by {:g}% or less; --threshold 0 lists it\n",
                       100 * diff_.slightVolume / diff_.sharedVolume, 100 * arguments_.threshold);
        } else if (!changed) {
            fmt::print("\nNo change: every place draws as many triangles as before\n");
        }
    }

private:
    using Json = nlohmann::ordered_json;

    static bool isShared(std::size_t change) { return change <= static_cast<std::size_t>(Change::better); }

    static Json totalsOf(const MadeFile& file, double meanDrawn, double meanCalls) {
        return {{"objects", file.level().objectCount()}, {"triangles", detail::Contents::of(file.level()).triangles},
                {"cells", file.level().cellCount()},     {"bytes", file.bytes().size()},
                {"mean_triangles_drawn", meanDrawn},     {"mean_calls", meanCalls}};
    }

    static Json namesOnlyIn(const BakedLevel& level, const BakedLevel& other, const Point& eye) {
        Json names = Json::array();
        for (const ObjectId object : seenOnlyIn(level, other, eye)) names.push_back(level.objectName(object));
        return names;
    }

    [[nodiscard]] std::span<const ChangedPlace> shown(std::size_t change) const {
        const std::span places(diff_.places[change]);
        return places.first(std::min<std::size_t>(places.size(), arguments_.places));
    }

    void printPlaces(std::size_t change) const {
        constexpr std::array<std::string_view, kChangeNames.size()> kTitles = {"Worse", "Better", "Cells removed",
                                                                               "Cells added"};
        const std::vector<ChangedPlace>& places = diff_.places[change];
        fmt::print("\n{} in {}{}\n", kTitles[change], counted(places.size(), "place"),
                   isShared(change)
                       ? fmt::format(", {:.3g}% of the space", 100 * volumeOfPlaces(places) / diff_.sharedVolume)
                       : "");
        for (const ChangedPlace& place : shown(change)) {
            fmt::print("  in {}\n", boundsText(place.box));
            if (!isShared(change)) continue;
            fmt::print("    at {}: {} triangles\n", pointText(place.eye),
                       changeText(static_cast<double>(place.before), static_cast<double>(place.after)));
            const auto list = [&](std::string_view label, const BakedLevel& level, const BakedLevel& other) {
                const std::vector<ObjectId> objects = seenOnlyIn(level, other, place.eye);
                if (!objects.empty())
                    fmt::print("    {} {}\n", label, heaviestText(level, level.findCell(place.eye), objects));
            };
            list("now sees", after_.level(), before_.level());
            list("no longer sees", before_.level(), after_.level());
        }
        if (places.size() > arguments_.places)
            fmt::print("  and {} more\n", withCommas(places.size() - arguments_.places));
    }

    const DiffArguments& arguments_;
    MadeFile before_, after_;
    LevelDiff diff_;
};

int run(const DiffArguments& arguments) {
    const DiffPrinter printer(arguments);
    if (arguments.json) {
        printer.printJson();
    } else {
        printer.printText();
    }
    return kExitDone;
}

}  // namespace

void addDiff(Command& program) {
    const auto arguments = std::make_shared<DiffArguments>();
    Command command = program.subcommand("diff", "Say where a change to a level made visibility better or worse");
    command.text("A.pvs", arguments->before, "The bake before the change").required();
    command.text("B.pvs", arguments->after, "The bake after it").required();
    command.number("--threshold", arguments->threshold, 0, 1000,
                   "List a place only if its triangles changed by more than this share: 0.1 is a tenth");
    command.integer("--places", arguments->places, 0, 1'000'000, "How many places to list for each kind of change");
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.example("pvsbake diff old.pvs new.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
