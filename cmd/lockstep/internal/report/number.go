package report

import (
	"math"
	"strconv"
	"strings"
)

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// withCommas formats a whole number with commas between its thousands.
func withCommas(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// counted formats a number with its noun, whose plural ends in s. Unlike plural.Count, it groups the
// thousands.
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return withCommas(n) + " " + noun + "s"
}

// significant formats x to n significant digits, without trailing zeros.
func significant(x float64, n int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', n-1, 64), 64)
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e7) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	if x == 0 {
		return "0" // and never -0
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// formatParameter formats a number, such as a parameter of the model or a tick, without the noise of
// rounding.
func formatParameter(x float64) string { return significant(x, 10) }

// percent formats a share as a percentage. It never rounds a share below 1 up to 100%.
func percent(share float64) string {
	text := significant(100*share, 3)
	if text == "100" && share < 1-roundingTolerance {
		text = ">99.9"
	}
	return text + "%"
}

// roundingTolerance is how far from 1 a sum of probabilities may be, and still count as 1.
const roundingTolerance = 1e-9

// A value is an estimate as text.
type value struct {
	Text, HalfWidth string
	N               string // the number of replications, or antithetic pairs, with a value, if not all have one; set only by cell
	Rarity          string // the remark on a metric that is nearly always 0, or a share that is nearly always 1
}

func valueOf(e estimate) value {
	var v value
	switch {
	case !finite(e.Value):
		return value{Text: "–"}
	case e.rare.Never():
		text, bound, _ := strings.Cut(e.rare.String(), ", ")
		return value{Text: text, Rarity: bound}
	case e.rare != nil:
		v.Rarity = e.rare.String()
	}
	v.Text = significant(e.Value, 6)
	// An interval that is only the noise of rounding is left out, or the value would get a dozen digits.
	if !(e.HalfWidth <= 1e-10*math.Abs(e.Value)) {
		v.Text, v.HalfWidth, _ = strings.Cut(e.String(), " ± ")
	}
	v.Text = withMinusSign(v.Text)
	return v
}

// withMinusSign replaces a leading hyphen by the typographic minus sign.
func withMinusSign(number string) string {
	if size, negative := strings.CutPrefix(number, "-"); negative {
		return "−" + size
	}
	return number
}

// intervalEnds returns the ends of an interval. Both are its value if it has no finite width.
func intervalEnds(e estimate) (low, high float64) {
	low, high = e.Value-e.HalfWidth, e.Value+e.HalfWidth
	if finite(low) && finite(high) {
		return low, high
	}
	return e.Value, e.Value
}
