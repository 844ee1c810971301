// Package other is rejected only when another package's marked function calls it.
package other

var Prices map[int]int

func Price(i int) int {
	return Prices[i] // want (called from calls.go:
}

var hidden [4]int

func Hidden(i int) int {
	return hidden[i] // want other.hidden, which package rejected cannot name
}
