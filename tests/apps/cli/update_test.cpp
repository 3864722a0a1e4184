#include "support/halls.hpp"

using namespace pvsbake;
using namespace pvsbake::test;

namespace {

/// The halls, baked, with `edited.obj` beside them: the same with a statue in the eastern one.
struct EditedHalls : Halls {
    EditedHalls() {
        hall("annex", {40, 0, 0}, {46, 3, 6});
        bake();
        crate("statue", {9, 2, 1});
        write("edited.obj", objText(build.scene));
    }

    /// Runs a shell script in the background, beside `pvsbake ARGUMENTS`, which it ends. `await TEXT N` waits until N
    /// lines of the output have that text.
    [[nodiscard]] std::string runWith(const std::string& arguments, const std::string& script) const {
        write("script.sh", R"sh(await() {
    for _ in $(seq 1200); do [ "$(grep -c "$1" log)" -ge "$2" ] && return; sleep 0.1; done
    echo "gave up on $1" >>failures
    }
)sh" + script);
        write("failures", "");
        std::ignore = run(arguments + " >log 2>&1 & sh script.sh; kill $!; wait");
        CHECK(read("failures").empty());
        return read("log");
    }
};

}  // namespace

TEST_CASE_METHOD(EditedHalls, "an update says what changed and what it kept, and the file says that it was updated") {
    CHECK(jsonOf("info level.pvs")["updated"] == false);
    succeed("check level.obj level.pvs --whole-bake");
    const std::string text = succeed("bake edited.obj -o level.pvs --update level.pvs --report bake.json");
    CHECK_THAT(text,
               Catch::StartsWith("Updated level.pvs") && Catch::Contains("1 added (") && Catch::Contains("statue"));
    const auto summary = nlohmann::json::parse(read("bake.json"));
    CHECK((summary["cells_kept"] > 0 && summary["cells_kept"] < summary["cells"]));
    CHECK(summary["update"]["objects_added"] == 1);
    succeed("verify edited.obj level.pvs");

    CHECK(jsonOf("info level.pvs")["updates"] == 1);
    CHECK_THAT(succeed("info level.pvs"), Catch::Contains("updated 1 time"));
    succeed("check edited.obj level.pvs");
    CHECK(run("check edited.obj level.pvs --whole-bake").exitCode == 1);

    CHECK_THAT(succeed("bake edited.obj -o level.pvs --if-stale --update level.pvs"), Catch::Contains("up to date"));
    CHECK_THAT(succeed("bake edited.obj -o level.pvs --if-stale"), Catch::StartsWith("Baked"));
    succeed("check edited.obj level.pvs --whole-bake");
}

TEST_CASE_METHOD(EditedHalls, "a file that cannot be updated gets one line that says why, and a whole bake") {
    succeed("bake edited.obj -o whole.pvs");
    succeed("bake level.obj -o other.pvs --cell-size 3");
    succeed("bake level.obj -o sampled.pvs --method sample --rays 10");
    succeed("bake level.obj -o part.pvs --shard 0/2");
    write("cut.pvs", read("level.pvs").substr(0, 900));
    for (const auto& [old, reason] : {std::pair{"missing.pvs", "not there"},
                                      {"cut.pvs", "cut short"},
                                      {"level.obj", "not a .pvs file"},
                                      {"other.pvs", "cell_size 3.0, not 2.0"},
                                      {"sampled.pvs", "no hashes"},
                                      {"part.pvs", "one part"}}) {
        CAPTURE(old);
        const Outcome outcome = run(std::string("bake edited.obj -o new.pvs --quiet --strict --update ") + old);
        CHECK(outcome.exitCode == 0);
        CHECK_THAT(outcome.err, Catch::Contains(reason) && Catch::Contains(old));
        CHECK(std::ranges::count(outcome.err, '\n') == 1);
        CHECK(read("new.pvs") == read("whole.pvs"));
    }
    checkRefused("bake edited.obj -o new.pvs --update level.pvs --shard 0/2", "one machine");
    checkRefused("bake edited.obj -o new.pvs --update level.pvs --report level.pvs", "level.pvs");
    checkRefused("bake edited.obj -o /dev/stdout --watch", "pipes");
}

TEST_CASE_METHOD(EditedHalls, "an update that is killed while it writes leaves the old file whole") {
    const std::string before = read("level.pvs");
    CHECK(run("bake edited.obj -o level.pvs --update level.pvs", "prlimit --core=0 --fsize=1000").exitCode != 0);
    CHECK(read("level.pvs") == before);
    CHECK_THAT(succeed("bake edited.obj -o level.pvs --update level.pvs"), Catch::StartsWith("Updated"));
}

TEST_CASE_METHOD(EditedHalls, "a watch waits for an export to end, survives a bad one, and follows materials") {
    const std::string log = runWith("bake level.obj -o level.pvs --watch", R"(
await Watching 1
{ head -n 40 edited.obj; sleep 2; tail -n +41 edited.obj; } >level.obj
await Watching 2
echo 'f 1 2 99' >level.obj
await Watching 3
cp level.pvs survivor.pvs
cp edited.obj next.obj && mv next.obj level.obj
await Watching 4
printf 'newmtl solid\nd 0.5\n' >scene.mtl
await Watching 5
)");
    INFO(log);
    CHECK_THAT(log, Catch::Matches("[^]*up to date[^]*1 added[^]*error: [^]*up to date[^]*Baked level.pvs[^]*"));
    CHECK(log.find("error:") == log.rfind("error:"));
    CHECK(jsonOf("info survivor.pvs")["updates"] == 1);
    succeed("check level.obj level.pvs");
}

TEST_CASE_METHOD(EditedHalls, "a watch notices a material file that comes late, however old it is") {
    std::filesystem::rename(path("scene.mtl"), path("waiting"));
    write("waiting", "newmtl solid\nd 0.5\n");
    // The watch may begin with a bake, or with a file that is up to date.
    if (GENERATE(false, true)) succeed("bake level.obj -o level.pvs");
    const std::string log = runWith("bake level.obj -o level.pvs --watch", R"(
await Watching 1
touch -d yesterday waiting && mv waiting Scene.MTL
await Watching 2
)");
    INFO(log);
    succeed("check level.obj level.pvs");
}
