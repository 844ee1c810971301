package csvcolumn

import (
	"slices"
	"strings"
	"testing"
)

func TestTwoColumnsAreNotOneWithDecimalCommas(t *testing.T) {
	const missing, unnamed = "1: the file has several columns, and column is missing; use ", "1: the file has several columns; put a row of names"
	for text, want := range map[string]string{
		numbered + ",90\n":                              missing + `"id" or "t"`,
		"id,t\n1,30\n2,45\n3,\n4,60\n":                  missing + `"id" or "t"`,
		"id,t\n1,30\n2\n4,60\n":                         missing + `"id" or "t"; if it is one column with decimal commas, add decimal`,
		"h,n\n8,20\n9,30\n10,45\n,95\n":                 missing + `"h" or "n"`,
		"id,t\n1,\n2,\n":                                missing + `"id" or "t"`,
		",0\n0,30\n1,45\n2,60\n":                        missing + `"0"`,
		",x\n0,30\n1,45\n":                              missing + `"x"`,
		"\"\",\"x\"\n\"1\",30\n":                        missing + `"x"`,
		"1,30\n2,\n3,45\n":                              unnamed,
		"1,30\n2,45\n,75\n":                             unnamed,
		"1,30\n2,45\nNA\n":                              `1: "1,30" may be one number or several`,
		"7\n" + strings.Repeat("1,30\n", 200) + ",95\n": `202: the file has several columns, as ",95" shows`,
	} {
		checkRejected(t, text, Query{}, want)
	}
	checkRead(t, "talk, in s\n50\n60,5\n", named("", ','), []float64{50, 60.5}, "")
	checkRead(t, "talk, in s\n50\n60\n", Query{}, []float64{50, 60}, "")
	checkRead(t, "t\n1,5\n,5\n", named("", ','), []float64{1.5, 0.5}, "")
	checkRead(t, "x\n1,5\n2,25\n3,5\n", named("x", 0), []float64{1.5, 2.25, 3.5}, `2: "1,5" is read as one number, but`)
	checkRead(t, "x\n1,5\n2,25\n3,5\n", named("x", ','), []float64{1.5, 2.25, 3.5}, "")
}

func TestRowNamesWithoutAHeaderCell(t *testing.T) {
	quoted := strings.NewReplacer("'", `"`).Replace
	for _, text := range []string{
		"'id','t'\n'1',7,30\n'3',8,45\n", "'t'\n'1',30\n'2',45\n", "'t'\n'1';30\n'2';45\n", "'t'\t'id'\n'a'\t30\t1\n'b'\t45\t2\n",
		"'kind','t'\n'Ann','x',30\n'Bob','y',45\n",
	} {
		checkRead(t, quoted(text), named("t", 0), []float64{30, 45}, "")
	}
	checkRead(t, quoted("'x'\n'1',30\n'2',45\n"), Query{}, []float64{30, 45}, "")
	checkRead(t, quoted("'kind','t'\n'1','x',30\n'2','y',45\n"), picking(oneOf("kind", "y")), []float64{45}, "")
	checkRead(t, quoted("'id','t'\n'1',30,\n'2',45,\n"), named("t", 0), []float64{30, 45}, "")
	for _, text := range []string{
		"id,t\n1,2,5\n2,3,5\n", "'who','t'\n'Ann',2,5\n'Bob',3,5\n", "'id','t'\n'1',2,5\n'2',3\n", "'id','t'\n'1',2,5\n'1',3,5\n",
	} {
		checkRejected(t, quoted(text), named("t", 0), "2: the row has 3 cells, and the header names 2; put quotes around a cell with a ',' in it, or name every column; if the rows start")
	}
}

