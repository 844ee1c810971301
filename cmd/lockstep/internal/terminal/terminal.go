// Package terminal finds out whether output goes to a terminal, and shows progress if it does.
package terminal

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Is reports whether w is a terminal.
func Is(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Width returns the number of columns of w, if it is a terminal that knows its size.
func Width(w io.Writer) (width int, ok bool) {
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	width, _, err := term.GetSize(int(file.Fd()))
	return width, err == nil && width > 0
}

// ProgressBar returns a function that draws a bar on w, given the fraction that is done, and one that
// erases the bar. If w is not a terminal, show is nil. Errors are ignored, since a bar that cannot be
// drawn is no reason to stop a run.
func ProgressBar(w io.Writer) (show func(subject string, done float64), erase func()) {
	if !Is(w) {
		return nil, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps+1, // one more than is ever set, as a full bar cannot go back
		progressbar.OptionSetWriter(w), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	show = func(subject string, done float64) {
		bar.Describe(subject)
		_ = bar.Set(int(done * steps))
	}
	return show, func() { _ = bar.Clear() }
}
