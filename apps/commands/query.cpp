#include "commands.hpp"

namespace pvsbake {

void addQuery(Command& /*program*/) {}

}  // namespace pvsbake
