package random

import "github.com/lockstep/lockstep/internal/numeric/fmath"

// Log returns the natural logarithm of x, less than 1 ulp from the true value.
// Unlike [math.Log], whose special cases it shares, it gives the same bits on
// every machine, and will in every later release.
//
// With x = 2ᵏ·m, where m is at least 0x1.6a09e667f3bcdp-1 (√½) and less than
// twice that, and with each operation rounded by itself:
//
//	f = m-1,  s = f/(m+1),  z = s·s,  w = z·z,  h = (f/2)·f
//	p = ((P₀ + P₁·z) + w·(P₂ + P₃·z)) + (w·w)·((P₄ + P₅·z) + w·P₆)
//	Log(x) = k·A + (f - (h - (s·(h + z·p) + k·B)))
//
//	A  = 0x1.62e42fefa2p-1     P₂ = 0x1.24924941e1553p-2
//	B  = 0x1.9ef35793c7673p-41 P₃ = 0x1.c71c521451effp-3
//	P₀ = 0x1.5555555555592p-1  P₄ = 0x1.74663ced2517ep-3
//	P₁ = 0x1.999999997ff19p-2  P₅ = 0x1.39a1e8d188e6fp-3
//	                           P₆ = 0x1.2f03b9d42dc77p-3
func Log(x float64) float64 { return fmath.Log(x) }

// Exp returns eˣ, less than 1 ulp from the true value. Unlike [math.Exp], whose
// special cases it shares, it gives the same bits on every machine, and will in
// every later release. For an exponential variate, see [Stream.Exponential].
func Exp(x float64) float64 { return fmath.Exp(x) }

// Pow returns xʸ, less than 1 ulp from the true value, and exactly if that is a
// float64, as Pow(10, 2) and Pow(9, 0.5) are. Unlike [math.Pow], whose special
// cases it shares, it gives the same bits on every machine, and will in every
// later release.
func Pow(x, y float64) float64 { return fmath.Pow(x, y) }
