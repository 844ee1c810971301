// Package columns measures text as a terminal shows it, so that tables line up
// whatever the script of their names.
package columns

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/lockstep/lockstep/internal/text/escape"
)

// Rune returns the number of columns that a character takes: 0 for a combining accent or an invisible
// character, 2 for a wide East Asian one, and otherwise 1. A character that [escape.Line] escapes
// takes the columns of its escaped form.
func Rune(r rune) int {
	if escape.Needed(r) {
		return len(escape.Line(string(r)))
	}
	if r < utf8.RuneSelf {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Width returns how many columns a text takes.
func Width(text string) (n int) {
	for _, r := range text {
		n += Rune(r)
	}
	return n
}

// Widths returns the width of the widest cell in each column of a table. No row may be longer than the
// first.
func Widths(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], Width(cell))
		}
	}
	return widths
}

// Pad returns the spaces that bring a text to n columns.
func Pad(text string, n int) string { return strings.Repeat(" ", max(0, n-Width(text))) }

// Clip shortens a text to at most n columns. It cuts out the middle, since long
// names often differ only at the end.
func Clip(text string, n int) string {
	total := Width(text)
	if total <= n {
		return text
	}
	tail := (n - 1) / 3
	head := n - 1 - tail
	var start, end strings.Builder
	at := 0
	for _, r := range text {
		columns := Rune(r)
		switch {
		case at+columns <= head:
			start.WriteRune(r)
		case at >= total-tail && (columns > 0 || end.Len() > 0):
			end.WriteRune(r)
		}
		at += columns
	}
	return start.String() + "…" + end.String()
}
