// Package plural writes a number with its English noun, so that no message says "1 replications".
package plural

import (
	"fmt"
	"strings"
)

// Count returns n and the noun, as in "1 class" or "3 classes". The noun is given in the singular. Its
// plural adds "es" after "s" or "ch", and otherwise "s"; use no noun for which that is wrong.
func Count[N int | int64](n N, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "s"), strings.HasSuffix(noun, "ch"):
		noun += "es"
	default:
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
