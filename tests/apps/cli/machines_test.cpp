#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "apps/cli/pipeline.hpp"
#include "base/text.hpp"

using Catch::Contains;
using pvsbake::test::LargerPipeline;
using pvsbake::test::Outcome;
using pvsbake::test::Pipeline;
using pvsbake::test::Process;

TEST_CASE_METHOD(LargerPipeline, "merged shards are the bytes of a single bake") {
    writeCells(2);
    const auto [options, count] = GENERATE(table<std::string, int>({{"", 3},
                                                                    {"--no-gom --always-visible '*1*'", 1},
                                                                    {"--cell-to-cell", 2},
                                                                    {"--method shield --occluders 2", 2},
                                                                    {"--cells cells.obj", 5}}));
    CAPTURE(options);
    const std::string expected = plainBake(options), counts = reportedCounts();
    const std::size_t cells = reported("cells");
    std::string parts;
    std::size_t baked = 0;
    for (int index = 0; index < count; ++index) {
        const std::string part = "part" + std::to_string(index) + ".pvs ";
        succeed(fmt::format("bake level.obj --report report.json --shard {}/{} -o {}{}", index, count, part, options));
        parts.insert(0, part);
        baked += reported("cells");
        if (cells > 100) CHECK(reported("cells") > cells / count / 2);
    }
    CHECK(baked == cells);
    std::filesystem::remove(path("level.obj"));
    succeed("merge " + parts + "-o level.pvs --report report.json");
    CHECK((read("level.pvs") == expected));
    CHECK(reportedCounts() == counts);
    CHECK(litter().empty());
}

TEST_CASE_METHOD(LargerPipeline, "shards link the cells of earlier shards, and bake none again") {
    const std::string expected = plainBake("--cell-size 4 --cell-to-cell"), counts = reportedCounts();
    const std::string bake = "bake level.obj --report report.json --cell-size 4 ";
    for (int index = 0; index < 3; ++index) succeed(bake + fmt::format("--shard {0}/3 -o cells{0}.pvs", index));
    const std::string some = "--part cells2.pvs --part cells0.pvs ", all = some + "--part cells1.pvs ";
    for (int index = 0; index < 2; ++index) {
        const Outcome outcome =
            succeed(bake + all + fmt::format("--cell-to-cell --shard {0}/2 -o links{0}.pvs", index));
        CHECK_THAT(outcome.err, !Contains("warning"));
        CHECK(reported("cells_resumed") == reported("cells"));
    }
    succeed("merge links0.pvs links1.pvs -o level.pvs --report report.json");
    CHECK((read("level.pvs") == expected));
    CHECK(reportedCounts() == counts);

    refuse(bake + all + "-o other.pvs", "--part gives --cell-to-cell");
    refuse(bake + some + "--cell-to-cell -o other.pvs", "shard 1/3 is missing");
    refuse(bake + all + "--cell-to-cell --gap 0.002 -o other.pvs", "other settings (gap");
    refuse(bake + all + "--cell-to-cell -o cells0.pvs", "cells0.pvs");
    refuse(bake + "--part level.pvs --cell-to-cell -o other.pvs", "a whole .pvs file");
    write("level.obj", read("level.obj") + "o extra\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf -1 -2 -3\n");
    refuse(bake + all + "--cell-to-cell -o other.pvs", "another scene");
    CHECK(litter().empty());
}

TEST_CASE_METHOD(LargerPipeline, "a shard resumes, and is not baked again while it is fresh") {
    const std::string expected = plainBake("--shard 1/2");
    const std::string bake = "bake level.obj -o level.pvs --report report.json --if-stale ";
    bakeUntilFull(expected.size() / 2, "--shard 1/2");
    succeed(bake + "--shard 1/2 --threads 3");
    CHECK(reported("cells_resumed") > 0);
    CHECK((read("level.pvs") == expected));
    CHECK_THAT(succeed(bake + "--shard 1/2").out, Contains("up to date"));
    CHECK_THAT(succeed(bake + "--shard 0/2").out, Contains("Baked shard 0/2"));
    CHECK_THAT(succeed(bake).out, Contains("Baked level.pvs"));
}

TEST_CASE_METHOD(Pipeline, "merge refuses missing, doubled, mismatched and damaged parts by name") {
    for (const char* shard : {"a.pvs --shard 0/3", "b.pvs --shard 1/3", "c.pvs --shard 2/3", "half.pvs --shard 1/2",
                              "coarse.pvs --shard 2/3 --cell-size 4", "whole.pvs"}) {
        succeed(std::string("bake level.obj -o ") + shard);
    }
    makeOtherBaker();
    REQUIRE(Process(*this, "./other-pvsbake bake level.obj -o other.pvs --shard 2/3").wait().exitCode == 0);
    edit("level.obj", "\no ", "\no renamed ");
    succeed("bake level.obj -o edited.pvs --shard 2/3");
    std::string part = read("c.pvs");
    write("copy.pvs", part);
    write("short.pvs", part.substr(0, part.size() / 2));
    write("stub.pvs", part.substr(0, 9));
    part[part.size() / 2] ^= 1;
    write("flipped.pvs", part);

    write("level.pvs", "the earlier file");
    const std::string merge = "merge -o level.pvs a.pvs b.pvs ";
    refuse(merge, "shard 2/3 is missing");
    refuse("merge -o level.pvs b.pvs", "shards 0/3, 2/3 are missing");
    refuse(merge + "c.pvs copy.pvs", "shard 2/3 is given twice, as c.pvs and as copy.pvs");
    refuse(merge + "half.pvs", "half.pvs does not match a.pvs: it is from a bake in 2 shards");
    refuse(merge + "coarse.pvs", "coarse.pvs does not match a.pvs: it is from other settings (cell_size 4.0, not 2.0)");
    refuse(merge + "edited.pvs", "edited.pvs does not match a.pvs: it is from another scene");
    refuse(merge + "other.pvs", "other.pvs: this part is from another version");
    refuse(merge + "whole.pvs", "whole.pvs: this is a whole .pvs file");
    refuse(merge + "level.obj", "level.obj: this is not a part");
    refuse(merge + "absent.pvs", "absent.pvs");
    for (const std::string name : {"short.pvs", "stub.pvs", "flipped.pvs"})
        refuse(merge + name, name + ": the file is damaged");
    refuse("merge a.pvs b.pvs c.pvs -o a.pvs", "would overwrite");
    CHECK(read("level.pvs") == "the earlier file");

    refuse("check level.obj a.pvs", "pvsbake merge");
    refuse("query a.pvs --at 1,1,1", "a.pvs");
    for (const std::string shard : {"3/3", "1/0", "1", "-1/2", "1/2/3", "a/b", "0/99999999999"})
        refuse("bake level.obj -o level.pvs --shard=" + shard, "--shard takes I/N");
}

