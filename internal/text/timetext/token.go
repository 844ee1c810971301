// Package timetext reads durations and timestamps as people, spreadsheets and databases write them.
//
// Some texts have several meanings, such as 2:30 and 03/04/2024. The package never chooses among them:
// the caller says which holds, with a [Clock] or an [Order].
package timetext

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxBytes is the length of the longest text that can be a duration or a timestamp.
const maxBytes = 100

// A token is a run of digits, a run of letters in lower case, or one other character. The zero token
// stands for the end of the text.
type token struct {
	text   string
	spaced bool // white space comes before it
}

func (t token) isNumber() bool { return t.text != "" && isDigit(rune(t.text[0])) }

func (t token) isWord() bool {
	r, _ := utf8.DecodeRuneInString(t.text)
	return unicode.IsLetter(r)
}

// hasDigits reports whether t is a number of lo to hi digits.
func (t token) hasDigits(lo, hi int) bool {
	return t.isNumber() && len(t.text) >= lo && len(t.text) <= hi
}

// value returns the value of a number of at most 9 digits.
func (t token) value() int {
	n, _ := strconv.Atoi(t.text)
	return n
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// tokens is the part of a text that has not been read yet.
type tokens []token

// split returns no tokens for a text that is too long.
func split(text string) tokens {
	if len(text) > maxBytes {
		return nil
	}
	all := make(tokens, 0, 16)
	for text = strings.ToLower(text); ; {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		if rest == "" {
			return all
		}
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case isDigit(r):
			size = len(rest) - len(strings.TrimLeftFunc(rest, isDigit))
		case unicode.IsLetter(r):
			size = len(rest) - len(strings.TrimLeftFunc(rest, unicode.IsLetter))
		}
		all, text = append(all, token{rest[:size], len(rest) < len(text)}), rest[size:]
	}
}

func (ts tokens) at(i int) token {
	if i < len(ts) {
		return ts[i]
	}
	return token{}
}

func (ts *tokens) next() token {
	t := ts.at(0)
	*ts = (*ts)[min(1, len(*ts)):]
	return t
}

// accept reads the given tokens if they all come next, and reports whether they did.
func (ts *tokens) accept(texts ...string) bool {
	for i, text := range texts {
		if ts.at(i).text != text {
			return false
		}
	}
	*ts = (*ts)[len(texts):]
	return true
}

// sixtieths reads a colon and a number from 00 to 59, if they come next.
func (ts *tokens) sixtieths() (n int, ok bool) {
	if ts.at(0).text != ":" || !ts.at(1).hasDigits(2, 2) || ts.at(1).value() > 59 {
		return 0, false
	}
	ts.next()
	return ts.next().value(), true
}

// fraction reads a decimal point or comma and the digits after it, and returns the digits, or "" if they
// do not come next.
func (ts *tokens) fraction() string {
	mark, digits := ts.at(0), ts.at(1)
	if mark.text != "." && mark.text != "," || mark.spaced || !digits.isNumber() || digits.spaced {
		return ""
	}
	ts.next()
	return ts.next().text
}
