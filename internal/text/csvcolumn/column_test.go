package csvcolumn

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/text/textfile"
)

func named(column string, decimal byte) Query {
	return Query{Source: Source{Column: column, Decimal: decimal}}
}

func warningsOf(warnings []textfile.Error) string {
	var lines []string
	for _, w := range warnings {
		lines = append(lines, fmt.Sprint(w.Line, ": ", w.Message))
	}
	return strings.Join(lines, "\n")
}

// checkRead checks the values of a column, and that its warnings start with the given text, or that there
// are none.
func checkRead(t *testing.T, text string, q Query, want []float64, warning string) {
	t.Helper()
	c, err := Read(text, q)
	got := warningsOf(c.Warnings)
	if err != nil || !slices.Equal(c.Values, want) || !strings.HasPrefix(got, warning) || (got == "") != (warning == "") {
		t.Errorf("%q:\n got %v, %q, %v\nwant %v, %q", text, c.Values, got, err, want, warning)
	}
}

func checkError(t *testing.T, text string, err error, want string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(textfile.In("f", err).Error(), "f:"+want) {
		t.Errorf("%.80q:\n got %v\nwant f:%s", text, textfile.In("f", err), want)
	}
}

func checkRejected(t *testing.T, text string, q Query, want string) {
	t.Helper()
	_, err := Read(text, q)
	checkError(t, text, err, want)
}

// forms are ways to write a column t with the numbers 1234.5 and 2.
var forms = map[string]string{
	"commas":                   "id,t\n1,1234.5\n2,2\n",
	"no last line end":         "id,t\n1,1234.5\n2,2",
	"semicolons":               "id;t\n1;1234,5\n2;2\n",
	"semicolons and points":    "id;t\n1;1234.5\n2;2.0\n",
	"tabs and empty cells":     "id\tnote\tt\n\t\t1234,5\n2\t\t2\n",
	"bars":                     "id|t\n1|1234.5\n2|2\n",
	"spaces":                   "id , t \n1, \"1234.5\"\n2,\u00a02 \n",
	"quoted decimal commas":    "id,t\n1,\"1234,5\"\n2,2\n",
	"single column":            "t\n1234,5\n2\n",
	"single, declared":         "sep=,\nt\n1234,5\n2\n",
	"single with empty rows":   "t\n\"\"\n1234.5\n,,\n2\n",
	"grouped by commas":        "t\n1,234.5\n2\n",
	"grouped by points":        "t;id\n1.234,5;1\n2;2\n",
	"grouped by spaces":        "t\n1\u202f234,5\n2\n",
	"grouped by apostrophes":   "t\n1'234.5\n2\n",
	"exponents":                "t\n1,2345E+03\n+2\n",
	"empty rows":               "\n;\nid;t\n\n1;1234,5\n;\n2;2\n;\n",
	"title":                    "Calls; \"March\", 2024\n\nid,t\n1,1234.5\n2,2\n",
	"title that is the name":   "t,\nid,t\n1,1234.5\n2,2\n",
	"title and a date":         "t\n2024-03-04\nid,t\n1,1234.5\n2,2\n",
	"declared":                 "sep=:\nid:t\n1:1234.5\n2:2\n",
	"comma in another name":    "t;cost, net\n1234,5;1,5\n2;3\n",
	"name as a value":          ",kind,t\n0,t,1234.5\n1,t,2\n",
	"quote inside a cell":      "note,t\n5\" disk,1234.5\nx,2\n",
	"lines inside a cell":      "note,t\n\"a\n7,8\",1234.5\nx,2\n",
	"separator after each row": "id,t\n1,1234.5,\n2,2,\n",
	"note in an unnamed cell":  "id,t,\n1,1234.5,odd\n2,2,\n",
}

func TestEveryFormGivesTheSameNumbers(t *testing.T) {
	for name, text := range forms {
		if c, err := Read(text, named("t", 0)); err != nil || !slices.Equal(c.Values, []float64{1234.5, 2}) || c.Warnings != nil {
			t.Errorf("%s: got %+v, %v", name, c, err)
		}
	}
}

