package programs

// An invariant may be hoisted out of its loop, but a check must fail only if and when it is reached.

//lockstep:unify
func CheckInALoopWithoutIterations(s []int, i, turns uint8) (sum int) {
	for range turns & 1 {
		sum += s[i]
	}
	return sum
}

//lockstep:unify
func CheckAfterABreak(x, d int8) (sum int8) {
	for k := range int8(4) {
		if x&3 <= k {
			break
		}
		sum += 100 / d
	}
	return sum
}

// If both checks would fail, the one that varies is reached first.
//
//lockstep:unify
func InvariantCheckComesSecond(s []int, i, shift int8) (sum int) {
	for k := range 2 {
		sum += s[int(i&3)+k]
		sum += 1 << (shift % 4)
	}
	return sum
}

//lockstep:unify
//lockstep:shared p
func UniformCheckThatFewLanesReach(p *[2]int, i int8, x int) (sum int) {
	for k := range 3 {
		if x&15 == k {
			sum += p[i&1]
		}
	}
	return sum
}

type Gauge struct {
	step   int
	levels [3]int
}

// The load looks invariant, but in some lanes the loop stores to it.
//
//lockstep:unify
func (g *Gauge) LoopChangesItsInvariant(i uint8) (sum int) {
	p := &g.levels[i&1]
	if i&2 == 0 {
		p = &g.step
	}
	for range 3 {
		sum += g.step*g.step + g.levels[1]
		*p++
	}
	return sum
}

// The product is invariant only in the inner loop, and is assigned only if that loop runs at least
// once.
//
//lockstep:unify
func InvariantOfTheInnerLoop(x, turns int) (last int) {
	for range 3 {
		for range (turns + x) & 1 {
			last = x * x
		}
		x += last + 1
	}
	return last
}
