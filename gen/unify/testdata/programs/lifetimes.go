package programs

// Here one declaration stands for several variables that are alive at once.

func boxed(x int) *int { return &x }

//lockstep:unify
func LocalOutlivesItsFunction(a, b int) (int, int) {
	p, q := boxed(a), boxed(b)
	*p += *q
	return *p, *q
}

//lockstep:unify
func LocalOutlivesItsBlock(x int) int {
	p := &x
	if x > 2 {
		y := x * 2
		p = &y
	}
	z := x + 1
	return *p + z
}

//lockstep:unify
func EachTurnHasItsOwnVariable(x int) (sum int) {
	previous := &x
	for i := range 3 {
		current := i + x
		sum += *previous
		previous = &current
	}
	return sum
}

//lockstep:unify
func EachTurnHasItsOwnCounter(x int) int {
	p := &x
	for i := 0; i < 4; i++ {
		if i == x {
			p = &i
		}
	}
	return *p
}