func TestANameThatIsACellOfData(t *testing.T) {
	const taken = `is taken for the column's name, so the data starts below this row; column is a name and not a position, so if this row is data, `
	checkRead(t, "id,t\n0,2\n1,3\n2,4\n", named("3", 0), []float64{4}, `3: "3" `+taken+`use "id" or "t"`)
	checkRead(t, "id,t\n0,1\n5,3\n", named("1", 0), []float64{3}, `2: "1" `+taken)
	checkRead(t, "x,10\ny,20\n", named("10", 0), []float64{20}, `1: "10" `+taken+"put a row of names")
	checkRead(t, "t\n5\n0\n7\n", named("0", 0), []float64{7}, `3: "0" is taken`)

	checkRead(t, ",0\n0,30\n", named("0", 0), []float64{30}, "")
	checkRead(t, "hour,1,2\n8,30,40\n", named("2", 0), []float64{40}, "")
	checkRead(t, "day,2023,2024\nMonday,30,40\n", named("2024", 0), []float64{40}, "")
}

func TestTotalsAboveTheData(t *testing.T) {
	const rows = "x,10\ny,20\nz,30\n"
	data, q := []float64{10, 20, 30}, named("t", 0)
	checkRead(t, "a,t\nTotal,60\n"+rows, q, data, `2: the row "Total" sums up the 3 values below it, so it is left out`)
	checkRead(t, "a,t\nSumme,60\nMittelwert,20\n"+rows, q, data, `2: the row "Summe" sums up`)
	checkRead(t, "a,t\nTotal,60\n"+rows+"Total,60\n", q, data, `2: the row "Total" sums up`)
	checkRead(t, "a,t\nTotal,660\n"+strings.Repeat("1,33\n", 20), q, slices.Repeat([]float64{33}, 20), `2: the row "Total" sums up the 20 values`)
	checkRead(t, "a,t\nTotal,60\n"+rows, Query{Source: Source{Column: "t", Footer: new(0)}}, []float64{60, 10, 20, 30}, "")

	checkRead(t, "a,t\nTotal,99\n"+rows, q, []float64{99, 10, 20, 30}, `2: the row "Total" seems to sum up others, but is read as data`)
	checkRead(t, "a,t\nx,10\nSubtotal,10\ny,25\n", q, []float64{10, 10, 25}, `3: the row "Subtotal" seems`)
	checkRead(t, "t\n9\n"+strings.Repeat("1\n", 9), q, append([]float64{9}, slices.Repeat([]float64{1}, 9)...), `2: "9" is the sum of the values below it, but`)
	checkRead(t, "a,t\nMedia,20\nx,10\nMedia,30\n", q, []float64{20, 10, 30}, "")
}

func TestErrorsNameTheFaultOfADuration(t *testing.T) {
	const timestamp = "is a timestamp, and not a number or a duration; "
	for cell, want := range map[string]string{
		"0:61:30":             "has minutes or seconds above 59",
		"0:01:75":             "has minutes or seconds above 59",
		"-1 days +23:59:00":   "is a negative duration",
		"-1 day, 23:59:00":    "is a negative duration",
		"-0:02:30":            "is a negative duration",
		"1900-01-01 02:00:00": timestamp + "if a spreadsheet shows a duration that way, give its cells the format [h]:mm:ss",
		"12:02:30 AM":         timestamp + "if a spreadsheet",
		"2024-03-04 08:00":    timestamp + "use a column that has the time from start to end",
	} {
		checkRejected(t, "t\n"+cell+"\n", inUnits(Units{Result: 1}), `2: "`+cell+`" `+want)
	}
}

func TestOperatorsInWhere(t *testing.T) {
	checkRejected(t, outcomes, picking(oneOf("result", "!hung up")), `1: no row has "!hung up" in column "result"; where has no negation or comparison`)
	checkRejected(t, outcomes, picking(oneOf("t", ">0")), `1: no row has ">0" in column "t"; where has no negation or comparison`)
	checkRejected(t, "r,t\nnot served,1\n", picking(oneOf("r", "not servd")), `1: no row has "not servd" in column "r"; did you mean "not served"?`)
}
