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

// A value is a flag that is checked as it is read, so that the error names it.
type value[T any] struct {
	target *T
	text   string
	parse  func(string) (T, error)
}

// parsed returns a flag that sets target, at once if it has a default.
func parsed[T any](target *T, byDefault string, parse func(string) (T, error)) pflag.Value {
	v := &value[T]{target: target, parse: parse}
	if byDefault != "" {
		if err := v.Set(byDefault); err != nil {
			panic(err)
		}
	}
	return v
}

func (v *value[T]) Set(text string) (err error) {
	v.text = text
	*v.target, err = v.parse(text)
	return err
}

func (v *value[T]) String() string { return v.text }
func (v *value[T]) Type() string   { return "value" }

// between returns a parser for a range of whole numbers. They are decimal, even
// with a leading zero.
func between[T int | uint64](least, most T) func(string) (T, error) {
	return func(text string) (T, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n < uint64(least) || n > uint64(most) {
			return 0, fmt.Errorf("use a whole number from %d to %d", least, most)
		}
		return T(n), nil
	}
}

// oneOf returns a parser for some names, in either case.
func oneOf[T ~string](names []T) func(string) (T, error) {
	return func(text string) (T, error) {
		if name := T(strings.ToLower(text)); slices.Contains(names, name) {
			return name, nil
		}
		return "", errors.New("use " + either(names))
	}
}

// either lists two or more names, as in "a, b or c".
func either[T ~string](names []T) string {
	all := words(names)
	return strings.Join(all[:len(all)-1], ", ") + " or " + all[len(all)-1]
}

func words[T ~string](names []T) (all []string) {
	for _, name := range names {
		all = append(all, string(name))
	}
	return all
}

func addSeedFlag(flags *pflag.FlagSet, seed *uint64) {
	flags.Var(parsed(seed, "1", between[uint64](0, math.MaxUint64)), "seed", "the `number` that seeds the random streams")
}

func noArguments(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("unexpected argument %q; give a flag its value as --name=value", args[0])
	}
	return nil
}

func modelArguments(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("the model file is missing; name one, such as examples/contact-centre.toml")
	}
	return nil
}

// fileName refuses what is more likely a slip than a name.
func fileName(text string) (string, error) {
	if text == "" || text[0] == '-' {
		return "", errors.New("name a file; if it starts with a dash, put ./ before it")
	}
	return text, nil
}
