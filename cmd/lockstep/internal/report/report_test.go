package report

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// tandem returns stations in a row, each of which sends some customers back to the first.
func tandem(class string, names ...string) (n qnet.Network) {
	c := qnet.Class{
		Name: class, Arrivals: random.Exponential(1), Enter: qnet.To(names[0]),
		Service: map[string]random.Distribution{}, Route: map[string]qnet.Route{},
	}
	for i, name := range names {
		n.Stations, c.Service[name] = append(n.Stations, qnet.Station{Name: name, Servers: 1}), random.Exponential(0.6)
		if i+1 < len(names) {
			c.Route[name] = qnet.Route{{P: 0.9, To: names[i+1 : i+2]}, {P: 0.05, To: names[:1]}}
		}
	}
	n.Classes = []qnet.Class{c}
	return n
}

// studyOf runs a network once, and returns a sweep over the factors in which every scenario has that
// result.
func studyOf(t *testing.T, n qnet.Network, replications int, factors ...modelfile.Factor) (*modelfile.Study, sim.Results) {
	study := &modelfile.Study{Title: n.Classes[0].Name, Factors: factors, Options: sim.Options{Horizon: 30, Replications: replications}}
	result, err := qnet.Run(t.Context(), n, study.Options)
	testkit.Must(t, err)
	study.Scenarios = slices.Repeat([]sim.Scenario[qnet.Network]{{Model: n}}, combinations(factors))
	return study, slices.Repeat(sim.Results{result}, combinations(factors))
}

// render returns a page, and its texts by the name of their element. It fails the test on markup that
// is not the template's own, and on NaN or Inf.
func render(t *testing.T, study *modelfile.Study, results sim.Results) (page string, texts map[string][]string) {
	var out strings.Builder
	testkit.Must(t, Write(&out, study, results))
	page, texts = out.String(), map[string][]string{}
	for _, bad := range []string{"<script", "<img", "NaN", "Inf", "ZgotmplZ", "src=\"", "http:", "https:"} {
		if i := strings.Index(page, bad); i >= 0 {
			t.Errorf("the page has %q", page[max(0, i-40):min(len(page), i+40)])
		}
	}
	decoder, element := xml.NewDecoder(strings.NewReader(page)), ""
	decoder.Strict, decoder.AutoClose = false, []string{"meta", "input", "wbr"}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return page, texts
		}
		testkit.Must(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
		case xml.CharData:
			texts[element] = append(texts[element], string(token))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"<script>f()</script>", `"><img a='&amp;'>`, "Zoë & Søn", "受付", "a", "a.wait"}
	long := strings.Repeat("x", qnet.MaxName)
	n := tandem("</title><script>", append(names, long)...)
	for _, factors := range [][]modelfile.Factor{nil, {{Key: names[0], Values: names[:3]}, {Key: names[1], Values: names[:2]}}} {
		study, results := studyOf(t, n, 3, factors...)
		study.Warnings = names
		_, texts := render(t, study, results)
		for _, element := range []string{"text", "td", "li"} {
			for _, name := range names {
				if !slices.Contains(texts[element], name) {
					t.Errorf("no <%s> has the name %q", element, name)
				}
			}
		}
		if texts["h1"][0] != study.Title || slices.Contains(texts["text"], long) || !slices.Contains(texts["td"], long) {
			t.Errorf("want the title %q, and the long name whole in the tables alone", study.Title)
		}
	}
}

func TestLittleToShow(t *testing.T) {
	idle := tandem("c", "a")
	idle.Classes[0].Arrivals = random.Constant(1000)
	for _, n := range []qnet.Network{idle, tandem("c", "a")} {
		for _, factors := range [][]modelfile.Factor{nil, {{Key: "k", Values: []string{"1", "1.0"}}}} {
			study, results := studyOf(t, n, 1, factors...)
			if _, texts := render(t, study, results); !slices.Contains(texts["h2"], "Tables") {
				t.Errorf("the sections are %q", texts["h2"])
			}
		}
	}
}

