#include "base/text.hpp"

#include <catch2/catch.hpp>

using namespace pvsbake;

TEST_CASE("names stay text in every output") {
    CHECK(forTerminal("a\x1b[2J\nb\xc2\x9b\xc3\xa9") == "a\\x1b[2J\\x0ab\\x9b\xc3\xa9");
    CHECK(forCsv("wall") == "wall");
    CHECK(forCsv("=1+1") == "'=1+1");
    CHECK(forCsv(" @SUM(1,\"x\")") == "\"' @SUM(1,\"\"x\"\")\"");
    CHECK(forMarkup("</script><b a=\"&\">") == "&#60;/script&#62;&#60;b a=&#34;&#38;&#34;&#62;");
    CHECK(forShell("levels/e1.obj") == "levels/e1.obj");
    CHECK(forShell("it's $HOME") == "'it'\\''s $HOME'");
}

TEST_CASE("counts get commas") {
    CHECK(withCommas(0) == "0");
    CHECK(withCommas(999) == "999");
    CHECK(withCommas(1234567) == "1,234,567");
}
