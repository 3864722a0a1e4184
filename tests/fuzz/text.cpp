// Text cleaning: any bytes give clean statements or an Error, and line ends make no difference.

#include <sstream>
#include <vector>

#include "pvsbake/error.hpp"
#include "scene/statements.hpp"
#include "target.hpp"

namespace pvsbake::test {
namespace {

std::vector<std::string> statementsOf(const std::string& bytes) {
    std::istringstream input(bytes);
    StatementReader reader(input, "fuzz", {});
    std::vector<std::string> statements;
    std::uint64_t lastLine = 0;
    while (const Statement* statement = reader.next()) {
        const std::string text = statement->keyword + ' ' + std::string(statement->arguments);
        require(!statement->keyword.empty(), "a statement has a keyword");
        require(isUtf8(text), "a statement is UTF-8");
        require(text.find_first_of(std::string_view("\r\n\t\0", 4)) == std::string::npos, "a statement is one line");
        require(!statement->arguments.starts_with(' ') && !statement->arguments.ends_with(' '), "it is trimmed");
        require(statement->line > lastLine, "line numbers rise");
        require(isUtf8(excerpt(text)), "an excerpt is UTF-8");
        lastLine = statement->line;
        std::string& entry = statements.emplace_back(std::to_string(lastLine) + ':' + text);
        for (std::string_view rest = statement->arguments; !rest.empty();)
            entry += parseReal(takeWord(rest)) ? '1' : '0';
    }
    return statements;
}

void checkText(const std::string& bytes) {
    std::vector<std::string> statements;
    try {
        statements = statementsOf(bytes);
    } catch (const Error&) {
        return;
    }
    if (wideEncodingOf(bytes) != nullptr || bytes.find('\r') != std::string::npos) return;
    std::string windows;
    for (const char letter : bytes) windows += letter == '\n' ? "\r\n" : std::string(1, letter);
    require(statementsOf(windows) == statements, "CRLF reads as LF does");
}

}  // namespace
}  // namespace pvsbake::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    pvsbake::test::checkText({data, data + size});
    return 0;
}
