#include "viewer/viewer.hpp"

namespace pvsbake::viewer {

void show(const BakedScene& /*baked*/, const Options& /*options*/) {
    throw Error("this build has no viewer; `pvsbake render` draws pictures without one", Error::Kind::environment);
}

}  // namespace pvsbake::viewer
