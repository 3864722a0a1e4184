#include "cli/command_line.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <map>
#include <optional>
#include <system_error>

#include "base/files.hpp"
#include "cli/console.hpp"
#include "cli/silence.hpp"
#include "cli/usage/manuals.hpp"
#include "options/config.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

using usage::CommandSpec;
using usage::OptionSpec;

/// An option's kind is kept as its CLI11 type name. That of a choice is its choices, between bars.
const std::map<OptionSpec::Kind, std::string> kTypeNames{{OptionSpec::Kind::text, "TEXT"},
                                                         {OptionSpec::Kind::input, "INPUT"},
                                                         {OptionSpec::Kind::output, "OUTPUT"},
                                                         {OptionSpec::Kind::number, "N"}};
const char* const kCommonQuietHelp = "Print only results, warnings and errors";

/// CLI11 takes "[a,b]" for a list and "{}" or "%%" for an empty one, in ways that differ between its versions. So such
/// a value goes through it with a last NUL, which no argument can have.
std::string shielded(std::string value) {
    if (value.ends_with(']') || value.ends_with("{}") || value.ends_with("%%")) value += '\0';
    return value;
}

std::vector<std::string> shielded(std::vector<std::string> values) {
    for (std::string& value : values) value = shielded(value);
    return values;
}

std::string unshielded(std::string value) {
    if (value.ends_with('\0')) value.pop_back();
    return value;
}

Option handleOf(CLI::Option* option) {
    return {[option] { option->required(); }};
}

OptionSpec specOf(const CLI::Option& option) {
    OptionSpec spec;
    spec.name = option.get_name();
    if (!option.get_snames().empty()) spec.letter = '-' + option.get_snames().front();
    spec.help = option.get_description();
    spec.required = option.get_required();
    if (option.get_expected_min() == 0) {
        spec.kind = OptionSpec::Kind::flag;
        return spec;
    }
    spec.byDefault = option.get_default_str();
    spec.repeated = option.get_expected_max() > 1;
    const std::string type = option.get_type_name();
    const auto named = std::ranges::find_if(kTypeNames, [&](const auto& entry) { return entry.second == type; });
    spec.kind = named == kTypeNames.end() ? OptionSpec::Kind::choice : named->first;
    if (spec.kind == OptionSpec::Kind::choice) spec.choices = CLI::detail::split(type, '|');
    return spec;
}

CommandSpec specOf(const CLI::App& app) {
    CommandSpec spec;
    spec.name = app.get_name();
    for (const CLI::App* part = &app; part->get_parent() != nullptr; part = part->get_parent()) {
        spec.path = spec.path.empty() ? part->get_name() : part->get_name() + ' ' + spec.path;
    }
    spec.summary = app.get_description();
    if (!app.get_footer().empty()) spec.examples = CLI::detail::split(app.get_footer(), '\n');
    for (const CLI::Option* option : app.get_options()) {
        if (!option->get_group().empty()) spec.options.push_back(specOf(*option));
    }
    std::stable_partition(spec.options.begin(), spec.options.end(),
                          [](const OptionSpec& option) { return option.name != "--help"; });
    for (const CLI::App* child : app.get_subcommands({})) spec.commands.push_back(specOf(*child));
    return spec;
}

/// Gives the settings to those options that have no value yet.
void fillIn(CLI::App& command, const std::vector<usage::Setting>& settings) {
    for (const usage::Setting& setting : settings) {
        CLI::Option* option = command.get_option(setting.option);
        if (setting.option == usage::kSceneAndBakedFile) {
            if (option->count() != 1) continue;
            const std::string baked = option->results().front();
            option->clear();
            option->add_result(shielded(setting.values))->add_result(baked)->run_callback();
        }
        if (option->count() > 0 || setting.values.empty()) continue;
        try {
            option->add_result(shielded(setting.values))->run_callback();
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", setting.place, error.what()));
        }
    }
}

