package random

import "math/bits"

// Drawing returns a stream whose next Uint64 is x.
func Drawing(x uint64) Stream { return Stream{s1: 1, s3: bits.RotateLeft64(x, -23)} }