func TestLinesAndGaps(t *testing.T) {
	c, err := Read("sep=;\nid;t\n1;4\n2;\n\n3\n4;5\n", named("t", 0))
	if err != nil || !slices.Equal(c.Lines, []int{3, 7}) || warningsOf(c.Warnings) != `4: column "t" is empty in this row, which is left out (such rows: 2 of 4)` {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestDetectingTheDecimalMark(t *testing.T) {
	for _, c := range []struct {
		text    string
		decimal byte
		want    float64
	}{
		{"t\n1,234\n", ',', 1.234},
		{"t\n1,234\n", '.', 1234},
		{"t\n1.234\n", ',', 1234},
		{"t\n1.234\n", '.', 1.234},
		{"t\n1,234\n0,500\n", 0, 1.234},
		{"t\n1.234\n2.5\n", 0, 1.234},
		{"t\n1,234\n1,234,567\n", 0, 1234},
		{"id,t\n1,1.234\n2,2.500\n", 0, 1.234},
	} {
		if got, err := Read(c.text, named("t", c.decimal)); err != nil || got.Values[0] != c.want {
			t.Errorf("%q with %q: got %v, %v; want %v", c.text, c.decimal, got.Values, err, c.want)
		}
	}
	if _, err := Read("t\n2.5\n", named("t", ',')); err == nil || !strings.Contains(err.Error(), `with decimal = ","`) {
		t.Errorf("the wrong mark: %v", err)
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"time\n7\n1,234\n":                   `f:3: "1,234" is ambiguous; beside the file's name in the model, add decimal = "." if it is 1234, or decimal = "," if it is 1.234`,
		"id;time\n1;1.234\n":                 `f:2: "1.234" is ambiguous`,
		"id,time\n1,1.234\n2,987\n":          `f:2: "1.234" is ambiguous`,
		"id,time\n1,\"1,234\"\n":             `f:2: "1,234" is ambiguous`,
		"time\n1,5\n2.5\n":                   `f:3: "2.5" and "1,5" on line 2 have different decimal marks`,
		"time\n1\n3 kg\n":                    `f:3: "3 kg" is not a number`,
		"time\n#DIV/0!\n":                    `f:2: "#DIV/0!" is not a number`,
		"time\n1e999\n":                      `f:2: "1e999" is not a number`,
		"time\n0x10\n":                       `f:2: "0x10" is not a number`,
		"time\n1 5\n":                        `f:2: "1 5" is not a number`,
		"time\n01.02.2024\n":                 `f:2: "01.02.2024" is a timestamp`,
		"id,time\n1,2,5\n":                   "f:2: the row has 3 cells, and the header names 2",
		"id,time,\n1,2,5\n":                  "f:2: the row has 3 cells",
		"id,time,note\n1,2,5,\n":             "f:2: the row has 4 cells",
		"time,note\n1,\"a\n2,b\n":            "f:2: a quote is not closed",
		"id,time\n1,2\nSum,5\nCount,1\n":     `f:3: the row "Sum" seems to sum up`,
		"id,time\n1,2\nTotal,5\n":            `f:3: the row "Total" seems to sum up`,
		"time;time\n1;2\n":                   `f:1: 2 columns are named "time"`,
		"Calls, 2024\nid,times\n1,2\n":       `f:2: there is no column "time"; did you mean "times"?`,
		"Calls\nTime\n2\n":                   `f:2: there is no column "time"; did you mean "Time"? Letter case`,
		"id;length\n1;2,5\n":                 `f:1: there is no column "time"; use "id" or "length"`,
		"1,2\n3,4\n":                         "f: there is no header",
		"":                                   "f: there is no header",
		"id,time\n1,\n":                      `f:1: column "time" has no numbers`,
		"time\n" + strings.Repeat("1;", 1e5): "f:2: the row is longer than the limit of 64 KiB",
		strings.Repeat("\"\n\";", 1e5):       "f:1: the row is longer than the limit of 64 KiB",
	} {
		if _, err := Read(text, named("time", 0)); err == nil || !strings.HasPrefix(textfile.In("f", err).Error(), want) {
			t.Errorf("%.40q:\n got %v\nwant %s", text, textfile.In("f", err), want)
		}
	}
}

func TestTooManyRows(t *testing.T) {
	if testing.Short() {
		t.Skip("reads a million rows")
	}
	if _, err := Read("t\n1\n"+strings.Repeat(";\n", MaxRows), named("t", 0)); err == nil || !strings.Contains(err.Error(), "limit of 1000000") {
		t.Errorf("got %v", err)
	}
}

// FuzzRead checks that the values read with a detected decimal mark are those that one of the two
// marks gives.
func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add([]byte(text), "t")
	}
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		text, err := textfile.DecodeLegacy(data)
		if err != nil {
			return
		}
		c, err := Read(text, named(name, 0))
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("an error of several lines: %q", err)
			}
			return
		}
		infinite := func(x float64) bool { return math.IsNaN(x - x) }
		if len(c.Values) == 0 || len(c.Values) != len(c.Lines) || !slices.IsSorted(c.Lines) || slices.ContainsFunc(c.Values, infinite) {
			t.Fatalf("got %+v", c)
		}
		point, _ := Read(text, named(name, '.'))
		comma, _ := Read(text, named(name, ','))
		if !slices.Equal(c.Values, point.Values) && !slices.Equal(c.Values, comma.Values) {
			t.Fatalf("got %v, but %v with a point and %v with a comma", c.Values, point.Values, comma.Values)
		}
	})
}
