package modelfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A field is a value in the file, with the name by which messages refer to it. Its Node is nil if the
// file leaves it out.
//
// Its methods read it as some type, and panic with a diagnostic if it is not valid. Many have a parameter
// named instead, which says what is valid: the message is "<name> is <value>; use <instead>".
type field struct {
	*tree.Node
	name string // such as `class "urgent": service.desk`
}

func (f field) given() bool { return f.Node != nil }

// child returns the field for the value of one of f's keys.
func (f field) child(key string, value *tree.Node) field {
	if f.name == "" || strings.HasSuffix(f.name, ":") {
		return field{value, strings.TrimSpace(f.name + " " + tree.Key(key))}
	}
	return field{value, f.name + "." + tree.Key(key)}
}

// failf panics with a message about f, placed at the node at.
func (f field) failf(at *tree.Node, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if f.name != "" {
		message = strings.TrimSuffix(f.name, ":") + ": " + message
	}
	panic(&diagnostic{at.Place, message})
}

// reject panics with a message that shows f's value, and says what to use instead.
func (f field) reject(instead string) {
	shown := f.String()
	switch {
	case f.Kind == tree.Text:
		shown = nearest.Quote(f.Text)
	case f.Kind == tree.Number && len(f.Text) <= maxValueBytes:
		shown = f.Text
	case f.Kind == tree.List && len(shown) > maxValueBytes:
		shown = "a list"
	case f.Kind == tree.Table && len(shown) > maxValueBytes:
		shown = "a table"
	}
	panic(&diagnostic{f.Place, fmt.Sprintf("%s is %s; use %s", strings.TrimSuffix(f.name, ":"), shown, instead)})
}

func (f field) require(holds bool, instead string) {
	if !holds {
		f.reject(instead)
	}
}

func (f field) text(instead string) string {
	f.require(f.Kind == tree.Text, instead)
	return f.Text
}

func (f field) boolean() bool {
	f.require(f.Kind == tree.Bool, "true or false, without quotes")
	return f.Text == "true"
}

// keyword returns the index of f's text among words, ignoring letter case.
func (f field) keyword(words ...string) int {
	word := f.text(nearest.List(words))
	i := slices.Index(words, strings.ToLower(word))
	if i < 0 {
		panic(&diagnostic{f.Place, fmt.Sprintf("%s is %s; %s", f.name, nearest.Quote(word), wordHint(word, words))})
	}
	return i
}

// number returns a finite number from lo to hi.
func (f field) number(lo, hi float64, instead string) float64 {
	if f.Kind == tree.Text {
		if _, err := strconv.ParseFloat(strings.Replace(f.Text, ",", ".", 1), 64); err == nil && strings.ContainsAny(f.Text, "0123456789") {
			f.reject("a number without quotes, written as in 4 or 0.5")
		}
	}
	f.require(f.Kind == tree.Number && f.Number >= lo && f.Number <= hi && !math.IsInf(f.Number, 0), instead)
	return f.Number
}

func (f field) finite() float64 { return f.number(-math.MaxFloat64, math.MaxFloat64, "a number") }

func (f field) notNegative() float64 { return f.number(0, math.MaxFloat64, "a number, 0 or more") }

func (f field) positive() float64 {
	return f.number(math.SmallestNonzeroFloat64, math.MaxFloat64, "a number above 0")
}

// whole returns a whole number from lo to hi. The argument alternatives, such as `, or "inf"`, is added
// to the advice in an error.
func (f field) whole(lo, hi int, alternatives string) int {
	instead := fmt.Sprintf("a whole number from %d to %d%s", lo, hi, alternatives)
	x := f.number(float64(lo), float64(hi), instead)
	f.require(x == math.Trunc(x), instead)
	return int(x)
}

func (f field) isInfinite() bool {
	if f.Kind == tree.Text {
		return slices.Contains([]string{"inf", "infinite", "infinity"}, strings.ToLower(f.Text))
	}
	return math.IsInf(f.Number, 1)
}

// each reads every item of a list, which must not be empty. The example goes in the message of an
// error.
func each[T any](f field, example string, read func(field) T) []T {
	f.require(f.Kind == tree.List && len(f.Items) > 0, "a list such as "+example)
	values := make([]T, len(f.Items))
	for i, item := range f.Items {
		values[i] = read(field{item, f.name + " (item " + strconv.Itoa(i+1) + ")"})
	}
	return values
}

// A record is a table whose keys are keywords, and not the names of stations. Letter case does not
// matter in them.
type record struct{ field }

// record checks that f is a table that has only the given keys, each at most once.
func (f field) record(keys ...string) record {
	f.require(f.Kind == tree.Table, "a table with keys such as "+keys[0])
	seen := make([]string, len(keys))
	for i, key := range f.Keys {
		j := slices.Index(keys, canonical(key))
		switch {
		case j < 0:
			f.failf(f.Items[i], "unknown key %s; %s", nearest.Quote(key), keyHint(key, keys))
		case seen[j] != "" && !strings.EqualFold(seen[j], key):
			f.failf(f.Items[i], "%q and %q are two spellings of one key; use one throughout", seen[j], key)
		case seen[j] != "":
			f.failf(f.Items[i], "%q and %q are the same key, as letter case does not count; keep one", seen[j], key)
		}
		seen[j] = key
	}
	return record{f}
}

// get returns the value of an optional key. Use [field.given] to see whether it is there.
func (r record) get(key string) field { return r.child(key, keywordValue(r.Node, key)) }

// required returns the value of a key that must be there. The example goes in the message if it is
// not.
func (r record) required(key, example string) field {
	f := r.get(key)
	if !f.given() {
		r.failf(r.Node, "%s is missing; add it, as in %[1]s = %s", key, example)
	}
	return f
}

// either returns the values of two keys, and checks that exactly one of them is given.
func (r record) either(first, second string) (a, b field) {
	a, b = r.get(first), r.get(second)
	switch {
	case a.given() && b.given():
		r.failf(b.Node, "there are both %s and %s; keep one", first, second)
	case !a.given() && !b.given():
		r.failf(r.Node, "%s or %s is missing; add one", first, second)
	}
	return a, b
}

// keywordValue returns the value of a table's key in any letter case, or nil.
func keywordValue(table *tree.Node, keyword string) *tree.Node {
	for i, key := range table.Keys {
		if canonical(key) == keyword {
			return table.Items[i]
		}
	}
	return nil
}
