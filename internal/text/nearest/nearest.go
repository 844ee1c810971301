// Package nearest suggests, for an error message, what to write in place of a name that is not valid.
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
	maxListed   = 16  // valid names that a hint lists
	maxCompared = 200 // characters of a name that are compared; the work grows with the square of this
	maxShown    = 60  // characters of a name that a message shows
)

// Hint returns a clause such as `did you mean "desk"?`. If the difference between the names is hard to
// see, it says what the difference is. If no valid name is near, it lists the valid names, or gives the
// nearest if there are many.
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
	case len(valid) > maxListed:
		return "the nearest is " + Quote(best)
	}
	return useOneOf(valid)
}

// Choice is [Hint] for a keyword, such as the name of a distribution. A word that merely resembles a
// valid one may mean something else, as hypoexp is not hyperexp, so Choice suggests a word only for a
// typing error or an abbreviation. Otherwise it lists the words. The aliases are valid too, but are
// not listed.
func Choice(word string, words []string, aliases ...string) string {
	const maxEdits = 2
	plain := simplify(word)
	likely := slices.DeleteFunc(slices.Concat(words, aliases), func(valid string) bool {
		return levenshtein.ComputeDistance(plain, valid) > maxEdits && !strings.HasPrefix(valid, plain)
	})
	if Near(word, likely) {
		return Hint(word, likely)
	}
	return useOneOf(words)
}

func useOneOf(valid []string) string { return "use " + List(valid) }

// List returns one or more names as alternatives, as in `"a", "b" or "c"`.
func List(valid []string) string {
	if len(valid) == 1 {
		return Quote(valid[0])
	}
	quoted := make([]string, len(valid))
	for i, v := range valid {
		quoted[i] = Quote(v)
	}
	last := len(quoted) - 1
	return strings.Join(quoted[:last], ", ") + " or " + quoted[last]
}

// Near reports whether name is likely to be a misspelling of one of the valid names.
func Near(name string, valid []string) bool {
	_, near := find(name, valid)
	return near
}

// Quote returns text in quotes, cut to a length that suits a message.
func Quote(text string) string { return strconv.Quote(shorten(text)) }

func shorten(text string) string {
	if start := prefix(text, maxShown); start != text {
		return start + "..."
	}
	return text
}

// find returns the valid name that is the fewest edits away from name, preferring those that are near,
// and whether it is near. A name is near if at most about a third of it differs, or if one of the two
// contains the other.
func find(name string, valid []string) (best string, near bool) {
	plain, minEdits := simplify(name), -1
	for _, v := range valid {
		other := simplify(v)
		edits := levenshtein.ComputeDistance(plain, other)
		short, long := min(len(plain), len(other)), max(len(plain), len(other))
		isNear := edits <= (long+2)/3 && edits < short ||
			short >= 3 && (strings.Contains(plain, other) || strings.Contains(other, plain))
		if minEdits < 0 || isNear && !near || isNear == near && edits < minEdits {
			best, minEdits, near = v, edits, isNear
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
	}, norm.NFKD.String(prefix(name, maxCompared)))
}

// prefix returns at most the given number of characters from the start of text.
func prefix(text string, characters int) string {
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
