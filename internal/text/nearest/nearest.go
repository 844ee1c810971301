// Package nearest words the cure for a name that is not one of the valid ones.
package nearest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

const (
	mostListed   = 16
	mostCompared = 200 // characters; the work grows with its square
	mostShown    = 60
)

// Hint returns a clause such as `did you mean "desk"?`. It says what the difference
// is where that is hard to see, and lists the valid names where none is near.
func Hint(name string, valid []string) string {
	if len(valid) == 0 {
		return "there is none to choose from"
	}
	best, near := find(name, valid)
	question := fmt.Sprintf("did you mean %s?", Quote(best))
	switch {
	case norm.NFC.String(name) == norm.NFC.String(best):
		return fmt.Sprintf("%s The accents are encoded differently, %+q against %+q; copy the name from one place to the other",
			question, name, best)
	case strings.EqualFold(name, best):
		return question + " Letter case counts in names"
	case near && !isASCII(name+best):
		return fmt.Sprintf("%s That is %+q, and not %+q", question, shorten(best), shorten(name))
	case near:
		return question
	case len(valid) > mostListed:
		return "the nearest is " + Quote(best)
	}
	return useOneOf(valid)
}

// Choice is [Hint] for a word that selects a rule. A word that is merely like one of them may
// name another rule, so it suggests one only for a slip of the keys or an abbreviation. Otherwise
// it lists the words. The aliases are valid too, but are not listed.
func Choice(word string, words []string, aliases ...string) string {
	const mostEdits = 2
	plain := simplify(word)
	likely := slices.DeleteFunc(slices.Concat(words, aliases), func(valid string) bool {
		return levenshtein.ComputeDistance(plain, valid) > mostEdits && !strings.HasPrefix(valid, plain)
	})
	if Near(word, likely) {
		return Hint(word, likely)
	}
	return useOneOf(words)
}

func useOneOf(valid []string) string {
	if len(valid) == 1 {
		return "use " + Quote(valid[0])
	}
	quoted := make([]string, len(valid))
	for i, v := range valid {
		quoted[i] = Quote(v)
	}
	last := len(quoted) - 1
	return "use " + strings.Join(quoted[:last], ", ") + " or " + quoted[last]
}

// Near reports whether name is likely to be a slip for one of the valid names.
func Near(name string, valid []string) bool {
	_, near := find(name, valid)
	return near
}

// Quote returns text in quotes, cut to a length that suits a message.
func Quote(text string) string { return strconv.Quote(shorten(text)) }

func shorten(text string) string {
	if start := first(text, mostShown); start != text {
		return start + "..."
	}
	return text
}

// find returns the valid name with the fewest edits, and whether they are few.
func find(name string, valid []string) (best string, near bool) {
	plain, least := simplify(name), -1
	for _, v := range valid {
		other := simplify(v)
		edits := levenshtein.ComputeDistance(plain, other)
		short, long := min(len(plain), len(other)), max(len(plain), len(other))
		isNear := edits <= (long+2)/3 && edits < short ||
			short >= 3 && (strings.Contains(plain, other) || strings.Contains(other, plain))
		if least < 0 || isNear && !near || isNear == near && edits < least {
			best, least, near = v, edits, isNear
		}
	}
	return best, near
}

// simplify drops letter case, accents and invisible characters.
func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Mn, unicode.Cf) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(first(name, mostCompared)))
}

func first(text string, characters int) string {
	for i := range text {
		if characters == 0 {
			return text[:i]
		}
		characters--
	}
	return text
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}
