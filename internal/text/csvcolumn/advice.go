package csvcolumn

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/internal/text/timetext"
)

// withAdvice improves the error about a cell that is not a number, if the cell is a timestamp, or is
// where a header or a footer would be.
func (s *sheet) withAdvice(err error, c picked, gaps bool) error {
	i := slices.IndexFunc(c.cells, func(cell string) bool { return !isNumber(cell) && !isDuration(cell) })
	switch {
	case i < 0 || !strings.HasPrefix(err.Error(), nearest.Quote(c.cells[i])+" is not a number;"):
		return err
	case isTimestamp(c.cells[i]):
		return textfile.Errorf(c.lines[i], "%s is a timestamp, and not a number or a duration; %s", nearest.Quote(c.cells[i]), s.timestampAdvice(c.cells[i], gaps))
	case i == 0 && s.Column == "":
		return textfile.Errorf(c.lines[i], "%v; if it is the column's name, add column = %s", err, nearest.Quote(c.cells[i]))
	case i > 0 && len(c.cells)-i <= footerRows:
		return textfile.Errorf(c.lines[i], "%v; footer = N leaves out the last N rows", err)
	}
	return err
}

// spreadsheetEpoch matches a date with a year in which some spreadsheet's days begin.
var spreadsheetEpoch = regexp.MustCompile(`\b(1899|1900|1904)\b`)

// timestampAdvice returns the cure for a timestamp in a column of durations, which may be the gaps between
// arrivals.
func (s *sheet) timestampAdvice(cell string, gaps bool) string {
	stamp, _ := timetext.ParseStamp(cell)
	switch nearEpoch := spreadsheetEpoch.MatchString(cell); {
	case nearEpoch, !gaps && !stamp.HasDate:
		return "if a spreadsheet shows a duration that way, give its cells the format [h]:mm:ss, and save the file again"
	case !gaps:
		return "use a column that has the time from start to end"
	case s.Column == "":
		return `for the times of arrivals, add timestamps = true, with dist = "sequence"`
	}
	return "for the times of arrivals, write timestamps = " + nearest.Quote(s.Column) + ` in place of column, with dist = "sequence"`
}

// overSixty matches a duration whose minutes or seconds are out of range.
var overSixty = regexp.MustCompile(`^\d+(:[6-9]\d(:\d\d)?|:\d\d:[6-9]\d)([.,]\d+)?$`)

// durationFault says what is wrong with a cell that is nearly a duration, or returns "".
func durationFault(cell string) string {
	// pandas writes minus one minute as "-1 days +23:59:00".
	switch unsigned := strings.TrimLeft(cell, "-−"); {
	case unsigned != cell && isDuration(strings.Replace(unsigned, "+", "", 1)):
		return "is a negative duration, so its end is before its start; correct it"
	case overSixty.MatchString(cell):
		return "has minutes or seconds above 59; carry them over, as in 1:01:30 for 0:61:30"
	}
	return ""
}
