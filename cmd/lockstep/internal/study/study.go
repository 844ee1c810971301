// Package study holds what the reruns of two papers' experiments share: their settings, and the
// directory for their tables and plots. The experiments are in the subpackages unification and
// calendars, and package chart draws the plots.
package study

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
)

// A Study holds the settings of the experiments, and tracks the files that they write.
type Study struct {
	Dir  string
	Seed uint64
	ISA  string // only a label in the tables and plots; it does not select the ISA
	// Progress, unless it is nil, is called with a label for the current timing and the share of
	// a paper's experiments that is done, from 0 to 1.
	Progress func(label string, share float64)

	Files []string // the paths written so far
	Rows  int      // the number of rows in the CSV files among them, without their headers
}

// Prepare creates the directory and checks that it is writable, so that a failure shows before
// any timing.
func (s *Study) Prepare() error {
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	probe, err := os.CreateTemp(s.Dir, ".probe")
	if err != nil {
		return err
	}
	defer os.Remove(probe.Name()) //nolint:errcheck // an empty file does no harm
	return probe.Close()
}

// ReportProgress calls Progress, if it is set, with the share done/total.
func (s *Study) ReportProgress(label string, done, total int) {
	if s.Progress != nil {
		s.Progress(label, float64(done)/float64(total))
	}
}

// WriteTable writes rows as CSV to the named file in the directory. The first row is the header.
func (s *Study) WriteTable(name string, rows [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	s.Rows += len(rows) - 1
	return s.write(name, text.Bytes())
}

// WritePlot writes a chart as SVG.
func (s *Study) WritePlot(name string, c chart.Chart) error {
	text, err := c.SVG()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return s.write(name, text)
}

func (s *Study) write(name string, text []byte) error {
	path := filepath.Join(s.Dir, name)
	s.Files = append(s.Files, path)
	return os.WriteFile(path, text, 0o666)
}

// FormatNumber formats a measured or derived value for a table's cell.
func FormatNumber(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) }