#ifdef PVSBAKE_MPIRUN

namespace {

/// Keeps the ranks on this machine, talking over shared memory or, for "tcp", over the loopback interface.
std::string mpirun(const std::string& transport = "vader") {
    return "env ASAN_OPTIONS=detect_leaks=0 " + pvsbake::forShell(PVSBAKE_MPIRUN) +
           (geteuid() == 0 ? " --allow-run-as-root" : "") + " --oversubscribe --mca pml ob1 --mca btl self," +
           transport + " --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo --mca plm isolated ";
}

std::string ranks(int count, const std::string& arguments) {
    return "-n " + std::to_string(count) + " " + pvsbake::forShell(PVSBAKE_MPI_PROGRAM) + " " + arguments;
}

const std::string kMpiBake = "bake level.obj -o level.pvs --report report.json ";

}  // namespace

TEST_CASE_METHOD(LargerPipeline, "ranks give the bytes of a single bake") {
    const auto [transport, count, options] = GENERATE(table<std::string, int, std::string>(
        {{"vader", 1, ""}, {"vader", 3, "--cell-to-cell --threads 2"}, {"tcp", 2, "--cell-to-cell"}}));
    const std::string expected = plainBake(options), counts = reportedCounts();
    const Outcome outcome = Process(*this, mpirun(transport) + ranks(count, kMpiBake + options)).wait();
    CAPTURE(transport, count, outcome.err);
    REQUIRE(outcome.exitCode == 0);
    CHECK((read("level.pvs") == expected));
    CHECK(reportedCounts() == counts);
    CHECK(outcome.out.find("Baked") == outcome.out.rfind("Baked"));
    CHECK(litter().empty());
}

TEST_CASE_METHOD(LargerPipeline, "ranks resume the journal of a single bake, and know a fresh file") {
    const std::string expected = plainBake(), bake = mpirun() + ranks(2, kMpiBake + "--if-stale");
    bakeUntilFull(expected.size() / 2);
    REQUIRE(Process(*this, bake).wait().exitCode == 0);
    CHECK(reported("cells_resumed") > 0);
    CHECK((read("level.pvs") == expected));
    const Outcome again = Process(*this, bake).wait();
    CHECK(again.exitCode == 0);
    CHECK(again.out == "level.pvs is up to date\n");
}

TEST_CASE_METHOD(LargerPipeline, "a job that loses a rank is resumed on one machine") {
    const std::string options = "--threads 1", expected = plainBake(options);
    // The second rank says who it is, for the test to kill it.
    const std::string job = mpirun() + ranks(1, kMpiBake + options) + " : -n 1 sh -c 'echo $$ >rank; exec \"$@\"' sh " +
                            pvsbake::forShell(PVSBAKE_MPI_PROGRAM) + " " + kMpiBake + options;
    for (int tries = 0; !has("level.pvs.journal"); ++tries) {
        REQUIRE(tries < 20);
        std::filesystem::remove(path("level.pvs"));
        Process lost(*this, job);
        lost.awaitSize("level.pvs.journal", expected.size() / 10);
        if (lost.isRunning()) kill(std::stoi(read("rank")), SIGKILL);
        lost.wait();
    }
    succeed(kMpiBake + options);
    CHECK(reported("cells_resumed") > 0);
    CHECK((read("level.pvs") == expected));
}

TEST_CASE_METHOD(Pipeline, "an error on any rank ends the job, and is told once") {
    write("other.obj", read("level.obj") + "v 1 1 1\nv 2 1 1\nv 1 2 1\nf -1 -2 -3\n");
    const auto [second, cause] = GENERATE(table<std::string, std::string>(
        {{"other.obj", "rank 1 does not match rank 0: its work would be from another scene"},
         {"absent.obj", "rank 1: cannot read absent.obj"},
         {"", "--cell-size takes a number"}}));
    const std::string job = second.empty() ? ranks(2, kMpiBake + "--cell-size 0")
                                           : ranks(1, kMpiBake) + " : " + ranks(1, "bake -o level.pvs " + second);
    const Outcome outcome = Process(*this, mpirun() + job).wait();
    CHECK(outcome.exitCode == 2);
    CHECK_THAT(outcome.err, Contains(cause));
    CHECK(outcome.err.find("error: ") == outcome.err.rfind("error: "));
    CHECK(!has("level.pvs"));
}

#endif
