package stats

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"testing"
)

func TestStudentT(t *testing.T) {
	for _, c := range []struct {
		probability float64
		degrees     int
		want        float64
	}{
		{0.95, 1, 12.706}, {0.95, 2, 4.3027}, {0.95, 9, 2.2622}, {0.95, 100, 1.9840}, {0.95, 1 << 30, 1.9600},
		{0.5, 1, 1}, {0.9, 30, 1.6973}, {0.99, 5, 4.0321}, {0.999999, 1, 636620}, {0, 4, 0},
	} {
		if got := StudentT(c.probability, c.degrees); got != c.want {
			t.Errorf("StudentT(%v, %d) is %v, want %v", c.probability, c.degrees, got, c.want)
		}
	}
}

var degrees = flag.Int("degrees", 300, "check the rounding of quantiles up to this many degrees of freedom")

// The digest must be the same in every build. The margin shows why it is: no quantile is close to a rounding
// boundary.
func TestStudentTRoundsAlikeOnEveryCPU(t *testing.T) {
	digest, margin := fnv.New32a(), 1.0
	for _, probability := range []float64{0.8, 0.9, 0.95, 0.99} {
		for n := 1; n <= *degrees; n++ {
			t := StudentT(probability, n)
			_, _ = fmt.Fprintln(digest, t)
			unit := math.Pow(10, math.Floor(math.Log10(t))-digits+1)
			margin = min(margin, (unit/2-math.Abs(exactStudentT(probability, n)-t))/t)
		}
	}
	t.Logf("the digest is %#x, and the minimum relative distance of a quantile from a rounding boundary is %.2g", digest.Sum32(), margin)
	if *degrees == 300 && (digest.Sum32() != 0x1431b2a4 || margin < 1e-10) {
		t.Fail()
	}
}

func TestRatio(t *testing.T) {
	// The residuals of 3/1, 5/3, 1/0 and 3/2 about their ratio of 2 are 1, -1, 1 and -1.
	for _, offset := range []float64{0, 1e9} {
		var r Ratio
		for _, term := range []Term{{Excess: 1}, {offset + 3, 1, 0}, {}, {offset + 1, 3, 2}, {offset + 1.5, 2, 0}} {
			r.Add(term, Term{})
		}
		if want := math.Sqrt(4.0*4/3) / 6; r.N != 4 || r.Value() != offset+2 || math.Abs(r.StdErr()-want) > 1e-12 {
			t.Errorf("got %v with the standard error %v from %d, want %v with %v", r.Value(), r.StdErr(), r.N, offset+2, want)
		}
	}
}

func TestGroupCounts(t *testing.T) {
	var g GroupCounts
	for _, bin := range []int{-200, -64, -3, -2, -1, 0, 70} {
		g.Add(5, bin, 1<<40+1)
		g.Add(5, bin, 65535)
		g.Add(31, bin, 1)
	}
	const count = 1<<40 + 65536
	if s := g.Split(-2); s[5] != (Split{3 * count, count, 7 * count}) || s[31] != (Split{3, 1, 7}) || s[0] != (Split{}) || g.Split(1000)[31] != (Split{7, 0, 7}) {
		t.Errorf("got %v", s)
	}
}

func TestBoundsOfRareEvents(t *testing.T) {
	if unseen, none, three := UnseenBound(0.95, 100), PoissonBound(0.95, 0), PoissonBound(0.95, 3); math.Abs(unseen-0.029513) > 1e-6 || none != 2.9957 || three != 7.7537 {
		t.Errorf("got %v, %v and %v", unseen, none, three)
	}
}

func TestMSER5(t *testing.T) {
	series := func(f func(i int) float64) []float64 {
		values := make([]float64, 200)
		for i := range values {
			values[i] = f(i)
		}
		return values
	}
	for name, c := range map[string]struct {
		series []float64
		drop   int
		steady bool
	}{
		"flat":         {series(func(int) float64 { return 3 }), 0, true},
		"a step":       {series(func(i int) float64 { return float64(i%2 + 9*min(i/33, 1)) }), 35, true},
		"a gap":        {series(func(i int) float64 { return float64(i%2) + math.Log(float64(min(i/20, 1))-0.5) }), 0, true},
		"a late drift": {series(func(i int) float64 { return float64(max(i-120, 0)) }), 0, false},
		"a drift":      {series(func(i int) float64 { return float64(i) }), 100, false},
	} {
		if drop, steady := MSER5(c.series); drop != c.drop || steady != c.steady {
			t.Errorf("%s: got %d and %v, want %d and %v", name, drop, steady, c.drop, c.steady)
		}
	}
}
