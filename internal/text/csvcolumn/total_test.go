package csvcolumn

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// table returns a header, and rows in the given format of a number from 1 and a value. The values are 2, 3
// and 4 in turn.
func table(header, format string, rows int) string {
	text := header + "\n"
	for i := range rows {
		text += fmt.Sprintf(format+"\n", i+1, 2+i%3)
	}
	return text
}

var (
	numbered = table("id,t", "%d,%d", 30) // the sum is 90
	bare     = table("t", "%[2]d", 30)
)

const leftOut, doubted = "sums up the", "but is read as data"

var totals = []struct {
	text    string
	values  int
	warning string
}{
	{numbered + ",90\n", 30, leftOut},
	{numbered + "Yekun,90\n", 30, leftOut},
	{numbered + "465,90\n", 30, leftOut},
	{numbered + ",92\n", 30, leftOut}, // the values were rounded
	{numbered + ",90\n,3\n,30\n", 30, "the last 3 rows are left out; add footer = 3"},
	{numbered + "Orta,3.0\nYekun,90\nSource: the switch,\n", 30, "the last 3 rows"},
	{numbered + "Moyenne,3\n", 30, leftOut},
	{numbered + ",3\n,93\n", 31, leftOut},
	{numbered + ",120\n", 31, ""},
	{numbered + "31,90\n", 31, doubted},
	{numbered + ",90\n31,50\n", 32, ""},
	{bare + "90\n", 30, leftOut},
	{bare + "90\n3\n30\n4\n", 30, leftOut},
	{bare + "3\n90\n", 30, leftOut},
	{bare + "3\n93\n", 31, leftOut},
	{bare + "0\n90\n", 31, leftOut},
	{bare + "92\n", 31, ""},
	{"id,t\n1,2\nTotal,2\n", 1, leftOut},
	{"id,t\n1,1\n2,2\n,3\n", 2, leftOut},
	{"who;t\nA;1,5\nB;2,25\nИтого;3,75\n", 2, leftOut},
	{"id,t\n1,0.33\n2,0.33\n3,0.33\nall,1.00\n", 3, leftOut},
	{"t\n12\n15\n9\n\n36\n", 3, leftOut},
	{"id,t\n1,0:02:00\n2,0:02:30\n3,0:03:00\n,0:07:31\n", 3, leftOut},
	{"id,t\n1,10:00:00\n2,12:00:00\n3,11:00:00\n,09:00:00\n", 3, leftOut}, // the spreadsheet dropped a day
	{"a,t\n1,10:00:00\n2,11:00:00\n3,9:00:00\n4,8:00:00\n4,14:00:00\n", 5, doubted},
	{"t\n" + strings.Repeat("0:30:00\n", 60) + "6:00:00\n", 60, leftOut},
	{"id,t\n" + strings.Repeat("7,0:30:00\n", 48) + ",0:00:00\n", 48, leftOut},
	{"at,kind,t\n" + strings.Repeat("8:00,a,0:30:00\n", 60) + "60,,6:00:00\n", 60, leftOut},
	{"t\n" + strings.Repeat("5:00:00\n", 10) + "2:00:00\n", 11, doubted}, // it may well be data

	// The last value is the sum by chance.
	{"t\n1\n2\n3\n", 3, ""},
	{"t\n5\n5\n", 2, ""},
	{"id,t\n1,5\n,5\n", 2, ""},
	{"id,t\n1,1\n2,2\n3,3\n", 3, ""},
	{"who,t,note\na,1,x\nb,2,y\nc,3,\n", 3, ""},
	{"t\n0\n0\n0\n0\n0\n0\n0\n0\n0\n0\n", 10, ""},
	{"t\n0\n0\n0\n0\n0\n0\n0\n0\n4\n4\n", 10, ""},
	{"t\n1\n2\n3\n6\n", 4, doubted},
	{"t\n1\n1\n2\n4\n8\n16\n32\n64\n128\n256\n512\n", 11, doubted},
	{table("kind,t", "call,%[2]d", 30) + "call,90\n", 31, doubted},
}

func TestTotalsAreRecognizedByValue(t *testing.T) {
	for _, c := range totals {
		got, err := Read(c.text, inUnits(Units{Result: 1}))
		if w := warningsOf(got.Warnings); err != nil || len(got.Values) != c.values || !strings.Contains(w, c.warning) || len(got.Warnings) != min(1, len(c.warning)) {
			t.Errorf("%q: got %d values, %q, %v; want %d, %q", c.text[max(0, len(c.text)-50):], len(got.Values), w, err, c.values, c.warning)
		}
	}
}

func TestTotalsWithWhere(t *testing.T) {
	const rows = "id,result,t\n1,ok,10\n2,lost,7\n3,ok,20\n4,ok,15\n"
	ok := picking(oneOf("result", "ok"))
	checkRead(t, rows+",,52\n", ok, []float64{10, 20, 15}, "")
	checkRead(t, rows+",ok,45\n,lost,7\n", ok, []float64{10, 20, 15}, `6: "45" sums up the 3 values`)
	checkRead(t, rows+",ok,52\n", ok, []float64{10, 20, 15}, `6: "52" sums up`)
}

func TestAStatedFooter(t *testing.T) {
	footer := func(rows int) Query { return Query{Source: Source{Column: "t", Footer: &rows}} }
	checkRead(t, "id,t\n1,1\n2,2\nTotal,3\n", footer(0), []float64{1, 2, 3}, "")
	checkRead(t, "id,t\n1,1\n2,2\n3,3\n\n,\nmade, on, a, Monday\n", footer(2), []float64{1, 2}, "")
	checkRejected(t, "t\n1\n2\n", footer(2), "1: footer is 2, which leaves none of the 2 rows")
	checkRejected(t, "t\n1\nend of report\n", named("t", 0), `3: "end of report" is not a number; write a plain one such as 2.5 or a duration such as 0:02:30, or empty the cell; footer = N`)
}

// Small whole numbers are the data in which a sum is most often met by chance.
func TestDataKeepsItsLastValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		format, header := "%[2]d\n", "t\n"
		if random.IntN(2) == 0 {
			format, header = "%d,%d\n", "id,t\n"
		}
		text, rows := header, 2+random.IntN(14)
		for i := range rows {
			text += fmt.Sprintf(format, i+1, int(3*random.ExpFloat64()))
		}
		if c, err := Read(text, named("t", 0)); err != nil || len(c.Values) != rows {
			t.Fatalf("%q: got %+v, %v", text, c, err)
		}
	}
}
