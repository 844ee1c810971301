package chart

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

func TestRowsHaveTheLowestAtTheTop(t *testing.T) {
	text, err := Rows{Series: []string{"one"}, Rows: []Row{
		{"slow", [][]float64{{50}}}, {"wide", [][]float64{{100, 1}}}, {"quick", [][]float64{{2}}},
	}}.SVG()
	testkit.Must(t, err)
	var plot struct {
		Labels []struct {
			Text string  `xml:",chardata"`
			Y    float64 `xml:"y,attr"`
		} `xml:"g>text"`
	}
	testkit.Must(t, xml.Unmarshal(text, &plot))
	down := map[string]float64{}
	for _, label := range plot.Labels {
		down[label.Text] = label.Y
	}
	if down["quick"] >= down["wide"] || down["wide"] >= down["slow"] {
		t.Errorf("the labels are this far down: %v", down)
	}
	if !strings.Contains(string(text), typeface+fallbacks) {
		t.Error("the text has no typeface to fall back on")
	}
}

func TestRowsRejectWhatHasNoLogarithm(t *testing.T) {
	for _, x := range []float64{0, -1, math.Inf(1), math.NaN()} {
		if _, err := (Rows{Series: []string{"one"}, Rows: []Row{{"odd", [][]float64{{1, x}}}}}).SVG(); err == nil {
			t.Errorf("%v is drawn", x)
		}
	}
}

func TestTicks(t *testing.T) {
	for span, want := range map[[2]float64]string{
		{0.4, 30}: "0.5 1 2 5 10 20", {1.87, 2.21}: "1.90 1.95 2.00 2.05 2.10 2.15 2.20", {55, 130}: "60 70 80 90 100 110 120 130", {2.1, 3.5}: "2.2 2.4 2.6 2.8 3.0 3.2 3.4",
	} {
		var labels []string
		for _, tick := range logTicks(span[0], span[1]) {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if !slices.Equal(labels, strings.Fields(want)) {
			t.Errorf("from %v to %v the labels are %q, want %s", span[0], span[1], labels, want)
		}
	}
}
