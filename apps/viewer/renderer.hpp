#pragma once

#include "viewer/mesh.hpp"
#include "viewer/screen.hpp"
#include "viewer/session.hpp"

namespace pvsbake::viewer {

/// Draws a session. A context must be current from first to last.
class Renderer {
public:
    Renderer(const LoadedScene& loaded, const BakedLevel& level);

    /// The scene and what is marked in it. The picture depends only on the nearest surfaces and the glass before them,
    /// so leaving out hidden objects changes none.
    void drawScene(const Session& session, const walk::Lens& lens);
    /// Then the panels and the occluders' numbers.
    void drawPanels(const Session& session, const walk::Lens& lens, double frameSeconds, double textScale) const;

    [[nodiscard]] const Screen& screen() const { return screen_; }

private:
    /// How a pass changes the vertices' colours.
    struct Look {
        picture::Colour tint{};
        float tintShare = 0, opacity = 1;
        float nearer = 1;  ///< More than 1 wins over what lies in the same plane.
    };

    void aim(const Session& session, const walk::Lens& lens) const;
    void use(const Look& look) const;
    void drawLines(std::span<const Vertex> lines, int thickness, const walk::Lens& lens) const;
    void drawGhosts(const Session& session);

    Box bounds_;
    Screen screen_;
    Mesh mesh_;
    VertexBuffer lines_;
    unsigned program_;
};

}  // namespace pvsbake::viewer
