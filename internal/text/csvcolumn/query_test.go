package csvcolumn

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

func inUnits(u Units) Query { return Query{Source: Source{Column: "t"}, Units: u} }

func picking(where ...Condition) Query { return Query{Source: Source{Column: "t", Where: where}} }

func oneOf(column string, texts ...string) Condition { return Condition{Column: column, Texts: texts} }

func TestDurations(t *testing.T) {
	minutes := Units{Result: 60}
	checkRead(t, "t\n0:02:30\n0\n1 day, 0:00:30\n", inUnits(minutes), []float64{2.5, 0, 1440.5}, "")
	checkRead(t, "t\n7\n2,5\n", inUnits(minutes), []float64{7, 2.5}, "")
	checkRead(t, "t\n0:02:30\n90\n", inUnits(Units{Result: 60, Plain: 1}), []float64{2.5, 1.5}, "")
	checkRead(t, "t\n2:30\n1:00:00\n", inUnits(Units{Result: 60, Clock: timetext.MinutesSeconds}), []float64{2.5, 60}, "")
	checkRead(t, "t\n2:30\n", inUnits(Units{Result: 60, Clock: timetext.HoursMinutes}), []float64{150}, "")

	checkRejected(t, "t\n0:02:30\n", inUnits(Units{}), `2: "0:02:30" is a duration; name the model's unit`)
	checkRejected(t, "t\n1:00:00\n2:30\n", inUnits(minutes), `3: "2:30" is ambiguous; add format = "m:ss"`)
	checkRejected(t, "t\n0:02:30\n90\n", inUnits(minutes), `3: "90" has no unit, and "0:02:30" on line 2 is a duration; add the unit`)
	checkRejected(t, "t\n1e308\n", inUnits(Units{Result: 1, Plain: 60}), `2: "1e308" is too large`)
}

func TestMissingValues(t *testing.T) {
	for _, mark := range []string{"NA", "N/A", "#N/A", "NULL", "null", "NaN", "NaT", "None", "<NA>", `\N`, "-", "#NV"} {
		checkRead(t, "id,t\n1,4\n2,"+mark+"\n3,\n4,6\n", named("t", 0), []float64{4, 6}, `3: column "t" has "`)
	}
	checkRejected(t, "t\nNA\n", named("t", 0), `1: column "t" has no numbers`)
}

var singleColumns = []string{
	"50\n60,5\n", "t\n50\n60.5\n", "Calls\n\nseconds\n50\n\n60.5\n", "50,\n60.5,\n", ";50\n;60,5\n", "\"50\"\n\"60,5\"\n", "t;\n50;\n60,5;\n",
	"sep=;\n50\n60,5", "t\n50,0\n60,5\n", "# seconds\n5e1\n60.5\n", "Calls;March\nt\n50\n60.5\n", "t,\n\"50,0\",\n\"60,5\",\n",
}

func TestAFileOfOneColumn(t *testing.T) {
	for _, text := range singleColumns {
		checkRead(t, text, Query{}, []float64{50, 60.5}, "")
	}
	checkRead(t, "1,5\n2,5\n", named("", ','), []float64{1.5, 2.5}, "")
	checkRead(t, "0:00:50\n1 day, 0:00:00\n", Query{Units: Units{Result: 1}}, []float64{50, 86400}, "")
	checkRead(t, "0\n50\n", named("0", 0), []float64{50}, "")

	// The first value is never lost silently.
	checkRead(t, "NA\n50\n", Query{}, []float64{50}, `1: the column has "NA"`)
	checkRead(t, "about 40\n50\n", Query{}, []float64{50}, `1: "about 40" is taken for the column's name`)
	checkRead(t, "40\n50\n", named("40", 0), []float64{50}, `1: "40" is taken for the column's name`)
	for text, want := range map[string]string{
		"4O\n50\n":           `1: "4O" is not a number`,
		"４０\n50\n":           `1: "４０" is not a number`,
		"#VALUE!\n50\n":      `1: "#VALUE!" is not a number`,
		"<5\n50\n":           `1: "<5" is not a number`,
		"\"40\"x\n50\n":      "1: a quote is not closed",
		"id,t\n1,50\n2,60\n": `1: the file has several columns, and column is missing; use "id" or "t"`,
		"id\tt\na\t50\n":     `1: the file has several columns, and column is missing`,
		"1;50\n2;60\n":       "1: the file has several columns; put a row of names",
		"1,5\n2,5\n":         `1: "1,5" may be one number or several`,
		"4\n5\n6;7\n":        "3: the row has several cells",
		"t\n":                " there are no values",
	} {
		checkRejected(t, text, Query{}, want)
	}
}

