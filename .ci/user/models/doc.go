// Package models has a user's models, which between them use each type of package
// sim that a model can hold.
package models

//go:generate go tool unify
