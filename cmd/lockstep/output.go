package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

func write(w io.Writer, text string) error {
	if _, err := io.WriteString(w, text); err != nil {
		return failure{err}
	}
	return nil
}

func writeJSON[T holdReport | cpuReport | studyReport](w io.Writer, report T) error {
	text, err := json.MarshalIndent(report, "", "  ")
	if err != nil {
		return failure{err}
	}
	return write(w, string(text)+"\n")
}

// table lines up rows of cells: the first column on its left, and the others,
// which hold numbers, on their right.
func table(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], len(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(&text, "  %*s", widths[i+1], cell)
		}
		text.WriteString("\n")
	}
	return text.String()
}

// progress returns a function that draws a bar if w is a terminal, and one that
// takes the bar away. A bar that cannot be drawn is no reason to stop.
func progress(w io.Writer) (show func(subject string, done float64), erase func()) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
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
