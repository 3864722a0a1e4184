#include "apps/cli/pipeline.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "base/files.hpp"
#include "base/text.hpp"

namespace pvsbake::test {

Process::Process(const Workspace& workspace, const std::string& command) : workspace_(workspace) {
    static int count = 0;
    log_ = fmt::format(".log{}", count++);
    std::string shell = "sh", flag = "-c";
    std::string line = fmt::format("cd {0} && exec </dev/null >{1}.out 2>{1}.err && exec {2}",
                                   forShell(workspace.path("").string()), log_, command);
    const std::array<char*, 4> words{shell.data(), flag.data(), line.data(), nullptr};
    // Whoever started the tests in the background may have had them ignore Ctrl-C.
    posix_spawnattr_t attributes{};
    sigset_t signals{};
    posix_spawnattr_init(&attributes);
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int failure = posix_spawnp(&id_, "sh", nullptr, &attributes, words.data(), environ);
    posix_spawnattr_destroy(&attributes);
    REQUIRE(failure == 0);
}

Process::~Process() {
    signal(SIGKILL);
    if (!status_) waitpid(id_, nullptr, 0);
}

bool Process::isRunning() {
    if (int status = 0; !status_ && waitpid(id_, &status, WNOHANG) == id_) status_ = status;
    return !status_;
}

void Process::signal(int number) {
    if (isRunning()) kill(id_, number);
}

void Process::awaitSize(const std::string& file, std::uintmax_t bytes) {
    for (std::error_code absent; isRunning(); std::this_thread::sleep_for(std::chrono::microseconds(300))) {
        if (std::filesystem::file_size(workspace_.path(file), absent) >= bytes && !absent) return;
    }
}

Outcome Process::wait() {
    int status = status_.value_or(0);
    if (!status_) waitpid(id_, &status, 0);
    status_ = status;
    const auto logged = [&](const std::string& name) {
        return std::filesystem::exists(workspace_.path(name)) ? workspace_.read(name) : "";
    };
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), logged(log_ + ".out"),
            logged(log_ + ".err")};
}

Pipeline::Pipeline() {
    write("level.obj", readFile(PVSBAKE_SOURCE_DIR "/tests/runtime/released/rooms/rooms.obj"));
    write("level.mtl", readFile(PVSBAKE_SOURCE_DIR "/tests/runtime/released/rooms/rooms.mtl"));
    edit("level.obj", "rooms.mtl", "level.mtl");
    // So that the MTL file decides whether it hides.
    for (const char* file : {"level.obj", "level.mtl"}) edit(file, "mtl glass", "mtl pane");
}

void Pipeline::generate(const std::string& arguments) const {
    for (const char* file : {"level.obj", "level.mtl"}) std::filesystem::remove(path(file));
    succeed("generate " + arguments + " -o level.obj");
}

std::string Pipeline::program() { return forShell(PVSBAKE_PROGRAM); }

Outcome Pipeline::succeed(const std::string& arguments) const {
    Outcome outcome = run(arguments);
    CAPTURE(arguments, outcome.out, outcome.err);
    REQUIRE(outcome.exitCode == 0);
    return outcome;
}

void Pipeline::refuse(const std::string& arguments, const std::string& cause, int exitCode) const {
    const Outcome outcome = run(arguments);
    CAPTURE(arguments);
    CHECK(outcome.exitCode == exitCode);
    CHECK_THAT(outcome.err, Catch::Contains("error: ") && Catch::Contains(cause));
}

std::string Pipeline::plainBake(const std::string& options) const {
    succeed("bake level.obj -o plain.pvs --report report.json " + options);
    return read("plain.pvs");
}

void Pipeline::bakeUntilFull(std::uintmax_t bytes, const std::string& options) const {
    const Outcome outcome =
        run("bake level.obj -o level.pvs --quiet " + options, fmt::format("prlimit --fsize={}", bytes));
    CAPTURE(bytes);
    REQUIRE(outcome.exitCode == 3);
    CHECK_THAT(outcome.err, Catch::Contains("cannot write level.pvs") && Catch::Contains("the same command resumes"));
}

std::size_t Pipeline::reported(const std::string& field) const {
    return nlohmann::json::parse(read("report.json")).at(field);
}

std::string Pipeline::reportedCounts() const {
    nlohmann::json report = nlohmann::json::parse(read("report.json"));
    for (const char* field : {"cells_resumed", "wall_seconds", "serial"}) report.erase(field);
    for (nlohmann::json& stage : report["stages"]) stage.erase("cpu_seconds");
    return report.dump();
}

std::set<std::string> Pipeline::litter() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(path(""))) {
        const std::string name = entry.path().filename();
        for (const char* word : {"journal", "draft", "tmp"}) {
            if (name.find(word) != std::string::npos) names.insert(name);
        }
    }
    return names;
}

void Pipeline::edit(const std::string& name, const std::string& from, const std::string& to) const {
    std::string text = read(name);
    const std::size_t at = text.find(from);
    REQUIRE(at != std::string::npos);
    write(name, text.replace(at, from.size(), to));
}

void Pipeline::makeOtherBaker() const {
    std::string version = succeed("--version").out;
    version = version.substr(version.find(' ') + 1);
    version.back() = '+';
    std::string program = readFile(PVSBAKE_PROGRAM);
    const std::size_t at = program.find(version);
    REQUIRE(at != std::string::npos);
    program[at + version.size()] = 'x';
    write("other-pvsbake", program);
    std::filesystem::permissions(path("other-pvsbake"), std::filesystem::perms::owner_all);
}

void Pipeline::writeCells(double top) const {
    write("cells.obj",
          fmt::format("v 1 1 1\nv 3 {0} 1\nv 3 {0} 3\nf 1 2 3\nv 1 1 4\nv 3 2 4\nv 3 2 5\nf 4 5 6\n", top));
}

}  // namespace pvsbake::test
