package tree

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

const (
	curlyQuotes = "“”„‘’‚«»"
	quoted      = `"(?:[^"\\\n]|\\.)*"|'[^'\n]*'` // a regular expression for a one-line text in either kind of quotes
)

var (
	// literal matches true, false and inf as values. It also matches texts and comments, so that the
	// words inside those are skipped.
	literal = regexp.MustCompile(`"""(?s:\\.|.)*?"""|'''(?s:.)*?'''|` + quoted + `|#.*|[=,\[] *(?i:true|false|inf) *(?:[,}\n]|\]? *(?:#.*|$))`)

	// These match the text around a syntax error, for explain.
	endsInDecimalComma = regexp.MustCompile(`(\d+),(\d+)\s*$`)
	startsWithFraction = regexp.MustCompile(`^,\d+`)
	bareValue          = regexp.MustCompile(`[=\[,]\s*([^\s=\[\]{},"'#][^=\[\]{},"'#]*)$`)
	restOfValue        = regexp.MustCompile(`^[^=\[\]{},"'#]*`)
	// malformedNumber matches numbers such as .5, 5. and 05, which TOML does not allow.
	malformedNumber = regexp.MustCompile(`^[+-]?(\.\d+|\d+\.|0\d+(\.\d+)?)$`)
)

// lowerLiterals puts values such as True, FALSE and Inf in lower case, which TOML requires.
func lowerLiterals(text string) string {
	return literal.ReplaceAllStringFunc(text, func(match string) string {
		if strings.ContainsAny(match[:1], `"'#`) {
			return match
		}
		return strings.ToLower(match)
	})
}

// explain returns a message with the likely cause of the syntax error at offset in text. The argument
// symptom is the parser's own message.
func explain(text string, offset int, symptom string) string {
	// before and after are the parts of the line on each side of the error.
	before := text[strings.LastIndexByte(text[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(text[offset:], "\n")
	before = before[max(0, len(before)-200):]
	r, _ := utf8.DecodeRuneInString(after)
	inText := strings.Contains(symptom, "basic string") || strings.Contains(symptom, "literal string")

	if i := strings.IndexAny(before, curlyQuotes); inText && i >= 0 {
		r, _ = utf8.DecodeRuneInString(before[i:])
	}
	number := endsInDecimalComma.FindStringSubmatch(before + startsWithFraction.FindString(after))
	value := ""
	if m := bareValue.FindStringSubmatch(before + restOfValue.FindString(after)); m != nil {
		value = strings.TrimSpace(m[1])
	}
	inKey := strings.Contains(symptom, "of key") || strings.Contains(symptom, "after key") || strings.Contains(symptom, "table name")
	unclosed := strings.Contains(symptom, "incomplete") || strings.Contains(symptom, "expected ','") && strings.TrimSpace(before) == ""
	switch {
	case strings.ContainsRune(curlyQuotes, r):
		return fmt.Sprintf(`%c is a curly quote, as a word processor types it; use the straight one, "`, r)
	case strings.HasPrefix(after, "```"):
		return "this line is a Markdown fence, and not TOML; remove it, and the one at the other end"
	case strings.Contains(symptom, "escape"):
		return `a backslash in double quotes starts an escape; in a path, use / in its place`
	case strings.Contains(symptom, "nested"):
		return tooDeep(Place{}).Error()
	case inText:
		return "this is not valid TOML (" + symptom + "); end a text on its line, with the quote that began it"
	case unclosed:
		return "a list or an inline table that began earlier is still open; add its ] or }, or a comma if it goes on"
	case number != nil && len(number[2]) == 3:
		return fmt.Sprintf("%s,%s has a comma in it; write %[1]s%[2]s for thousands, or %[1]s.%[2]s for a decimal comma", number[1], number[2])
	case number != nil:
		return fmt.Sprintf("%s,%s has a decimal comma; write %[1]s.%[2]s", number[1], number[2])
	case r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
		return fmt.Sprintf("there is an invisible character, %U; remove it, or type a plain space", r)
	case after != "" && r > unicode.MaxASCII && inKey:
		return fmt.Sprintf(`a key with %q in it needs quotes, as in service."café"`, r)
	case r == '\u2212' || r == '–':
		return fmt.Sprintf("%c is a typographic dash; use the plain one, -", r)
	case malformedNumber.MatchString(value):
		return fmt.Sprintf("%s is not a number in TOML; write it as in 0.5, 5 or 5.0", value)
	case value != "" && !inKey:
		return fmt.Sprintf("%s is neither a number nor in quotes; write a number without a unit, and a word in quotes", nearest.Quote(value))
	case strings.Contains(symptom, "'=' after key"):
		return `expected = after the key; write key = value, and put a name with spaces or signs in quotes, as in service."front desk"`
	case strings.HasSuffix(strings.TrimSpace(before), "=") && (after == "" || r == '#'):
		return "the key has no value; give it one, or remove it"
	case after == "":
		return "this is not valid TOML (" + symptom + ")"
	}
	// The parser names a character by its first byte.
	if r > unicode.MaxASCII {
		symptom = fmt.Sprintf("unexpected %#U", r)
	}
	return fmt.Sprintf("this is not valid TOML at %s (%s)", nearest.Quote(after), symptom)
}

// warnOfDecimalCommas warns of a list such as [0,5, 1,5]. It is valid and has four numbers, but two
// were probably meant.
func (b *builder) warnOfDecimalCommas(list *Node) {
	var tight *Node // the first number that a comma follows without a space
	var pair string
	spaced := false
	for i := 1; i < len(list.Items); i++ {
		left, right := list.Items[i-1], list.Items[i]
		if left.Kind != Number || right.Kind != Number || strings.Contains(left.Text+right.Text, ".") {
			return
		}
		switch between := b.text[left.Offset+len(left.Text) : right.Offset]; {
		case between == ", ":
			spaced = true
		case between == "," && tight == nil:
			tight, pair = left, left.Text+","+right.Text
		}
	}
	if tight != nil && spaced {
		b.Warnings = append(b.Warnings, textfile.Error{
			Line:    tight.Line,
			Message: pair + " counts as two numbers; write a decimal point if it is one, or else a space after the comma",
		})
	}
}
