#include "commands.hpp"

namespace pvsbake {

void addInfo(Command& /*program*/) {}

}  // namespace pvsbake
