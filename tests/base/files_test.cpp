#include "base/files.hpp"

#include <catch2/catch.hpp>

#include "support/program.hpp"

using namespace pvsbake;

TEST_CASE("a file is replaced whole, through a link, leaving no draft") {
    const test::Workspace work;
    work.write("real", "old");
    std::filesystem::create_symlink("real", work.path("link"));
    replaceFile(work.path("link"), "new");
    CHECK(work.read("real") == "new");
    CHECK(std::filesystem::is_symlink(work.path("link")));
    CHECK(std::distance(std::filesystem::directory_iterator(work.path("")), {}) == 2);
}

TEST_CASE("a path that cannot be used is refused by name") {
    const test::Workspace work;
    work.write("in.obj", "v");
    std::filesystem::create_hard_link(work.path("in.obj"), work.path("same.obj"));
    CHECK_THROWS_WITH(readFile(work.path("none")), Catch::Contains("none: No such file"));
    CHECK_THROWS_WITH(requireWritable(work.path("no/out")), Catch::Contains("there is no folder"));
    CHECK_THROWS_WITH(requireWritable(work.path("")), Catch::Contains("it is a folder"));
    CHECK_THROWS_WITH(requireDistinct(work.path("same.obj"), work.path("in.obj")), Catch::Contains("overwrite"));
    CHECK_NOTHROW(requireDistinct(work.path("out.pvs"), work.path("in.obj")));
}
