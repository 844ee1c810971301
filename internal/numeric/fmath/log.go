// Package fmath provides elementary functions that give the same bits on every machine, unlike the functions of
// package math.
//
// They use only operations that IEEE 754 defines exactly. Each product is wrapped in a conversion to float64,
// which forbids a fused multiply-add. The SIMD kernels perform the same operations in the same order.
package fmath

//go:generate go tool unify -library

import "math"

// The logarithm writes x as 2ᵏ·m with m in [√½, √2). With f = m-1 and
// s = f/(m+1),
//
//	ln m = 2 atanh s = f - f²/2 + s·(f²/2 + z·P(z)),  z = s².
//
// The leading f is exact, so rounding errors arise only in the smaller terms.
const (
	// P0 to P6 are P's coefficients, from a minimax fit by the Remez exchange
	// in which z·P(z) is off by less than 2⁻⁵⁸.
	P0 = 0x1.5555555555592p-1
	P1 = 0x1.999999997ff19p-2
	P2 = 0x1.24924941e1553p-2
	P3 = 0x1.c71c521451effp-3
	P4 = 0x1.74663ced2517ep-3
	P5 = 0x1.39a1e8d188e6fp-3
	P6 = 0x1.2f03b9d42dc77p-3

	// Ln2High has so few bits that k·Ln2High is exact; Ln2Low is the rest of ln 2.
	Ln2High = 0x1.62e42fefa2p-1
	Ln2Low  = 0x1.9ef35793c7673p-41

	// The bits of 1 and of √½, and the parts of a float64.
	OneBits      = 0x3ff0000000000000
	SqrtHalfBits = 0x3fe6a09e667f3bcd
	FractionBits = 52
	FractionMask = 1<<FractionBits - 1
	ExponentBias = 1023
)

// ErlangFactors is the maximum number of uniforms that an Erlang variate multiplies before it takes a logarithm.
// Each uniform is at least 2⁻⁵³, so the product is never subnormal.
const ErlangFactors = 16

// Log returns the natural logarithm of x, less than 1 ulp from the true value.
func Log(x float64) float64 {
	switch {
	case x >= 0x1p-1022 && x <= math.MaxFloat64:
		return LogScaled(x, 0)
	case x == 0:
		return math.Inf(-1)
	case x > math.MaxFloat64:
		return x
	case x > 0:
		return LogScaled(x*0x1p52, -52)
	}
	return math.NaN()
}

// LogScaled returns the logarithm of x·2ᵉ for an x that is positive, finite and not subnormal.
func LogScaled(x float64, e int) float64 {
	// The sum carries into the exponent exactly when the significand is √2 or more.
	shifted := math.Float64bits(x) + (OneBits - SqrtHalfBits)
	// Convert the exponent to a float64. A small integer in the low bits of 2⁵², whose exponent field is
	// 0x433, reads as 2⁵² plus that integer. AVX2 has no faster conversion.
	k := math.Float64frombits(shifted>>FractionBits|0x433<<FractionBits) - (0x1p52 + ExponentBias - float64(e))
	m := math.Float64frombits(shifted&FractionMask + SqrtHalfBits)
	f := m - 1

	s := f / (m + 1)
	z := float64(s * s)
	z2 := float64(z * z)
	low := (P0 + float64(P1*z)) + float64(z2*(P2+float64(P3*z)))
	high := (P4 + float64(P5*z)) + float64(z2*P6)
	p := low + float64(float64(z2*z2)*high)

	h := float64(float64(0.5*f) * f)
	small := float64(s*(h+float64(z*p))) + float64(k*Ln2Low)
	return float64(k*Ln2High) + (f - (h - small))
}
