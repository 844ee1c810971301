package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// formatFigure formats x with three significant digits, with two if x is below 1, and as a whole
// number from 100 on.
func formatFigure(x float64) string {
	switch size := math.Abs(x); {
	case size >= 99.95:
		return formatInt(int(math.Round(x)))
	case size >= 9.995:
		return fmt.Sprintf("%.1f", x)
	case size >= 0.1:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%#.2g", x)
}

// formatInt formats n with commas between the thousands.
func formatInt(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", formatInt(n/1000), n%1000)
}

// formatEvents formats a queue's size with its unit.
func formatEvents(size int) string {
	if size == 1 {
		return "1 event"
	}
	return formatInt(size) + " events"
}

func mebibytes(bytes int) string { return formatInt(bytes>>20) + " MiB" }

// formatSpeedup formats a ratio such as "2.5x". It never rounds a ratio below 1 up to 1.00x.
func formatSpeedup(ratio float64) string {
	if ratio < 1 {
		ratio = min(ratio, 0.99)
	}
	if ratio < 2 {
		return fmt.Sprintf("%.2fx", ratio)
	}
	return fmt.Sprintf("%.1fx", ratio)
}

// withSpeedups formats the time ns, and in brackets its speed-up over each baseline's time.
func withSpeedups(ns float64, baselineNs ...float64) string {
	speedups := mapToStrings(baselineNs, func(baseline float64) string { return formatSpeedup(baseline / ns) })
	return formatFigure(ns) + " (" + strings.Join(speedups, ", ") + ")"
}

// code formats a name as code in Markdown.
func code(name string) string { return "`" + name + "`" }
