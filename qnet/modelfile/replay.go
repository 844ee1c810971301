package modelfile

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/lockstep/lockstep/internal/text/textfile"
	"github.com/lockstep/lockstep/qnet"
)

// replayed holds the rows of a log from time 0 on, as a sequence.
type replayed struct {
	gaps  []float64
	lines []int
}

// replay reads a sequence of arrivals from timestamps.
func (r *reader) replay(t record) (gaps []float64, _ *rowOrder, _ replayInfo) {
	log, s, key := r.arrivalLog(t, false)
	before := func(time float64) int {
		return sort.Search(len(log.rows), func(i int) bool { return log.rows[i].time >= time })
	}
	early, last := before(0), log.rows[len(log.rows)-1]
	if early == len(log.rows) {
		s.check(textfile.Errorf(last.line, "this, the latest row, is before time 0, which is %s; give an earlier start", log.describeZero()))
	}
	if log.replayed == nil {
		log.replayed = newReplayed(log.rows[early:])
	}
	warn := func(row int, format string, args ...any) {
		r.warnAbout(s, []textfile.Error{{Line: log.rows[row].line, Message: fmt.Sprintf(format, args...)}})
	}
	if early > 0 {
		warn(0, "this row is before time 0, which is %s, and is left out (such rows: %d of %d)", log.describeZero(), early, len(log.rows))
	}
	inRun := before(r.horizon)
	if inRun < len(log.rows) {
		zero := ""
		if !log.zero.IsZero() {
			zero = "; time 0 is " + log.describeZero() + ", and start can change that"
		}
		warn(inRun, "this row is at time %.6g, so the run ends before it arrives (such rows: %d of %d)%s", log.rows[inRun].time, len(log.rows)-inRun, len(log.rows), zero)
	}
	return log.replayed.gaps, &rowOrder{s.path, key, log.replayed.lines}, replayInfo{t.field, log, inRun < len(log.rows)}
}

// newReplayed chooses the gaps so that their running sum, in floating point, is the time of each row. An
// arrival at the start of a period is then in that period, and rows with equal times arrive together.
func newReplayed(rows []logRow) *replayed {
	r := &replayed{make([]float64, len(rows)), make([]int, len(rows))}
	now := 0.0
	for i, row := range rows {
		if i == 0 || row.time != rows[i-1].time {
			r.gaps[i] = gapBetween(now, row.time)
		}
		now, r.lines[i] = now+r.gaps[i], row.line
	}
	return r
}

// gapBetween returns a gap for which now + gap is then. The difference is exact unless then is over twice
// now. Even so there is such a gap, unless the sum falls midway between two numbers and the last bit of
// then is 1, which it is not in a round time. The sum is then a neighbour of then.
func gapBetween(now, then float64) float64 {
	gap := max(0, then-now)
	for _, g := range [...]float64{gap, math.Nextafter(gap, 0), math.Nextafter(gap, math.Inf(1))} {
		if now+g == then {
			return g
		}
	}
	return gap
}

// A replayInfo names a log that a class replays.
type replayInfo struct {
	table field
	log   *arrivalLog
	late  bool // some rows are at or after the horizon, and there is a warning about them
}

// repeatsReplayWarning reports whether a warning of package qnet says that a replay outlasts the horizon,
// which the reader has said with the row and time 0.
func (r *reader) repeatsReplayWarning(w *qnet.Error) bool {
	return len(w.Key) > 1 && w.Key[0] == "class" && slices.Contains(r.lateReplays, w.Key[1]) &&
		strings.Contains(w.Message, "most of its arrivals come after the horizon")
}

// checkDay warns if the model's day, whose periods have the given lengths, drifts against the days of the
// log. The staffing would then meet the wrong arrivals.
func (r *reader) checkDay(replay replayInfo, periods []float64) {
	log, length := replay.log, 0.0
	for _, period := range periods {
		length += period
	}
	if log == nil || !log.dated || len(periods) < 2 {
		return
	}
	day := float64(oneDay) / float64(log.unit)
	if min(r.horizon, log.rows[len(log.rows)-1].time) > day && !isWhole(length/day) && !isWhole(day/length) {
		r.warn(replay.table, fmt.Sprintf("[day] repeats after %.6g, and the days of the log after %.6g; add periods for the rest of the 24 hours", length, day))
	}
}

// isWhole reports whether x is a positive whole number, apart from rounding.
func isWhole(x float64) bool { return x > 0.5 && math.Abs(x-math.Round(x)) <= 1e-9*x }
