package modelfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/lockstep/lockstep/internal/text/csvcolumn"
	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// The keys that say what to read from a CSV file.
var (
	numberKeys = []string{"file", "column", "where", "decimal", "footer"}
	columnKeys = slices.Concat(numberKeys, []string{"unit", "column_unit", "format"})
	logKeys    = []string{"timestamps", "start", "zone"} // see arrivallog.go
)

// A source is a table that names a column of a CSV file.
type source struct {
	record
	path  string
	query csvcolumn.Query
}

// key is equal for the sources that give the same values.
func (s source) key() string {
	q, footer := s.query, -1
	if q.Footer != nil {
		footer, q.Footer = *q.Footer, nil
	}
	return fmt.Sprintf("%q %d %#v", s.path, footer, q)
}

// check fails with an error about the file, unless that is nil.
func (s source) check(err error) {
	if err != nil {
		s.failf(s.get("file").Node, "%v", textfile.In(s.path, err))
	}
}

// source reads a table that names a column of numbers or durations.
func (r *reader) source(t record) source {
	t.forbid(slices.Concat(logKeys[1:], []string{"days"}), "goes with timestamps; add that, or remove this")
	s := r.rows(t)
	s.query.Gaps = t.Node == r.gapTable
	if f := t.get("column"); f.given() {
		s.query.Column = f.columnName()
	} else if f := t.get("where"); f.given() {
		t.required("column", `"duration"`)
	}
	if f := t.get("column_unit"); f.given() {
		t.required("unit", `"minutes", for the model's unit of time`)
		s.query.Plain = f.unit()
	}
	if f := t.get("format"); f.given() {
		s.query.Clock = []timetext.Clock{timetext.MinutesSeconds, timetext.MinutesSeconds, timetext.HoursMinutes, timetext.HoursMinutes}[f.keyword("m:ss", "mm:ss", "h:mm", "hh:mm")]
	}
	return s
}

// rows reads the keys that a column of numbers and one of timestamps have in common.
func (r *reader) rows(t record) source {
	file := t.required("file", `"calls.csv"`)
	name := file.text("a path in quotes")
	// Backslashes are accepted, but in double quotes TOML turns the \t of "data\times.csv" into a tab.
	file.require(name != "" && !strings.ContainsFunc(name, unicode.IsControl), "a path, with / and not a backslash between its folders")
	s := source{record: t, path: filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))}
	if !filepath.IsAbs(s.path) {
		s.path = filepath.Join(r.files.folder, s.path)
	}
	if f := t.get("decimal"); f.given() {
		s.query.Decimal = ".,"[f.keyword(".", ",")]
	}
	if f := t.get("footer"); f.given() {
		s.query.Footer = new(f.whole(0, csvcolumn.MaxRows, ", for the number of rows at the end that are not data"))
	}
	if f := t.get("where"); f.given() {
		s.query.Where = f.conditions()
	}
	if f := t.get("unit"); f.given() {
		s.query.Result = r.modelUnit(f)
	}
	return s
}

// forbid fails if the table has one of the keys. The reason follows the key in the message.
func (r record) forbid(keys []string, reason string) {
	for _, key := range keys {
		if f := r.get(key); f.given() {
			r.failf(f.Node, "%s %s", key, reason)
		}
	}
}

func (f field) columnName() string {
	const instead = "the name at the top of the column, in quotes"
	f.require(f.Kind != tree.Number, `the name at the top of the column, such as "duration"; a column cannot be chosen by its position`)
	f.require(strings.TrimSpace(f.text(instead)) != "", instead)
	return f.Text
}

// unit returns the length of a unit of time, in seconds.
func (f field) unit() float64 {
	names, seconds := []string{"milliseconds", "seconds", "minutes", "hours", "days"}, []float64{0.001, 1, 60, 3600, 86400}
	return seconds[f.keyword(names...)]
}

// modelUnit reads the key unit. A model has one unit, so a second one shows that the key was taken to
// describe the column.
func (r *reader) modelUnit(f field) float64 {
	unit := f.unit()
	switch {
	case !r.unit.given():
		r.unit = f
	case r.unit.unit() != unit:
		f.reject(fmt.Sprintf("%s, as in %s. It is the unit of the whole model; column_unit gives that of a column's numbers", nearest.Quote(r.unit.Text), r.unit.name))
	}
	return unit
}

// conditions reads the table where, whose keys are the names of columns.
func (f field) conditions() []csvcolumn.Condition {
	f.require(f.Kind == tree.Table, `a value for each column, as in { result = "answered", queue = [1, 2] }`)
	f.require(len(f.Keys) <= maxConditions, fmt.Sprintf("at most %d columns", maxConditions))
	var conditions []csvcolumn.Condition
	for i, name := range f.Keys {
		c, accepted := csvcolumn.Condition{Column: name}, f.child(name, f.Items[i])
		values := []field{accepted}
		if accepted.Kind == tree.List {
			values = each(accepted, `["answered", "transferred"]`, func(f field) field { return f })
		}
		for _, value := range values {
			switch value.Kind {
			case tree.Number:
				c.Numbers = append(c.Numbers, value.finite())
			case tree.Table, tree.List:
				value.reject("a text, a number, or a list of those to accept; a column's name needs quotes if it has a dot")
			default:
				c.Texts = append(c.Texts, value.Text)
			}
		}
		conditions = append(conditions, c)
	}
	return conditions
}
