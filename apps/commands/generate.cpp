#include "commands.hpp"

namespace pvsbake {

void addGenerate(Command& /*program*/) {}

}  // namespace pvsbake
