#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdio>
#include <system_error>

#include "console.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

template <class Number>
Option addRanged(CLI::App& app, const std::string& name, Number& target, Number low, Number high,
                 const std::string& help) {
    const auto parse = [&target, name, low, high](const std::string& text) {
        Number value{};
        const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (failure != std::errc() || end != text.data() + text.size() || !(value >= low && value <= high)) {
            throw Error(fmt::format("{} takes a {}number from {} to {}, not '{}'", name,
                                    std::is_integral_v<Number> ? "whole " : "", low, high, text));
        }
        target = value;
    };
    CLI::Option* option = app.add_option_function<std::string>(name, parse, help)->type_name("N");
    if (target >= low && target <= high) option->default_str(fmt::format("{}", target));
    return Option(option);
}

}  // namespace

void Option::required() { option_->required(); }

Command Command::subcommand(const std::string& name, const std::string& summary) {
    app_->require_subcommand(1);
    CLI::App* child = app_->add_subcommand(name, summary);
    child->require_subcommand(0, 1);
    return {child, exitCode_};
}

void Command::example(const std::string& line) { app_->footer("Example:\n  " + line); }

void Command::action(std::function<int()> run) {
    app_->callback([run = std::move(run), exitCode = exitCode_] { *exitCode = run(); });
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) {
    return Option(app_->add_flag(name, target, help));
}

Option Command::text(const std::string& name, std::string& target, const std::string& help) {
    return Option(app_->add_option(name, target, help)->capture_default_str());
}

Option Command::texts(const std::string& name, std::vector<std::string>& target, const std::string& help) {
    CLI::Option* option = app_->add_option(name, target, help);
    // One value each time, so that an option does not swallow the positional arguments after it.
    if (name.starts_with('-')) option->allow_extra_args(false);
    return Option(option);
}

Option Command::choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
                       const std::string& help) {
    const auto parse = [&target, name, choices](const std::string& text) {
        if (std::find(choices.begin(), choices.end(), text) == choices.end()) {
            throw Error(fmt::format("{} takes one of {}, not '{}'", name, fmt::join(choices, ", "), text));
        }
        target = text;
    };
    return Option(app_->add_option_function<std::string>(name, parse, help)
                      ->type_name(fmt::format("{}", fmt::join(choices, "|")))
                      ->default_str(target));
}

Option Command::number(const std::string& name, double& target, double low, double high, const std::string& help) {
    return addRanged(*app_, name, target, low, high, help);
}

Option Command::integer(const std::string& name, std::uint64_t& target, std::uint64_t low, std::uint64_t high,
                        const std::string& help) {
    return addRanged(*app_, name, target, low, high, help);
}

int runCommandLine(int argc, char** argv, const std::function<void(Command&)>& declare) {
    CLI::App app("Bakes conservative visibility for OBJ scenes.", "pvsbake");
    app.set_version_flag("--version", "pvsbake " PVSBAKE_VERSION);
    int exitCode = kExitDone;
    try {
        Command root(&app, &exitCode);
        declare(root);
        if (argc < 2) {
            fmt::print(stderr, "{}", app.help());
            return kExitBadInput;
        }
        app.parse(argc, argv);
        if (std::fflush(stdout) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot write the result");
        return exitCode;
    } catch (const CLI::Success& done) {
        return app.exit(done);
    } catch (const CLI::ParseError& error) {
        const bool unknown = app.get_subcommands().empty() && argv[1][0] != '-';
        printError(fmt::format("{}; see --help",
                               unknown ? fmt::format("there is no command '{}'", argv[1]) : std::string(error.what())));
        return kExitBadInput;
    } catch (const Error& error) {
        printError(error.what());
        return error.kind() == Error::Kind::badInput ? kExitBadInput : kExitEnvironment;
    } catch (const std::bad_alloc&) {
        printError("out of memory");
        return kExitEnvironment;
    } catch (const std::system_error& error) {
        printError(error.what());
        return kExitEnvironment;
    }
}

}  // namespace pvsbake
