package csvcolumn

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

// tableForms are ways to write a table with the rows 1234.5 7 and 2 0.
var tableForms = map[string]string{
	"no header":                 "1234.5,7\n2,0",
	"header":                    "p0,p1\n1234.5,7\n2,0\n",
	"semicolons":                "1234,5;7\n2;0\n",
	"tabs":                      "a\tb\n1.234,5\t7\n2\t0\n",
	"bars":                      "a|b\n1234.5|7\n2|0\n",
	"lined up by spaces":        "     a  b\n1234.5  7\n     2  0\n",
	"spaces after commas":       "1234.5, 7\n2, 0\n",
	"grouped by spaces":         "1 234,5;7\n2;0\n",
	"quoted decimal commas":     "\"1234,5\",\"7\"\n2,0\n",
	"declared":                  "sep=:\n1234.5:7\n2:0\n",
	"title":                     "Run 3; \"fast\", 2024\nMade,2024\n\np0,p1\n1234.5,7\n2,0\n",
	"title and no header":       "Work in run 3,\n1234.5,7\n2,0\n",
	"empty rows":                "\n;\na;b\n;\n1234,5;7\n\n2;0\n;\n",
	"separator after each row":  "a,b,\n1234.5,7,\n2,0,\n",
	"index":                     "Iteration No.,a,b\n5,1234.5,7\n9,2,0\n",
	"index of labels":           "time,a,b\n09:00,1234.5,7\nlater,2,0\n",
	"index and numbered header": "iteration,1,2\n1,1234.5,7\n2,2,0\n",
	"index and units":           "step,a,b\n-,ms,ms\n5,1234.5,7\n9,2,0\n",
	"pandas":                    ",0,1\n0,1234.5,7\n1,2,0\n",
	"pandas, twice":             ",Unnamed: 0,step,a,b\n0,0,1,1234.5,7\n1,1,2,2,0\n",
	"numpy":                     "# a,b\n1.2345e+03,7.0e+00\n2.0e+00,0.0e+00\n",
}