const outcomes = "result,queue,t\nanswered,1,10\nhung up,1,never\n Answered ,2.0,20\ntransferred,2,30\nhung up,2,1,2,3\n,3,40\n"

func TestWhere(t *testing.T) {
	queue2 := Condition{Column: "queue", Numbers: []float64{2}}
	checkRead(t, outcomes, picking(oneOf("result", "answered")), []float64{10, 20}, "")
	checkRead(t, outcomes, picking(oneOf("result", "answered", "transferred"), queue2), []float64{20, 30}, "")
	checkRead(t, outcomes, picking(oneOf("result", "")), []float64{40}, "")
	checkRead(t, outcomes, picking(oneOf("result", "answered", "transfer")), []float64{10, 20},
		`1: no row has "transfer" in column "result"; did you mean "transferred"?`)
	checkRead(t, "result,t\nｈｕｎｇ ｕｐ,1\nhung-up,2\n", picking(oneOf("result", "hung up")), []float64{1}, `1: the rows with "hung-up" in column "result" are left out`)

	checkRejected(t, outcomes, picking(oneOf("result", "hungup")), `1: no row has "hungup" in column "result"; did you mean "hung up"?`)
	checkRejected(t, outcomes, picking(oneOf("reslut", "x")), `1: there is no column "reslut"; did you mean "result"?`)
	checkRejected(t, outcomes, picking(oneOf("result", "transferred"), oneOf("queue", "1")), "1: no row meets all the conditions")
	checkRejected(t, "name,result,t\nDoe, J,answered,5\nx,answered,6\n", picking(oneOf("result", "answered")), "2: the row has 4 cells")
	checkRejected(t, "queue;t\n2.000;5\n", picking(queue2), `2: "2.000" is ambiguous, so where cannot compare it`)
}

func TestCompleteColumns(t *testing.T) {
	q := Query{Source: Source{Column: "t"}, Complete: "each needs one", Infinite: true}
	checkRead(t, "hour,t\n8,2\n\n9,Inf\nTotal,\n", q, []float64{2, math.Inf(1)}, "")
	checkRejected(t, "hour,t\n8,2\n9,NA\n10,3\n", q, `3: column "t" has "NA" in this row, and each needs one; write a number`)
	checkRejected(t, "hour,t\n8,2\n9,\n", q, `3: column "t" is empty in this row, and each needs one; write a number, or leave out the last N rows`)
	checkRejected(t, "t\n2\n\n3\n", q, "3: the row is empty, and each needs one")
	checkRejected(t, "t\n\"\"\n3\n", q, "2: the row is empty")
}

// FuzzQuery checks that an unnamed column, conditions, durations and footers give an error of one line,
// or values that are consecutive ones of the column without detected totals.
func FuzzQuery(f *testing.F) {
	for _, text := range singleColumns {
		f.Add([]byte(text), "", "", "")
	}
	for _, c := range totals {
		f.Add([]byte(c.text), "t", "", "")
	}
	f.Add([]byte("a,t\nTotal,60\nx,10\ny,50\n"), "t", "", "")
	f.Add([]byte("\"t\"\n\"1\",30\n"), "", "", "")
	f.Add([]byte(outcomes), "t", "result", "answered")
	f.Fuzz(func(t *testing.T, data []byte, column, whereColumn, value string) {
		text, err := textfile.DecodeLegacy(data)
		if err != nil {
			return
		}
		q := Query{Source: Source{Column: column}, Units: Units{Result: 60, Plain: 1}}
		if whereColumn != "" {
			q.Where = []Condition{{whereColumn, []string{value}, []float64{1}}}
		}
		c, err := Read(text, q)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("an error of several lines: %q", err)
			}
			return
		}
		q.Footer = new(0)
		all, err := Read(text, q)
		n := len(c.Values)
		if err != nil || n == 0 || n != len(c.Lines) {
			t.Fatalf("got %+v, but %+v, %v without a footer", c, all, err)
		}
		first := slices.Index(all.Lines, c.Lines[0])
		if first > footerRows || len(all.Values) > first+n+footerRows || !slices.Equal(all.Values[first:first+n], c.Values) {
			t.Fatalf("got %+v, but %+v, %v without a footer", c, all, err)
		}
		if len(all.Values) > n && len(c.Warnings) == 0 {
			t.Fatalf("only %v of %v is read, without a warning", c.Values, all.Values)
		}
	})
}
