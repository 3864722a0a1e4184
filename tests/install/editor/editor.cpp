// editor CONFIG SETTINGS [SCENE OUTPUT [STEP]] bakes through the library, and gives up partway through STEP.

#include <cstdio>
#include <pvsbake/bake.hpp>

namespace {
struct Cancelled {};
}  // namespace

int main(int argc, char** argv) {
    pvsbake::BakeRequest request{.config = argv[1], .settings = argv[2]};
    if (argc > 4) {
        request.scenes = {argv[3]};
        request.output = argv[4];
    }
    request.progress = [&](std::string_view step, double share) {
        if (share == 0) std::printf("%s\n", std::string(step).c_str());
        if (argc > 5 && step == argv[5] && share > 0) throw Cancelled();
    };
    request.warning = [](std::string_view message) { std::printf("warned: %s\n", std::string(message).c_str()); };
    try {
        pvsbake::bakeLevel(request);
    } catch (const Cancelled&) {
        std::puts("cancelled");
    } catch (const pvsbake::Error& error) {
        std::printf("refused: %s\n", error.what());
    }
}
