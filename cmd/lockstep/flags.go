package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A parsedValue is a flag whose text is parsed and checked as the flag is read, so that an error names
// the flag.
type parsedValue[T any] struct {
	target *T
	text   string
	parse  func(string) (T, error)
}

// parsed returns a flag that stores the result of parse in *target. Unless defaultText is empty, it is
// parsed and stored at once.
func parsed[T any](target *T, defaultText string, parse func(string) (T, error)) pflag.Value {
	v := &parsedValue[T]{target: target, parse: parse}
	if defaultText != "" {
		if err := v.Set(defaultText); err != nil {
			panic(err)
		}
	}
	return v
}

func (v *parsedValue[T]) Set(text string) (err error) {
	v.text = text
	*v.target, err = v.parse(text)
	return err
}

func (v *parsedValue[T]) String() string { return v.text }
func (v *parsedValue[T]) Type() string   { return "value" }

// between returns a parser for the whole numbers from low to high. They are decimal, even with a
// leading zero.
func between[T int | uint64](low, high T) func(string) (T, error) {
	return func(text string) (T, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n < uint64(low) || n > uint64(high) {
			return 0, fmt.Errorf("use a whole number from %d to %d", low, high)
		}
		return T(n), nil
	}
}

// oneOf returns a parser that accepts the given names, in any letter case.
func oneOf[T ~string](names []T) func(string) (T, error) {
	return func(text string) (T, error) {
		if name := T(strings.ToLower(text)); slices.Contains(names, name) {
			return name, nil
		}
		return "", errors.New("use " + joinWithOr(names))
	}
}

// joinWithOr lists two or more names, as in "a, b or c".
func joinWithOr[T ~string](names []T) string {
	all := asStrings(names)
	return strings.Join(all[:len(all)-1], ", ") + " or " + all[len(all)-1]
}

func asStrings[T ~string](names []T) (all []string) {
	for _, name := range names {
		all = append(all, string(name))
	}
	return all
}

func addSeedFlag(flags *pflag.FlagSet, seed *uint64) {
	flags.Var(parsed(seed, "1", between[uint64](0, math.MaxUint64)), "seed", "the `number` that seeds the random streams")
}

// addSeedOverrideFlag adds the --seed of a command whose model file has a seed of its own.
func addSeedOverrideFlag(flags *pflag.FlagSet, seed *uint64) {
	flags.Var(parsed(seed, "", between[uint64](0, math.MaxUint64)), "seed", "the `number` that seeds the random streams (default: the file's)")
}

func noArguments(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("unexpected argument %q; give a flag its value as --name=value", args[0])
	}
	return nil
}

func requireModelFile(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("the model file is missing; name one, such as examples/contact-centre.toml")
	}
	return nil
}

// parseFileName rejects an empty name, and one that starts with a dash, which is more likely the next
// flag.
func parseFileName(text string) (string, error) {
	if text == "" || text[0] == '-' {
		return "", errors.New("name a file; if it starts with a dash, put ./ before it")
	}
	return text, nil
}

func parseProbability(text string) (float64, error) {
	p, err := strconv.ParseFloat(text, 64)
	if err != nil || !(p >= 0 && p <= 1) {
		return 0, errors.New("use a probability from 0 to 1, such as 0.5")
	}
	return math.Abs(p), nil // turns -0 into 0
}
