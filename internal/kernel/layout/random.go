package layout

// MaxVariateBlock is the maximum number of variates that one refill of a variate buffer draws. It is a power of two.
const MaxVariateBlock = 256

// GeneratorTile is the number of words in the states of the random generators of [Tile] lanes. The state of
// a generator is four words. Word 0 of all those generators comes first, then word 1 of all, and so on.
const GeneratorTile = 4 * Tile
