extends RefCounted
## What a material may do to sight, as bits. With none it draws the fronts of its faces, opaque and in place.

## Its first pass may let sight through.
const SEE_THROUGH: int = 1
## Its first pass may move vertices.
const WARPED: int = 2
## Its first pass covers from behind too.
const TWO_SIDED: int = 4
## The bits that say how it hides other things.
const COVER: int = SEE_THROUGH | WARPED | TWO_SIDED

## Some pass may draw the backs of faces.
const BACKS: int = 8
## Some pass may move vertices, and so draw outside the mesh.
const SPILLS: int = 16
## Some pass may show through a wall, or spread over the screen, so that no bounds hold it.
const ANYWHERE: int = 32
## Some pass may draw an instance by its number.
const NUMBERED: int = 64
## The bits that say where and how it may be seen.
const REACH: int = BACKS | SPILLS | ANYWHERE | NUMBERED

## Metadata on a material or a shader, by which the user vouches that it is opaque and keeps its vertices in place.
const VOUCHER: StringName = &"pvsbake_opaque"
