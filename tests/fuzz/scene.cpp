// The scene loader: any bytes give a sound Scene or an Error, and the output of split reads back as the same scene.
//
// An input is one byte that picks the options, then the OBJ file, then perhaps "@@" and the file "m.mtl".

#include <sstream>

#include "pvsbake/error.hpp"
#include "scene/obj/split.hpp"
#include "scene/statements.hpp"
#include "sound_scene.hpp"

namespace pvsbake::test {
namespace {

/// Such an input is skipped, so that fuzzing reads no files but its own.
bool namesAnotherFolder(std::string_view text, std::string_view keyword) {
    std::istringstream input{std::string(text)};
    StatementReader reader(input, "fuzz", {});
    while (const Statement* statement = reader.next()) {
        if (statement->keyword == keyword && statement->arguments.find_first_of("/\\") != std::string_view::npos) {
            return true;
        }
    }
    return false;
}

LoadOptions optionsFor(unsigned char choice) {
    LoadOptions options;
    options.objects = static_cast<ObjectRule>((choice & 7U) % kObjectRuleNames.size());
    options.upAxis = (choice & 8U) != 0 ? 2 : 1;
    options.metresPerUnit = (choice & 64U) != 0 ? kLeastMetresPerUnit : 1;
    if ((choice & 128U) != 0) options.ignore = {"x*"};
    return options;
}

void checkScene(std::string_view bytes) {
    static const ScratchFolder folder;
    if (bytes.empty()) return;
    LoadOptions options = optionsFor(static_cast<unsigned char>(bytes.front()));
    bytes.remove_prefix(1);
    const std::string_view obj = bytes.substr(0, bytes.find("@@"));
    const std::string_view mtl = bytes.substr(std::min(obj.size() + 2, bytes.size()));
    folder.write("m.mtl", mtl);
    folder.write("split.obj", "");
    LoadedScene loaded;
    try {
        if (namesAnotherFolder(obj, "mtllib") || namesAnotherFolder(obj, "map_kd") || namesAnotherFolder(mtl, "map_kd"))
            return;
        const fs::path level = folder.write("level.obj", obj);
        loaded = loadScene({level}, options, Detail::drawing);
        if (loaded.faces.bent > 0) {
            // Split decides how such faces are cut, as this option does.
            options.opaque = {"*"};
            loaded = loadScene({level}, options, Detail::drawing);
        }
    } catch (const Error&) {
        return;
    }
    checkSound(loaded.scene);

    options.objects = ObjectRule::object;
    options.ignore.clear();
    Limits limits;
    limits.nameBytes *= 2;  // Making names unique lengthens them.
    const fs::path split = folder.write("split.obj", splitObjText(loaded, folder.path));
    require(hashScene(loadScene({split}, options, Detail::visibility, limits).scene) == hashScene(loaded.scene),
            "the output of split is the same scene");
}

}  // namespace
}  // namespace pvsbake::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    pvsbake::test::checkScene({reinterpret_cast<const char*>(data), size});
    return 0;
}