func numbered(prefix string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

func TestLargeStudyIsBoundedAndSaysSo(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes long under emulation")
	}
	study, results := studyOf(t, tandem("c", numbered("s", 200)...), 2,
		modelfile.Factor{Key: "x", Values: numbered("", 100)}, modelfile.Factor{Key: "y", Values: numbered("v", 10)})
	page, _ := render(t, study, results)
	if len(page) > 1200<<10 {
		t.Errorf("the page has %d bytes", len(page))
	}
	for _, want := range []string{"of the 599 routes", "25 of its 100 values", "6 of the 10 combinations", "Of the 200 stations", "12 of the 999 other", "50 of the 1,000 scenarios"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
	if again, _ := render(t, study, results); again != page {
		t.Error("the same results give another page")
	}
}

func TestCurvesFollowOneFactor(t *testing.T) {
	d := data{results: make(sim.Results, 12), factors: []modelfile.Factor{
		{Key: "a", Values: []string{"x", "y"}}, {Key: "b", Values: []string{"10", "2", "5"}}, {Key: "c", Values: []string{"1", "inf"}},
	}}
	s, _ := d.newSweep()
	var got []string
	for _, start := range s.starts {
		for _, point := range s.points {
			got = append(got, strings.Join(d.values(start+point*s.stride), "/"))
		}
	}
	if want := "x/2/1 x/5/1 x/10/1 x/2/inf x/5/inf x/10/inf y/2/1 y/5/1 y/10/1 y/2/inf y/5/inf y/10/inf"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEvenWaitsGiveEvenBars(t *testing.T) {
	var h sim.Histogram
	for i := range 8000 {
		h.Add(0)
		h.Add((float64(i) + 0.5) / 1000)
	}
	b := newBinning([]*sim.Histogram{&h})
	shares := b.shares(&h)
	if b != (binning{0.2, 40}) || shares[b.n] > 1e-9 {
		t.Fatalf("the bins are %+v, and the shares %v", b, shares)
	}
	for i, share := range shares[:b.n] {
		if math.Abs(share-1.0/40) > 1e-3 {
			t.Errorf("bin %d has %v of those who waited", i, share)
		}
	}
}

func TestArrowsHaveTheirShares(t *testing.T) {
	n := tandem("p", "a", "b", "c")
	closed := tandem("q", "a", "b", "c").Classes[0]
	closed.Arrivals, closed.Population = random.Distribution{}, 2
	closed.Route = map[string]qnet.Route{"a": {{P: 0.05, To: []string{"a"}}, {P: 0.95, To: []string{"b", "c"}}}}
	n.Classes = append(n.Classes, closed)
	rg := newRouteGraph(n)
	_, links := rg.prune()
	var got []string
	for _, l := range links {
		got = append(got, fmt.Sprint(rg.name(l.from), ">", rg.name(l.to), rg.label(l).lines))
	}
	slices.Sort(got)
	want := []string{
		"a>a[5%]", "a>b[p 90%]", "a>leave[leave p 5%]", "a>shortest queue[q 95%]", "b>a[p 5%]", "b>c[p 90%]", "b>leave[leave p 5%]",
		"b>q[q 100% start again]", "c>leave[leave p 100%]", "c>q[q 100% start again]", "p>a[]", "q>a[]", "shortest queue>b[]", "shortest queue>c[]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestAxisCoversItsRange(t *testing.T) {
	for _, r := range [][2]float64{{0, 0}, {0, 0.3}, {5, 5}, {-3, 70}, {1e-12, 2e-12}, {1e9, 1e9 + 1}, {0, 1e299}} {
		ticks := newAxis(r[0], r[1], 5).ticks()
		if n := len(ticks); n < 2 || n > 7 || ticks[0] > r[0]+math.Abs(r[0])*roundingTolerance || ticks[n-1] < r[1]*(1-roundingTolerance) {
			t.Errorf("%v has the ticks %v", r, ticks)
		}
	}
}

func TestAxisIncludesZeroOnlyForEstimatesNearIt(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		for halfWidth, want := range map[float64]bool{1: false, 60: true} {
			a := axisFor([]estimate{{Interval: sim.Interval{Value: 100 * sign, HalfWidth: halfWidth}}}, false, 5)
			if got := a.first <= 0 && a.last >= 0; got != want {
				t.Errorf("%v ± %v has the ticks %v", 100*sign, halfWidth, a.ticks())
			}
		}
	}
}
