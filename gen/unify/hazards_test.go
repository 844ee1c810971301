package unify_test

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/front"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/internal/bank"
)

const hazardModel = `
//lockstep:unify
type %[1]s struct {
	x, y, z float64
	n       int
	table   [64]float64
}

func (m *%[1]s) Handle(*sim.Sim, sim.Event) {}

func (m *%[1]s) Start(*sim.Sim) { %[2]s }
`

// A hazard that is missed lets the default path change a bit. A false one only costs time.
func TestTheHazardsOfAModel(t *testing.T) {
	t.Parallel()
	cases := []struct {
		body string
		want bank.Hazards
	}{
		{"m.z += m.x * m.y", bank.FusibleSum},
		{"m.z -= -(m.x * m.y)", bank.FusibleSum},
		{"m.z += m.x * 2", bank.FusibleSum},
		{"m.table[m.n] = m.x * m.y; m.z += m.table[m.n]", bank.FusibleSum},
		{"m.z += m.x / 4", bank.FusibleSum},
		{"m.z += m.x / -0.5", bank.FusibleSum},
		{"m.z += m.x * m.y / 1", bank.FusibleSum},
		{"n := 2; n *= n; m.z += m.x / float64(n)", bank.FusibleSum},
		{"m.z += float64(m.x * m.y)", 0},
		{"m.z += float64(m.x / 4)", 0},
		{"m.z += m.x/3 + m.x/m.y", 0},
		{"m.n += m.n*m.n + m.n/4", 0},
		{"m.n = int(int32(m.x))", bank.WideConversion},
		{"m.n = int(uint8(int(m.x)))", bank.WideConversion},
		{"m.n = int(int16(m.x))", bank.NarrowConversion},
		{"m.n = int(uint64(m.x))", bank.NarrowConversion},
	}
	source := fmt.Sprintf("package models\n\nimport %q\n", lockstep+"/sim")
	for i, c := range cases {
		source += fmt.Sprintf(hazardModel, fmt.Sprint("model", i), c.body)
	}
	m := newModule(t)
	m.write(t, "models.go", source)
	program, err := load.Load(m.dir, []string{"."})
	must(t, err)
	marks, problems := program.Marks(program.Roots[0])
	must(t, problems.Err())

	got := map[string]bank.Hazards{}
	for _, mark := range marks {
		kernel, problems := front.Translate(front.Options{Program: program, Sources: program.NewSources()}, mark)
		must(t, problems.Err())
		got[mark.Model.Name()] |= kernel.Hazards
	}
	for i, c := range cases {
		if hazards, translated := got[fmt.Sprint("model", i)]; !translated || hazards != c.want {
			t.Errorf("%s has the hazards %03b, want %03b", c.body, hazards, c.want)
		}
	}
}
