package layout

// MaxVariateBlock is the maximum number of variates that one refill of a variate buffer draws. It is a power of two.
const MaxVariateBlock = 256

// GeneratorTile is the number of words in the state of one tile of random generators. The state of a
// generator is four words. A tile holds word 0 of all its generators, then word 1 of all, and so on.
const GeneratorTile = 4 * Tile
