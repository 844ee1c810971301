package resultfile

import (
	"fmt"
	"math"
	"slices"
)

// A Header holds what determines the results of a file's replications, except for the model's code.
type Header struct {
	Format                  Format
	Model                   string // the name of the model's type, for messages; it is the digests that tell models apart
	Seed                    uint64
	Horizon, Warmup         float64
	Antithetic, Independent bool
	Shard, Shards           int // 0 and 1 for a whole run
	Scenarios               []Scenario
}

// A Scenario identifies a model with its parameters, and gives the layout of its records.
type Scenario struct {
	Name, Digest string
	Layout
}

// InFormat returns h converted to an older format. If format is not older than h's, it returns h.
func (h *Header) InFormat(format Format) *Header {
	if format >= h.Format {
		return h
	}
	old := *h
	old.Format, old.Scenarios = Format1, slices.Clone(h.Scenarios)
	for i := range old.Scenarios {
		old.Scenarios[i].Layout = h.Scenarios[i].Format1()
	}
	return &old
}

// encode returns the bytes of a file up to the end of its header.
func (h *Header) encode() []byte {
	return new(chainSum).appendBlock(h.Format.preamble(), headerBlock, h.body())
}

func (h *Header) body() []byte {
	b := appendNumber(appendText(nil, h.Model), h.Seed)
	b = appendFloats(b, h.Horizon, h.Warmup)
	b = appendFlag(appendFlag(b, h.Antithetic), h.Independent)
	b = appendNumber(appendNumber(b, h.Shard), h.Shards)
	b = appendNumber(b, len(h.Scenarios))
	for _, s := range h.Scenarios {
		b = s.append(appendText(appendText(b, s.Name), s.Digest), h.Format)
	}
	if slices.ContainsFunc(h.Scenarios, func(s Scenario) bool { return s.Processes }) { // then all are, as they have one type of model
		b = appendFlag(b, true)
	}
	return b
}

func (h *Header) parse(d *decoder) {
	h.Model, h.Seed = d.text(), d.number(math.MaxUint64)
	h.Horizon, h.Warmup = d.float(), d.float()
	h.Antithetic, h.Independent = d.flag(), d.flag()
	h.Shard, h.Shards = int(d.number(math.MaxInt32)), int(d.number(math.MaxInt32))
	for n := d.length(); len(h.Scenarios) < n && !d.invalid; {
		s := Scenario{Name: d.text(), Digest: d.text()}
		s.parse(d, h.Format)
		h.Scenarios = append(h.Scenarios, s)
	}
	if h.Format > Format1 && len(d.rest) > 0 && d.require(d.flag()) {
		for i := range h.Scenarios {
			h.Scenarios[i].Processes = d.require(h.Scenarios[i].Extras > 0)
		}
	}
	d.require(h.Warmup >= 0 && h.Warmup < h.Horizon && h.Shard < h.Shards && len(h.Scenarios) > 0)
}

// Part describes which part of the run the file holds: a shard or the whole.
func (h *Header) Part() string {
	if h.Shards == 1 {
		return "the whole run"
	}
	return fmt.Sprintf("shard %d/%d", h.Shard, h.Shards)
}

// Differences describes each way in which h differs from want. It ignores the shard and the format,
// and of the scenarios it describes only the first that differs.
func (h *Header) Differences(want *Header) (differences []string) {
	note := func(differs bool, what, got, want string) {
		if differs {
			differences = append(differences, fmt.Sprintf("its %s is %s, not %s", what, got, want))
		}
	}
	if difference := h.InFormat(want.Format).scenarioDifference(want.InFormat(h.Format)); difference != "" {
		differences = append(differences, difference)
	}
	onOff := map[bool]string{false: "off", true: "on"}
	note(h.Seed != want.Seed, "seed", fmt.Sprint(h.Seed), fmt.Sprint(want.Seed))
	note(h.Horizon != want.Horizon, "horizon", fmt.Sprint(h.Horizon), fmt.Sprint(want.Horizon))
	note(h.Warmup != want.Warmup, "warm-up", fmt.Sprint(h.Warmup), fmt.Sprint(want.Warmup))
	note(h.Antithetic != want.Antithetic, "antithetic option", onOff[h.Antithetic], onOff[want.Antithetic])
	note(h.Independent != want.Independent, "independent option", onOff[h.Independent], onOff[want.Independent])
	return differences
}

// scenarioDifference describes the first scenario in which h differs from want, or returns "" if none does.
func (h *Header) scenarioDifference(want *Header) string {
	if len(h.Scenarios) != len(want.Scenarios) {
		return fmt.Sprintf("its number of scenarios is %d, not %d", len(h.Scenarios), len(want.Scenarios))
	}
	for i, s := range h.Scenarios {
		w, model := want.Scenarios[i], "model"
		if s.Name != "" {
			model = fmt.Sprintf("model in scenario %q", s.Name)
		}
		switch {
		case s.Digest != w.Digest && h.Model != want.Model:
			return fmt.Sprintf("its model is a %q, not a %q", h.Model, want.Model)
		case s.Name != w.Name:
			return fmt.Sprintf("its scenario %d is named %q, not %q", i, s.Name, w.Name)
		case s.Digest != w.Digest:
			got, want := abbreviate(s.Digest, w.Digest)
			return fmt.Sprintf("its %s has the digest %q, not %q", model, got, want)
		case !s.sameRecords(&w.Layout):
			return fmt.Sprintf("its %s has other metrics", model)
		}
	}
	return ""
}

// abbreviate shortens two digests for a message, if their prefixes are enough to tell them apart.
func abbreviate(a, b string) (string, string) {
	const prefixLen = 16
	if len(a) > prefixLen && len(b) > prefixLen && a[:prefixLen] != b[:prefixLen] {
		return a[:prefixLen] + "…", b[:prefixLen] + "…"
	}
	return a, b
}
