package random

import "math/bits"

// StreamWithNextDraw returns a stream whose next Uint64 is x.
func StreamWithNextDraw(x uint64) Stream { return Stream{s1: 1, s3: bits.RotateLeft64(x, -23)} }
