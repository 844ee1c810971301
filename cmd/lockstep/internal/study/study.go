// Package study has what the reruns of two papers share: their settings, and the
// directory for their tables and plots. The experiments are in its subpackages.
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

// A Study is the settings of some experiments, and where their results go.
type Study struct {
	Dir  string
	Seed uint64
	ISA  string // for the record
	// Progress, unless it is nil, is told how far a paper's experiments have got, from 0 to 1.
	Progress func(subject string, done float64)

	Files []string // the paths written so far
	Rows  int      // of the tables among them, without their headers
}

// Prepare makes the directory, and finds out before any timing whether it can be written.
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

// Tell reports that so many of all the steps are done.
func (s *Study) Tell(subject string, done, all int) {
	if s.Progress != nil {
		s.Progress(subject, float64(done)/float64(all))
	}
}

// WriteTable writes a header and the rows after it as CSV.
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

// Number returns a table's cell for a measured or derived value.
func Number(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) }
