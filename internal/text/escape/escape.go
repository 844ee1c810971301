// Package escape makes names safe to show. A name may contain characters that reorder or break the
// line around it, control a terminal, or are not allowed in XML. Each of them becomes \uXXXX, which
// JSON reads as the same character.
package escape

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Needed reports whether [Line] escapes a character. Zero-width joiners are not escaped, since some
// scripts and emoji need them.
func Needed(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point)
}

// Line escapes a text that must stay on one line. Bytes that are not UTF-8 become U+FFFD.
func Line(text string) string { return replace(text, Needed) }

// Text is [Line] for a text of several lines: it keeps line feeds and tabs.
func Text(text string) string {
	return replace(text, func(r rune) bool { return Needed(r) && r != '\n' && r != '\t' })
}

func replace(text string, needed func(rune) bool) string {
	if !strings.ContainsFunc(text, needed) && utf8.ValidString(text) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if !needed(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String()
}
