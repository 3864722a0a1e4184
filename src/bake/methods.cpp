#include "bake/methods.hpp"

#include "visibility/sweep/sweep.hpp"

namespace pvsbake {

const MethodTraits& traitsOf(Method method) {
    static const std::array<MethodTraits, kMethodNames.size()> traits = {{
        {.name = "sweep", .mapLevel = SweepMethod::kMapLevel, .sizing = CellSizing::byComparing},
        {.name = "shield", .mapLevel = std::nullopt},
    }};
    return traits.at(static_cast<std::size_t>(method));
}

std::unique_ptr<VisibilityMethod> makeMethod(const BakeSettings& settings, const Layout& layout,
                                             const RoomGraph& graph) {
    switch (settings.method) {
        case Method::sweep:
            return std::make_unique<SweepMethod>(graph, layout.sweep);
        case Method::shield:
            break;
    }
    return nullptr;
}

}  // namespace pvsbake
