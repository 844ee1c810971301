package suite

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// randomScript returns a script of four actors, each of whose calls follows a sleep of a random length. So two
// steps share an instant only if one causes the other. An actor's last call may have a time limit.
//
// It avoids what differs in SimPy even then: unequal amounts, equal priorities in a store, a holder that preempts
// itself, and a victim that interrupts its preemptor.
func randomScript(r *rand.Rand) string {
	const actors, calls = 4, 6
	themes := [][]string{ // a script has one, so that its actors meet
		{"release, priority RANK, acquire", "release, acquire", "release", "inUse"},
		{"put VALUE", "get", "length"},
		{"fill 5", "drain 5", "level"},
		{"putRanked VALUE VALUE", "getRanked"},
		{"wait", "fire", "fire", "join OTHER", "joinAll OTHER OTHER"},
	}
	choices, text := themes[r.IntN(len(themes))], fmt.Sprint("servers ", 1+r.IntN(2))
	if r.IntN(2) == 0 {
		text += "; preemptive"
	} else {
		choices = append(choices, "interrupt OTHER 7")
	}
	for actor := range actors {
		var program []string
		for call := range calls {
			program = append(program, fmt.Sprint("sleep ", r.Float64()))
			if call == calls-1 {
				program = append(program, fmt.Sprint("within ", 2*r.Float64()))
			}
			program = append(program, strings.NewReplacer(
				"RANK", fmt.Sprint(r.IntN(3)),
				"VALUE", fmt.Sprint(r.Float64()),
				"OTHER", string(rune('A'+(actor+1+r.IntN(actors-1))%actors)),
				", acquire", fmt.Sprint(", sleep ", r.Float64()/8, ", acquire"),
			).Replace(choices[r.IntN(len(choices))]))
		}
		text += fmt.Sprintf("; %c: %s, sleep %v", 'A'+actor, strings.Join(program, ", "), r.Float64())
	}
	return text
}

func TestRandomScriptsHaveTheTimesOfSimPy(t *testing.T) {
	r, texts := rand.New(rand.NewPCG(1, 2)), make([]string, 300)
	if testing.Short() {
		texts = texts[:20]
	}
	for i := range texts {
		texts[i] = randomScript(r)
	}
	sources, logs := runScripts(t, texts)
	t.Run("SimPy", func(t *testing.T) {
		for i, want := range logsInSimPy(t, sources) {
			if got := logs[i]; got.byActor().String() != want.byActor().String() {
				t.Errorf("%s\n ours: %v\nSimPy: %v", texts[i], got, want)
			}
		}
	})
}