/// The files that the command has been told to write.
std::vector<std::string> outputsOf(const CLI::App& command) {
    std::vector<std::string> outputs;
    for (const CLI::Option* option : command.get_options()) {
        if (specOf(*option).isOutput())
            std::ranges::transform(option->results(), std::back_inserter(outputs), unshielded);
    }
    return outputs;
}

/// Gives --config and --quiet to each command that has not declared its own.
void addCommonOptions(CLI::App& app, const CLI::App& program) {
    const std::vector<CLI::App*> children = app.get_subcommands([](CLI::App*) { return true; });
    for (CLI::App* child : children) addCommonOptions(*child, program);
    if (!children.empty()) return;
    if (app.get_option_no_throw("--quiet") == nullptr) app.add_flag("--quiet")->description(kCommonQuietHelp);
    if (app.get_option_no_throw("--config") != nullptr) return;
    // CLI11 calls this after it has read every argument, and before it looks for those that are required.
    const auto read = [&app, &program](const std::string& file) {
        fillIn(app, usage::settingsFor(usage::readConfig(file), specOf(program), specOf(app)));
        if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return;
        for (const std::string& output : outputsOf(app)) requireDistinct(output, file);
    };
    app.add_option_function<std::string>("--config", read, "A TOML file of options; the command line overrides it")
        ->transform(unshielded)
        ->type_name(kTypeNames.at(OptionSpec::Kind::input));
}

bool isSet(const CLI::App& command, const std::string& flag) {
    const CLI::Option* option = command.get_option_no_throw(flag);
    return option != nullptr && option->count() > 0 && option->as<bool>();
}

bool writesTo(const CLI::App& command, std::FILE* stream) {
    struct stat ofStream {};
    return fstat(fileno(stream), &ofStream) == 0 && std::ranges::any_of(outputsOf(command), [&](const auto& output) {
               struct stat ofOutput {};
               return stat(output.c_str(), &ofOutput) == 0 && ofOutput.st_dev == ofStream.st_dev &&
                      ofOutput.st_ino == ofStream.st_ino;
           });
}

/// A file that is written to standard output has that stream to itself: all that the command prints goes to standard
/// error instead.
void keepOutputApart(const CLI::App& command) {
    struct stat status {};
    if (fstat(STDOUT_FILENO, &status) != 0 || S_ISCHR(status.st_mode) || !writesTo(command, stdout)) return;
    // The descriptor must stay where it is, for /dev/stdout to name it. glibc lets these streams be assigned.
    stdout = stderr;
}

/// Runs a command under the common --quiet. Where the result is a file, standard output is only a summary of it.
int runQuietly(const CLI::App& command, const std::function<int()>& run) {
    std::optional<Silence> progress, summary;
    const CLI::Option* output = command.get_option_no_throw("--output");
    const bool summarises = output != nullptr && output->get_required() && !isSet(command, "--json");
    if (summarises && !writesTo(command, stdout)) summary.emplace(stdout);
    if (!writesTo(command, stderr)) progress.emplace(stderr);
    try {
        return run();
    } catch (...) {
        progress.reset();  // An exception that nobody catches must still be reported.
        throw;
    }
}

/// The hidden option through which the build makes the man page and the completion scripts.
void addDescribe(CLI::App& program) {
    const auto describe = [&program](const std::string& form) {
        const CommandSpec spec = specOf(program);
        fmt::print("{}", form == "man"    ? usage::manPage(spec, PVSBAKE_VERSION)
                         : form == "bash" ? usage::bashCompletion(spec)
                         : form == "zsh"  ? usage::zshCompletion(spec)
                                          : usage::fishCompletion(spec));
        throw CLI::Success();
    };
    program.add_option_function<std::string>("--describe", describe)
        ->check(CLI::IsMember({"man", "bash", "zsh", "fish"}))
        ->group("");
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& summary) {
    app_->require_subcommand(1);
    CLI::App* child = app_->add_subcommand(name, summary);
    child->require_subcommand(0, 1);
    return {child, exitCode_};
}

