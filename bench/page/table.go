package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const notMeasured = "not measured"

// A table prints as Markdown.
type table struct {
	labels int        // how many columns have words; the rest have figures
	rows   [][]string // the first has the headings
}

func newTable(labels []string, figures ...string) *table {
	return &table{len(labels), [][]string{append(labels, figures...)}}
}

// add appends a row, which may be short.
func (t *table) add(cells ...string) {
	row := make([]string, len(t.rows[0]))
	copy(row, cells)
	t.rows = append(t.rows, row)
}

func (t *table) String() string {
	lines := each(t.rows, func(row []string) string { return "| " + strings.Join(row, " | ") + " |" })
	rule := "|" + strings.Repeat(" --- |", t.labels) + strings.Repeat(" --: |", len(t.rows[0])-t.labels)
	return strings.Join(append([]string{lines[0], rule}, lines[1:]...), "\n")
}

// each returns a cell for each item, after some first cells.
func each[T any](items []T, cell func(T) string, first ...string) []string {
	for _, item := range items {
		first = append(first, cell(item))
	}
	return first
}

// number has three digits, or two below 1.
func number(x float64) string {
	switch size := math.Abs(x); {
	case size >= 99.95:
		return count(int(math.Round(x)))
	case size >= 9.995:
		return fmt.Sprintf("%.1f", x)
	case size >= 0.1:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%#.2g", x)
}

func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

func megabytes(bytes int) string { return count(bytes>>20) + " MiB" }

// times never rounds a loss up to a draw.
func times(ratio float64) string {
	if ratio < 1 {
		ratio = min(ratio, 0.99)
	}
	if ratio < 2 {
		return fmt.Sprintf("%.2fx", ratio)
	}
	return fmt.Sprintf("%.1fx", ratio)
}

// against returns a time, and how many times as fast it is as each of its rivals'.
func against(ns float64, rivals ...float64) string {
	speedups := each(rivals, func(rival float64) string { return times(rival / ns) })
	return number(ns) + " (" + strings.Join(speedups, ", ") + ")"
}

func code(name string) string { return "`" + name + "`" }
