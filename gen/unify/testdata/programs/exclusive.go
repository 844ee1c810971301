package programs

// Calls from mutually exclusive branches may be merged into one, if each lane keeps its order of side
// effects.

type Journal struct {
	trace uint64
	slots [3]int
}

func (j *Journal) note(x int) (int, bool) {
	j.trace = j.trace*31 + uint64(x)
	if x&3 == 0 {
		return 0, false
	}
	j.slots[j.trace%3] += x
	return int(j.trace >> 2), true
}

func (j *Journal) noteTwice(x int) int {
	if y, ok := j.note(x); ok {
		x, _ = j.note(y)
	}
	return x
}

//lockstep:unify
func (j *Journal) ValuesLiveAcrossTheCall(x int) int {
	if x&4 == 0 {
		old := j.slots[0]
		y, _ := j.note(x)
		j.trace++
		return y - old
	}
	j.trace ^= 5
	old := j.trace
	if _, ok := j.note(x + 1); ok {
		return int(old)
	}
	return x
}

//lockstep:unify
func (j *Journal) CallChangesTheCondition(x int) {
	if j.trace&1 == 0 {
		j.note(x)
	}
	if j.trace&1 != 0 {
		j.note(x + 2)
	}
}

//lockstep:unify
func (j *Journal) CallsInOppositeOrders(x int) {
	if x&8 == 0 {
		j.note(1)
		j.noteTwice(x)
	} else {
		j.noteTwice(2)
		j.note(x)
	}
}

//lockstep:unify
func (j *Journal) FallthroughCallsAgain(x int) (y int) {
	for range x & 3 {
		switch j.trace & 3 {
		case 0:
			y, _ = j.note(y + 1)
			fallthrough
		case 1:
			if _, ok := j.note(y); !ok {
				continue
			}
		case 2:
			return y
		}
		y++
	}
	return -y
}

func raise(p, q *int, by int) {
	*p += by
	*q *= 2
}

//lockstep:unify
func (j *Journal) ArgumentsAliasInOneCall(x, y int) (int, int) {
	switch x & 3 {
	case 0:
		raise(&y, &y, 1)
	case 1:
		raise(&j.slots[y&1], &j.slots[1], x)
	case 2:
		raise(&x, &j.slots[2], y)
	}
	return x, y
}

func entry(table *[3]int, i int) int {
	if i == 5 {
		panic(i)
	}
	return table[i]
}

// The lanes of the third branch have an argument that would panic, and make no call.
//
//lockstep:unify
func (j *Journal) PanicInOneCaller(x int) int {
	i := x >> 2 & 7
	switch x & 3 {
	case 0:
		return entry(&j.slots, i)
	case 1:
		return -entry(&j.slots, i&1)
	}
	return i
}

// Each call starts with zero in its local array and its named result.
func tally(x int) (n int) {
	var seen [20]int
	for k := range x & 3 {
		seen[(x+k*k)&15]++
		n += seen[x&15]
	}
	return n
}

//lockstep:unify
func LocalsOfASharedCallStartAfresh(x int) (sum int) {
	for k := range 3 {
		if x>>k&1 == 0 {
			sum += tally(x + 1)
		} else {
			sum -= 5 * tally(x)
		}
	}
	return sum
}
