package modelfile

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

const periodExample = "[0.5, 1.2, 0], with a number for each period"

// periodRates are a class's arrivals by period. They become its pace once the periods are known. One of
// rates, counts and log is set.
type periodRates struct {
	class         record
	key           string // "arrivals.rate" or "arrivals.count"
	rates, counts []float64
	log           *arrivalLog
	source        source  // of the log
	days          float64 // of the log, or 0 to count them
}

// arrivals reads the keys arrivals and pace into c.
func (r *reader) arrivals(class record, c *classSpec) {
	if f := class.get("pace"); f.given() {
		c.Pace = r.byPeriod(f)
	}
	f := class.get("arrivals")
	if !f.given() {
		return
	}
	if key, _ := ratesByPeriod(class.Node); key != "" {
		c.Arrivals, c.rates = random.Exponential(1), r.periodRates(class, key)
		return
	}
	r.gapTable = f.Node
	in := memoized(r, &r.inputMemo, f, r.gapInput)
	if c.Arrivals = in.distribution; !in.sequence.given() {
		return
	}
	if f := in.sequence.get("repeat"); f.given() {
		c.Sequences.RepeatArrivals = f.boolean()
	}
	c.Sequences.Arrivals, c.order, c.replay = r.arrivalSequence(in.sequence)
}

// ratesByPeriod returns the key and the value that give a class's arrivals for each period, or "" and nil.
func ratesByPeriod(class *tree.Node) (key string, _ *tree.Node) {
	if arrivals := keywordValue(class, "arrivals"); arrivals != nil {
		if count := keywordValue(arrivals, "count"); count != nil {
			return "count", count
		}
		if rate := keywordValue(arrivals, "rate"); rate != nil && (rate.Kind == tree.List || rate.Kind == tree.Table) {
			return "rate", rate
		}
	}
	return "", nil
}

// periodRates reads arrivals whose rate or count, as key says, is given for each period.
func (r *reader) periodRates(class record, key string) *periodRates {
	f := class.get("arrivals")
	if name := familyOf(f).names[0]; name != "exp" {
		f.failf(f.Node, `a %s for each period needs dist = "exp"; with %q, give the class a pace`, key, name)
	}
	t := f.record("mean", "rate", "count", "dist")
	t.either("mean", key)
	t.either("rate", "count")
	p, values := &periodRates{class: class, key: "arrivals." + key}, t.get(key)
	switch {
	case keywordValue(values.Node, "timestamps") != nil:
		table := values.record(slices.Concat(columnKeys, logKeys, []string{"days"})...)
		p.log, p.source, _ = r.arrivalLog(table, true)
		if f := table.get("days"); f.given() {
			p.days = f.number(0.001, 1e6, "the number of days that the log covers, from 0.001 to 1000000")
		}
	case key == "count":
		p.counts = r.byPeriod(values)
	default:
		p.rates = r.byPeriod(values)
	}
	return p
}

// periods returns the number of periods that the values are for, or 0 if they fit any number.
func (p *periodRates) periods() int { return len(p.rates) + len(p.counts) }

// applyRates gives a class whose gaps have the mean 1 the pace that results in its rates, times any pace that
// it has. The day has periods of the given lengths.
func (r *reader) applyRates(c *qnet.Class, p *periodRates, day []float64) {
	rates := p.rates
	switch {
	case p.log != nil && len(day) == 0:
		p.source.failf(p.source.Node, "rates from timestamps need the periods; add [day], with a line such as period = 30")
	case p.log != nil:
		found, err := p.log.rates.get(fmt.Sprint(day, p.days), func() (logRates, error) { return p.log.ratesFor(day, p.days) })
		p.source.check(err)
		r.warnAbout(p.source, found.warnings)
		rates = found.rates
	case p.counts != nil:
		rates = slices.Clone(p.counts)
		for i := range min(len(rates), len(day)) { // Network.Validate reports it if the lengths differ
			rates[i] /= day[i]
		}
	}
	if c.Pace != nil {
		if len(c.Pace) != len(rates) {
			p.class.failf(p.class.get("pace").Node, "pace has %s, and %s has %d; give both one for each period", plural.Count(len(c.Pace), "number"), p.key, len(rates))
		}
		rates = slices.Clone(rates)
		for i, factor := range c.Pace {
			rates[i] *= factor
		}
	}
	c.Pace = rates
}
