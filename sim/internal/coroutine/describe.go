package coroutine

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/sim/internal/modelinfo"
)

// This file keeps track of what processes wait for and hold, and puts it into words.

// A wait is what a process waits for: see procrt.Host.BeginWait.
type wait struct {
	verb   string
	object int64
	until  float64
	joins  []int // the slots of the processes whose end it waits for
}

// BeginWait implements procrt.Host.
func (h *Host) BeginWait(verb string, object int64, until float64) {
	w := &h.running.wait
	w.verb, w.object, w.until, w.joins = verb, object, until, nil
	h.traceWait()
}

// BeginJoin implements procrt.Host.
func (h *Host) BeginJoin(slots []int, until float64) {
	h.running.wait = wait{verb: "waits for the end of", until: until, joins: slots}
	h.traceWait()
}

func (h *Host) traceWait() {
	if h.trace != nil {
		h.traceRunning(h.describeWait(h.running.wait, modelinfo.CallSite()))
	}
}

// EndWait implements procrt.Host.
func (h *Host) EndWait(outcome string) { h.traceRunning(outcome) }

// Hold implements procrt.Host.
func (h *Host) Hold(object int64) {
	if c := h.running; !slices.ContainsFunc(c.holdings, func(held holding) bool { return held.object == object }) {
		c.holdings = append(c.holdings, holding{object: object})
		c.holdings[len(c.holdings)-1].stack.Capture()
	}
}

// Unhold implements procrt.Host.
func (h *Host) Unhold(slot int, object int64) {
	c := h.slots[slot]
	c.holdings = slices.DeleteFunc(c.holdings, func(held holding) bool { return held.object == object })
}

// Blame implements procrt.Host.
func (h *Host) Blame(object int64) { h.running.blamed = object }

// BlameHolding implements procrt.Host.
func (h *Host) BlameHolding() {
	c := h.running
	c.blamed, c.blamedSite = c.holdings[0].object, c.holdings[0].stack.Site()
}

func (h *Host) traceRunning(action string) {
	if h.trace != nil {
		h.trace(h.running.name() + " " + action)
	}
}

// Waiting says who waits for what. No process may be running or ready. Processes of one function that wait for the same
// at the same line are counted together.
func (h *Host) Waiting() string {
	type group struct {
		first  *coroutine
		others int
		wait   string
	}
	var groups []*group
	byText := map[string]*group{}
	waiting := slices.DeleteFunc(slices.Clone(h.slots), func(c *coroutine) bool { return c == nil || c.body == nil })
	slices.SortFunc(waiting, func(a, b *coroutine) int { return cmp.Compare(a.number, b.number) })
	for _, c := range waiting {
		text := h.describeWait(c.wait, c.site()) + h.describeHoldings(c)
		if g := byText[c.functionName()+text]; g != nil {
			g.others++
			continue
		}
		groups = append(groups, &group{first: c, wait: text})
		byText[c.functionName()+text] = groups[len(groups)-1]
	}

	const maxGroups = 10
	var texts []string
	listed := 0
	for _, g := range groups[:min(len(groups), maxGroups)] {
		text := g.first.name() + " " + g.wait
		if g.others > 0 {
			text += fmt.Sprintf(" (and %d more like it)", g.others)
		}
		texts, listed = append(texts, text), listed+1+g.others
	}
	if listed < len(waiting) {
		texts = append(texts, fmt.Sprintf("%d more wait", len(waiting)-listed))
	}
	return strings.Join(texts, "; ")
}

func (h *Host) describeWait(w wait, site string) string {
	text := w.verb
	if w.object != 0 {
		text += " " + h.objectName(w.object)
	}
	if len(w.joins) > 0 {
		var names []string
		for _, slot := range w.joins {
			names = append(names, h.slots[slot].name())
		}
		text += " " + strings.Join(names, " or ")
	}
	if !math.IsInf(w.until, 1) {
		text += fmt.Sprint(" until ", w.until)
	}
	return text + " at " + site
}

func (h *Host) describeHoldings(c *coroutine) string {
	var names []string
	for _, held := range c.holdings {
		names = append(names, h.objectName(held.object))
	}
	if names == nil {
		return ""
	}
	return ", holding " + strings.Join(names, " and ")
}

// objectName returns the name of the model's field that has the given address.
func (h *Host) objectName(object int64) string {
	if h.names == nil {
		h.names = h.instance.SharedObjectNames()
	}
	return cmp.Or(h.names[object], "something that is not a field of the model")
}

// name returns a name such as customer#12, where 12 counts all processes in the order in which they were started.
func (p *process) name() string { return fmt.Sprintf("%s#%d", p.functionName(), p.number) }

// functionName returns the name of the process's method or function, without its package, receiver and type arguments.
// A function literal is named after the function that contains it, as in Main.func1.
func (p *process) functionName() string {
	full := runtime.FuncForPC(p.function).Name() // such as path/to/pkg.(*Bank).customer-fm
	parts := strings.Split(strings.ReplaceAll(strings.TrimSuffix(full, "-fm"), "[...]", ""), ".")
	first := len(parts) - 1
	for first > 1 && strings.TrimRight(strings.TrimPrefix(parts[first], "func"), "0123456789") == "" {
		first--
	}
	return strings.Join(parts[first:], ".")
}
