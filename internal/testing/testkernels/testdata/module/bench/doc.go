// Package bench stands in for the real one.
package bench
