// Package tree parses a TOML document into a tree that keeps the order of its keys and the place of
// each value, which a decoder into Go values would lose. It also parses the settings of --set, and
// words syntax errors for people who do not know TOML.
//
// Start with node.go for the tree, and parse.go for [Parse].
package tree

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Kind is the type of a value.
type Kind uint8

// The kinds of value. Integers and floats are both a Number. Other is a date or a time of day.
const (
	Table Kind = iota
	List
	Text
	Number
	Bool
	Other
)

// A Place is where a value was written.
type Place struct {
	Line    int
	Offset  int    // in bytes from the start of the text
	Setting string // the --set flag that gave the value, or empty if it is from the file
}

// A Node is a value. It does not change once it has been parsed, so trees share nodes.
type Node struct {
	Place
	Kind      Kind
	createdBy origin // the TOML syntax that created a Table or List, which decides what may add to it
	Text      string // the value of a Text; for any other scalar, the literal as written
	Number    float64
	Items     []*Node  // of a List or a Table
	Keys      []string // of a Table: the key of each item
}

// Get returns the value of a key in a table, or nil.
func (n *Node) Get(key string) *Node {
	if i := slices.Index(n.Keys, key); i >= 0 {
		return n.Items[i]
	}
	return nil
}

// String returns the value on one line and without spaces between its parts. Equal
// numbers come out alike, however they were written.
func (n *Node) String() string {
	switch n.Kind {
	case Text:
		return strconv.Quote(n.Text)
	case Number:
		return formatNumber(n.Number)
	case List, Table:
		parts := make([]string, len(n.Items))
		for i, item := range n.Items {
			parts[i] = item.String()
			if n.Kind == Table {
				parts[i] = Key(n.Keys[i]) + "=" + parts[i]
			}
		}
		if n.Kind == Table {
			return "{" + strings.Join(parts, ",") + "}"
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	return n.Text
}

func formatNumber(x float64) string {
	if size := math.Abs(x); size >= 1e-6 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+"))
}

var word = regexp.MustCompile(`^[\pL\pM\pN_-]+$`)

// Key joins the parts of a key with dots, with quotes around those that are not words.
func Key(parts ...string) string {
	quoted := slices.Clone(parts)
	for i, part := range parts {
		if !word.MatchString(part) {
			quoted[i] = strconv.Quote(part)
		}
	}
	return strings.Join(quoted, ".")
}
