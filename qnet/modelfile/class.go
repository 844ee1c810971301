package modelfile

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/text/plural"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
	"github.com/lockstep/lockstep/random"
)

// class reads one [[class]].
func (r *reader) class(f field) qnet.Class {
	t := f.record(classKeys...)
	c := qnet.Class{Name: t.get("name").Text}
	if f := t.get("priority"); f.given() {
		c.Priority = f.whole(-qnet.MaxCount, qnet.MaxCount, "")
	}
	gaps, pace := r.arrivals(t)
	c.Arrivals, c.Pace = gaps.distribution, pace
	c.Sequences.Arrivals, c.Sequences.RepeatArrivals = gaps.sequence, gaps.repeats
	if f := t.get("batch"); f.given() {
		if f.Kind == tree.Number {
			f.whole(1, qnet.MaxCount, ", or a distribution") // only checks it; it is read below, as a constant
		}
		batch := memoized(r, &r.inputMemo, f, r.endlessInput)
		c.Batch, c.Sequences.Batch = batch.distribution, batch.sequence
	}
	if f := t.get("population"); f.given() {
		c.Population = f.whole(1, qnet.MaxCount, "")
	}
	c.Initial = stationTable(r, t.get("initial"), &r.initialTableMemo, &r.initialMemo, func(f field) int { return f.whole(0, qnet.MaxCount, "") })
	if t.get("enter").given() || t.get("arrivals").given() || c.Population > 0 {
		c.Enter = memoized(r, &r.routeMemo, t.required("enter", `"`+r.stationNames.list[0]+`"`), r.route)
	}
	if f := t.get("service"); f.given() {
		service := memoized(r, &r.timeMemo, f, r.times)
		c.Service, c.Sequences.Service = service.distributions, service.sequences
	}
	if f := t.get("patience"); f.given() {
		patience := memoized(r, &r.timeMemo, f, r.times)
		c.Patience, c.Sequences.Patience = patience.distributions, patience.sequences
	}
	c.Baulk = stationTable(r, t.get("baulk"), &r.baulkTableMemo, &r.baulkMemo, r.baulk)
	routes := func(key string) map[string]qnet.Route {
		return stationTable(r, t.get(key), &r.routeTableMemo, &r.routeMemo, r.route)
	}
	c.Route, c.OnLoss, c.OnBaulk, c.OnRenege = routes("route"), routes("on_loss"), routes("on_baulk"), routes("on_renege")
	return c
}

// stationTable is [byStation] for an optional table, which it memoizes as a whole too.
func stationTable[T any](r *reader, f field, tables *memo[map[string]T], values *memo[T], read func(field) T) map[string]T {
	if !f.given() {
		return nil
	}
	return memoized(r, tables, f, func(f field) map[string]T { return byStation(r, f, values, read) })
}

// baulk reads the probabilities of refusing a line of each length. A number stands for refusing every line
// of that length or more, and no shorter one.
func (r *reader) baulk(f field) []float64 {
	const example = "[0, 0.5, 1], with a probability for each length of the line from 0"
	if f.Kind == tree.List {
		f.require(len(f.Items) <= maxBaulkLine+1, fmt.Sprintf("at most %d probabilities", maxBaulkLine+1))
		return each(f, example, field.probability)
	}
	length := f.whole(0, maxBaulkLine, ", or a list such as "+example)
	if r.certainBaulk == nil {
		r.certainBaulk = make([]float64, maxBaulkLine+1)
		r.certainBaulk[maxBaulkLine] = 1
	}
	return r.certainBaulk[maxBaulkLine-length:]
}

// arrivals reads the distribution of the gaps between a class's arrivals, and its pace, which multiplies
// the arrival rate in each period. If arrivals.rate is a list, the gaps are exponential with mean 1, and
// the rates, times any pace that the class has, become the pace.
func (r *reader) arrivals(class record) (gaps input, pace []float64) {
	const example = "[0.5, 1.2, 0], with a number for each period"
	if f := class.get("pace"); f.given() {
		pace = each(f, example, field.notNegative)
	}
	f := class.get("arrivals")
	if !f.given() {
		return gaps, pace
	}
	if ratesByPeriod(class.Node) == nil {
		return memoized(r, &r.inputMemo, f, r.input), pace
	}
	family := familyOf(f)
	if family.names[0] != "exp" {
		f.failf(f.Node, `a rate for each period needs dist = "exp"; with %q, give the class a pace`, family.names[0])
	}
	_, list := family.parameters(f).either("mean", "rate")
	rates := each(list, example, field.notNegative)
	if pace != nil && len(pace) != len(rates) {
		class.failf(class.get("pace").Node, "pace has %s, and arrivals.rate has %d; give both one for each period", plural.Count(len(pace), "number"), len(rates))
	}
	for i, factor := range pace {
		rates[i] *= factor
	}
	return input{distribution: random.Exponential(1)}, rates
}

// ratesByPeriod returns a class's arrivals.rate if that is a list, or else nil.
func ratesByPeriod(class *tree.Node) *tree.Node {
	if arrivals := keywordValue(class, "arrivals"); arrivals != nil {
		if rate := keywordValue(arrivals, "rate"); rate != nil && rate.Kind == tree.List {
			return rate
		}
	}
	return nil
}
