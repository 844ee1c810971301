package prelude

// Add stands for [bits.Add].
func Add(x, y, carry uint) (sum, carryOut uint) {
	s, c := Add64(uint64(x), uint64(y), uint64(carry))
	return uint(s), uint(c)
}

// Add32 stands for [bits.Add32].
func Add32(x, y, carry uint32) (sum, carryOut uint32) {
	high, low := halves(uint64(x) + uint64(y) + uint64(carry))
	return low, high
}

// Add64 stands for [bits.Add64].
func Add64(x, y, carry uint64) (sum, carryOut uint64) {
	// If the top bits of x and y agree, they are the carry. If they differ, the carry out equals the carry
	// into the top bit, which is the complement of the sum's top bit.
	sum = x + y + carry
	return sum, choose(x^y, ^sum, x) >> 63
}

// Sub stands for [bits.Sub].
func Sub(x, y, borrow uint) (diff, borrowOut uint) {
	d, b := Sub64(uint64(x), uint64(y), uint64(borrow))
	return uint(d), uint(b)
}

// Sub32 stands for [bits.Sub32].
func Sub32(x, y, borrow uint32) (diff, borrowOut uint32) {
	high, low := halves(uint64(x) - uint64(y) - uint64(borrow))
	return low, high & 1
}

// Sub64 stands for [bits.Sub64].
func Sub64(x, y, borrow uint64) (diff, borrowOut uint64) {
	// If the top bits of x and y differ, y's is the borrow. If they agree, the borrow out equals the borrow
	// into the top bit, which is the difference's top bit.
	diff = x - y - borrow
	return diff, choose(x^y, y, diff) >> 63
}

// Mul stands for [bits.Mul].
func Mul(x, y uint) (hi, lo uint) {
	h, l := Mul64(uint64(x), uint64(y))
	return uint(h), uint(l)
}

// Mul32 stands for [bits.Mul32].
func Mul32(x, y uint32) (hi, lo uint32) { return halves(uint64(x) * uint64(y)) }

// Mul64 stands for [bits.Mul64].
func Mul64(x, y uint64) (hi, lo uint64) {
	// The product of two 32-bit halves plus a third half still fits 64 bits, so no sum overflows.
	bottom := (x & lowHalf) * (y & lowHalf)
	left := (x>>32)*(y&lowHalf) + bottom>>32
	right := (x&lowHalf)*(y>>32) + left&lowHalf
	return (x>>32)*(y>>32) + left>>32 + right>>32, right<<32 | bottom&lowHalf
}

const lowHalf = 1<<32 - 1

func halves(x uint64) (high, low uint32) { return uint32(x >> 32), uint32(x) }

func join(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

// choose takes the bits of a where mask has ones, and those of b elsewhere.
func choose(mask, a, b uint64) uint64 { return a&mask | b&^mask }