func TestEveryFormGivesTheSameTable(t *testing.T) {
	for name, text := range tableForms {
		got, err := ReadTable(text, Format{})
		hasIndex := strings.HasPrefix(name, "index") || strings.HasPrefix(name, "pandas")
		if err != nil || fmt.Sprint(got.Rows) != "[[1234.5 7] [2 0]]" || (got.Notes != nil) != hasIndex {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAmbiguousTables(t *testing.T) {
	const counted = "1,5\n2,5\n3,5\n4,5\n5,5\n6,5\n7,5\n8,5\n"
	for _, c := range []struct {
		text        string
		format      Format
		first, note string
	}{
		{counted, Format{}, "[5]", "column 1 counts the rows, and is left out"},
		{"Schritt,Arbeit\n" + counted, Format{}, "[5]", "column 1 counts the rows, and is left out"},
		{"p0,p1\n" + counted, Format{}, "[1 5]", "but is read as data"},
		{"1,5\n2,5\n3,5\n", Format{}, "[1 5]", "but is read as data"},
		{counted, Format{Index: new(false)}, "[1 5]", ""},
		{"step,a\n4,5\n", Format{}, "[5]", `column 1, "step", is left out`},
		{"step,a\n4,5\n", Format{Index: new(false)}, "[4 5]", ""},
		{"Monday,5\nFriday,6\n", Format{Index: new(true)}, "[5]", ""},
		{"0,1,2\n7,7,7\n", Format{}, "[0 1 2]", "line 1 is read as data"},
		{"1.125,2\n", Format{}, "[1.125 2]", ""},
		{"1.125;2\n", Format{Decimal: ','}, "[1125 2]", ""},
		{"100 200\n", Format{}, "[100 200]", ""},
		{"work\n4\n5\n", Format{}, "[4]", ""},
		{"work\n4,5\n", Format{Decimal: ','}, "[4.5]", ""},
		{"\"4,5\",\"1,5\"\n", Format{Decimal: ','}, "[4.5 1.5]", ""},
	} {
		got, err := ReadTable(c.text, c.format)
		notes := strings.Join(got.Notes, "\n")
		if err != nil || fmt.Sprint(got.Rows[0]) != c.first || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%q: got %+v, %v; want %s and the note %q", c.text, got, err, c.first, c.note)
		}
	}
}

func TestDurationsAndTotalsInATable(t *testing.T) {
	const body = "1,5,2\n2,4,3\n3,6,1\n4,5,2\n"
	const unlabelled = "a,b\n5,2\n4,3\n6,1\n5,2\n"
	for _, c := range []struct {
		text   string
		footer *int
		last   string
		note   string
	}{
		{"a,b\n0:00:05,1 min\n0,0:01:00.5\n", nil, "[0 60.5]", "read as seconds"},
		{"step,a,b\n" + body + "Total,20,8\n", nil, "[5 2]", "line 6 sums up"},
		{"step,a,b\n" + body + "Yekun,20,8\nOrta,5,2\n", nil, "[5 2]", "line 6 sums up"},
		{"step,a,b\n" + body + "Mean,5,2\n,20,8\n", nil, "[5 2]", "from line 6 on"},
		{unlabelled + "20,8\n", nil, "[5 2]", "line 6 sums up"},
		{unlabelled + "20,8\n", new(0), "[20 8]", ""},
		{unlabelled + "20,9\n", nil, "[20 9]", ""},
		{unlabelled + "\nthe end\n", new(1), "[5 2]", ""},
		{"a\n" + strings.Repeat("0:30:00\n", 60) + "6:00:00\n", nil, "[1800]", "line 62 sums up"},
		{"a\n1\n2\n3\n", nil, "[3]", ""},
		{"a\n1\n2\n2\n5\n", nil, "[5]", "--footer=1 leaves it out"},
		{"a,b\n0,0\n0,0\n0,0\n0,0\n", nil, "[0 0]", ""},
	} {
		got, err := ReadTable(c.text, Format{Footer: c.footer})
		notes := strings.Join(got.Notes, "\n")
		if err != nil || fmt.Sprint(got.Rows[len(got.Rows)-1]) != c.last || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%q: got %+v, %v; want %s and the note %q", c.text, got, err, c.last, c.note)
		}
	}
}

func TestTableErrorsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "f: there are no numbers",
		"a,b\n":                     "f: there are no numbers",
		"1,2\n\n3\n":                "f:3: the row ends at column 1, and line 1 at column 2",
		"1\n2,3\n":                  "f:2: the row ends at column 2, and line 1 at column 1",
		"a,b\n1,5,2,5\n":            "f:2: the row ends at column 4, and line 1 at column 2",
		"1,,3\n4,5,6\n":             "f:1: column 2 is empty",
		",5,3\n4,5,6\n":             "f:1: column 1 is empty",
		"1,x\n3,4\n":                `f:1: "x" is not a number`,
		"x,1\n3,4\n":                `f:1: "x" is not a number`,
		"NaN,NaN\n3,4\n":            `f:1: column 1 has "NaN"; write 0`,
		"a;b\n1;inf\n":              `f:2: "inf" is not a number`,
		"a,b\n3 kg,4 kg\n":          `f:2: "3 kg" is not a number`,
		"a,b\n1,2\na,b\n":           `f:3: "a" is not a number`,
		"1,\"2\"x\n3,4\n":           "f:1: a quote is not closed",
		"1,5;2\n2.5;3\n":            `f:2: "2.5" and "1,5" on line 1 have different decimal marks; use one in the whole table`,
		"1.125;2\n":                 `f:1: "1.125" is ambiguous; to the command, add --decimal=. if it is 1.125, or --decimal=, if it is 1125`,
		"step,a\n1,2\nTotal,5\n":    `f:3: the row "Total" sums up`,
		"a,b,Total\n1,2,3\n":        `f:1: the column "Total" sums up`,
		"a,b,max\n1,2,2\n":          `f:1: the column "max" sums up`,
		"a,total work\n1,1\n":       `f:1: the column "total work" sums up`,
		"step,cpu,work\n1,0,3\n":    `f:1: the column "cpu" suggests a row for each cpu`,
		"a,b,step\n1,2,3\n":         `f:1: the column "step" looks like an index`,
		"step,time\n1,2\n":          "f:2: the table has only an index",
		strings.Repeat("1,", 40000): "f:1: the row is longer than the limit",
	} {
		if _, err := ReadTable(text, Format{}); err == nil || !strings.HasPrefix(textfile.In("f", err).Error(), want) {
			t.Errorf("%.40q:\n got %v\nwant %s", text, textfile.In("f", err), want)
		}
	}
}

func FuzzReadTable(f *testing.F) {
	for _, text := range tableForms {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := textfile.DecodeLegacy(data)
		if err != nil {
			return
		}
		for _, format := range []Format{{}, {',', new(true), nil}, {'.', new(false), new(1)}} {
			got, err := ReadTable(text, format)
			ragged := func(row []float64) bool { return len(row) == 0 || len(row) != len(got.Rows[0]) }
			if err == nil && (len(got.Rows) == 0 || len(got.Rows) != len(got.Lines) || slices.ContainsFunc(got.Rows, ragged)) {
				t.Fatalf("got %+v", got)
			}
		}
	})
}
