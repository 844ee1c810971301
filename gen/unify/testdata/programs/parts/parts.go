// Package parts is what the programs use from a package that is not their own.
package parts

const Offset = -40

type Level uint8

const (
	Low Level = iota
	Middle
	High
)

var Rates = [...]float64{Low: 0.25, Middle: 1, High: 4}

var secrets = []int{4, -8, 15}

func (l Level) Raised() Level { return min(l+1, High) }

// Triple shares a name, clamp, with a different helper in the programs.
func Triple(x int32) int32 { return 3 * clamp(x) }

func clamp(x int32) int32 { return max(x, -5) }

func Positive(x int) int {
	if x <= 0 {
		panic("parts: not positive")
	}
	return x
}

//lockstep:unify
func Secret(i uint8) int {
	return secretAt(int(i % 3))
}

// secretAt is not marked, but a marked function calls it.
func secretAt(i int) int { return secrets[i] }

type Tally struct {
	count uint8
	total int64
}

func (t Tally) Count() int { return int(t.count) }

//lockstep:unify
func (t *Tally) Add(x int16) {
	t.count++
	t.total += int64(x)
}
