package modelfile

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/random"
)

var sampleKeys = []string{"samples", "file", "column", "decimal"}

// A sampleSet holds the mean of some samples, and the two distributions that can be made of them:
// resample draws one of the samples, and empirical interpolates between them. Each distribution is made
// once, when it is first needed.
type sampleSet struct {
	mean                float64
	resample, empirical func() random.Distribution
}

// newSampleSet sorts samples in place, the largest first, and keeps the slice.
func newSampleSet(samples []float64) sampleSet {
	// Sorting here is far quicker than leaving it to the stable sort of package random.
	slices.Sort(samples)
	slices.Reverse(samples)
	mean := 0.0
	for _, x := range samples {
		mean += x / float64(len(samples))
	}
	return sampleSet{
		mean,
		sync.OnceValue(func() random.Distribution { return random.Resample(samples) }),
		sync.OnceValue(func() random.Distribution { return random.Empirical(samples) }),
	}
}

func readEmpirical(r *reader, t record) random.Distribution {
	const tolerance = 0.01
	set := r.readSamples(t)
	d := set.empirical()
	if math.Abs(d.Mean()-set.mean) > tolerance*set.mean {
		r.warn(t.field, fmt.Sprintf(`"empirical" interpolates between the samples, which gives it the mean %.4g where theirs is %.4g; use dist = "resample"`,
			d.Mean(), set.mean))
	}
	return d
}

// readSamples reads the samples of a distribution from its own list, or from a column of a CSV file.
func (r *reader) readSamples(t record) sampleSet {
	samples, file := t.either("samples", "file")
	if samples.given() {
		for _, key := range []string{"column", "decimal"} {
			if f := t.get(key); f.given() {
				t.failf(f.Node, "%s goes with file, and not with samples; remove it", key)
			}
		}
		return newSampleSet(each(samples, "[1.5, 2, 4.25]", field.notNegative))
	}

	name := file.text("a path in quotes")
	// Backslashes are accepted, but in double quotes TOML turns the \t of "data\times.csv" into a tab.
	file.require(name != "" && !strings.ContainsFunc(name, unicode.IsControl), "a path, with / and not a backslash between its folders")
	id := columnID{
		path:   filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")),
		column: t.required("column", `"duration"`).text("the name at the top of the column, in quotes"),
	}
	if !filepath.IsAbs(id.path) {
		id.path = filepath.Join(r.samples.folder, id.path)
	}
	if f := t.get("decimal"); f.given() {
		id.decimal = ".,"[f.keyword(".", ",")]
	}
	c, err := r.samples.column(id)
	if err != nil {
		t.failf(file.Node, "%v", textfile.In(id.path, err))
	}
	if c.warning != "" {
		r.warn(t.field, c.warning)
	}
	return c.set
}

// readFile is a variable so that the fuzz tests can replace it.
var readFile = textfile.Read

// sampleFiles reads each CSV file once, and each of its columns once.
type sampleFiles struct {
	folder         string            // of the model file
	texts          map[string]string // the decoded files, by path
	columns        map[columnID]column
	bytes, samples int // the totals read so far, which have limits
}

// A columnID identifies a column of a CSV file, and the decimal mark with which it is read.
type columnID struct {
	path, column string
	decimal      byte
}

// A column is the outcome of reading a columnID.
type column struct {
	set     sampleSet
	warning string
	err     error
}

func newSampleFiles(folder string) sampleFiles {
	return sampleFiles{folder: folder, texts: map[string]string{}, columns: map[columnID]column{}}
}

// column returns the samples of a column. It remembers the outcome, even an error.
func (f *sampleFiles) column(id columnID) (column, error) {
	c, known := f.columns[id]
	if !known {
		var read csvcolumn.Column
		read, c.err = f.read(id)
		if c.err == nil {
			c.set = newSampleSet(read.Values)
		}
		if len(read.Gaps) > 0 {
			c.warning = fmt.Sprintf("%s:%d: column %q is empty in this row, which is left out (such rows: %d of %d)",
				id.path, read.Gaps[0], id.column, len(read.Gaps), len(read.Gaps)+len(read.Values))
		}
		f.columns[id] = c
	}
	return c, c.err
}

// read parses a column, and counts it against the limits on all CSV files together.
func (f *sampleFiles) read(id columnID) (c csvcolumn.Column, err error) {
	text, known := f.texts[id.path]
	if !known {
		data, err := readFile(id.path, maxCSVMiB)
		if err != nil {
			return c, err
		}
		if text, err = textfile.DecodeLegacy(data); err != nil {
			return c, err
		}
		f.texts[id.path] = text
	}
	f.bytes += len(text)
	if f.bytes > maxAllCSVMiB<<20 {
		return c, fmt.Errorf("the model reads more than %d MiB of CSV, counting a file once for each column; use smaller files", maxAllCSVMiB)
	}
	if c, err = csvcolumn.Read(text, id.column, id.decimal); err != nil {
		return c, err
	}
	f.samples += len(c.Values)
	if f.samples > maxSamples {
		return c, fmt.Errorf("the model reads more than %d samples; use fewer", maxSamples)
	}
	if i := slices.IndexFunc(c.Values, func(x float64) bool { return x < 0 }); i >= 0 {
		return c, textfile.Errorf(c.Lines[i], "the sample %v is negative; use 0 or more, or empty the cell", c.Values[i])
	}
	return c, nil
}
