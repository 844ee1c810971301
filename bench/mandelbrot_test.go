//go:build testkernels

package bench

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/lanes"
)

// picture returns the points of the usual picture of the Mandelbrot set, row by row.
func picture() (re, im []float64) {
	const columns, rows = 128, 96
	for row := range rows {
		for column := range columns {
			re, im = append(re, -2+3*float64(column)/columns), append(im, -1.2+2.4*float64(row)/rows)
		}
	}
	return re, im
}

// BenchmarkMandelbrot times a divergent loop. With the points in rows, neighbouring lanes mostly take the
// same number of steps. With the points shuffled, nearly every vector waits for one that never escapes.
func BenchmarkMandelbrot(b *testing.B) {
	const limit = 256
	re, im := picture()
	for _, order := range []string{"rows", "shuffled"} {
		want, got := make([]int, len(re)), make([]int, len(re))
		scalar := func() {
			for i := range want {
				want[i] = escape(re[i], im[i], limit)
			}
		}
		scalar()
		b.Run("order="+order+"/isa=scalar", func(b *testing.B) {
			for b.Loop() {
				scalar()
			}
			report(b, "ns/point", len(re))
		})
		for _, isa := range cpufeat.Available() {
			b.Run("order="+order+"/isa="+isa.String(), func(b *testing.B) {
				check(b, cpufeat.Use(isa))
				all := lanes.All(len(re))
				for b.Loop() {
					escapeLanes(all, re, im, limit, got)
				}
				report(b, "ns/point", len(re))
				if !slices.Equal(got, want) {
					b.Fatal("the lanes disagree with the scalar source")
				}
			})
		}
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(re), func(i, j int) { re[i], re[j], im[i], im[j] = re[j], re[i], im[j], im[i] })
	}
}
