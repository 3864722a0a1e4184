#include <fmt/core.h>
#include <sys/stat.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "apps/cli/pipeline.hpp"
#include "base/random.hpp"

using Catch::Contains;
using pvsbake::test::LargerPipeline;
using pvsbake::test::Outcome;
using pvsbake::test::Pipeline;
using pvsbake::test::Process;

namespace {

const std::string kResume = "bake level.obj -o level.pvs --report report.json ";

/// A bake to level.pvs that holds its lock and waits for its scene, which comes through a pipe.
class HeldBake {
public:
    HeldBake(const Pipeline& pipeline, const std::string& options) : pipeline_(pipeline) {
        REQUIRE(mkfifo(pipeline.path("pipe.obj").c_str(), 0600) == 0);
        process_.emplace(pipeline, Pipeline::program() + " bake pipe.obj -o level.pvs " + options);
        scene_.open(pipeline.path("pipe.obj"));
    }

    Outcome release() {
        scene_ << pipeline_.read("level.obj");
        scene_.close();
        return process_->wait();
    }

private:
    const Pipeline& pipeline_;
    std::optional<Process> process_;
    std::ofstream scene_;
};

}  // namespace

TEST_CASE_METHOD(LargerPipeline, "a bake that is killed again and again at random ends in the same bytes") {
    const std::string options = GENERATE("", "--cell-to-cell");
    const std::string expected = plainBake(options), counts = reportedCounts();
    pvsbake::Random random(7);
    // Where a kill lands is up to the scheduler, so this goes on until enough have landed in the middle.
    int resumed = 0;
    for (int bakes = 0; resumed < 2; ++bakes) {
        REQUIRE(bakes < 50);
        write("level.pvs", "the earlier file");
        for (int kills = 0; kills < 4; ++kills) {
            Process bake(*this, fmt::format("{} {}{} --threads {}", program(), kResume, options, 1 + random.below(3)));
            if (random.below(4) > 0) bake.awaitSize("level.pvs.journal", random.below(expected.size()));
            std::this_thread::sleep_for(std::chrono::microseconds(random.below(10'000)));
            bake.signal(SIGKILL);
            bake.wait();
            const std::string output = read("level.pvs");
            REQUIRE((output == "the earlier file" || output == expected));
        }
        succeed(kResume + options);
        REQUIRE((read("level.pvs") == expected));
        CHECK(reportedCounts() == counts);
        CHECK(litter().empty());
        resumed += reported("cells_resumed") > 0 ? 1 : 0;
    }
}

TEST_CASE_METHOD(LargerPipeline, "Ctrl-C ends a bake as that signal does, and says that it can be resumed") {
    const std::string expected = plainBake();
    Outcome outcome;
    for (int tries = 0; outcome.exitCode == 0 || has("level.pvs"); ++tries) {
        REQUIRE(tries < 50);
        std::filesystem::remove(path("level.pvs"));
        Process bake(*this, program() + " " + kResume + "--threads 1");
        bake.awaitSize("level.pvs.journal", expected.size() / 3);
        bake.signal(SIGINT);
        outcome = bake.wait();
    }
    CHECK(outcome.exitCode == 128 + SIGINT);
    CHECK_THAT(outcome.err, Contains("the same command resumes"));
    CHECK_THAT(succeed(kResume).out, Contains("resumed"));
    CHECK((read("level.pvs") == expected));
}

TEST_CASE_METHOD(LargerPipeline, "a failed write keeps all the cells before it") {
    const std::string expected = plainBake();
    std::size_t kept = 0;
    for (const std::size_t limit : {std::size_t{300}, expected.size() / 3, expected.size() * 2 / 3, expected.size()}) {
        std::filesystem::remove(path("level.pvs"));
        bakeUntilFull(limit, "--threads 1");
        CHECK(!has("level.pvs"));
        succeed(kResume);
        CHECK((read("level.pvs") == expected));
        CHECK((limit == 300 || reported("cells_resumed") > kept));
        kept = reported("cells_resumed");
    }
    CHECK(litter().empty());
}

TEST_CASE_METHOD(Pipeline, "if only the output cannot be written, nothing is baked again") {
    const std::string expected = plainBake("--cell-to-cell");
    HeldBake first(*this, "--cell-to-cell");
    std::filesystem::create_hard_link(path("level.pvs.journal"), path("kept"));
    REQUIRE(first.release().exitCode == 0);
    std::filesystem::rename(path("kept"), path("level.pvs.journal"));

    write("level.pvs", "the earlier file");
    bakeUntilFull(expected.size() - 1, "--cell-to-cell");
    CHECK(read("level.pvs") == "the earlier file");
    CHECK(litter() == std::set<std::string>{"level.pvs.journal"});

    write("level.pvs.draft", "left by a kill");
    CHECK_THAT(succeed(kResume + "--cell-to-cell").err, Contains("linking cells ("));
    CHECK(reported("cells_resumed") == reported("cells"));
    CHECK((read("level.pvs") == expected));
    CHECK(litter().empty());
}

TEST_CASE_METHOD(Pipeline, "damage to a journal costs time and nothing else") {
    const std::string expected = plainBake();
    bakeUntilFull(expected.size());
    const std::string journal = read("level.pvs.journal");
    const auto resumedFrom = [&](const std::string& bytes) {
        write("level.pvs.journal", bytes);
        succeed(kResume);
        REQUIRE((read("level.pvs") == expected));
        return reported("cells_resumed");
    };
    const auto flipped = [&](std::size_t at) {
        std::string bytes = journal;
        bytes[at] ^= 0x10;
        return bytes;
    };
    const std::size_t all = resumedFrom(journal);
    CHECK(all > 0);
    CHECK(resumedFrom(flipped(journal.size() / 3)) < all);
    CHECK(resumedFrom(journal.substr(0, journal.size() / 2) + std::string(999, '\0')) < all);
    CHECK(resumedFrom(journal + journal) == all);
    for (const std::size_t at : {2, 13, 40}) CHECK(resumedFrom(flipped(at)) == 0);
    CHECK(resumedFrom(journal.substr(0, 11)) == 0);
}

TEST_CASE_METHOD(Pipeline, "a journal from anything else is never used") {
    std::string before, after, cause, baker = program();
    std::function<void()> change = [] {};
    SECTION("geometry") {
        change = [&] { write("level.obj", read("level.obj") + "v 1 1 1\nv 2 1 1\nv 1 2 1\nf -1 -2 -3\n"); };
        cause = "another scene";
    }
    SECTION("materials") {
        change = [&] { edit("level.mtl", "d 0.5", "d 1"); };
        cause = "another scene";
    }
    SECTION("a setting that leaves the tasks as they are") {
        after = "--gamma 0.5";
        cause = "gamma 0.02, not 0.5";
    }
    SECTION("the boxes of --cells") {
        writeCells(2);
        before = after = "--cells cells.obj --volume 0,0,0,9,3,9";
        change = [&] { writeCells(2.5); };
        cause = "other boxes in --cells";
    }
    SECTION("the baker") {
        makeOtherBaker();
        baker = "./other-pvsbake";
        cause = "another version of pvsbake";
    }
    bakeUntilFull(plainBake(before).size() - 1, before);
    change();
    const Outcome outcome = Process(*this, baker + " " + kResume + after).wait();
    REQUIRE(outcome.exitCode == 0);
    CHECK_THAT(outcome.err, Contains("warning: level.pvs.journal is from") && Contains(cause));
    CHECK(reported("cells_resumed") == 0);
    REQUIRE(Process(*this, baker + " bake level.obj -o plain.pvs " + after).wait().exitCode == 0);
    CHECK((read("level.pvs") == read("plain.pvs")));
}

TEST_CASE_METHOD(Pipeline, "a mistaken command neither harms a journal nor leaves one") {
    refuse("bake missing.obj -o level.pvs", "missing.obj");
    CHECK(litter().empty());
    bakeUntilFull(plainBake().size());
    const std::string journal = read("level.pvs.journal");
    refuse("bake missing.obj -o level.pvs", "missing.obj");
    refuse(kResume + "--start 900,1,900", "--start");
    refuse("bake level.obj -o level.pvs --report level.pvs.journal", "would overwrite");
    CHECK((read("level.pvs.journal") == journal));
}

TEST_CASE_METHOD(Pipeline, "a second bake to the same output is refused, under any name") {
    const std::string expected = plainBake();
    write("level.pvs", "the earlier file");
    std::filesystem::create_symlink("level.pvs", path("link.pvs"));
    HeldBake first(*this, "");
    refuse("bake level.obj -o link.pvs --cell-size 4", "another bake is writing link.pvs", 3);
    CHECK(first.release().exitCode == 0);
    CHECK((read("level.pvs") == expected));
    CHECK(litter().empty());
}

TEST_CASE_METHOD(Pipeline, "an output with no room for a journal's name, or a pipe, is baked all the same") {
    const std::string expected = plainBake(), name(255, 'n');
    succeed("bake level.obj -o " + name);
    CHECK((read(name) == expected));
    CHECK((succeed("bake level.obj --quiet -o /dev/stdout | cat").out == expected));
    CHECK(litter().empty());
}
