// Package programs has a tiny program for each feature and corner of the subset.
// To add one, mark it: the tests find it, and compare its lanes with its source.
//
// A program must end quickly on any input, return on some, and mean the same on
// every CPU. A statement that can panic is on one line and fails in one way, so
// that the line and the message can be compared too.
package programs
