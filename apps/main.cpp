#include "commands.hpp"

int main(int argc, char** argv) {
    using namespace pvsbake;
    return runCommandLine(argc, argv, [](Command& program) {
        for (const auto add : {addBake, addQuery, addInfo, addVerify, addInspect, addSplit, addGenerate, addRank,
                               addShield, addCompare}) {
            add(program);
        }
    });
}