void Command::example(const std::string& line) {
    app_->footer(app_->get_footer().empty() ? line : app_->get_footer() + '\n' + line);
}

void Command::action(std::function<int()> run) {
    app_->callback([run = std::move(run), app = app_, exitCode = exitCode_] {
        const bool silenced =
            isSet(*app, "--quiet") && app->get_option("--quiet")->get_description() == kCommonQuietHelp;
        if (std::ranges::count(outputsOf(*app), "") > 0) throw Error("an output's path is empty; name a file");
        keepOutputApart(*app);
        *exitCode = silenced ? runQuietly(*app, run) : run();
    });
}

std::vector<std::string> Command::given() const {
    std::vector<std::string> names;
    for (const CLI::Option* option : app_->get_options()) {
        if (option->count() > 0) std::ranges::copy(option->get_lnames(), std::back_inserter(names));
    }
    return names;
}

std::string Command::configFile() const {
    const std::vector<std::string>& files = app_->get_option("--config")->results();
    std::error_code ignored;
    return !files.empty() && std::filesystem::is_regular_file(files.back(), ignored) ? files.back() : "";
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) {
    return handleOf(app_->add_flag(name, target, help));
}

Option Command::one(const std::string& name, std::string& target, const std::string& help, Kind kind) {
    return handleOf(app_->add_option(name, target, help)
                        ->capture_default_str()
                        ->transform(unshielded)
                        ->type_name(kTypeNames.at(kind)));
}

Option Command::many(const std::string& name, std::vector<std::string>& target, const std::string& help, Kind kind) {
    const CLI::callback_t take = [&target](const CLI::results_t& values) {
        target.clear();
        std::ranges::transform(values, std::back_inserter(target), unshielded);
        return true;
    };
    CLI::Option* option = app_->add_option(name, take, help)->type_name(kTypeNames.at(kind))->expected(1, -1);
    // One value each time, so that an option does not swallow the positional arguments after it.
    option->allow_extra_args(!name.starts_with('-'))->take_all();
    return handleOf(option);
}

Option Command::parsed(const OptionSpec& spec, const Parse& parse) {
    const bool isNumber = spec.kind == OptionSpec::Kind::number;
    return handleOf(
        app_->add_option_function<std::string>(spec.name, parse, spec.help)
            ->transform(unshielded)
            ->type_name(isNumber ? kTypeNames.at(spec.kind) : fmt::format("{}", fmt::join(spec.choices, "|")))
            ->default_str(spec.byDefault));
}

void declareSceneAndBakedFile(Command& command, std::vector<std::string>& files) {
    command.texts("FILES", files, "The scene's files, then the .pvs file baked from them").required();
}

int runCommandLine(int argc, char** argv, const std::function<void(Command&)>& declare) {
    // A file that passes the limit of `ulimit -f` is then a failed write, where it would have ended the process.
    std::signal(SIGXFSZ, SIG_IGN);
    // The other programs are called pvsbake-mpi and the like.
    const std::string called = argc > 0 ? std::filesystem::path(argv[0]).filename().string() : "";
    CLI::App app("Bakes conservative visibility for OBJ and glTF scenes",
                 called.starts_with("pvsbake-") ? called : "pvsbake");
    app.set_help_flag("-h,--help", "Print this help");
    app.set_version_flag("--version", "pvsbake " PVSBAKE_VERSION, "Print the version");
    app.formatter_fn([&app](const CLI::App* command, const std::string&, CLI::AppFormatMode) {
        return usage::helpText(specOf(app), specOf(*command));
    });
    int exitCode = kExitDone;
    try {
        Command root(&app, &exitCode);
        declare(root);
        addCommonOptions(app, app);
        addDescribe(app);
        if (argc < 2) {
            fmt::print(stderr, "{}", app.help());
            return kExitBadInput;
        }
        app.parse(
            shielded(std::vector<std::string>(std::reverse_iterator(argv + argc), std::reverse_iterator(argv + 1))));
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
