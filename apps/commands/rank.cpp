#include "commands.hpp"

namespace pvsbake {

void addRank(Command& /*program*/) {}

}  // namespace pvsbake
