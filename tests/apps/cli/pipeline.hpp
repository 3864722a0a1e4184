#pragma once

#include <sys/types.h>

#include <catch2/catch.hpp>
#include <optional>
#include <set>

#include "support/program.hpp"

namespace pvsbake::test {

/// A shell command that runs in a workspace while the test goes on. It is killed if it outlives this.
class Process {
public:
    Process(const Workspace& workspace, const std::string& command);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    [[nodiscard]] bool isRunning();
    void signal(int number);
    /// Returns once `file` has this many bytes or the process has ended.
    void awaitSize(const std::string& file, std::uintmax_t bytes);
    /// The exit code is 128 more than the signal that ended it, if one did.
    Outcome wait();

private:
    const Workspace& workspace_;
    std::string log_;
    pid_t id_ = 0;
    std::optional<int> status_;
};

/// level.obj is the scene of tests/runtime/released/rooms, which has a few dozen cells.
struct Pipeline : Workspace {
    Pipeline();

    /// The program's path, quoted for a Process.
    static std::string program();

    /// Puts a generated scene in the place of level.obj.
    void generate(const std::string& arguments) const;
    Outcome succeed(const std::string& arguments) const;
    void refuse(const std::string& arguments, const std::string& cause, int exitCode = 2) const;
    /// The bytes of a plain, undisturbed bake.
    [[nodiscard]] std::string plainBake(const std::string& options = "") const;
    /// Bakes to level.pvs until a write fails at this many bytes.
    void bakeUntilFull(std::uintmax_t bytes, const std::string& options = "") const;

    /// A whole number in report.json.
    [[nodiscard]] std::size_t reported(const std::string& field) const;
    /// All of report.json that does not depend on how the bake was run.
    [[nodiscard]] std::string reportedCounts() const;

    [[nodiscard]] bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
    /// Those that a bake might leave behind: every name with "journal", "draft" or "tmp" in it.
    [[nodiscard]] std::set<std::string> litter() const;
    /// Replaces the first `from` in a file, which must have one.
    void edit(const std::string& name, const std::string& from, const std::string& to) const;
    /// Makes ./other-pvsbake, which is this program as if built from other source.
    void makeOtherBaker() const;
    /// Makes cells.obj, two boxes, of which one reaches up to `top`.
    void writeCells(double top) const;
};

/// level.obj is a building of a few hundred cells, in enough jobs to share or to stop among.
struct LargerPipeline : Pipeline {
    LargerPipeline() { generate("building --size 1"); }
};

}  // namespace pvsbake::test
