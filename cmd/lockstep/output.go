package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/internal/text/escape"
)

// write prints text or JSON, with the characters escaped that would disturb a terminal.
func write(w io.Writer, text string) error {
	if _, err := io.WriteString(w, escape.Text(text)); err != nil {
		return failure{err}
	}
	return nil
}

type jsonReport interface {
	holdReport | markovReport | cpuReport | studyReport | traceReport | checkReport | pilotReport |
		speculateReport | cqnReport | workTraceReport | switchReport | hypercubeReport
}

func writeJSON[T jsonReport](w io.Writer, report T) error {
	text, err := json.MarshalIndent(report, "", "  ")
	if err != nil {
		return failure{err}
	}
	return write(w, string(text)+"\n")
}

// ifFinite returns what JSON writes as null unless it is a finite number.
func ifFinite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// orDash formats for a table what JSON would write as a number or as null.
func orDash(format string, x *float64) string {
	if x == nil {
		return "-"
	}
	return fmt.Sprintf(format, *x)
}

// table lines up rows of cells: the first column on its left, and the others,
// which hold numbers, on their right.
func table(rows [][]string) string {
	widths := columns.Widths(rows)
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(escape.Line(row[0]) + columns.Pad(row[0], widths[0]))
		for i, cell := range row[1:] {
			text.WriteString("  " + columns.Pad(cell, widths[i+1]) + escape.Line(cell))
		}
		text.WriteString("\n")
	}
	return text.String()
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// terminalWidth returns the number of columns of w, if it is a terminal that knows its size.
func terminalWidth(w io.Writer) (width int, ok bool) {
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	return width, err == nil && width > 0
}

// progress returns a function that draws a bar if w is a terminal, and one that
// takes the bar away. A bar that cannot be drawn is no reason to stop.
func progress(w io.Writer) (show func(subject string, done float64), erase func()) {
	if !isTerminal(w) {
		return nil, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps+1, // a full bar would refuse to go back
		progressbar.OptionSetWriter(w), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	show = func(subject string, done float64) {
		bar.Describe(subject)
		_ = bar.Set(int(done * steps))
	}
	return show, func() { _ = bar.Clear() }
}
