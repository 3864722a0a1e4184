#include "cli/bake_command.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "base/file_watch.hpp"
#include "base/files.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "visibility/sweep/sweep.hpp"

namespace pvsbake {
namespace {

/// Each finished job is in the journal already, so there is nothing to save. This only tells the user so.
void announceInterruptions() {
    struct sigaction action {};
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    action.sa_handler = [](int signal) {
        constexpr std::string_view kMessage = "\ninterrupted; the same command resumes\n";
        [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
        raise(signal);
    };
    for (const int signal : {SIGINT, SIGTERM}) {
        struct sigaction earlier {};
        if (sigaction(signal, nullptr, &earlier) == 0 && earlier.sa_handler == SIG_DFL)
            sigaction(signal, &action, nullptr);
    }
}

/// What --watch waits for.
struct Watched {
    FileWatch files;
    std::vector<MissingFile> missing;
};

void bakeOnce(const BakeOrder& order, Helpers* helpers, Watched* watch) {
    Progress progress(order.quiet);
    FrontEnd frontEnd{progress.listener(), helpers, announceInterruptions};
    if (watch != nullptr) {
        frontEnd.onInputs = [&](std::vector<std::filesystem::path> inputs, const std::vector<MissingFile>& missing) {
            // The settings were read once and for all.
            std::erase(inputs, order.configFile);
            watch->files.add(inputs);
            watch->missing = missing;
        };
    }
    const BakeSummary summary = bakeFiles(order, frontEnd);
    progress.clear();
    if (order.quiet) return;
    if (summary.upToDate) {
        fmt::print("{} is up to date\n", forTerminal(order.output));
    } else if (const std::optional<Shard> shard = order.shard()) {
        fmt::print("{}",
                   summary.text(fmt::format("Baked shard {}/{} to {}", shard->index, shard->count, order.output)));
    } else {
        fmt::print("{}", summary.text((summary.totals.update ? "Updated " : "Baked ") + order.output));
    }
}

[[noreturn]] void bakeOnEveryExport(BakeOrder order, Helpers* helpers) {
    constexpr std::chrono::milliseconds kPause(100);
    const std::vector<std::filesystem::path> scenes = order.scene.files();
    if (helpers != nullptr || order.shard()) throw Error("--watch runs on one machine, with no --shard or pvsbake-mpi");
    if (isStream(order.output) || std::ranges::any_of(scenes, isStream))
        throw Error("--watch needs the scene and the output to be files, not pipes or devices");
    // No export would mend a mistake in these.
    std::ignore = order.settings();
    guardOutputs({{order.output, std::string(format::kMagic)}}, scenes);

    if (order.update.empty()) order.update = order.output;
    order.ifStale = true;
    std::vector<std::filesystem::path> folders;
    folders.reserve(scenes.size());
    for (const std::filesystem::path& scene : scenes) folders.push_back(std::filesystem::absolute(scene).parent_path());
    Watched watched;
    FileWatch& watch = watched.files;
    watch.add(scenes);
    while (!watch.isAtRest() && !watch.takeChange()) std::this_thread::sleep_for(kPause);
    while (true) {
        FileWatch missing;
        try {
            bakeOnce(order, nullptr, &watched);
            order.update = order.output;
        } catch (const Error& error) {
            printError(error.what());
            // What failed may be a file that the scene names and that is not there yet.
            missing.add(folders);
        }
        if (!order.quiet) fmt::print("Watching for the next export; Ctrl-C stops\n");
        std::fflush(stdout);
        const auto hasNews = [&] {
            // One that has come is watched like any other, so that it is not read while it is being written.
            std::erase_if(watched.missing, [&](const MissingFile& file) {
                const std::optional<std::filesystem::path> path = file.find();
                if (path) watch.addChanged(*path);
                return path.has_value();
            });
            return watch.takeChange() || (missing.takeChange() && watch.isAtRest());
        };
        while (!hasNews()) std::this_thread::sleep_for(kPause);
    }
}

}  // namespace

Command declareBake(Command& program, const std::function<int(BakeOrder&)>& run) {
    const auto order = std::make_shared<BakeOrder>();
    Command command = program.subcommand("bake", "Work out what can be seen from where, and write it to a .pvs file");
    order->declare(command);
    command.action([order, command, run] {
        if (const char* name = std::getenv("PVSBAKE_SIMD"); name != nullptr && *name != '\0') useInstructionSet(name);
        order->configFile = command.configFile();
        return run(*order);
    });
    return command;
}

int runBakeCommand(const BakeOrder& order, Helpers* helpers) {
    if (order.watch) bakeOnEveryExport(order, helpers);
    bakeOnce(order, helpers, nullptr);
    return kExitDone;
}

}  // namespace pvsbake
