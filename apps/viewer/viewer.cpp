#include "viewer/viewer.hpp"

#include <fmt/core.h>

#include <thread>

#include "base/cpu_clock.hpp"
#include "base/file_watch.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "scene/statements.hpp"
#include "viewer/renderer.hpp"
#include "viewer/window.hpp"

namespace pvsbake::viewer {
namespace {

/// Sums over the frames so far.
struct Totals {
    std::size_t frames = 0;
    double objects = 0, triangles = 0, seconds = 0;

    void add(const DrawList& drawn, double frameSeconds) {
        ++frames;
        objects += static_cast<double>(drawn.objects.size());
        triangles += static_cast<double>(drawn.pieceTriangles);
        seconds += frameSeconds;
    }

    void print() const {
        const auto count = static_cast<double>(frames);
        fmt::print("{}: on average {:.1f} objects, {:.1f} triangles and {:.2f} ms\n", counted(frames, "frame"),
                   objects / count, triangles / count, 1e3 * seconds / count);
    }
};

/// What is on show, which a reload replaces as a whole.
struct Exhibit {
    Exhibit(std::unique_ptr<const BakedScene> loaded, const Options& options)
        : baked(std::move(loaded)),
          session(baked->scene(), baked->level(), options),
          renderer(baked->loaded(), baked->level()) {}

    std::unique_ptr<const BakedScene> baked;
    Session session;
    Renderer renderer;
};

/// A file that cannot be used leaves the earlier one on show.
void reloadInto(std::unique_ptr<Exhibit>& shown, const Loader& reload, Options options) {
    const walk::Pose& pose = shown->session.pilot().pose();
    options.switches = shown->session.switches();
    options.at = pose.eye;
    options.lookAt = pose.eye + pose.along;
    try {
        shown = std::make_unique<Exhibit>(reload(), options);
        fmt::print("Reloaded {}\n", forTerminal(shown->baked->path()));
        std::fflush(stdout);
    } catch (const Error& error) {
        fmt::print(stderr, "warning: not reloaded: {}\n", forTerminal(error.what()));
    }
}

void makeFolder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw Error(fmt::format("cannot make the folder {}: {}", folder, error.message()));
}

}  // namespace

void show(std::unique_ptr<const BakedScene> baked, const Loader& reload, const Options& options) {
    constexpr double kPathFramesPerSecond = 30;
    const bool records = !options.folder.empty(), isScripted = records || !options.path.empty();
    const std::size_t scriptedFrames = std::max<std::size_t>(options.path.size(), 1);
    Window window(options.title + " - pvsbake", options.lens.width, options.lens.height);
    if (records) makeFolder(options.folder);
    FileWatch watch;
    watch.add(std::array{std::filesystem::path(baked->path())});
    auto shown = std::make_unique<Exhibit>(std::move(baked), options);

    Totals totals;
    while (!window.isClosed() && !(isScripted && totals.frames == scriptedFrames)) {
        bool isStale = false;
        const auto hasNews = [&] { return isStale = isStale || (!records && watch.takeChange()); };
        const Input input =
            window.poll(totals.frames > 0 && !isScripted && !shown->session.pilot().isFalling(), hasNews);
        if (hasNews()) reloadInto(shown, reload, options);
        Session& session = shown->session;
        Renderer& renderer = shown->renderer;
        const double start = wallSeconds();
        const auto [width, height] = window.size();
        const walk::Lens lens{width, height, options.lens.degrees};
        session.advance(input, options.path.empty() ? std::nullopt : std::optional(options.path[totals.frames]), lens);
        if (input.pressed.find('P') != std::string::npos) {
            fmt::print("{}", lineOf(session.pilot().pose()));
            std::fflush(stdout);
        }

        renderer.drawScene(session, lens);
        renderer.screen().finish();
        const double seconds = wallSeconds() - start;
        if (session.switches().panels) renderer.drawPanels(session, lens, seconds, window.textScale());
        if (records) {
            const auto file = std::filesystem::path(options.folder) / fmt::format("frame-{:05}.png", totals.frames);
            guardOutputs({{file}}, shown->baked->inputs());
            writeOutput(file, renderer.screen().read().png());
        }
        renderer.screen().copyToWindow();
        window.present();
        totals.add(session.drawn(), seconds);
        if (isScripted && !records)
            std::this_thread::sleep_for(
                std::chrono::duration<double>(start + 1 / kPathFramesPerSecond - wallSeconds()));
    }
    if (isScripted && totals.frames > 0) totals.print();
}

}  // namespace pvsbake::viewer
