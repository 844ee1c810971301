//go:build !purego

package cpufeat

const pureGo = false
