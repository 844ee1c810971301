package modelfile

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/textfile"
)

// readFile is a variable so that the fuzz tests can replace it.
var readFile = textfile.Read

// csvFiles reads each CSV file once, and each of its columns once for each way in which it is read.
type csvFiles struct {
	folder         string            // of the model file
	texts          map[string]string // the decoded files, by path
	columns        cache[*column]
	logs           cache[*arrivalLog]
	bytes, samples int // the totals read so far, which have limits
}

func newCSVFiles(folder string) csvFiles {
	return csvFiles{folder: folder, texts: map[string]string{}, columns: cache[*column]{}, logs: cache[*arrivalLog]{}}
}

// A cache remembers outcomes, even errors.
type cache[T any] map[string]outcome[T]

type outcome[T any] struct {
	value T
	err   error
}

func (c cache[T]) get(key string, compute func() (T, error)) (T, error) {
	o, known := c[key]
	if !known {
		o.value, o.err = compute()
		c[key] = o
	}
	return o.value, o.err
}

// text returns the contents of a file, and counts them against the limit on all CSV files together.
func (f *csvFiles) text(path string) (string, error) {
	text, known := f.texts[path]
	if !known {
		data, err := readFile(path, maxCSVMiB)
		if err != nil {
			return "", err
		}
		if text, err = textfile.DecodeLegacy(data); err != nil {
			return "", err
		}
		f.texts[path] = text
	}
	f.bytes += len(text)
	if f.bytes > maxAllCSVMiB<<20 {
		return "", fmt.Errorf("the model reads more than %d MiB of CSV, counting a file once for each column; use smaller files", maxAllCSVMiB)
	}
	return text, nil
}

// count counts values against the limit on all CSV files together.
func (f *csvFiles) count(values int) error {
	if f.samples += values; f.samples > maxSamples {
		return fmt.Errorf("the model reads more than %d samples; use fewer", maxSamples)
	}
	return nil
}

// A column is the values of a column, none of which is negative, with what has been made of them.
type column struct {
	csvcolumn.Column
	samples sampleSet
	zeros   int
}

// read parses a column, without the cache.
func (f *csvFiles) read(path string, q csvcolumn.Query) (*column, error) {
	text, err := f.text(path)
	if err != nil {
		return nil, err
	}
	read, err := csvcolumn.Read(text, q)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(read.Values, func(x float64) bool { return x < 0 }); i >= 0 {
		return nil, textfile.Errorf(read.Lines[i], "the sample %v is negative; use 0 or more, or empty the cell", read.Values[i])
	}
	c := &column{Column: read, samples: newSampleSet(read.Values)}
	for _, x := range c.Values {
		if x == 0 {
			c.zeros++
		}
	}
	return c, f.count(len(c.Values))
}

// column returns the values that a source names, in the order of the file.
func (r *reader) column(s source) *column {
	c, err := r.files.columns.get(s.key(), func() (*column, error) { return r.files.read(s.path, s.query) })
	s.check(err)
	r.warnAbout(s, c.Warnings)
	return c
}

// warnAbout passes on warnings about the file of a source.
func (r *reader) warnAbout(s source, warnings []textfile.Error) {
	for _, w := range warnings {
		r.warn(s.field, textfile.In(s.path, &w).Error())
	}
}
