#include "viewer/renderer.hpp"

#include <glad/gl.h>

#include "geometry/bounds.hpp"
#include "gl/program.hpp"
#include "raster/camera.hpp"
#include "viewer/marks.hpp"
#include "viewer/panels.hpp"

namespace pvsbake::viewer {
namespace {

constexpr picture::Colour kFrozenBackground{24, 28, 38}, kGhostColour{120, 140, 185};
/// Nothing nearer is drawn.
constexpr double kNearestMetres = 0.002;

raster::Camera cameraOf(const Session& session, const walk::Lens& lens) {
    const walk::Pose& pose = session.pilot().pose();
    return raster::Camera::looking(pose.eye, pose.along, Vec3::Unit(session.scene().upAxis), lens.degrees,
                                   lens.aspect());
}

}  // namespace

Renderer::Renderer(const LoadedScene& loaded, const BakedLevel& level)
    : bounds_(boundsOf(loaded.scene)),
      mesh_(loaded, level, bounds_.center()),
      program_(gl::linkProgram("view.vert", "view.frag")) {}

void Renderer::aim(const Session& session, const walk::Lens& lens) const {
    constexpr double kDimmingMetres = 25;
    const raster::Camera camera = cameraOf(session, lens);
    const Eigen::Matrix3f viewFromWorld = camera.viewFromWorld().cast<float>();
    const Eigen::Vector3f eye = (camera.origin - bounds_.center()).cast<float>();
    const auto setLength = [&](const char* name, double metres) {
        glUniform1f(glGetUniformLocation(program_, name), static_cast<float>(session.scene().fromMetres(metres)));
    };
    glUseProgram(program_);
    glUniformMatrix3fv(glGetUniformLocation(program_, "viewFromWorld"), 1, GL_FALSE, viewFromWorld.data());
    glUniform3fv(glGetUniformLocation(program_, "eye"), 1, eye.data());
    setLength("nearest", kNearestMetres);
    setLength("dimmingDepth", session.switches().frozen ? 1e9 : kDimmingMetres);
}

void Renderer::use(const Look& look) const {
    glUseProgram(program_);
    const Eigen::Vector3f tint = Eigen::Vector3f(look.tint.red, look.tint.green, look.tint.blue) / 255;
    glUniform4f(glGetUniformLocation(program_, "tint"), tint.x(), tint.y(), tint.z(), look.tintShare);
    glUniform1f(glGetUniformLocation(program_, "opacity"), look.opacity);
    glUniform1f(glGetUniformLocation(program_, "nearer"), look.nearer);
}

void Renderer::drawLines(std::span<const Vertex> lines, int thickness, const walk::Lens& lens) const {
    // The core profile has no thick lines, so thin ones are drawn side by side.
    lines_.assign(lines);
    for (int i = 0; i < thickness * thickness; ++i) {
        glViewport(i % thickness - thickness / 2, i / thickness - thickness / 2, lens.width, lens.height);
        glDrawArrays(GL_LINES, 0, static_cast<GLsizei>(lines.size()));
    }
    glViewport(0, 0, lens.width, lens.height);
}

void Renderer::drawGhosts(const Session& session) {
    std::vector<ObjectId> objects;
    std::ranges::copy_if(session.everything().objects, std::back_inserter(objects),
                         [&](ObjectId object) { return !session.isOpenDoor(object); });
    std::vector<PieceId> pieces;
    std::ranges::set_difference(session.everything().pieces, session.drawn().pieces, std::back_inserter(pieces));
    const DrawList culled{.objects = objects, .pieces = pieces};
    // The ghosts are drawn as a dim solid world, and then forgotten, so that they never cover what was kept.
    use({.tint = kGhostColour, .tintShare = 1, .opacity = 0.4F});
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    mesh_.draw(culled, true);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_BLEND);
    mesh_.draw(culled, true);
    screen_.inkEdges();
    glDisable(GL_BLEND);
    glClear(GL_DEPTH_BUFFER_BIT);
}

void Renderer::drawScene(const Session& session, const walk::Lens& lens) {
    constexpr float kDecal = 1.00001F;
    const Switches& switches = session.switches();
    const DrawList& drawn = session.drawn();
    screen_.begin(lens.width, lens.height, switches.frozen ? kFrozenBackground : picture::kSky);
    aim(session, lens);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GEQUAL);
    glDisable(GL_BLEND);

    // From outside a room, the backs of its walls would hide all that was kept, so a frozen view looks through them.
    if (switches.frozen) glEnable(GL_CULL_FACE);
    if (switches.frozen && switches.ghosts) drawGhosts(session);
    use({});
    mesh_.draw(drawn, true);
    use({.tint = kOccluderColour, .tintShare = 0.75F, .nearer = kDecal});
    mesh_.draw(session.occluders(), true);

    screen_.inkEdges();
    glDepthMask(GL_FALSE);
    if (switches.frozen) {
        glCullFace(GL_FRONT);
        use({.opacity = 0.2F});
        mesh_.draw(drawn, true);
        glCullFace(GL_BACK);
        glDisable(GL_CULL_FACE);
    }
    use({.nearer = kDecal});
    mesh_.draw(drawn, false);

    const Marks marks = marksOf(session, bounds_.center());
    use({.nearer = 1.002F});
    drawLines(marks.hidable, 2, lens);
    glDisable(GL_DEPTH_TEST);
    // An occluder that is itself behind something shows faintly through it.
    use({.tint = kOccluderColour, .tintShare = 1, .opacity = 0.12F});
    mesh_.draw(session.occluders(), true);
    use({.tint = picture::kInk, .tintShare = 1});
    drawLines(marks.onTop, 4, lens);
    use({});
    drawLines(marks.onTop, 2, lens);
}

void Renderer::drawPanels(const Session& session, const walk::Lens& lens, double frameSeconds, double textScale) const {
    const raster::Camera camera = cameraOf(session, lens);
    for (std::size_t i = session.occluders().size(); i-- > 0;) {
        // The badge hangs halfway between the object's centre and its part nearest to the line of sight, or on that.
        const Box box = toBox(session.level().objectBounds(session.occluders()[i]));
        const Vec3 ahead = camera.origin + (box.center() - camera.origin).norm() * camera.forward;
        const Vec3 nearest = ahead.cwiseMax(box.min()).cwiseMin(box.max());
        const auto isInView = [](const Vec3& seen) { return seen.head<2>().lpNorm<Eigen::Infinity>() < seen.z(); };
        Vec3 seen = camera.viewFromWorld() * ((box.center() + nearest) / 2 - camera.origin);
        if (!isInView(seen)) seen = camera.viewFromWorld() * (nearest - camera.origin);
        if (!isInView(seen)) continue;
        const picture::Canvas badge = paintBadge(i + 1, textScale);
        screen_.overlay(badge, static_cast<int>((lens.width * (1 + seen.x() / seen.z()) - badge.width()) / 2),
                        static_cast<int>((lens.height * (1 - seen.y() / seen.z()) - badge.height()) / 2));
    }
    constexpr int kInset = 8;
    constexpr double kCountsWidth = 350;
    const picture::Canvas counts = paintPanel(countRows(session, frameSeconds), kCountsWidth, textScale);
    const picture::Canvas keys = paintPanel(keyRows(session), 0, textScale);
    screen_.overlay(counts, kInset, kInset);
    if (counts.width() + keys.width() + 3 * kInset <= lens.width)
        screen_.overlay(keys, lens.width - keys.width() - kInset, kInset);
}

}  // namespace pvsbake::viewer
